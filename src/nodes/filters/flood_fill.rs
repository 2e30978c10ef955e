//! The `flood_fill` node finds the separate regions of a mask, and gives each its own numbers. A CPU task labels the
//! pixels and makes a table of the regions. Functions of `regions.wgsl` then look up each pixel's label in that table.

use std::sync::Arc;

use crate::base::{Picture, Pixels};
use crate::imaging::Plane;
use crate::imaging::regions::{RegionPiece, Regions};
use crate::ir::{Product, RasterSource, Task, TaskError, TaskInput};
use crate::nodes::parts::{native, pattern};
use crate::nodes::prelude::*;

static REGIONS: Shader = shader!("regions", shaders::TABLE, shaders::HASH);

/// The mask is also read at this size, by which a region keeps its random numbers at every other.
const PROBES: Size = Size::square(256);

const MASK: Param = Param::input("mask", PortType::Field, "Each connected part that is above ½ is a region.");
const FILL_GAPS: Param = Param::toggle(
    "fill_gaps",
    false,
    "Give what lies between the regions the values of the nearest one, instead of 0. Soft edges then have no fringe.",
);

pub const DEFINITION: Definition = Definition {
    kind: "flood_fill",
    category: Category::Filter,
    help: "Finds the separate regions of a mask, whatever their shape, and gives each its own numbers. Regions wrap \
           round the edges, and pixels that touch only at a corner are apart. The limit is 4,000,000 regions.",
    synonyms: &["regions", "islands", "connected components", "random color", "fill to random", "label"],
    params: &[MASK, FILL_GAPS, SEED],
    outputs: &[
        Port::field("random", "One number from 0 to 1 for each region."),
        Port::field("randoms", "Three such numbers."),
        Port::field("center", "The middle of the region's box."),
        Port::field("size", "The width and height of its box. It is 1 in a direction in which the region never ends."),
        Port::field("area", "Its share of the unit square."),
        Port::field("local", "Coordinates from 0 to 1 over its box."),
    ],
    lower,
    ..NODE
};

/// What the search leaves for two pictures to be made from.
struct LabelledRegions {
    labels: Arc<Picture>,
    table: Arc<Picture>,
}

fn lower(cx: &Lowering) -> NodeResult {
    let size = cx.size();
    let border = native::border(cx);
    let fill_gaps = cx.toggle(&FILL_GAPS);
    let probes = cx.convert(cx.also_at(&MASK, PROBES), FieldType::Scalar);
    let inputs = [cx.render(cx.scalar(&MASK), size), cx.render(probes, PROBES)];
    let search = native::task(Key::of((DEFINITION.kind, border, fill_gaps)), inputs, move |[mask, probes], job| {
        let regions = Regions::of(&Plane::of(mask, 0), border);
        let mut regions = regions.map_err(|error| TaskError::Failed(error.to_string()))?;
        job.proceed()?;
        let identities = regions.identities(&Plane::of(probes, 0), border);
        let table = Picture::table(table_of(&regions, &identities));
        if fill_gaps {
            regions.fill_gaps(border);
        }
        let remark = format!("Regions: {}", regions.regions.len());
        let labels = Picture { size, ty: FieldType::Scalar, pixels: Pixels::Scalar(regions.labels) };
        let bytes = labels.bytes().len() + table.bytes().len();
        Ok(Product::new(LabelledRegions { labels: labels.into(), table: table.into() }, bytes).with_remark(remark))
    });
    let found = cx.data(search);
    let part = |name: &str, pick: fn(&LabelledRegions) -> &Arc<Picture>| {
        let run = move |input: &TaskInput| Ok(Product::picture(pick(input.products[0].content()?).clone()));
        Task::new(Key::of(name), &[found], run)
    };
    let table = cx.data(part("table", |found| &found.table));
    let labels = cx.raster(FieldType::Scalar, size, RasterSource::Task(part("labels", |found| &found.labels)));
    let label = cx.sampled(labels, Filter::Nearest, cx.edge());
    let of_region = |ty, function| cx.call(ty, &REGIONS, function, &[table, label]);
    let randoms = cx.call(FieldType::Vector, &REGIONS, "region_randoms", &[table, label, cx.seed_field(&SEED)]);
    let wraps = cx.flag_of(cx.edge() == Edge::Repeat);
    fields([
        cx.component(randoms, 0),
        randoms,
        of_region(FieldType::Vector, "region_center"),
        of_region(FieldType::Vector, "region_size"),
        of_region(FieldType::Scalar, "region_area"),
        pattern(cx, FieldType::Vector, &REGIONS, "region_local", &[table, label, wraps]),
    ])
}

/// Two entries for each label, as `regions.wgsl` reads them.
fn table_of(regions: &Regions, identities: &[u64]) -> Vec<Vec4> {
    let pixels = regions.size.as_vec2();
    let entries = |piece: &RegionPiece| {
        let region = &regions.regions[piece.region];
        let identity = identities[piece.region];
        let repeat = Vec2::select(region.endless, Vec2::ZERO, piece.repeat.as_vec2());
        let center = (region.min + region.max).as_vec2() / (2.0 * pixels) - repeat;
        let area = (region.pixels as f64 / regions.size.area() as f64) as f32;
        // A float holds 24 bits.
        let [low, high] = [identity, identity >> 24].map(|bits| (bits & 0xff_ffff) as f32);
        [Vec4::from((center, (region.max - region.min).as_vec2() / pixels)), Vec4::new(low, high, area, 0.0)]
    };
    [Vec4::ZERO; 2].into_iter().chain(regions.pieces.iter().flat_map(entries)).collect()
}
