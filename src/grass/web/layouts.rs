//! The page must know where each number lies in the structs that it writes. Those layouts are read from the shaders
//! themselves.

use std::collections::BTreeMap;

use naga::{ArraySize, ScalarKind, TypeInner};
use serde::Serialize;

/// The structs that the page fills.
const WRITTEN: [&str; 3] = ["ViewUniforms", "StepUniforms", "ColliderInstance"];

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(super) enum TypeLayout {
    /// A scalar, a vector or a matrix of four columns.
    Numbers {
        scalar: Scalar,
        count: u32,
    },
    List {
        element: Box<Self>,
        stride: u32,
        count: u32,
    },
    Struct {
        members: Vec<MemberLayout>,
        size: u32,
    },
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Scalar {
    F32,
    U32,
    I32,
}

#[derive(Serialize)]
pub(super) struct MemberLayout {
    name: String,
    offset: u32,
    layout: TypeLayout,
}

fn layout(module: &naga::Module, ty: &naga::Type) -> TypeLayout {
    match &ty.inner {
        TypeInner::Struct { members, span } => {
            let member = |member: &naga::StructMember| {
                let name = member.name.clone().filter(|name| !name.ends_with("padding"))?;
                Some(MemberLayout { name, offset: member.offset, layout: layout(module, &module.types[member.ty]) })
            };
            TypeLayout::Struct { members: members.iter().filter_map(member).collect(), size: *span }
        }
        TypeInner::Array { base, size: ArraySize::Constant(count), stride } => TypeLayout::List {
            element: Box::new(layout(module, &module.types[*base])),
            stride: *stride,
            count: count.get(),
        },
        numbers => {
            let scalar = match numbers.scalar_kind() {
                Some(ScalarKind::Uint) => Scalar::U32,
                Some(ScalarKind::Sint) => Scalar::I32,
                _ => Scalar::F32,
            };
            TypeLayout::Numbers { scalar, count: numbers.size(module.to_ctx()) / size_of::<f32>() as u32 }
        }
    }
}

pub(super) fn of_written_structs(module: &naga::Module) -> BTreeMap<String, TypeLayout> {
    let named = module.types.iter().filter_map(|(_, ty)| Some((ty.name.clone()?, ty)));
    named.filter(|(name, _)| WRITTEN.contains(&name.as_str())).map(|(name, ty)| (name, layout(module, ty))).collect()
}
