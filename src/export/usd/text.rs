//! These functions write the syntax of a `.usda` file. Everything lies in one prim, `/World`.

use std::fmt::{self, Display};

use glam::{Quat, Vec2, Vec3};

use crate::base::mesh::Mesh;
use crate::export::Sequence;

pub const FOOT: &str = "}\n";
pub const BINDS_MATERIAL: &str = "(prepend apiSchemas = [\"MaterialBindingAPI\"])";

pub fn head(sequence: Option<&Sequence>) -> String {
    let time = sequence.map_or_else(String::new, |Sequence { frames, fps }| {
        let (first, last) = (frames.start(), frames.end());
        format!("    startTimeCode = {first}\n    endTimeCode = {last}\n    timeCodesPerSecond = {fps}\n    framesPerSecond = {fps}\n")
    });
    format!(
        "#usda 1.0\n(\n    defaultPrim = \"World\"\n    metersPerUnit = 1\n    upAxis = \"Y\"\n{time})\n\ndef Xform \"World\"\n{{\n"
    )
}

/// A name that USD takes for a prim. `number` keeps it apart from the others.
pub fn prim_name(name: &str, number: usize) -> String {
    let letters: String =
        name.chars().map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' }).collect();
    format!("object_{number}_{letters}")
}

/// A file beside the `.usda`.
pub fn asset(name: &str) -> String {
    if name.contains('@') { format!("@@@./{}@@@", name.replace("@@@", "\\@@@")) } else { format!("@./{name}@") }
}

/// A number to a hundredth of a millimetre. It is far quicker to write than the shortest exact one.
pub struct Rounded(pub f32);

impl Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const DECIMALS: usize = 5;
        let units = (f64::from(self.0) * 1e5).round() as i64;
        let mut rest = units.unsigned_abs();
        let mut digits = [0; 24];
        let mut start = digits.len();
        let mut push = |byte: u8| {
            start -= 1;
            digits[start] = byte;
        };
        for place in 0.. {
            if place == DECIMALS {
                push(b'.');
            }
            push(b'0' + (rest % 10) as u8);
            rest /= 10;
            if rest == 0 && place >= DECIMALS {
                break;
            }
        }
        if units < 0 {
            push(b'-');
        }
        let text = str::from_utf8(&digits[start..]).map_err(|_| fmt::Error)?;
        f.write_str(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

pub struct Triple(pub Vec3);

impl Display for Triple {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({},{},{})", Rounded(self.0.x), Rounded(self.0.y), Rounded(self.0.z))
    }
}

pub fn quaternion(rotation: Quat) -> String {
    format!("({}, {}, {}, {})", rotation.w, rotation.x, rotation.y, rotation.z)
}

pub fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", "))
}

pub fn triples(vectors: &[Vec3]) -> String {
    list(vectors.iter().copied().map(Triple))
}

/// The corners of a box round some points.
pub fn extent(points: &[Vec3]) -> String {
    let low = points.iter().copied().fold(Vec3::MAX, Vec3::min);
    let high = points.iter().copied().fold(Vec3::MIN, Vec3::max);
    triples(&[low, high])
}

pub fn binding(material: &str) -> String {
    format!("        rel material:binding = </World/{material}>\n")
}

pub fn mesh(name: &str, material: &str, mesh: &Mesh) -> String {
    let vertex = "(interpolation = \"vertex\")";
    // USD's t runs upward.
    let uv = |uv: &Vec2| format!("({},{})", Rounded(uv.x), Rounded(1.0 - uv.y));
    let mut lines = vec![
        "uniform token subdivisionScheme = \"none\"".to_owned(),
        format!("int[] faceVertexCounts = {}", list(mesh.triangles().iter().map(|_| 3))),
        format!("int[] faceVertexIndices = {}", list(&mesh.indices)),
        format!("float3[] extent = {}", extent(&mesh.positions)),
        format!("point3f[] points = {}", triples(&mesh.positions)),
        format!("normal3f[] normals = {} {vertex}", triples(&mesh.normals)),
    ];
    if !mesh.uvs.is_empty() {
        lines.push(format!("texCoord2f[] primvars:st = {} {vertex}", list(mesh.uvs.iter().map(uv))));
    }
    if !mesh.colors.is_empty() {
        let colors = list(mesh.colors.iter().map(|color| Triple(color.truncate())));
        lines.push(format!("color3f[] primvars:displayColor = {colors} {vertex}"));
    }
    let body: String = lines.iter().map(|line| format!("        {line}\n")).collect();
    format!("    def Mesh \"{name}\" {BINDS_MATERIAL}\n    {{\n{}{body}    }}\n", binding(material))
}

#[test]
fn rounded_numbers_read_back() {
    for number in [0.0, -0.000004, 0.00001, 1.0, -20.5, 100.0, 0.123456, 9999.75, -1e7] {
        let text = Rounded(number).to_string();
        assert!((text.parse::<f64>().unwrap() - f64::from(number)).abs() <= 5.1e-6, "{number} is {text}");
    }
    assert_eq!([100.0, 0.0, -0.25].map(|it| Rounded(it).to_string()), ["100", "0", "-0.25"]);
}
