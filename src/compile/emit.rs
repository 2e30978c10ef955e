//! The emitter writes terms as WGSL. It walks from a pass's result back to its sources, and computes a term once for
//! each coordinate at which it is read. A term that is stored becomes a read of its texture.
//!
//! Only templates, shader files and numbered names reach the text, never a node's name or comment.

use std::collections::HashMap;
use std::fmt::Write;

use glam::{DAffine3, DVec3, I64Vec2, I64Vec3, IVec2, Vec2, Vec3, Vec4};

use super::entry::input_name;
use super::lattice::Lattice;
use super::numbers::PackedNumbers;
use super::storage::{Bake, Reach, Storage, keeps_grid, reachable};
use super::{Fault, Lowered};
use crate::base::{FieldType, Size};
use crate::ir::shaders::{self, shader};
use crate::ir::{Field, Form, Motion, Op, PixelAxis, PlacePart, Shader, Term, TermId, fill_template};

static BAKED: Shader = shader!("baked", shaders::SAMPLE);

/// The most values that a function without stored fields may compute.
const FUNCTION_LIMIT: usize = 4000;

/// A texture that a pass reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PassInput {
    Raster(TermId),
    Baked(TermId, Size),
}

pub struct PassCode {
    pub libraries: Vec<Shader>,
    /// What [`super::entry`] wraps.
    pub statements: String,
    pub numbers: Vec<Vec4>,
    pub textures: Vec<PassInput>,
}

/// A field as a WGSL function of p that needs no bindings.
pub struct ShaderFunction {
    pub libraries: Vec<Shader>,
    pub name: String,
    pub text: String,
    pub ty: FieldType,
}

/// The pass that stores `root` for pictures of `size`: its own bake if one is given, or else the picture itself.
pub fn pass(terms: &[Term], storage: &Storage, root: TermId, size: Size, own: Option<&Bake>) -> PassCode {
    let Bake { lattice, reach, .. } = own.copied().unwrap_or(Bake::exact(Lattice::of_picture(size), Reach::OnGrid));
    let mut emitter = Emitter::new(terms, storage, size, lattice, Numbers::Uniform(Default::default()));
    let point = match reach {
        Reach::OnGrid => {
            let grid = emitter.number(lattice.grid(), FieldType::Vector4);
            format!("vec3f((texel + {grid}.xy) / {grid}.zw, 0.0)")
        }
        Reach::Everywhere => format!("lattice_point({}, texel)", emitter.lattice(lattice)),
    };
    writeln!(emitter.body, "    let p = {point};").ok();
    let at = Coordinate::of_pass((reach == Reach::OnGrid).then(|| lattice.first_pixel()));
    let value = if own.is_some() { emitter.compute(root, &at) } else { emitter.read(root, &at) };
    let texel = match terms[root.0].ty {
        FieldType::Scalar => format!("vec4f({value})"),
        FieldType::Vector => format!("vec4f({value}, 1.0)"),
        FieldType::Vector4 | FieldType::Color => value,
    };
    let Emitter { body, mut libraries, textures, numbers, .. } = emitter;
    shaders::BAND.add_to(&mut libraries);
    shaders::COVER.add_to(&mut libraries);
    let numbers = if let Numbers::Uniform(numbers) = numbers { numbers.into_vectors() } else { Vec::new() };
    PassCode { libraries, statements: format!("{body}    let value = {texel};\n"), numbers, textures }
}

impl Lowered {
    /// It is refused if the field needs a picture, or is too large without stored parts.
    pub fn function(&self, field: Field, name: String) -> Result<ShaderFunction, Fault> {
        let terms = self.program.terms();
        let storage = Storage::default();
        let used = reachable(&terms, &[field.term]);
        if let Some(&raster) = used.iter().rfind(|id| matches!(terms[id.0].op, Op::Raster(..))) {
            let message = "this node needs a whole picture or a table, so the graph is not point-wise";
            return Err(self.maker(raster).fault(None, format!("{message} and cannot become one function")));
        }
        let size = self.setting.size;
        let mut emitter = Emitter::new(&terms, &storage, size, Lattice::of_picture(size), Numbers::Inline);
        let value = emitter.read(field.term, &Coordinate::of_pass(None));
        if emitter.visits > FUNCTION_LIMIT {
            let message = format!("as one function the graph computes more than the limit of {FUNCTION_LIMIT} values");
            return Err(self.maker(field.term).fault(None, message));
        }
        let text = format!("fn {name}(p: vec3f) -> {} {{\n{}    return {value};\n}}\n", field.ty.wgsl(), emitter.body);
        Ok(ShaderFunction { libraries: emitter.libraries, name, text, ty: field.ty })
    }
}

