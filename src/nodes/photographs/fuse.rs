//! The `fuse` node joins two fields under a mask. Feathering is a plain mix. The other methods render Gaussian pyramids
//! of both fields and the mask, and then join them from coarse to fine, with a pass for each band.

use crate::ir::Raster;
use crate::nodes::parts::filters;
use crate::nodes::prelude::*;

static FUSE: Shader = shader!("fuse", shaders::SAMPLE);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum FuseMethod {
    Feather,
    Spline,
    Fusion,
    WeightedFusion,
}

const A: Param = Param::input("a", PortType::Field, "Shows where the mask is 0.");
const B: Param = Param::input("b", PortType::Field, "Shows where the mask is 1.");
const MASK: Param = Param::number("mask", 0.5, "Between 0 and 1 is the overlap.").prominent();
const METHOD: Param = Param::choice::<FuseMethod>(
    "method",
    FuseMethod::WeightedFusion as usize,
    "`feather` fades. `spline` fades each band over its own width, even round a hard mask. `fusion` keeps the stronger detail, and `weighted_fusion` favours the nearer side in that.",
);
const LEVELS: Param = Param::integer(
    "levels",
    5,
    "Bands in a picture of 1024 pixels. Each doubling of the size adds one, so that all sizes look alike.",
)
.slider(1.0, 9.0)
.limit(0.0, 16.0);

pub const DEFINITION: Definition = Definition {
    kind: "fuse",
    category: Category::Photograph,
    help: "Joins two fields under a mask, band by band, so that no seam or ghost shows.",
    synonyms: &["blend", "merge", "pyramid", "laplacian", "seam", "multiband"],
    params: &[A, B, MASK, METHOD, LEVELS],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let a = cx.field(&A);
    let b = cx.field(&B);
    let method = cx.choice::<FuseMethod>(&METHOD);
    let mask = cx.formula(FieldType::Scalar, "saturate($0)", &[cx.scalar(&MASK)]);
    let sides = [a, b].map(|side| cx.convert(side, a.ty.max(b.ty)));
    let joined = match method {
        FuseMethod::Feather => cx.mixed(sides[0], sides[1], mask),
        _ => filters::weighted_by_alpha(cx, sides, |sides| by_bands(cx, sides, mask, method)),
    };
    // Bands overshoot, and nothing covers more than fully.
    let is_color = joined.ty == FieldType::Color;
    let joined = if is_color { cx.formula(joined.ty, "vec4f($0.rgb, min($0.a, 1.0))", &[joined]) } else { joined };
    fields([cx.like_layers([a, b], joined)])
}

fn by_bands(cx: &Lowering, [a, b]: [Field; 2], mask: Field, method: FuseMethod) -> Field {
    let ty = a.ty;
    let size = cx.size();
    let most_levels = size.longer_side().ilog2();
    let asked = cx.count(&LEVELS);
    let levels = (asked + most_levels).saturating_sub(10).max(asked.min(2)).min(most_levels) as usize;
    let finest = [a, b, mask].map(|field| cx.render(field, size));
    let [a, b, mask] = finest.map(|raster| gaussian_pyramid(cx, raster, finest[2], levels));
    let fused = |function: &str, args: &[Raster]| {
        let args: Vec<Field> = args.iter().map(|raster| raster.texture).collect();
        filters::filter(cx, ty, &FUSE, function, &args)
    };
    let coarsest = cx.render(fused("fuse_residual", &[a[levels], b[levels], mask[levels]]), a[levels].size);
    let function = cx.function_for::<FuseMethod>("fuse", &METHOD);
    let result = (0..levels).rev().fold(coarsest, |coarser, k| {
        cx.render(fused(&function, &[a[k], a[k + 1], b[k], b[k + 1], mask[k], coarser, mask[0]]), a[k].size)
    });
    let [result, a, b, mask] = [result, a[0], b[0], mask[0]].map(|raster| cx.picture(raster));
    if method == FuseMethod::Spline {
        return result;
    }
    // One side's detail on the other's mean can overshoot into colours that neither has, and coarse bands reach
    // beyond the overlap.
    let template = "mix(mix($1, $2, $3), clamp($0, min($1, $2), max($1, $2)), saturate(16.0 * min($3, 1.0 - $3)))";
    cx.formula(ty, template, &[result, a, b, mask])
}

/// The raster and `levels` ever smaller copies.
fn gaussian_pyramid(cx: &Lowering, finest: Raster, mask: Raster, levels: usize) -> Vec<Raster> {
    let halve = |finer: &Raster| {
        let reduced = filters::filter(cx, finer.texture.ty, &FUSE, "reduce", &[finer.texture, mask.texture]);
        cx.render(reduced, Size::new(finer.size.width.div_ceil(2), finer.size.height.div_ceil(2)))
    };
    let mut pyramid = vec![finest];
    for k in 0..levels {
        pyramid.push(halve(&pyramid[k]));
    }
    pyramid
}
