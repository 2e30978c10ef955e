//! A [`Param`] declares one input of a node: its type, its default, its bounds and what may be wired to it. Its
//! builders are `const`, so that a node's file can declare its parameters as constants.

use std::borrow::Cow;

use strum::VariantArray;

use super::{ComponentNames, Literal, PortType, Unit};
use crate::base::color;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ParamBounds {
    pub min: f64,
    pub max: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Image,
    Mesh,
    Graph,
    Library,
    Font,
}

/// What an unwired input holds, with its default.
#[derive(Clone, Copy, Debug)]
pub enum ParamType {
    Number(f32),
    Integer(i64),
    /// Any whole number.
    Seed(i64),
    Pair([f32; 2]),
    Vector([f32; 3]),
    /// Degrees: one number turns about r, and three turn about s, t and r in that order.
    Angles,
    /// `0xrrggbbaa` in sRGB.
    Color(u32),
    /// A colour, or one number, which stays a scalar.
    Shade(f32),
    /// A number, a vector or a colour, whichever is written.
    Operand(f32),
    Toggle(bool),
    Choice {
        names: fn() -> Vec<&'static str>,
        default: usize,
    },
    Text(&'static str),
    Path(FileKind),
    Gradient,
    Points(&'static [[f32; 2]]),
    /// Those of a brush, each a line of text.
    Strokes,
    /// A width and a height in pixels.
    Size(u32),
    /// Nothing: it is only ever wired.
    Port,
}

/// What a wire into a parameter may carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wiring {
    None,
    /// One value for the whole picture, which may change with time.
    Steady,
    Optional,
    Required,
}

#[derive(Clone, Debug)]
pub struct Param {
    pub name: Cow<'static, str>,
    pub help: Cow<'static, str>,
    pub ty: ParamType,
    /// What the slider covers. Typing goes beyond it, up to `limit`.
    pub slider: ParamBounds,
    pub limit: ParamBounds,
    pub wiring: Wiring,
    pub accepts: PortType,
    /// Whether the canvas shows its port even when nothing is wired to it.
    pub prominent: bool,
    pub unit: Option<Unit>,
    pub parts: ComponentNames,
}

fn names_of<T: VariantArray + Copy + Into<&'static str>>() -> Vec<&'static str> {
    T::VARIANTS.iter().map(|&variant| variant.into()).collect()
}

impl Param {
    /// Every number's limit, unless it declares a tighter one.
    pub const LARGEST: f64 = 1e9;

    pub const fn new(name: &'static str, ty: ParamType, help: &'static str) -> Self {
        let wiring = match ty {
            ParamType::Integer(_) | ParamType::Seed(_) => Wiring::Steady,
            ParamType::Toggle(_)
            | ParamType::Choice { .. }
            | ParamType::Text(_)
            | ParamType::Path(_)
            | ParamType::Gradient
            | ParamType::Points(_)
            | ParamType::Strokes
            | ParamType::Size(_) => Wiring::None,
            _ => Wiring::Optional,
        };
        let slider = match ty {
            ParamType::Angles => ParamBounds { min: -180.0, max: 180.0 },
            _ => ParamBounds { min: 0.0, max: 1.0 },
        };
        Self {
            name: Cow::Borrowed(name),
            help: Cow::Borrowed(help),
            ty,
            slider,
            limit: ParamBounds { min: -Self::LARGEST, max: Self::LARGEST },
            wiring,
            accepts: PortType::Field,
            prominent: matches!(ty, ParamType::Port),
            unit: match ty {
                ParamType::Angles => Some(Unit::Degrees),
                ParamType::Size(_) => Some(Unit::Pixels),
                _ => None,
            },
            parts: ComponentNames::Axes,
        }
    }

    pub const fn number(name: &'static str, default: f32, help: &'static str) -> Self {
        Self::new(name, ParamType::Number(default), help)
    }

    pub const fn integer(name: &'static str, default: i64, help: &'static str) -> Self {
        Self::new(name, ParamType::Integer(default), help)
    }

    pub const fn pair(name: &'static str, default: [f32; 2], help: &'static str) -> Self {
        Self::new(name, ParamType::Pair(default), help)
    }

    pub const fn vector(name: &'static str, default: [f32; 3], help: &'static str) -> Self {
        Self::new(name, ParamType::Vector(default), help)
    }

    /// `default` is `0xrrggbb`.
    pub const fn color(name: &'static str, default: u32, help: &'static str) -> Self {
        Self::new(name, ParamType::Color(default << 8 | 0xff), help)
    }

    pub const fn toggle(name: &'static str, default: bool, help: &'static str) -> Self {
        Self::new(name, ParamType::Toggle(default), help)
    }

