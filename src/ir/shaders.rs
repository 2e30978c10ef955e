//! A [`Shader`] is a file of WGSL functions, and the widely shared ones are declared here. A pass is made of those that
//! its calls need, joined once each.

use std::borrow::Cow;

#[derive(Clone, Debug)]
pub struct Shader {
    pub name: Cow<'static, str>,
    pub source: Cow<'static, str>,
    pub needs: &'static [&'static Shader],
    /// Whether a call costs more than reading its result from a texture.
    pub heavy: bool,
}

/// Embeds `shaders/NAME.wgsl`, with the shaders whose functions it calls.
macro_rules! shader {
    ($name:literal $(, $need:expr)*) => {
        $crate::ir::Shader {
            name: std::borrow::Cow::Borrowed(concat!($name, ".wgsl")),
            source: std::borrow::Cow::Borrowed(include_str!(concat!(
                env!("CARGO_MANIFEST_DIR"), "/shaders/", $name, ".wgsl"
            ))),
            needs: { const NEEDS: &[&$crate::ir::Shader] = &[$(&$need),*]; NEEDS },
            heavy: false,
        }
    };
}
pub(crate) use shader;

impl Shader {
    pub const fn heavy(mut self) -> Self {
        self.heavy = true;
        self
    }

    /// Lists it after what it needs, unless it is there.
    pub fn add_to(&self, list: &mut Vec<Self>) {
        if list.iter().all(|known| known.name != self.name) {
            for need in self.needs {
                need.add_to(list);
            }
            list.push(self.clone());
        }
    }
}

pub static BAND: Shader = shader!("band");
pub static COVER: Shader = shader!("cover");
pub static ALPHA: Shader = shader!("alpha");
pub static FOOTPRINT: Shader = shader!("footprint", ALPHA);
pub static SAMPLE: Shader = shader!("sample", ALPHA);
pub static CUBIC: Shader = shader!("cubic", SAMPLE).heavy();
pub static SURFACE: Shader = shader!("surface");
pub static TABLE: Shader = shader!("table");
pub static HASH: Shader = shader!("hash");
pub static BOX: Shader = shader!("box");
pub static COLOR: Shader = shader!("color");
pub static SPACE: Shader = shader!("space");
pub static SKIES: Shader = shader!("skies").heavy();
pub static STUDIO: Shader = shader!("studio");
