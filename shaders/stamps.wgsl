// Copies of a picture, listed for each cell. A copy is its centre and inverse axis, then two random numbers and its tone.

// What the picture holds.
const STAMP_SCALAR = 0;
const STAMP_VECTOR = 1;
const STAMP_COLOR = 2;
const STAMP_NORMAL = 3;

const PILE_MAXIMUM = 0.0;
const PILE_OVER = 2.0;

struct Pile {
    // Premultiplied. Normals are held as leans.
    value: vec4f,
    random: f32,
}

// A normal as the stamp holds it.
fn premultiplied_lean(normal: vec4f) -> vec4f {
    return premultiply(vec4f(lean_of(normal.xyz), 0.0, normal.a));
}

// A texel of a copy, premultiplied as the stamp's are. `axis` is the direction of the copy's s.
fn copied_texel(texel: vec4f, content: i32, axis: vec2f, tone: f32) -> vec4f {
    if content == STAMP_NORMAL {
        let turned = mat2x2f(axis.x, -axis.y, axis.y, axis.x) * texel.xy;
        return vec4f(turned * tone / length(axis), 0.0, texel.a);
    }
    return vec4f(texel.rgb * tone, select(texel.a, saturate(texel.x * 50.0), content == STAMP_SCALAR));
}

fn pile_up(p: vec3f, span: vec4f, table: texture_2d<f32>, stamp: texture_2d<f32>, mask: texture_2d<f32>, mode: f32, content: i32) -> Pile {
    let point = fract(p.xy);
    let list = cell_list(table, point);
    var pile = Pile(vec4f(0), 0.0);
    var highest = 0.0;
    var index = list.x;
    loop {
        let place = entry(table, index);
        let to_local = mat2x2f(place.z, -place.w, place.w, place.z);
        let local = to_local * (point - place.xy);
        let covered = square_share(local, vec4f(to_local * span.xy, to_local * span.zw));
        if covered > 0.0 && index < list.y {
            let traits = entry(table, index + 1);
            let appears = f32(traits.y < sample_nearest(mask, vec3f(place.xy, 0.0), EDGE_REPEAT).x);
            let texel = sample_linear(stamp, vec3f(local + 0.5, 0.0), EDGE_CLAMP);
            let copy = copied_texel(texel, content, place.zw, traits.z) * appears * covered;
            let height = select(copy.r + copy.g + copy.b, length(copy.xy), content == STAMP_NORMAL);
            let is_on_top = select(height > highest, copy.a > 0.5, mode == PILE_OVER);
            highest = max(highest, height);
            let piled = copy + pile.value * select(1.0, 1.0 - copy.a, mode == PILE_OVER);
            let most = max(pile.value, copy);
            let steepest = vec4f(select(pile.value.xyz, copy.xyz, is_on_top), most.a);
            let value = select(piled, select(most, steepest, content == STAMP_NORMAL), mode == PILE_MAXIMUM);
            pile = Pile(value, select(pile.random, traits.x, is_on_top));
        }
        continuing {
            index += 2;
            break if index >= list.y;
        }
    }
    return pile;
}

// `margin` is how far round each copy the table lists it, and so how far a pixel may reach.
fn stamps_value(p: vec3f, span: vec4f, table: texture_2d<f32>, stamp: texture_2d<f32>, mask: texture_2d<f32>, mode: f32, content: i32, margin: f32) -> vec4f {
    let held = span * min(2.0 * margin / max(max(length(span.xy), length(span.zw)), 1e-9), 1.0);
    let value = pile_up(p, held, table, stamp, mask, mode, content).value;
    let covered = vec4f(value.rgb, saturate(value.a));
    if content == STAMP_NORMAL {
        return vec4f(normal_of(value.xy), covered.a);
    }
    return select(covered, unpremultiply(covered), content == STAMP_COLOR);
}
