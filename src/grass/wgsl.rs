//! Structs that Rust and the shaders share. Each is declared once, and its WGSL is generated.

use glam::{Mat4, UVec2, Vec2, Vec3, Vec4};

pub(crate) trait WgslType {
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

wgsl_types!(f32 => "f32", u32 => "u32", UVec2 => "vec2u", Vec2 => "vec2f", Vec3 => "vec3f", Vec4 => "vec4f");
wgsl_types!(Mat4 => "mat4x4f");

impl<T: WgslType, const N: usize> WgslType for [T; N] {
    fn name() -> String {
        format!("array<{}, {N}>", T::name())
    }
}

/// Declares a plain struct with a function `wgsl` that gives the same struct in WGSL.
macro_rules! shared_struct {
    ($(#[$meta:meta])* struct $name:ident { $($(#[$field_meta:meta])* $field:ident: $type:ty,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
        #[repr(C)]
        pub(crate) struct $name {
            $($(#[$field_meta])* pub $field: $type,)*
        }

        impl $crate::grass::wgsl::WgslType for $name {
            fn name() -> String {
                stringify!($name).into()
            }
        }

        impl $name {
            pub fn wgsl() -> String {
                use $crate::grass::wgsl::WgslType;
                let fields = [$(format!("{}: {}", stringify!($field), <$type>::name())),*];
                format!("struct {} {{ {} }}\n", Self::name(), fields.join(", "))
            }
        }
    };
}

pub(crate) use shared_struct;
