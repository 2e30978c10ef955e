//! This file writes forward differences as a compute shader. It joins `forward_difference.wgsl` to the polynomial
//! algebra for one [`PolynomialShape`], which is written out as straight-line code so that it stays in registers.

use std::cell::RefCell;
use std::fmt::Write;

use glam::Vec4;

use super::polynomial::{self, Arithmetic, MOST_TERMS, NoiseCell, PolynomialShape};
use super::scan::Scan;
use crate::base::Size;

const COLUMNS_PER_GROUP: u32 = 64;

/// The pixels that one workgroup fills. Each thread runs down one column of it.
pub fn footprint(scan: &Scan) -> Size {
    // High powers of a small step would underflow before a long run made them matter.
    Size::new(COLUMNS_PER_GROUP, if scan.shape.degree() > 5 { 64 } else { 256 })
}

/// The contents of the shader's `Scan`, after its band.
pub fn numbers(scan: &Scan) -> Vec<Vec4> {
    let [constant, by_line, by_line_squared, by_step, by_both, by_step_squared] = scan.quadric;
    let mut numbers = vec![
        Vec4::new(constant, by_line, by_line_squared, scan.longest_span),
        Vec4::new(by_step, by_both, by_step_squared, 0.0),
    ];
    numbers.extend(bytemuck::pod_collect_to_vec::<_, Vec4>(&scan.octaves));
    // The shader's array cannot be empty.
    numbers.resize(numbers.len().max(2 + size_of::<super::scan::ScanOctave>() / size_of::<Vec4>()), Vec4::ZERO);
    numbers
}

pub fn source(scan: &Scan) -> String {
    let shape = scan.shape;
    let count = scan.octaves.len();
    let terms = shape.degree() + 1;
    let mut text = format!(
        "const COLUMNS_PER_GROUP = {COLUMNS_PER_GROUP}u;\nconst RUN = {}u;\nconst OCTAVES = {};\n\
         const MOVING_AXES = {};\n\n",
        footprint(scan).height,
        count.max(1),
        shape.moving_axes,
    );
    text += &add_cell(shape);
    text += &function("to_differences(p: Polynomial)", terms, |writer, terms| {
        polynomial::to_differences(writer, terms, shape.degree());
    });
    let sums = (0..terms).map(|k| if k + 1 < terms { format!("p[{k}] + p[{}]", k + 1) } else { format!("p[{k}]") });
    let sums = sums.collect::<Vec<_>>().join(", ");
    write!(text, "fn advance(p: Polynomial) -> Polynomial {{\n    return Polynomial({sums});\n}}\n\n").ok();
    text += "fn add_octaves(span: ptr<function, Span>) {\n";
    for octave in 0..count {
        writeln!(text, "    add_octave(span, uniforms.octaves[{octave}]);").ok();
    }
    text += "}\n\n";
    text += include_str!("../../shaders/forward_difference.wgsl");
    // With an alias, naga's HLSL would define the constructor twice where another array has the same length.
    text.replace("Polynomial", &format!("array<f32, {terms}>"))
}

fn add_cell(shape: PolynomialShape) -> String {
    function("add_cell(p: Polynomial, cell: Cell)", shape.degree() + 1, |writer, sum| {
        let cell = NoiseCell {
            corners: writer.elements("cell.corners"),
            within: writer.elements("cell.within"),
            stride: writer.elements("cell.stride"),
            fade: writer.elements("cell.fade"),
            amplitude: writer.name("cell.amplitude".into()),
        };
        polynomial::add_cell(writer, shape, &cell, sum);
    })
}

/// A WGSL function that returns what `change` makes of its argument `p`.
fn function(signature: &str, count: usize, change: impl FnOnce(&KernelWriter, &mut [Symbol; MOST_TERMS])) -> String {
    let writer = KernelWriter::default();
    let mut terms = writer.elements("p");
    change(&writer, &mut terms);
    let results = terms[..count].iter().map(|&term| writer.text(term)).collect::<Vec<_>>().join(", ");
    format!("fn {signature} -> Polynomial {{\n{}    return Polynomial({results});\n}}\n\n", writer.body.borrow())
}

#[derive(Clone, Copy)]
struct Symbol(usize);

#[derive(Default)]
struct KernelWriter {
    names: RefCell<Vec<String>>,
    body: RefCell<String>,
}

impl KernelWriter {
    fn name(&self, name: String) -> Symbol {
        let mut names = self.names.borrow_mut();
        names.push(name);
        Symbol(names.len() - 1)
    }

    fn elements<const N: usize>(&self, array: &str) -> [Symbol; N] {
        std::array::from_fn(|index| self.name(format!("{array}[{index}]")))
    }

    fn text(&self, symbol: Symbol) -> String {
        self.names.borrow()[symbol.0].clone()
    }

    fn bind(&self, expression: String) -> Symbol {
        let name = format!("v{}", self.names.borrow().len());
        writeln!(self.body.borrow_mut(), "    let {name} = {expression};").ok();
        self.name(name)
    }
}

impl Arithmetic for &KernelWriter {
    type Number = Symbol;

    fn constant(self, value: f32) -> Symbol {
        self.name(format!("{value:?}"))
    }

    fn subtract(self, a: Symbol, b: Symbol) -> Symbol {
        self.bind(format!("{} - {}", self.text(a), self.text(b)))
    }

    fn multiply(self, a: Symbol, b: Symbol) -> Symbol {
        self.bind(format!("{} * {}", self.text(a), self.text(b)))
    }

    fn multiply_add(self, a: Symbol, b: Symbol, c: Symbol) -> Symbol {
        self.bind(format!("{} * {} + {}", self.text(a), self.text(b), self.text(c)))
    }
}
