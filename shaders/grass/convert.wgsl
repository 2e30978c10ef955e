// These passes copy a map into the texture that the other shaders read, and make its mip levels. The copy keeps only
// values that make sense.

const EXPONENT_BITS = 0x7f800000u;
// A half float has this many fewer bits of mantissa, and below its least normal value it has even steps.
const DROPPED_BITS = 13u;
const LEAST_NORMAL_HALF = 1.0 / 16384.0;
const SUBNORMAL_STEPS = 16777216.0;

// Adapters round differently when they store a half float. A value that is one already is stored alike by all.
fn nearest_half(value: vec4f) -> vec4f {
    let bits = bitcast<vec4u>(value);
    let shift = vec4u(DROPPED_BITS);
    let is_odd = (bits >> shift) & vec4u(1u);
    let below_half_step = (1u << (DROPPED_BITS - 1u)) - 1u;
    let rounded = ((bits + below_half_step + is_odd) >> shift) << shift;
    let subnormal = round(value * SUBNORMAL_STEPS) / SUBNORMAL_STEPS;
    return select(bitcast<vec4f>(rounded), subnormal, abs(value) < vec4f(LEAST_NORMAL_HALF));
}

// The source lies over a rectangle of the target, and each texel takes the nearest one.
@fragment
fn convert_texel(point: ScreenPoint) -> @location(0) vec4f {
    let uv = (point.uv - conversion.start) / conversion.extent;
    let size = vec2i(textureDimensions(source_map));
    let texel = textureLoad(source_map, clamp(vec2i(uv * vec2f(size)), vec2i(0), size - 1), 0);
    let is_finite = (bitcast<vec4u>(texel) & vec4u(EXPONENT_BITS)) != vec4u(EXPONENT_BITS);
    let value = clamp(select(vec4f(0.0), texel, is_finite), vec4f(conversion.least), vec4f(conversion.greatest));
    if conversion.encoding == ENCODING_DIRECTION {
        // Vectors can be filtered, and angles cannot.
        let angle = 2.0 * PI * fract(value.x / 360.0);
        return nearest_half(vec4f(cos(angle), sin(angle), 0.0, 0.0));
    }
    return select(value, nearest_half(value), conversion.encoding == ENCODING_HALF);
}

// Makes a mip level from the one before.
@fragment
fn halve_texel(point: ScreenPoint) -> @location(0) vec4f {
    return filtered(source_map, point.uv);
}
