//! Packs are written and read back here, and a damaged one must be refused with its cause.

use proptest::prelude::*;

use super::*;
use crate::base::Key;
use crate::base::mesh::{Shape, SharedMesh};
use crate::grass::pack::{section, with_header};
use crate::testing::{assert_mentions, project_file, seeded};

const HEADER_BYTES: usize = 24;

/// It has something of everything that a pack holds.
fn sample() -> Scene {
    let grass = Species {
        height: map_of(Size::new(9, 5), |at| 0.3 + 0.2 * at.x),
        lean_direction: map(4, |at| 400.0 * at.y - 100.0),
        lean: Map::scalar(0.3),
        color: map(8, |at| Vec4::new(0.1 * at.x, 0.2, 0.05 * at.y, 1.0)),
        blade: Some(vec![Vec2::ZERO, Vec2::Y, Vec2::new(0.3, 1.5)]),
        ..plot(4.0, 300.0)
    };
    let mut scene = on_terrain(grass, map(16, |at| 0.3 * (at.x * 5.0).sin() - 0.2 * at.y));
    let density = map(6, |at| 60.0 * at.x);
    let flowers =
        Species { density, profile: Some(vec![0.2, 0.2, 1.0, 0.0]), color_is_palette: true, ..plot(3.0, 0.0) };
    scene.species.push(Species { color: map(2, |at| Vec4::new(0.8, at.x, 0.1, 1.0)), ..flowers });
    let gusts = (0..20).map(|step| WindState { gain: 1.0 + step as f32 / 10.0, ..WindState::default() }).collect();
    scene.wind = Wind { strength: map(3, |at| at.x), state: Track::sampled(Key(1), 0, gusts).unwrap() };
    scene.colliders = vec![sphere(&[[-1.0, 0.3, 1.0], [1.0, 0.3, 1.0]], 0.5)];
    scene.bodies = vec![RigidBodies { count: 2, radius: 0.2, area: Vec2::ONE, seed: 3 }];
    let mesh = scene.add_mesh(&SharedMesh::new(Mesh::of(Shape::Plane, 1)));
    scene.species.push(Species { surface: Some(mesh), max_slope: 100.0, upright: 0.5, ..plot(2.0, 20.0) });
    let parts = vec![PropPart { mesh, material: MaterialMaps::default(), has_colors: false }];
    let (position, rotation) = (Vec3::X, glam::Quat::IDENTITY);
    let prop =
        Prop { name: "rock".to_owned(), role: PropRole::Obstacle, position, lift: None, rotation, scale: 0.3, parts };
    scene.props = vec![Prop { role: PropRole::Surface(mesh), position: Vec3::ZERO, scale: 1.0, ..prop.clone() }, prop];
    scene
}

fn refusal(bytes: &[u8]) -> String {
    Scene::from_pack(bytes).unwrap_err().to_string()
}

/// A pack with a sound header, whose description has been changed.
fn with_description(change: impl FnOnce(&mut serde_json::Value)) -> Vec<u8> {
    let pack = sample().to_pack().unwrap();
    let stored = u32::from_le_bytes(pack[HEADER_BYTES + 4..][..4].try_into().unwrap()) as usize;
    let mut description = serde_json::to_value(sample()).unwrap();
    change(&mut description);
    with_header(&[&section(description.to_string().as_bytes()).unwrap(), &pack[HEADER_BYTES + 8 + stored..]].concat())
}

#[test]
fn a_pack_renders_as_its_scene_does_to_the_bit() {
    let mut rig = Rig::new();
    let (scene, shot) = (sample(), Shot::new(0.21, Size::new(128, 72)));
    let pack = scene.to_pack().unwrap();
    let unpacked = Scene::from_pack(&pack).unwrap();
    assert!(rig.picture(&scene, &shot).pixels == rig.picture(&unpacked, &shot).pixels);
    assert!(rig.curves(&scene, 0.21) == rig.curves(&unpacked, 0.21));
    assert_eq!(unpacked.to_pack().unwrap(), pack);
}

#[test]
fn a_pack_of_version_1_opens_whole() {
    let stored = Scene::load(project_file("tests/fixtures/grass-v1.swardpack")).unwrap();
    assert_eq!(serde_json::to_value(&stored).unwrap(), serde_json::to_value(sample()).unwrap());
    for ((stored, _), (made, quantity)) in stored.maps().iter().zip(sample().maps()) {
        let is_close = |(a, b): (&f32, &f32)| (a - quantity.clean(*b)).abs() <= 1e-3 * b.abs();
        assert!(
            stored.values().len() == made.values().len() && stored.values().iter().zip(made.values()).all(is_close)
        );
    }
}

