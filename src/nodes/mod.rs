//! Every kind of node has one file, in the folder of its category, and one line in the list below.
//!
//! A file declares the parameters of its kind, and lowers it to terms of a program. What several share is in `parts`.

use crate::schema::Definition;

/// Declares a module and a `static` for each kind, and lists them all.
macro_rules! kinds {
    ($($folder:ident { $($module:ident => $name:ident,)* })*) => {
        $(mod $folder { $(pub mod $module;)* })*
        $($(pub use $folder::$module;)*)*
        $($(pub static $name: Definition = $module::DEFINITION;)*)*

        /// In the order of the reference and of the search's first page.
        pub static ALL: &[&Definition] = &[$($(&$name,)*)*];
    };
}

kinds! {
    values {
        number => NUMBER,
        vector => VECTOR,
        color => COLOR,
        coordinate => COORDINATE,
        time => TIME,
        image => IMAGE,
        split => SPLIT,
        combine => COMBINE,
        expression => EXPRESSION,
    }
    noises {
        noise_octave => NOISE_OCTAVE,
        gradient_noise => GRADIENT_NOISE,
        voronoi => VORONOI,
        white_noise => WHITE_NOISE,
        forward_difference => FORWARD_DIFFERENCE,
    }
    patterns {
        quadric => QUADRIC,
        gradient => GRADIENT,
        shape => SHAPE,
        bricks => BRICKS,
        hexagons => HEXAGONS,
        checker => CHECKER,
        stripes => STRIPES,
        waves => WAVES,
        weave => WEAVE,
        scatter => SCATTER,
        tile_sampler => TILE_SAMPLER,
    }
    shapes {
        sdf_shape => SDF_SHAPE,
        sdf_combine => SDF_COMBINE,
        sdf_outline => SDF_OUTLINE,
        sdf_repeat => SDF_REPEAT,
        sdf_fill => SDF_FILL,
        text => TEXT,
        paint => PAINT,
    }
    adjustments {
        math => MATH,
        blend => BLEND,
        weighted_sum => WEIGHTED_SUM,
        switch => SWITCH,
        color_ramp => COLOR_RAMP,
        levels => LEVELS,
        auto_levels => AUTO_LEVELS,
        equalize => EQUALIZE,
        hsv => HSV,
        invert => INVERT,
        threshold => THRESHOLD,
        greyscale => GREYSCALE,
        select_color => SELECT_COLOR,
    }
    transforms {
        transform => TRANSFORM,
        crop => CROP,
        pad => PAD,
        warp => WARP,
        displace => DISPLACE,
        directional_warp => DIRECTIONAL_WARP,
        vector_warp => VECTOR_WARP,
        remap => REMAP,
        mirror => MIRROR,
        kaleidoscope => KALEIDOSCOPE,
        polar => POLAR,
    }
    filters {
        blur => BLUR,
        variable_blur => VARIABLE_BLUR,
        directional_blur => DIRECTIONAL_BLUR,
        slope_blur => SLOPE_BLUR,
        distance => DISTANCE,
        bevel => BEVEL,
        morphology => MORPHOLOGY,
        flood_fill => FLOOD_FILL,
    }
    curves {
        spline => SPLINE,
        curve_point => CURVE_POINT,
        curve_remap => CURVE_REMAP,
        stroke => STROKE,
        fill => FILL,
        curve_scatter => CURVE_SCATTER,
    }
    photographs {
        perspective_crop => PERSPECTIVE_CROP,
        delight => DELIGHT,
        inpaint => INPAINT,
        photo_material => PHOTO_MATERIAL,
        patch_synthesis => PATCH_SYNTHESIS,
        cluster_synthesis => CLUSTER_SYNTHESIS,
        make_tileable => MAKE_TILEABLE,
        fuse => FUSE,
    }
    materials {
        material => MATERIAL,
        material_mix => MATERIAL_MIX,
        material_layer => MATERIAL_LAYER,
        split_material => SPLIT_MATERIAL,
        normal_map => NORMAL_MAP,
        normal_blend => NORMAL_BLEND,
        ambient_occlusion => AMBIENT_OCCLUSION,
        curvature => CURVATURE,
    }
    meshes {
        mesh => MESH,
        mesh_maps => MESH_MAPS,
        triplanar => TRIPLANAR,
        terrain_masks => TERRAIN_MASKS,
    }
    scenes {
        grass_cards => GRASS_CARDS,
        grass_field => GRASS_FIELD,
        flower_head => FLOWER_HEAD,
        scatter_meshes => SCATTER_MESHES,
        grass_texture => GRASS_TEXTURE,
        wind => WIND,
        collider => COLLIDER,
        prop => PROP,
        rigid_bodies => RIGID_BODIES,
        scene => SCENE,
    }
    structure {
        output => OUTPUT,
        input => INPUT,
        group => GROUP,
        subgraph => SUBGRAPH,
        reroute => REROUTE,
        frame => FRAME,
    }
}

mod parts;

/// The kinds that are a graph's result when nothing reads them.
pub static RESULTS: [&Definition; 4] = [&OUTPUT, &MATERIAL, &PHOTO_MATERIAL, &SCENE];
/// The names of all parameters that hold a path. They are known without the node's kind, so that the paths of a
/// placeholder move with its file too.
pub const PATH_PARAMS: &[&str] = &["path", "library"];

pub fn find(kind: &str) -> Option<&'static Definition> {
    ALL.iter().copied().find(|definition| definition.kind == kind)
}

/// What nearly every node's file needs.
mod prelude {
    pub use glam::{Vec2, Vec3, Vec4};

    pub use crate::base::FieldType;
    pub use crate::base::{Key, KeyBuilder, Size};
    pub(crate) use crate::ir::shaders::{self, shader};
    pub use crate::ir::{Edge, Field, Filter, Footprint, Form, Motion, Shader, Tap};
    pub use crate::schema::{
        Category, ComponentNames, Definition, FrameParams, Handles, LevelParams, Lowering, NodeError, Outputs, Param,
        ParamType, Port, PortType, Section, Unit, Value,
    };

    pub type NodeResult = Result<Outputs, NodeError>;

    /// The defaults of a definition: one field out.
    pub const NODE: Definition = Definition {
        kind: "",
        category: Category::Value,
        help: "",
        synonyms: &[],
        params: &[],
        sections: &[],
        handles: Handles::None,
        outputs: Definition::ONE_FIELD,
        lower: |_| Ok(Vec::new()),
    };

    pub const INPUT: Param = Param::input("input", PortType::Field, "The field to change.");
    pub const SEED: Param =
        Param::new("seed", ParamType::Seed(0), "Another seed gives another random arrangement.").slider(0.0, 100.0);

    pub fn fields<const N: usize>(fields: [Field; N]) -> NodeResult {
        Ok(fields.into_iter().map(Value::Field).collect())
    }
}

#[cfg(test)]
pub mod tests;