enum Numbers {
    Uniform(PackedNumbers),
    Inline,
}

#[derive(Clone)]
struct Coordinate<'a> {
    /// The WGSL of the coordinate less its origin.
    name: String,
    /// The whole units that far translations have added. They stay out of the shader wherever they can.
    origin: I64Vec3,
    /// What must be added to the pass's own texel to give its pixel of the picture, if it is at the centre of one.
    texel: Option<IVec2>,
    /// The coordinate that it was moved from, and the terms that give the pixel's new steps there.
    outer: Option<(&'a Coordinate<'a>, Option<[TermId; 2]>)>,
}

impl Coordinate<'_> {
    fn of_pass(texel: Option<IVec2>) -> Self {
        Self { name: "p".to_owned(), origin: I64Vec3::ZERO, texel, outer: None }
    }

    /// Whether nothing on the way here can change the size of a pixel, whatever its numbers.
    fn has_pass_pixel(&self) -> bool {
        self.outer.is_none_or(|(outer, steps)| steps.is_none() && outer.has_pass_pixel())
    }

    fn mapped_origin(&self, map: DAffine3, part: PlacePart) -> DVec3 {
        part.of(map.transform_point3(self.origin.as_dvec3()))
    }
}

/// A term, with the name and the origin of a coordinate if it varies.
type TermAtCoordinate = (TermId, Option<(String, I64Vec3)>);

struct Emitter<'a> {
    terms: &'a [Term],
    storage: &'a Storage,
    size: Size,
    /// Whether the pass has as many texels as the picture.
    has_picture_size: bool,
    /// The distance in s and t between the pass's own pixels.
    pixel: Vec2,
    numbers: Numbers,
    /// The name of each value that has been computed.
    known: HashMap<TermAtCoordinate, String>,
    /// The WGSL of each stored field's lattice.
    lattices: HashMap<TermId, String>,
    /// The WGSL of the pass's own steps across and down.
    steps: [Option<String>; 2],

    libraries: Vec<Shader>,
    textures: Vec<PassInput>,
    body: String,
    lines: usize,
    visits: usize,
}