#[test]
fn smooth_maps_are_compressed() {
    let color = map(256, |at| Vec4::new(0.1 + 0.05 * (9.0 * at.x).sin() * at.y, 0.2, 0.05, 1.0));
    let bytes = scene_of(Species { color, ..plot(4.0, 300.0) }).to_pack().unwrap().len();
    assert!(bytes < 256 * 256 * 16 / 30, "{bytes}");
}

#[test]
fn what_is_wrong_with_a_pack_is_named() {
    let pack = sample().to_pack().unwrap();
    assert_mentions(&refusal(b""), &["not a Sward grass pack"]);
    assert_mentions(&refusal(b"(version: 1, nodes: {}) and more text"), &["not a Sward grass pack"]);
    assert_mentions(&refusal(&pack[..100]), &["cut short", "100", &pack.len().to_string()]);
    assert_mentions(&refusal(&[&pack[..], &[0]].concat()), &["damaged", "longer"]);
    assert_mentions(&refusal(&[&pack[..8], &[7], &pack[9..]].concat()), &["version 7", "Update Sward"]);
    assert_mentions(&Scene::load("no such.swardpack").unwrap_err().to_string(), &["no such.swardpack"]);
}

#[test]
fn vast_sizes_are_refused_before_room_is_made_for_them() {
    let sized = |side: u32| serde_json::json!({"width": side, "height": side});
    assert_mentions(
        &refusal(&with_description(|it| it["ground"]["material"]["color"] = sized(u32::MAX))),
        &["pixels along a map"],
    );
    assert_mentions(&refusal(&with_description(|it| it["ground"]["material"]["color"] = sized(8192))), &["wrong size"]);
    assert_mentions(&refusal(&with_description(|it| it["ground"]["material"]["color"] = sized(0))), &["0×0"]);
    let all_vast = with_description(|it| {
        ["/material/color", "/material/normal", "/height"]
            .iter()
            .for_each(|map| *it["ground"].pointer_mut(map).unwrap() = sized(8192))
    });
    assert_mentions(&refusal(&all_vast), &["maps would take", "2048 MiB"]);
    assert_mentions(&refusal(&with_description(|it| it["bodies"][0]["count"] = u32::MAX.into())), &["objects", "4096"]);
    assert_mentions(&refusal(&with_description(|it| it["camera"]["samples"] = serde_json::json!([]))), &["no samples"]);
    let claim = [u32::MAX.to_le_bytes(), 0_u32.to_le_bytes()].concat();
    assert_mentions(&refusal(&with_header(&claim)), &["description would take 4095 MiB"]);
}

/// Every number of a document.
fn numbers(value: &mut serde_json::Value) -> Vec<&mut serde_json::Value> {
    match value {
        serde_json::Value::Array(items) => items.iter_mut().flat_map(numbers).collect(),
        serde_json::Value::Object(fields) => fields.values_mut().flat_map(numbers).collect(),
        serde_json::Value::Number(_) => vec![value],
        _ => Vec::new(),
    }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn any_cut_or_change_is_refused(place: prop::sample::Index, change in 1_u8..) {
        let mut pack = sample().to_pack().unwrap();
        let place = place.index(pack.len());
        prop_assert!(Scene::from_pack(&pack[..place]).is_err());
        pack[place] ^= change;
        prop_assert!(Scene::from_pack(&pack).is_err());
    }

    #[test]
    fn a_change_under_a_new_checksum_gives_an_error_or_a_valid_scene(changes: Vec<(prop::sample::Index, u8)>) {
        let mut body = sample().to_pack().unwrap().split_off(HEADER_BYTES);
        for (place, byte) in changes.into_iter().take(3) {
            *place.get_mut(&mut body) = byte;
        }
        prop_assert!(Scene::from_pack(&with_header(&body)).ok().is_none_or(|scene| scene.validate().is_ok()));
    }

    #[test]
    fn exact_maps_come_back_to_the_bit(width in 1_u32..9, heights in prop::collection::vec(-1e4_f32..1e4, 64)) {
        let height = Map::of_values(Size::new(width, 8), heights[..width as usize * 8].into());
        let pack = on_terrain(plot(1.0, 1.0), height.clone()).to_pack().unwrap();
        let unpacked = Scene::from_pack(&pack).unwrap();
        prop_assert_eq!(unpacked.ground.height.values(), height.values());
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_number_in_a_description_is_refused_or_renders(
        place: prop::sample::Index,
        number in prop::sample::select(vec![0.0, -1.0, 1e-30, 3.0, 1e6, -1e6, 1e300]),
    ) {
        let pack = with_description(|description| {
            let mut all = numbers(description);
            let own = place.get_mut(&mut all);
            **own = if own.is_f64() { number.into() } else { (number as i64).into() };
        });
        if let Ok(scene) = Scene::from_pack(&pack) {
            let result = Rig::new().0.render(&scene, &Shot::new(0.02, Size::square(4)), &Job::default());
            prop_assert!(matches!(result, Ok(_) | Err(SceneError::Invalid(_))));
        }
    }
}
