//! Writes terms as WGSL. A term is computed once for each coordinate at which it is read.
//!
//! Only templates, shader files and numbered names reach the text, never a node's name or comment.

use std::collections::HashMap;
use std::fmt::Write;

use glam::{DAffine3, DVec3, I64Vec2, I64Vec3, IVec2, Vec2, Vec3, Vec4};

use super::lattice::Lattice;
use super::storage::{Bake, Reach, Storage, keeps_grid, reachable};
use super::{Fault, Lowered};
use crate::base::{FieldType, Size};
use crate::ir::shaders::{self, shader};
use crate::ir::{Field, Form, Motion, Op, Part, PixelAxis, Shader, Term, TermId, fill_template};

static BAKED: Shader = shader!("baked", shaders::SAMPLE);
static COVER: Shader = shader!("cover");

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

pub const FRAGMENT_ENTRY: &str = "@fragment\nfn main(@builtin(position) pixel: vec4f) -> @location(0) vec4f";

/// The pass that stores `root` for pictures of `size`: its own bake if one is given, or else the picture itself.
pub fn pass(terms: &[Term], storage: &Storage, root: TermId, size: Size, own: Option<&Bake>) -> PassCode {
    let Bake { lattice, reach, .. } = own.copied().unwrap_or(Bake::exact(Lattice::of_picture(size), Reach::OnGrid));
    let mut emitter =
        Emitter::new(terms, storage, size, lattice.cell_size(), Numbers::Uniform(lattice.numbers().to_vec()));
    let is_picture = reach == Reach::OnGrid && lattice == Lattice::of_picture(size);
    let point = match reach {
        Reach::OnGrid if is_picture => "vec3f((texel + 0.5) / numbers[2].xy, 0.0)",
        Reach::OnGrid => "vec3f((texel + numbers[1].xy + 0.5) / numbers[2].xy, 0.0)",
        Reach::Everywhere => {
            BAKED.add_to(&mut emitter.libraries);
            "lattice_point(unpack_lattice(numbers[1], numbers[2], numbers[3]), texel)"
        }
    };
    let at = Coordinate { texel: is_picture.then_some(IVec2::ZERO), ..Coordinate::of_pass(reach == Reach::OnGrid) };
    let value = if own.is_some() { emitter.compute(root, &at) } else { emitter.read(root, &at) };
    let texel = match terms[root.0].ty {
        FieldType::Scalar => format!("vec4f({value})"),
        FieldType::Vector => format!("vec4f({value}, 1.0)"),
        FieldType::Vector4 | FieldType::Color => value,
    };
    let Emitter { body, mut libraries, textures, numbers, .. } = emitter;
    COVER.add_to(&mut libraries);
    let numbers = if let Numbers::Uniform(numbers) = numbers { numbers } else { Vec::new() };
    let mut main = format!("@group(0) @binding(0) var<uniform> numbers: array<vec4f, {}>;\n", numbers.len() + 1);
    for index in 0..textures.len() {
        writeln!(main, "@group(0) @binding({}) var texture{index}: texture_2d<f32>;", index + 1).ok();
    }
    write!(
        main,
        "\n{FRAGMENT_ENTRY} {{\n    \
         let texel = floor(pixel.xy) + numbers[0].zw;\n    let p = {point};\n{body}    return {texel};\n}}\n"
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
        let size = self.setting.size;
        let mut emitter = Emitter::new(&terms, &storage, size, Lattice::of_picture(size).cell_size(), Numbers::Inline);
        let value = emitter.read(field.term, &Coordinate::of_pass(false));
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

#[derive(Clone)]
struct Coordinate<'a> {
    /// The WGSL of the coordinate less its origin.
    name: String,
    /// The whole units that far translations have added. They stay out of the shader wherever they can.
    origin: I64Vec3,
    on_grid: bool,
    /// How many texels it lies from the pass's own, where those are the pixels of the picture.
    texel: Option<IVec2>,
    /// The coordinate that it was moved from, and the terms that give the pixel's new steps there.
    outer: Option<(&'a Coordinate<'a>, Option<[TermId; 2]>)>,
}

impl Coordinate<'_> {
    fn of_pass(on_grid: bool) -> Self {
        Self { name: "p".to_owned(), origin: I64Vec3::ZERO, on_grid, texel: None, outer: None }
    }

    /// Whether nothing on the way here can change the size of a pixel, whatever its numbers.
    fn has_pass_pixel(&self) -> bool {
        self.outer.is_none_or(|(outer, steps)| steps.is_none() && outer.has_pass_pixel())
    }

    fn mapped_origin(&self, map: DAffine3, part: Part) -> DVec3 {
        part.of(map.transform_point3(self.origin.as_dvec3()))
    }
}

/// A term, with the name and the origin of a coordinate if it varies.
type Reading = (TermId, Option<(String, I64Vec3)>);

struct Emitter<'a> {
    terms: &'a [Term],
    storage: &'a Storage,
    size: Size,
    /// The distance in s and t between the pass's own pixels.
    pixel: Vec2,
    numbers: Numbers,
    /// The name of each value that has been computed.
    known: HashMap<Reading, String>,
    /// The WGSL of each stored field's lattice.
    lattices: HashMap<TermId, String>,
    /// The WGSL of the pass's own steps across and down.
    steps: [Option<String>; 2],

    libraries: Vec<Shader>,
    textures: Vec<Stored>,
    body: String,
    lines: usize,
    visits: usize,
}

impl<'a> Emitter<'a> {
    fn new(terms: &'a [Term], storage: &'a Storage, size: Size, pixel: Vec2, numbers: Numbers) -> Self {
        let (known, lattices, steps, libraries, textures, body, lines, visits) = Default::default();
        Self { terms, storage, size, pixel, numbers, known, lattices, steps, libraries, textures, body, lines, visits }
    }

