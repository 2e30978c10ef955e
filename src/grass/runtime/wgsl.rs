//! Rust and the shaders share some structs. A macro declares each of them once, and generates its WGSL.

use glam::{IVec2, Mat4, UVec2, UVec4, Vec2, Vec3, Vec4};

pub(in crate::grass) trait WgslType {
    fn name() -> String;
}

macro_rules! wgsl_types {
    ($($rust:ty => $name:literal),*) => {
        $(impl WgslType for $rust {
            fn name() -> String {
                $name.into()
            }
        })*
    };
}

wgsl_types!(f32 => "f32", u32 => "u32", IVec2 => "vec2i", UVec2 => "vec2u", UVec4 => "vec4u");
wgsl_types!(Vec2 => "vec2f", Vec3 => "vec3f", Vec4 => "vec4f", Mat4 => "mat4x4f");

impl<T: WgslType, const N: usize> WgslType for [T; N] {
    fn name() -> String {
        format!("array<{}, {N}>", T::name())
    }
}

/// A shared struct, as the shaders are to see it.
pub(in crate::grass) struct Declaration {
    pub name: &'static str,
    pub fields: Vec<String>,
    /// In Rust, where the struct has no padding that is not spelled out.
    #[cfg(test)]
    pub bytes: usize,
}

impl Declaration {
    pub fn wgsl(&self) -> String {
        format!("struct {} {{ {} }}\n", self.name, self.fields.join(", "))
    }
}

/// Declares plain structs, and a function `declarations` that lists them for the shaders.
macro_rules! shared_structs {
    ($($(#[$meta:meta])* struct $name:ident { $($(#[$field_meta:meta])* $field:ident: $type:ty,)* })*) => {
        $(
            $(#[$meta])*
            #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
            #[repr(C)]
            pub(in crate::grass) struct $name {
                $($(#[$field_meta])* pub $field: $type,)*
            }

            impl WgslType for $name {
                fn name() -> String {
                    stringify!($name).into()
                }
            }
        )*

        pub(in crate::grass) fn declarations() -> Vec<Declaration> {
            vec![$(Declaration {
                name: stringify!($name),
                fields: vec![$(format!("{}: {}", stringify!($field), <$type>::name())),*],
                #[cfg(test)]
                bytes: size_of::<$name>(),
            }),*]
        }
    };
}

pub(super) use shared_structs;
