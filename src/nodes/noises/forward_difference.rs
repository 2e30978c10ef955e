//! The `forward_difference` node renders a flat slice of a solid texture. It first tries to recognise the input as a
//! sum of quadrics and noise octaves, and then chooses a method. The slice is lowered to a compute kernel or a CPU task
//! that steps by forward differences, or else it is evaluated at each pixel.

use glam::{DAffine3, DVec3, DVec4};

use crate::base::{Picture, Pixels};
use crate::ir::{Kernel, Product, RasterSource, Severity, Task};
use crate::nodes::parts::recognize::recognize;
use crate::nodes::prelude::*;
use crate::noise::{NoiseMethod, Slice, kernel, native};

const SOLID: Param = Param::input("input", PortType::Field, "The solid texture.");
const ORIGIN: Param = Param::vector("origin", [0.0, 0.0, 0.0], "The slice's top left corner.").slider(-1.0, 1.0);
const U: Param = Param::vector("u", [1.0, 0.0, 0.0], "Its top edge.").slider(-1.0, 1.0);
const V: Param = Param::vector("v", [0.0, 1.0, 0.0], "Its left edge.").slider(-1.0, 1.0);
const METHOD: Param = Param::choice::<NoiseMethod>(
    "method",
    NoiseMethod::Auto as usize,
    "`auto` picks the fastest for the adapter and the size of the cells.",
);

pub const DEFINITION: Definition = Definition {
    kind: "forward_difference",
    category: Category::Noise,
    help: "A slice of a solid, input(origin + s·u + t·v), at the size being rendered. Sums of quadrics and noise octaves, under constant scaling and transforms, are evaluated by forward differences.",
    synonyms: &["slice", "bresenham", "scanline", "evaluator", "fast noise"],
    params: &[SOLID, ORIGIN, U, V, METHOD],
    outputs: &[
        Port::field("value", "The slice."),
        Port::field("error", "Its absolute difference from evaluating each pixel directly."),
    ],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let size = cx.size();
    let [origin, u, v] = [ORIGIN, U, V].map(|param| cx.vector(&param));
    let plane = [origin, u, v].map(|field| cx.steady_value(field).map(DVec4::truncate));
    let (direct, slice) = if let [Some(origin), Some(u), Some(v)] = plane {
        let map = DAffine3::from_cols(u, v, DVec3::ZERO, origin);
        let input = cx.field_under(&SOLID, Some(map));
        let (u, v) = (u.as_vec3(), v.as_vec3());
        let direct = cx.mapped(input, map);
        let slice = recognize(cx, input).map(|solid| Slice { solid, origin, u, v, size });
        (direct, slice)
    } else {
        let point = cx.formula(FieldType::Vector, "$0 + $1.x * $2 + $1.y * $3", &[origin, cx.coordinate(), u, v]);
        let direct = cx.at(cx.field_under(&SOLID, None), point, Motion::Unknown, || cx.measured_jacobian(point, size));
        (direct, Err("the slice's origin, u or v varies".to_owned()))
    };
    let fits = size.longer_side() <= cx.setting.texture_limit;
    let slice =
        slice.and_then(|slice| if fits { Ok(slice) } else { Err(format!("{size} is larger than one texture")) });

    let (method, reason) = match (cx.choice(&METHOD), &slice) {
        (NoiseMethod::Auto, Ok(slice)) => match slice.fastest_method(cx.setting.adapter) {
            NoiseMethod::PerPixel => {
                (NoiseMethod::PerPixel, ": the cells are too small to gain by differencing".to_owned())
            }
            method => (method, String::new()),
        },
        (NoiseMethod::Auto, Err(obstacle)) => (NoiseMethod::PerPixel, format!(": {obstacle}")),
        (NoiseMethod::ForwardGpu | NoiseMethod::ForwardCpu, Err(obstacle)) => {
            return Err(NodeError::at(&METHOD, format!("the input cannot be differenced: {obstacle}")));
        }
        (method, _) => (method, String::new()),
    };
    cx.note(Severity::Remark, format!("{}{reason}", <&str>::from(method)));
    let picture = |raster| cx.like(direct, cx.picture(raster));
    let value = match (method, slice) {
        (NoiseMethod::ForwardGpu, Ok(slice)) => picture(cx.raster(FieldType::Scalar, size, on_gpu(&slice))),
        (NoiseMethod::ForwardCpu, Ok(slice)) => picture(cx.raster(FieldType::Scalar, size, on_cpu(&slice))),
        _ if fits => picture(cx.render(direct, size)),
        _ => direct,
    };
    let error = cx.formula(direct.ty, "abs($0 - $1)", &[value, direct]);
    fields([value, cx.convert(error, FieldType::Scalar)])
}

fn on_gpu(slice: &Slice) -> RasterSource {
    let scan = slice.by_columns();
    RasterSource::Kernel(Kernel {
        libraries: vec![shaders::BAND.clone()],
        source: kernel::source(&scan),
        numbers: kernel::numbers(&scan),
        footprint: kernel::footprint(&scan),
    })
}

fn on_cpu(slice: &Slice) -> RasterSource {
    let scan = slice.by_rows();
    let size = slice.size;
    let key = KeyBuilder::default().with(DEFINITION.kind).with_numbers(&kernel::numbers(&scan)).key();
    RasterSource::Task(Task::new(key, &[], move |task| {
        let mut values = task.scratch.take(size.area());
        native::fill(&scan, &mut values, task.job)?;
        Ok(Product::picture(Picture { size, ty: FieldType::Scalar, pixels: Pixels::Scalar(values) }))
    }))
}
