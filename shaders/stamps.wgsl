// Copies of a picture, listed for each cell. A copy is its centre and inverse axis, then two random numbers and its tone.

struct Pile {
    // Premultiplied.
    value: vec4f,
    random: f32,
}

// `style` is the mode (0 maximum, 1 add, 2 over), and whether the picture is a scalar.
fn pile_up(p: vec3f, table: texture_2d<f32>, stamp: texture_2d<f32>, mask: texture_2d<f32>, style: vec3f) -> Pile {
    let point = fract(p.xy);
    let list = cell_list(table, point);
    var pile = Pile(vec4f(0), 0.0);
    var highest = 0.0;
    for (var index = list.x; index < list.y; index += 2) {
        let place = entry(table, index);
        let offset = point - place.xy;
        let local = vec2f(dot(offset, place.zw), offset.y * place.z - offset.x * place.w);
        if max(abs(local.x), abs(local.y)) < 0.5 {
            let traits = entry(table, index + 1);
            let appears = f32(traits.y < sample_nearest(mask, vec3f(place.xy, 0.0)).x);
            let inset = 0.5 / texture_size(stamp);
            let texel = sample_color(stamp, vec3f(clamp(local + 0.5, inset, 1.0 - inset), 0.0));
            let alpha = appears * select(texel.a, saturate(texel.x * 50.0), style.y > 0.0);
            let copy = vec4f(texel.rgb * traits.z * select(alpha, appears, style.y > 0.0), alpha);
            let height = copy.r + copy.g + copy.b;
            let is_on_top = select(height > highest, alpha > 0.5, style.x == 2.0);
            highest = max(highest, height);
            let piled = copy + pile.value * select(1.0, 1.0 - alpha, style.x == 2.0);
            pile = Pile(select(piled, max(pile.value, copy), style.x == 0.0), select(pile.random, traits.x, is_on_top));
        }
    }
    return pile;
}

fn stamps_value(p: vec3f, table: texture_2d<f32>, stamp: texture_2d<f32>, mask: texture_2d<f32>, style: vec3f) -> vec4f {
    let value = pile_up(p, table, stamp, mask, style).value;
    let alpha = saturate(value.a);
    return vec4f(value.rgb / select(max(alpha, 1e-12), 1.0, style.y > 0.0), alpha);
}

fn stamps_random(p: vec3f, table: texture_2d<f32>, stamp: texture_2d<f32>, mask: texture_2d<f32>, style: vec3f) -> f32 {
    return pile_up(p, table, stamp, mask, style).random;
}
