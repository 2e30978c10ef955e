//! Writes terms as WGSL. A term is computed once for each coordinate at which it is read.
//!
//! Only templates, shader files and numbered names reach the text, never a node's name or comment.

use std::collections::HashMap;
use std::fmt::Write;

use glam::{Vec3Swizzles, Vec4};

use super::lattice::Lattice;
use super::storage::{Bake, Reach, Storage, keeps_grid, reachable};
use super::{Fault, Lowered};
use crate::base::Size;
use crate::schema::shaders::{self, shader};
use crate::schema::{Field, FieldType, Motion, Op, Shader, Term, TermId};

static BAKED: Shader = shader!("baked", shaders::SAMPLE);

/// The pixels that one workgroup fills.
pub const FOOTPRINT: Size = Size::new(32, 8);
/// The most values that a function without stored fields may compute.
const FUNCTION_LIMIT: usize = 4000;

/// A texture that a pass reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stored {
    Raster(TermId),
    Baked(TermId, Size),
}

pub struct PassCode {
    pub libraries: Vec<Shader>,
    pub main: String,
    /// The uniforms after the band.
    pub numbers: Vec<Vec4>,
    pub textures: Vec<Stored>,
}

/// A field as a WGSL function of p that needs no bindings.
pub struct Function {
    pub libraries: Vec<Shader>,
    pub name: String,
    pub text: String,
    pub ty: FieldType,
}

/// The pass that stores `root` for pictures of `size`: its own bake if one is given, or else the picture itself.
pub fn pass(terms: &[Term], storage: &Storage, root: TermId, size: Size, own: Option<&Bake>) -> PassCode {
    let Bake { lattice, reach } =
        own.copied().unwrap_or(Bake { lattice: Lattice::of_picture(size), reach: Reach::OnGrid });
    let mut emitter = Emitter::new(terms, storage, size, Numbers::Uniform(lattice.numbers().to_vec()));
    let point = match reach {
        Reach::OnGrid => "vec3f((vec2f(texel) + numbers[0].zw + numbers[1].xy + 0.5) / numbers[2].xy, 0.0)",
        Reach::Everywhere => {
            BAKED.add_to(&mut emitter.libraries);
            "lattice_point(unpack_lattice(numbers[1], numbers[2], numbers[3]), vec2f(texel))"
        }
    };
    let at = Coordinate { name: "p".to_owned(), on_grid: reach == Reach::OnGrid, outer: None };
    let value = if own.is_some() { emitter.compute(root, &at) } else { emitter.read(root, &at) };
    let (format, texel) = match terms[root.0].ty {
        FieldType::Scalar => ("r32float", format!("vec4f({value})")),
        FieldType::Vector => ("rgba32float", format!("vec4f({value}, 1.0)")),
        FieldType::Vector4 | FieldType::Color => ("rgba32float", value),
    };
    let Emitter { body, libraries, textures, numbers, .. } = emitter;
    let numbers = if let Numbers::Uniform(numbers) = numbers { numbers } else { Vec::new() };
    let mut main = format!(
        "@group(0) @binding(0) var<uniform> numbers: array<vec4f, {}>;\n\
         @group(0) @binding(1) var result: texture_storage_2d<{format}, write>;\n",
        numbers.len() + 1
    );
    for index in 0..textures.len() {
        writeln!(main, "@group(0) @binding({}) var texture{index}: texture_2d<f32>;", index + 2).ok();
    }
    let Size { width, height } = FOOTPRINT;
    write!(
        main,
        "\n@compute @workgroup_size({width}, {height})\nfn main(@builtin(global_invocation_id) id: vec3u) {{\n    \
         let texel = id.xy + vec2u(numbers[0].xy);\n    let p = {point};\n{body}    \
         if all(texel < textureDimensions(result)) {{\n        textureStore(result, texel, {texel});\n    }}\n}}\n"
    )
    .ok();
    PassCode { libraries, main, numbers, textures }
}

impl Lowered {
    /// It is refused if the field needs a picture, or is too large without stored parts.
    pub fn function(&self, field: Field, name: String) -> Result<Function, Fault> {
        let (terms, storage) = (self.program.terms(), Storage::default());
        let used = reachable(&terms, &[field.term]);
        if let Some(&raster) = used.iter().rfind(|id| matches!(terms[id.0].op, Op::Raster(..))) {
            let message = "this node needs a whole picture or a table, so the graph is not point-wise";
            return Err(self.maker(raster).fault(None, format!("{message} and cannot become one function")));
        }
        let mut emitter = Emitter::new(&terms, &storage, self.setting.size, Numbers::Inline);
        let value = emitter.read(field.term, &Coordinate { name: "p".to_owned(), on_grid: false, outer: None });
        if emitter.visits > FUNCTION_LIMIT {
            let message = format!("as one function the graph computes more than the limit of {FUNCTION_LIMIT} values");
            return Err(self.maker(field.term).fault(None, message));
        }
        let text = format!("fn {name}(p: vec3f) -> {} {{\n{}    return {value};\n}}\n", field.ty.wgsl(), emitter.body);
        Ok(Function { libraries: emitter.libraries, name, text, ty: field.ty })
    }
}

enum Numbers {
    Uniform(Vec<Vec4>),
    Inline,
}

struct Coordinate<'a> {
    name: String,
    on_grid: bool,
    /// The coordinate that it was moved from, and the term that moved it.
    outer: Option<(&'a Coordinate<'a>, TermId)>,
}