    fn read(&mut self, id: TermId, at: &Coordinate) -> String {
        let term = &self.terms[id.0];
        if term.repeats && at.origin.truncate() != I64Vec2::ZERO {
            return self.read(id, &Coordinate { origin: at.origin * I64Vec3::Z, ..at.clone() });
        }
        let name = if matches!(term.op, Op::MappedOrigin(..)) { "" } else { &at.name };
        let key = (id, term.varies.then(|| (name.to_owned(), at.origin)));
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
        if let (Form::Picture(raster), Some(texel)) = (&term.form, at.texel)
            && raster.size == self.size
            && (texel == IVec2::ZERO || term.repeats)
        {
            return self.read_texel(Stored::Raster(raster.texture.term), texel, term.ty);
        }
        match &term.op {
            Op::Coordinate => self.whole(at),
            Op::LocalCoordinate => at.name.clone(),
            Op::MappedOrigin(map, part) => match at.mapped_origin(**map, *part) {
                // A literal lets the driver drop the code that only far places need.
                DVec3::ZERO if *part == Part::Origin => "vec3f(0.0)".to_owned(),
                place => self.vector(place.as_vec3()),
            },
            Op::PixelStep(axis) => self.pixel_step(*axis, at),
            Op::Number(value) => self.number(*value, term.ty),
            Op::Raster(..) => self.texture(Stored::Raster(id)),
            Op::At { field, coordinate, steps, motion } => {
                let on_grid = at.on_grid && keeps_grid(*motion, self.size);
                let origin = match *motion {
                    Motion::Affine(map) => at.mapped_origin(map, Part::Origin).as_i64vec3(),
                    Motion::Pixels(..) | Motion::Offset => at.origin,
                    Motion::Unknown | Motion::Cube => I64Vec3::ZERO,
                };
                let texel = match *motion {
                    Motion::Pixels(pixels, _) if on_grid => at.texel.map(|texel| texel + pixels),
                    _ => None,
                };
                let name = self.read(*coordinate, at);
                self.read(*field, &Coordinate { name, origin, on_grid, texel, outer: Some((at, *steps)) })
            }
            Op::Call(call) => {
                let args: Vec<String> = call.args.iter().map(|&arg| self.read(arg, at)).collect();
                call.shaders.iter().for_each(|shader| shader.add_to(&mut self.libraries));
                let shortcut =
                    call.shortcut.as_ref().filter(|it| at.has_pass_pixel() && self.pixel.cmple(it.pixel).all());
                let template = shortcut.map_or(&*call.template, |shortcut| &shortcut.template);
                if template == "$0" { args[0].clone() } else { self.bind(fill_template(template, &args, term.ty)) }
            }
        }
    }

    /// The coordinate with its origin.
    fn whole(&mut self, at: &Coordinate) -> String {
        if at.origin == I64Vec3::ZERO {
            return at.name.clone();
        }
        let origin = self.vector(at.origin.as_vec3());
        self.bind(format!("{} + {origin}", at.name))
    }

    fn pixel_step(&mut self, axis: PixelAxis, at: &Coordinate) -> String {
        let index = axis as usize;
        match (at.outer, self.steps[index].clone()) {
            (Some((outer, Some(steps))), _) => self.read(steps[index], outer),
            (Some((outer, None)), _) => self.pixel_step(axis, outer),
            (None, Some(step)) => step,
            (None, None) => {
                let step = self.vector(Vec3::AXES[index] * self.pixel[index]);
                self.steps[index].insert(step).clone()
            }
        }
    }

    fn vector(&mut self, value: Vec3) -> String {
        self.number(value.extend(1.0), FieldType::Vector)
    }

    /// From a texture that has the picture's own pixels. That needs neither a filter nor a lattice.
    fn read_texel(&mut self, stored: Stored, offset: IVec2, ty: FieldType) -> String {
        let (texture, channels) = (self.texture(stored), ty.swizzle());
        if offset == IVec2::ZERO {
            return self.bind(format!("textureLoad({texture}, vec2i(texel), 0){channels}"));
        }
        shaders::SAMPLE.add_to(&mut self.libraries);
        self.bind(format!("load_texel({texture}, texel + vec2f({}, {}), EDGE_REPEAT){channels}", offset.x, offset.y))
    }

    fn read_bake(&mut self, id: TermId, bake: &Bake, at: &Coordinate) -> String {
        let has_pixels = bake.reach == Reach::OnGrid && bake.lattice == Lattice::of_picture(self.size);
        if let Some(texel) = at.texel.filter(|_| has_pixels) {
            return self.read_texel(Stored::Baked(id, self.size), texel, self.terms[id.0].ty);
        }
        BAKED.add_to(&mut self.libraries);
        if !self.lattices.contains_key(&id) {
            let parts = bake.lattice.numbers().map(|part| self.number(part, FieldType::Vector4));
            let lattice = self.bind(format!("unpack_lattice({})", parts.join(", ")));
            self.lattices.insert(id, lattice);
        }
        let (texture, point, ty) = (self.texture(Stored::Baked(id, self.size)), self.whole(at), self.terms[id.0].ty);
        let (lattice, channels) = (&self.lattices[&id], ty.swizzle());
        self.bind(match bake.reach {
            Reach::OnGrid => format!("baked_exactly({texture}, {lattice}, {point}){channels}"),
            Reach::Everywhere => {
                format!("baked_between({texture}, {lattice}, {point}, {}){channels}", ty == FieldType::Color)
            }
        })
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