impl<'a> Emitter<'a> {
    fn new(terms: &'a [Term], storage: &'a Storage, size: Size, lattice: Lattice, numbers: Numbers) -> Self {
        let has_picture_size = lattice.size() == size;
        let pixel = lattice.cell_size();
        let (known, lattices, steps, libraries, textures, body, lines, visits) = Default::default();
        Self {
            terms,
            storage,
            size,
            has_picture_size,
            pixel,
            numbers,
            known,
            lattices,
            steps,
            libraries,
            textures,
            body,
            lines,
            visits,
        }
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
        let name = match self.storage.serving(id, self.size, at.texel.is_some()) {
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
            && (texel == IVec2::ZERO && self.has_picture_size || term.repeats)
        {
            return self.read_texel(PassInput::Raster(raster.texture.term), texel, true, term.ty);
        }
        match &term.op {
            Op::Coordinate => self.whole(at),
            Op::LocalCoordinate => at.name.clone(),
            Op::MappedOrigin(map, part) => match at.mapped_origin(**map, *part) {
                // A literal lets the driver drop the code that only far places need.
                DVec3::ZERO if *part == PlacePart::Origin => "vec3f(0.0)".to_owned(),
                place => self.vector(place.as_vec3()),
            },
            Op::PixelStep(axis) => self.pixel_step(*axis, at),
            Op::Number(value) => self.number(*value, term.ty),
            Op::Raster(..) => self.texture(PassInput::Raster(id)),
            Op::At { field, coordinate, steps, motion } => {
                let origin = match *motion {
                    Motion::Affine(map) => at.mapped_origin(map, PlacePart::Origin).as_i64vec3(),
                    Motion::Pixels(..) | Motion::Offset => at.origin,
                    Motion::Unknown | Motion::Cube => I64Vec3::ZERO,
                };
                let texel = match *motion {
                    Motion::Pixels(pixels, _) if keeps_grid(*motion, self.size) => at.texel.map(|texel| texel + pixels),
                    _ => None,
                };
                let name = self.read(*coordinate, at);
                self.read(*field, &Coordinate { name, origin, texel, outer: Some((at, *steps)) })
            }
            Op::Call(call) => {
                let args: Vec<String> = call.args.iter().map(|&arg| self.read(arg, at)).collect();
                for shader in &call.shaders {
                    shader.add_to(&mut self.libraries);
                }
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
    fn read_texel(&mut self, stored: PassInput, offset: IVec2, wraps: bool, ty: FieldType) -> String {
        let texture = self.texture(stored);
        let channels = ty.swizzle();
        if ty == FieldType::Scalar && offset.x != offset.y {
            return self.gather_texel(&texture, offset);
        }
        let texel = if offset == IVec2::ZERO {
            "texel".to_owned()
        } else {
            format!("texel + vec2f({}, {})", offset.x, offset.y)
        };
        let is_inside = !wraps || offset == IVec2::ZERO && self.has_picture_size;
        if is_inside {
            return self.bind(format!("textureLoad({texture}, vec2i({texel}), 0){channels}"));
        }
        shaders::SAMPLE.add_to(&mut self.libraries);
        self.bind(format!("load_texel({texture}, {texel}, EDGE_REPEAT){channels}"))
    }

    /// The texel as the top right or the bottom left of a gather. A slope's four neighbours then take two gathers.
    fn gather_texel(&mut self, texture: &str, offset: IVec2) -> String {
        shaders::SAMPLE.add_to(&mut self.libraries);
        let (corner, channel) = if offset.x > offset.y { (offset - IVec2::X, "z") } else { (offset - IVec2::Y, "x") };
        self.bind(format!("gather_scalars({texture}, texel + vec2f({}, {})).{channel}", corner.x, corner.y))
    }

    fn read_bake(&mut self, id: TermId, bake: &Bake, at: &Coordinate) -> String {
        let stored = PassInput::Baked(id, self.size);
        let ty = self.terms[id.0].ty;
        if let Some(texel) = at.texel.filter(|_| bake.reach == Reach::OnGrid) {
            return self.read_texel(stored, texel - bake.lattice.first_pixel(), bake.lattice.wraps(), ty);
        }
        let texture = self.texture(stored);
        let lattice = self.lattice_of(id, bake);
        let point = self.whole(at);
        self.bind(format!("baked_between({texture}, {lattice}, {point}, {}){}", ty == FieldType::Color, ty.swizzle()))
    }

    fn lattice_of(&mut self, id: TermId, bake: &Bake) -> String {
        let known = self.lattices.get(&id).cloned();
        let lattice = known.unwrap_or_else(|| self.lattice(bake.lattice));
        self.lattices.insert(id, lattice.clone());
        lattice
    }

    fn lattice(&mut self, lattice: Lattice) -> String {
        BAKED.add_to(&mut self.libraries);
        let parts = lattice.numbers().map(|part| self.number(part, FieldType::Vector4));
        self.bind(format!("unpack_lattice({})", parts.join(", ")))
    }

    fn bind(&mut self, expression: String) -> String {
        self.lines += 1;
        writeln!(self.body, "    let v{} = {expression};", self.lines).ok();
        format!("v{}", self.lines)
    }

    fn number(&mut self, value: Vec4, ty: FieldType) -> String {
        if let Numbers::Uniform(numbers) = &mut self.numbers {
            return numbers.add(value, ty);
        }
        self.bind(ty.literal(value))
    }

    fn texture(&mut self, stored: PassInput) -> String {
        let index = self.textures.iter().position(|known| *known == stored).unwrap_or_else(|| {
            self.textures.push(stored);
            self.textures.len() - 1
        });
        input_name(index)
    }
}