struct Emitter<'a> {
    terms: &'a [Term],
    storage: &'a Storage,
    size: Size,
    numbers: Numbers,
    /// The name of a term's value at a coordinate. A term that does not vary has no coordinate.
    known: HashMap<(TermId, Option<String>), String>,
    /// The WGSL of each stored field's lattice.
    lattices: HashMap<TermId, String>,
    /// The name of the pixel's span at each coordinate, and of the matrix of each affine motion on the way there.
    spans: HashMap<String, String>,
    stretches: HashMap<TermId, String>,

    libraries: Vec<Shader>,
    textures: Vec<Stored>,
    body: String,
    lines: usize,
    visits: usize,
}

impl<'a> Emitter<'a> {
    fn new(terms: &'a [Term], storage: &'a Storage, size: Size, numbers: Numbers) -> Self {
        let (known, lattices, spans, stretches, libraries, textures, body, lines, visits) = Default::default();
        Self {
            terms,
            storage,
            size,
            numbers,
            known,
            lattices,
            spans,
            stretches,
            libraries,
            textures,
            body,
            lines,
            visits,
        }
    }

    fn read(&mut self, id: TermId, at: &Coordinate) -> String {
        let key = (id, self.terms[id.0].varies.then(|| at.name.clone()));
        if let Some(name) = self.known.get(&key) {
            return name.clone();
        }
        self.visits += 1;
        if self.visits > FUNCTION_LIMIT && matches!(self.numbers, Numbers::Inline) {
            return String::new();
        }
        let name = match self.storage.serving(id, self.size, at.on_grid) {
            Some(bake) => self.read_bake(id, bake, at),
            None => self.compute(id, at),
        };
        self.known.insert(key, name.clone());
        name
    }

    fn compute(&mut self, id: TermId, at: &Coordinate) -> String {
        let term = &self.terms[id.0];
        match &term.op {
            Op::Coordinate => at.name.clone(),
            Op::PixelSpan => self.pixel_span(at),
            Op::Number(value) => self.number(*value, term.ty),
            Op::Raster(..) => self.texture(Stored::Raster(id)),
            Op::At { field, coordinate, motion } => {
                let on_grid = at.on_grid && keeps_grid(*motion, self.size);
                let name = self.read(*coordinate, at);
                self.read(*field, &Coordinate { name, on_grid, outer: Some((at, id)) })
            }
            Op::Call(call) => {
                let args: Vec<String> = call.args.iter().map(|&arg| self.read(arg, at)).collect();
                call.shader.iter().for_each(|shader| shader.add_to(&mut self.libraries));
                if call.template == "$0" { args[0].clone() } else { self.bind(call.filled(&args, term.ty)) }
            }
        }
    }

    fn pixel_span(&mut self, at: &Coordinate) -> String {
        if let Some(span) = self.spans.get(&at.name) {
            return span.clone();
        }
        let span = match at.outer.map(|(outer, mover)| (self.pixel_span(outer), self.stretch(mover))) {
            Some((span, Some(stretch))) => self.bind(format!("vec4f({stretch} * {span}.xy, {stretch} * {span}.zw)")),
            Some((span, None)) => span,
            None => {
                let pixel = self.size.as_vec2().recip();
                self.number(Vec4::new(pixel.x, 0.0, 0.0, pixel.y), FieldType::Vector4)
            }
        };
        self.spans.insert(at.name.clone(), span.clone());
        span
    }

    /// What a term does to s and t, if it is an affine motion.
    fn stretch(&mut self, mover: TermId) -> Option<String> {
        let Op::At { motion: Motion::Affine(map), .. } = self.terms[mover.0].op else { return None };
        if !self.stretches.contains_key(&mover) {
            let columns = self.number((map.matrix3.x_axis.xy(), map.matrix3.y_axis.xy()).into(), FieldType::Vector4);
            let matrix = self.bind(format!("mat2x2f({columns}.xy, {columns}.zw)"));
            self.stretches.insert(mover, matrix);
        }
        self.stretches.get(&mover).cloned()
    }

    fn read_bake(&mut self, id: TermId, bake: &Bake, at: &Coordinate) -> String {
        BAKED.add_to(&mut self.libraries);
        if !self.lattices.contains_key(&id) {
            let parts = bake.lattice.numbers().map(|part| self.number(part, FieldType::Vector4));
            let lattice = self.bind(format!("unpack_lattice({})", parts.join(", ")));
            self.lattices.insert(id, lattice);
        }
        let texture = self.texture(Stored::Baked(id, self.size));
        let function = if bake.reach == Reach::OnGrid { "baked_exactly" } else { "baked_between" };
        let channels = self.terms[id.0].ty.swizzle();
        self.bind(format!("{function}({texture}, {}, {}){channels}", self.lattices[&id], at.name))
    }

    fn bind(&mut self, expression: String) -> String {
        self.lines += 1;
        writeln!(self.body, "    let v{} = {expression};", self.lines).ok();
        format!("v{}", self.lines)
    }

    fn number(&mut self, value: Vec4, ty: FieldType) -> String {
        if let Numbers::Uniform(numbers) = &mut self.numbers {
            numbers.push(value);
            return format!("numbers[{}]{}", numbers.len(), ty.swizzle());
        }
        self.bind(ty.literal(value))
    }

    fn texture(&mut self, stored: Stored) -> String {
        let index = self.textures.iter().position(|known| *known == stored).unwrap_or_else(|| {
            self.textures.push(stored);
            self.textures.len() - 1
        });
        format!("texture{index}")
    }
}
