// This arithmetic stays exact on whole numbers, although a GPU's division may be 2.5 units in the last place off.
// A division by zero gives 0.

fn rough_quotient(a: vec3f, b: vec3f) -> vec3f {
    return select(a / (b + vec3f(b == vec3f(0))), vec3f(0), b == vec3f(0));
}

fn refined_quotient(a: vec3f, b: vec3f, rough: vec3f) -> vec3f {
    return select(rough, round(rough), round(rough) * b == a);
}

// It has the sign of `b`, and is smaller.
fn remainder_after(a: vec3f, b: vec3f, rough: vec3f) -> vec3f {
    let first = a - b * floor(rough);
    let raised = select(first, first + b, sign(first) == -sign(b));
    return select(raised, raised - b, abs(raised) >= abs(b)) * abs(sign(b));
}

fn divide(a: vec3f, b: vec3f) -> vec3f {
    return refined_quotient(a, b, rough_quotient(a, b));
}

fn modulo(a: vec3f, b: vec3f) -> vec3f {
    return remainder_after(a, b, rough_quotient(a, b));
}