    /// One of the variants of `T`. `default` is a variant cast to its index.
    pub const fn choice<T: VariantArray + Copy + Into<&'static str>>(
        name: &'static str,
        default: usize,
        help: &'static str,
    ) -> Self {
        Self::new(name, ParamType::Choice { names: names_of::<T>, default }, help)
    }

    /// An input that must be wired.
    pub const fn input(name: &'static str, accepts: PortType, help: &'static str) -> Self {
        let mut param = Self::optional_input(name, accepts, help);
        param.wiring = Wiring::Required;
        param
    }

    pub const fn optional_input(name: &'static str, accepts: PortType, help: &'static str) -> Self {
        Self::new(name, ParamType::Port, help).accepting(accepts)
    }

    pub const fn slider(mut self, min: f64, max: f64) -> Self {
        self.slider = ParamBounds { min, max };
        self
    }

    pub const fn limit(mut self, min: f64, max: f64) -> Self {
        self.limit = ParamBounds { min, max };
        self.slider = ParamBounds { min: self.slider.min.max(min), max: self.slider.max.min(max) };
        self
    }

    /// Sets both the slider and the limit.
    pub const fn range(self, min: f64, max: f64) -> Self {
        self.slider(min, max).limit(min, max)
    }

    pub const fn unit(mut self, unit: Unit) -> Self {
        self.unit = Some(unit);
        self
    }

    pub const fn parts(mut self, parts: ComponentNames) -> Self {
        self.parts = parts;
        self
    }

    pub const fn not_negative(self) -> Self {
        self.limit(0.0, Self::LARGEST)
    }

    pub const fn steady(mut self) -> Self {
        self.wiring = Wiring::Steady;
        self
    }

    pub const fn fixed(mut self) -> Self {
        self.wiring = Wiring::None;
        self
    }

    pub const fn prominent(mut self) -> Self {
        self.prominent = true;
        self
    }

    /// Keeps the port of a seldom used input off the canvas.
    pub const fn hidden_until_wired(mut self) -> Self {
        self.prominent = false;
        self
    }

    pub const fn accepting(mut self, accepts: PortType) -> Self {
        self.accepts = accepts;
        self
    }

    /// The value of a parameter that a file leaves out. A port has none.
    pub fn default(&self) -> Option<Literal> {
        let stop = |position, hex| Literal::Tuple(vec![Literal::Float(position), Literal::text(hex)]);
        Some(match self.ty {
            ParamType::Number(value) | ParamType::Shade(value) | ParamType::Operand(value) => Literal::number(value),
            ParamType::Integer(value) | ParamType::Seed(value) => Literal::Integer(value),
            ParamType::Pair(values) => Literal::numbers(&values),
            ParamType::Vector(values) => Literal::numbers(&values),
            ParamType::Angles => Literal::Float(0.0),
            ParamType::Color(rgba) => Literal::color(color::from_srgb8(rgba.to_be_bytes())),
            ParamType::Toggle(value) => Literal::Bool(value),
            ParamType::Choice { names, default } => Literal::text(names()[default]),
            ParamType::Text(text) => Literal::text(text),
            ParamType::Path(_) => Literal::text(""),
            ParamType::Gradient => Literal::List(vec![stop(0.0, "#000000"), stop(1.0, "#ffffff")]),
            ParamType::Points(points) => Literal::List(points.iter().map(|point| Literal::numbers(point)).collect()),
            ParamType::Strokes => Literal::List(Vec::new()),
            ParamType::Size(side) => Literal::Tuple(vec![Literal::Integer(side.into()); 2]),
            ParamType::Port => return None,
        })
    }

    /// What the parameter takes, in words.
    pub fn expectation(&self) -> String {
        match self.ty {
            ParamType::Number(_) => "a number",
            ParamType::Integer(_) | ParamType::Seed(_) => "a whole number",
            ParamType::Pair(_) => "one or two numbers",
            ParamType::Vector(_) => "a number or a vector",
            ParamType::Angles => "one angle or three",
            ParamType::Color(_) | ParamType::Shade(_) => "a colour (\"#rrggbb\", or three or four numbers) or a number",
            ParamType::Operand(_) => "a number, a vector or a colour",
            ParamType::Toggle(_) => "true or false",
            ParamType::Choice { names, .. } => return format!("one of {}", names().join(", ")),
            ParamType::Text(_) => "a string",
            ParamType::Path(_) => "a path",
            ParamType::Gradient => "a list of (position, colour)",
            ParamType::Points(_) => "a list of points of two or three numbers",
            ParamType::Strokes => "a list of strokes, each in quotes",
            ParamType::Size(_) => "one or two whole numbers of pixels",
            ParamType::Port => return format!("a wire from {}", self.accepts),
        }
        .to_owned()
    }
}
