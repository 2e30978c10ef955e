//! The `scene` node joins grass, objects and wind under a sky. Its recipe sets the camera and the atmosphere, and then
//! runs the recipes of those three inputs in order.

use crate::grass::{Atmosphere, Camera, DebugView};
use crate::nodes::parts::maps::{self, SceneInputs};
use crate::nodes::prelude::*;
use crate::schema::HistoryNeeded;

const GRASS: Param = Param::input("grass", PortType::Grass, "The grass.");
const OBJECTS: Param = Param::optional_input("objects", PortType::Objects, "Props, colliders and rigid bodies.");
const WIND: Param = Param::optional_input("wind", PortType::Wind, "Without one the air is still.");
pub const EYE: Param = Param::vector("eye", [0.0, 1.3, 5.2], "Where the camera is.")
    .slider(-20.0, 20.0)
    .limit(-100000.0, 100000.0)
    .steady()
    .unit(Unit::Metres);
pub const TARGET: Param = Param::vector("target", [0.0, 0.35, 0.0], "What it looks at.")
    .slider(-20.0, 20.0)
    .limit(-100000.0, 100000.0)
    .steady()
    .unit(Unit::Metres);
const FOV: Param = Param::number("fov", 45.0, "The vertical field of view, in degrees.")
    .slider(10.0, 100.0)
    .limit(1.0, 170.0)
    .steady()
    .unit(Unit::Degrees);
const SUN_ELEVATION: Param = Param::number("sun_elevation", 24.0, "Degrees above the horizon.")
    .slider(0.0, 90.0)
    .limit(-90.0, 90.0)
    .steady()
    .unit(Unit::Degrees);
const SUN_AZIMUTH: Param = Param::number("sun_azimuth", 215.0, "Where the sun stands, in degrees from +x toward +z.")
    .slider(0.0, 360.0)
    .limit(-100000.0, 100000.0)
    .steady()
    .unit(Unit::Degrees);
const SUN_INTENSITY: Param =
    Param::number("sun_intensity", 1.0, "1 is daylight.").slider(0.0, 3.0).limit(0.0, 1000.0).steady();
const HAZE: Param = Param::number("haze", 0.3, "From clear air to mist.").range(0.0, 1.0).steady();
const CLOUDS: Param = Param::number("clouds", 0.4, "How much of the sky is clouded.").range(0.0, 1.0).steady();
const EXPOSURE: Param = Param::number("exposure", 0.0, "In stops.").slider(-3.0, 3.0).limit(-20.0, 20.0).steady();
const DEBUG: Param = Param::choice::<DebugView>(
    "debug",
    DebugView::None as usize,
    "Tints blades by their level of detail, or the tiles that are being simulated.",
);
const OBJECT_LISTS: Param = Param::toggle(
    "object_lists",
    true,
    "Off, every active blade is tested against every object: the same result, only slower.",
);

pub const DEFINITION: Definition = Definition {
    kind: "scene",
    category: Category::Grass,
    help: "Grass, objects and wind under a sky, seen by a camera. Lengths are in metres, with y up.",
    synonyms: &["camera", "sun", "sky", "render", "output", "world"],
    params: &[
        GRASS,
        OBJECTS,
        WIND,
        EYE,
        TARGET,
        FOV,
        SUN_ELEVATION,
        SUN_AZIMUTH,
        SUN_INTENSITY,
        HAZE,
        CLOUDS,
        EXPOSURE,
        DEBUG,
        OBJECT_LISTS,
    ],
    sections: &[
        Section { title: "Camera", first: &EYE },
        Section { title: "Light", first: &SUN_ELEVATION },
        Section { title: "Diagnosis", first: &DEBUG },
    ],
    outputs: &[Port::new("scene", PortType::Scene, "The scene.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let mut inputs = SceneInputs::new(cx);
    let camera = inputs.timed_steady([EYE, TARGET, FOV], |[eye, target, fov]| Camera { eye, target, fov: fov.x });
    let atmosphere =
        inputs.timed_steady([SUN_ELEVATION, SUN_AZIMUTH, SUN_INTENSITY, HAZE, CLOUDS, EXPOSURE], |values| {
            let [sun_elevation, sun_azimuth, sun_intensity, haze, clouds, exposure] = values.map(|value| value.x);
            Atmosphere { sun_elevation, sun_azimuth, sun_intensity, haze, clouds, exposure }
        });
    let debug = cx.choice(&DEBUG);
    let object_lists = cx.toggle(&OBJECT_LISTS);
    let own = inputs.recipe(move |scene, build_inputs| {
        scene.camera = build_inputs.track(&camera, HistoryNeeded::None)?;
        scene.atmosphere = build_inputs.track(&atmosphere, HistoryNeeded::None)?;
        scene.debug = debug;
        scene.object_lists = object_lists;
        Ok(())
    });
    // The wind comes last, because the objects decide how much of its past matters.
    let recipe = [GRASS, OBJECTS, WIND].iter().try_fold(own, |recipe, part| maps::followed_by(cx, recipe, part))?;
    Ok(vec![Value::Scene(recipe)])
}
