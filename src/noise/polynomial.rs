//! Within one cell, the noise is a polynomial of the step. These functions build it and take its forward differences.
//!
//! The algebra is written once, over [`Arithmetic`]: vector registers compute it, and the kernel's writer prints it.
//! Everything is inlined so that a constant [`PolynomialShape`] unrolls the loops.

/// The terms of the longest polynomial: three quintic fades.
pub const MOST_TERMS: usize = 16;

pub trait Arithmetic: Copy {
    type Number: Copy;

    fn constant(self, value: f32) -> Self::Number;
    fn subtract(self, a: Self::Number, b: Self::Number) -> Self::Number;
    fn multiply(self, a: Self::Number, b: Self::Number) -> Self::Number;
    /// `a · b + c`
    fn multiply_add(self, a: Self::Number, b: Self::Number, c: Self::Number) -> Self::Number;
}

/// What sets the polynomial's degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PolynomialShape {
    /// How many lattice axes change along a line: 1 to 3.
    pub moving_axes: usize,
    pub fade_degree: usize,
}

impl PolynomialShape {
    /// At least a cubic's, which holds the quadric too.
    pub const fn degree(self) -> usize {
        let of_noise = self.moving_axes * self.fade_degree;
        if of_noise < 3 { 3 } else { of_noise }
    }
}

/// A line's entry into a cell.
pub struct NoiseCell<T> {
    /// The value at the corner whose offset along axis k is bit k of the index.
    pub corners: [T; 8],
    /// The position in the cell, 0..1 for each axis.
    pub within: [T; 3],
    /// How far one unit of the polynomial's variable moves along each axis.
    pub stride: [T; 3],
    pub fade: [T; 6],
    pub amplitude: T,
}

#[derive(Clone, Copy)]
struct Polynomial<T, const N: usize> {
    terms: [T; N],
    degree: usize,
}

#[inline(always)]
pub fn add_cell<A: Arithmetic, const N: usize>(
    math: A,
    shape: PolynomialShape,
    cell: &NoiseCell<A::Number>,
    sum: &mut [A::Number; N],
) {
    let fade = fade_along::<A, N>(math, shape, cell, 0);
    let near_low = edge(math, cell, 0, &fade);
    let near_high = edge(math, cell, 2, &fade);
    let far_low = edge(math, cell, 4, &fade);
    let far_high = edge(math, cell, 6, &fade);
    let fade = fade_along(math, shape, cell, 1);
    let near = blend(math, &near_low, &near_high, &fade);
    let far = blend(math, &far_low, &far_high, &fade);
    let noise = blend(math, &near, &far, &fade_along(math, shape, cell, 2));
    for (total, term) in sum.iter_mut().zip(noise.terms).take(noise.degree + 1) {
        *total = math.multiply_add(term, cell.amplitude, *total);
    }
}

#[inline(always)]
fn edge<A: Arithmetic, const N: usize>(
    math: A,
    cell: &NoiseCell<A::Number>,
    first: usize,
    fade: &Polynomial<A::Number, N>,
) -> Polynomial<A::Number, N> {
    let from = Polynomial { terms: [cell.corners[first]; N], degree: 0 };
    blend(math, &from, &Polynomial { terms: [cell.corners[first + 1]; N], degree: 0 }, fade)
}

/// fade(within + stride · x), which is a constant for an axis that does not move.
#[inline(always)]
fn fade_along<A: Arithmetic, const N: usize>(
    math: A,
    shape: PolynomialShape,
    cell: &NoiseCell<A::Number>,
    axis: usize,
) -> Polynomial<A::Number, N> {
    let degree = if axis + shape.moving_axes >= 3 { shape.fade_degree } else { 0 };
    let mut shifted = cell.fade;
    shift(math, &mut shifted, shape.fade_degree, cell.within[axis]);
    let mut terms = [shifted[0]; N];
    let mut power = cell.stride[axis];
    for k in 1..degree + 1 {
        terms[k] = math.multiply(shifted[k], power);
        power = math.multiply(power, cell.stride[axis]);
    }
    Polynomial { terms, degree }
}

/// from + (to − from) · fade
#[inline(always)]
fn blend<A: Arithmetic, const N: usize>(
    math: A,
    from: &Polynomial<A::Number, N>,
    to: &Polynomial<A::Number, N>,
    fade: &Polynomial<A::Number, N>,
) -> Polynomial<A::Number, N> {
    let mut terms = from.terms;
    for i in 0..from.degree + 1 {
        let rise = math.subtract(to.terms[i], from.terms[i]);
        for j in 0..fade.degree + 1 {
            let is_first = j == fade.degree && i + j > from.degree || i == 0 && j > from.degree;
            terms[i + j] = if is_first {
                math.multiply(rise, fade.terms[j])
            } else {
                math.multiply_add(rise, fade.terms[j], terms[i + j])
            };
        }
    }
    Polynomial { terms, degree: from.degree + fade.degree }
}

/// Turns the terms of p(x) into those of p(x + by).
#[inline(always)]
pub fn shift<A: Arithmetic, const N: usize>(math: A, terms: &mut [A::Number; N], degree: usize, by: A::Number) {
    for done in 0..degree {
        for from_top in 0..degree - done {
            let k = degree - 1 - from_top;
            terms[k] = math.multiply_add(terms[k + 1], by, terms[k]);
        }
    }
}

/// `[j][k]` is the k-th forward difference of xʲ at 0. Taking differences from the terms, and not by subtracting
/// samples, is what keeps the high orders accurate.
const POWER_DIFFERENCES: [[f32; MOST_TERMS]; MOST_TERMS] = {
    let mut table = [[0.0; MOST_TERMS]; MOST_TERMS];
    table[0][0] = 1.0;
    let mut cell = MOST_TERMS;
    while cell < MOST_TERMS * MOST_TERMS {
        let (j, k) = (cell / MOST_TERMS, cell % MOST_TERMS);
        if k > 0 {
            table[j][k] = k as f32 * (table[j - 1][k] + table[j - 1][k - 1]);
        }
        cell += 1;
    }
    table
};

/// Turns the terms of p into p(0), Δp(0), Δ²p(0) and so on.
#[inline(always)]
pub fn to_differences<A: Arithmetic, const N: usize>(math: A, terms: &mut [A::Number; N], degree: usize) {
    for k in 1..degree + 1 {
        let mut difference = math.multiply(terms[k], math.constant(POWER_DIFFERENCES[k][k]));
        for j in k + 1..degree + 1 {
            difference = math.multiply_add(terms[j], math.constant(POWER_DIFFERENCES[j][k]), difference);
        }
        terms[k] = difference;
    }
}
