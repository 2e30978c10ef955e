//! These methods of [`Program`] read a field at another coordinate. The pixel's footprint and a normal map's vectors
//! follow the coordinate by its Jacobian, which comes from a formula or is measured from neighbouring pixels.

use glam::{DAffine3, DMat3, DVec3, IVec2, Vec3};

use super::{Field, Op, PixelAxis, Program, shaders};
use crate::base::{FieldType, Size};

/// What the compiler may assume of where a field is read, relative to p.
#[derive(Clone, Copy, Debug)]
pub enum Motion {
    Affine(DAffine3),
    /// By whole pixels of a picture of this size.
    Pixels(IVec2, Size),
    /// By an offset that varies, to somewhere near p.
    Offset,
    /// In s and t, to somewhere near p or near the unit square.
    Unknown,
    /// To anywhere in the unit cube.
    Cube,
}

/// The two parts of a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlacePart {
    /// The whole units of a coordinate that is far from 0.
    Origin,
    Rest,
}

impl PlacePart {
    /// Up to here, a float tells apart the pixels of the largest picture.
    const NEAR: f64 = 16.0;

    pub fn of(self, place: DVec3) -> DVec3 {
        let origin = place.map(|coordinate| if coordinate.abs() > Self::NEAR { coordinate.round() } else { 0.0 });
        if self == Self::Origin { origin } else { place - origin }
    }
}

/// The derivatives of a vector field along s, t and r.
#[derive(Clone, Copy, Debug)]
pub struct Jacobian(pub [Field; 3]);

impl Program {
    /// `field` read at `coordinate`. `jacobian` is the coordinate's, and is asked for only if the field needs it.
    pub fn at(&self, field: Field, coordinate: Field, motion: Motion, jacobian: impl FnOnce() -> Jacobian) -> Field {
        let reads_pixel = self.term(field.term).reads_pixel;
        // A solid's surface has no up and no right for a normal to keep.
        let turns = self.is_normal(field) && !matches!(motion, Motion::Cube);
        if !reads_pixel && !turns {
            return self.moved(field, coordinate, None, motion);
        }
        let Jacobian([along_s, along_t, along_r]) = jacobian();
        let step = |axis| {
            let args = [along_s, along_t, along_r, self.pixel_step(axis)];
            self.formula(FieldType::Vector, "mat3x3f($0, $1, $2) * $3", &args)
        };
        let moved = self.moved(field, coordinate, reads_pixel.then(|| PixelAxis::BOTH.map(step)), motion);
        if turns { self.turned_normal(moved, along_s, along_t) } else { moved }
    }

    fn moved(&self, field: Field, coordinate: Field, steps: Option<[Field; 2]>, motion: Motion) -> Field {
        if !self.term(field.term).varies {
            return field;
        }
        let steps = steps.map(|steps| steps.map(|step| step.term));
        let moved = self.push(Op::At { field: field.term, coordinate: coordinate.term, steps, motion }, field.ty);
        let keeps_period = match motion {
            Motion::Affine(map) => {
                let whole = |axis: DVec3| axis.abs_diff_eq(axis.round().with_z(0.0), 1e-5);
                whole(map.matrix3.x_axis) && whole(map.matrix3.y_axis)
            }
            Motion::Pixels(..) => true,
            Motion::Offset | Motion::Unknown | Motion::Cube => false,
        };
        let repeats = self.term(coordinate.term).repeats || keeps_period && self.term(field.term).repeats;
        self.repeating(moved, repeats)
    }

    /// p without the whole units that far translations have added. [`Self::mapped_origin`] has those.
    pub fn local_coordinate(&self) -> Field {
        self.push(Op::LocalCoordinate, FieldType::Vector)
    }

    /// One part of where `map` takes the origin of the local coordinate. It is worked out in double precision.
    pub fn mapped_origin(&self, map: DAffine3, part: PlacePart) -> Field {
        self.push(Op::MappedOrigin(Box::new(map), part), FieldType::Vector)
    }

    /// `field` read at `map · p`.
    pub fn mapped(&self, field: Field, map: DAffine3) -> Field {
        let DMat3 { x_axis, y_axis, z_axis } = map.matrix3;
        let [x, y, z] = [x_axis, y_axis, z_axis].map(|column| self.vector_of(column.as_vec3()));
        let args = [x, y, z, self.local_coordinate(), self.mapped_origin(map, PlacePart::Rest)];
        let coordinate = self.formula(FieldType::Vector, "mat3x3f($0, $1, $2) * $3 + $4", &args);
        self.at(field, coordinate, Motion::Affine(map), || Jacobian([x, y, z]))
    }

    /// `field` read at p plus a constant.
    pub fn shifted(&self, field: Field, offset: Vec3) -> Field {
        let map = DAffine3::from_translation(offset.as_dvec3());
        let coordinate = self.offset_coordinate(self.mapped_origin(map, PlacePart::Rest));
        self.moved(field, coordinate, None, Motion::Affine(map))
    }

    fn offset_coordinate(&self, offset: Field) -> Field {
        self.formula(FieldType::Vector, "$0 + $1", &[self.local_coordinate(), offset])
    }

    /// `field` read at p plus a vector. `slopes` are that vector's derivatives along s and t.
    pub fn displaced(&self, field: Field, offset: Field, slopes: impl FnOnce() -> [Field; 2]) -> Field {
        let jacobian = || {
            let [along_s, along_t] = slopes();
            let column = |template, slope| self.formula(FieldType::Vector, template, &[slope]);
            Jacobian([
                column("$0 + vec3f(1, 0, 0)", along_s),
                column("$0 + vec3f(0, 1, 0)", along_t),
                self.vector_of(Vec3::Z),
            ])
        };
        let moved = self.at(field, self.offset_coordinate(offset), Motion::Offset, jacobian);
        self.repeating(moved, self.all_repeat(&[field, offset]))
    }

    /// `field` read so many pixels away in a picture of `size`.
    pub fn neighbour(&self, field: Field, pixels: IVec2, size: Size) -> Field {
        let offset = self.vector_of((pixels.as_vec2() / size.as_vec2()).extend(0.0));
        self.moved(field, self.offset_coordinate(offset), None, Motion::Pixels(pixels, size))
    }

    /// The derivatives of any field along s and t, from the neighbouring pixels in a picture of `size`. A jump between
    /// two pixels counts as no slope.
    pub fn derivatives(&self, field: Field, size: Size) -> [Field; 2] {
        [(IVec2::X, size.width), (IVec2::Y, size.height)].map(|(axis, pixels)| {
            let [before, after] = [-axis, axis].map(|step| self.neighbour(field, step, size));
            let [before, here, after] = [before, field, after].map(|value| self.convert(value, FieldType::Vector));
            let args = [before, here, after, self.scalar_of(pixels as f32)];
            self.narrow(self.call(FieldType::Vector, &shaders::FOOTPRINT, "gentler_slope", &args), field.ty)
        })
    }

    /// The Jacobian of a coordinate that has no formula for one. It takes r as unchanged.
    pub fn measured_jacobian(&self, coordinate: Field, size: Size) -> Jacobian {
        let [along_s, along_t] = self.derivatives(coordinate, size);
        Jacobian([along_s, along_t, self.vector_of(Vec3::Z)])
    }

    /// The Jacobian of a map of s and t alone, from its two columns in one vector.
    pub fn planar_jacobian(&self, columns: Field) -> Jacobian {
        let column = |template| self.formula(FieldType::Vector, template, &[columns]);
        Jacobian([column("vec3f($0.xy, 0.0)"), column("vec3f($0.zw, 0.0)"), self.vector_of(Vec3::Z)])
    }
}
