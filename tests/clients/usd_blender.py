"""Imports exported USD and glTF into Blender, and renders them with Cycles."""

import unittest

import bpy
import numpy as np
from usd_support import FOLDER, ROOT, sward

WIDTH, HEIGHT = 480, 270


def empty_scene():
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    scene.world = bpy.data.worlds.new("World")
    scene.render.engine = "CYCLES"
    scene.cycles.samples = 12
    scene.cycles.use_denoising = False
    scene.render.resolution_x, scene.render.resolution_y = WIDTH, HEIGHT
    scene.view_settings.view_transform = "Standard"
    return scene


def load(name):
    scene = empty_scene()
    bpy.ops.wm.usd_import(filepath=str(FOLDER / name), import_all_materials=True)
    return scene


def frame_as_sward_does(scene, model):
    """Adds the camera of Sward's 3D view, which fits a model into a ball of radius 1.2."""
    points = np.array([model.matrix_world @ vertex.co for vertex in model.data.vertices])
    center = (points.min(axis=0) + points.max(axis=0)) / 2
    distance = 4.4 * np.linalg.norm(points - center, axis=1).max() / 1.2
    around, up = 0.6, 0.42
    direction = np.array([np.sin(around) * np.cos(up), -np.cos(around) * np.cos(up), np.sin(up)])
    bpy.ops.object.camera_add(location=center + distance * direction, rotation=(np.pi / 2 - up, 0, around))
    scene.camera = bpy.context.object
    scene.camera.data.sensor_fit = "VERTICAL"
    scene.camera.data.angle_y = 2 * np.arctan(0.29)


def pixels(name):
    return np.array(bpy.data.images.load(str(FOLDER / name)).pixels).reshape(HEIGHT, WIDTH, 4)[..., :3]


def render(scene, name):
    scene.render.filepath = str(FOLDER / name)
    bpy.ops.render.render(write_still=True)
    return pixels(name)


class UsdInBlender(unittest.TestCase):
    def test_a_scene_renders_and_moves(self):
        graph = [ROOT / "graphs/roller.ron", "--set", "grass.size=14"]
        sward("export", *graph, "--target", "usd", "--frames", "3..5", "--fps", "2", "-o", FOLDER)
        sward("render", *graph, "--time", "2.5", "--size", f"{WIDTH}x{HEIGHT}", "-o", FOLDER / "roller_sward.png")
        scene = load("roller.usda")
        scene.camera = scene.objects["camera"]
        self.assertEqual((scene.frame_start, scene.frame_end, scene.objects["blades"].type), (3, 5, "CURVES"))
        # Blender binds no material to curves by itself.
        scene.objects["blades"].data.materials.append(bpy.data.materials["grass"])
        frames = []
        for frame in (3, 5):
            scene.frame_set(frame)
            frames.append(render(scene, f"roller_blender_{frame}.png"))
        self.assertGreater(np.abs(frames[0] - frames[1]).mean(), 0.02)
        # The lower half is all grass. The renderers light it in their own ways, so it need only look alike.
        ours, theirs = (picture[: HEIGHT // 2].mean(axis=(0, 1)) for picture in (pixels("roller_sward.png"), frames[1]))
        np.testing.assert_allclose(theirs, ours, rtol=0.35)

    def test_a_material_has_its_maps(self):
        sward("export", ROOT / "graphs/brick_wall.ron", "--target", "usd", "--size", "512", "-o", FOLDER)
        scene = load("brick_wall.usda")
        bpy.ops.object.camera_add(location=(0, -6, 0), rotation=(np.pi / 2, 0, 0))
        scene.camera = bpy.context.object
        bpy.ops.object.light_add(type="SUN", rotation=(1.0, -0.5, 0))
        bpy.context.object.data.energy = 4
        red, green, blue = render(scene, "brick_wall_blender.png")[160:200, 180:220].mean(axis=(0, 1))
        self.assertGreater(red, 1.2 * green)
        self.assertGreater(green, blue)

    def test_a_model_has_its_baked_colours_where_sward_shows_them(self):
        graph, size = ROOT / "graphs/marble_urn.ron", f"{WIDTH}x{HEIGHT}"
        sward("export", graph, "--target", "gltf", "--size", str(WIDTH), "-o", FOLDER)
        unlit = ["--shape", "mesh", "--channel", "base_color"]
        sward("render", graph, *unlit, "--size", size, "-o", FOLDER / "urn_sward.png")
        scene = empty_scene()
        bpy.ops.import_scene.gltf(filepath=str(FOLDER / "marble_urn.glb"))
        model = scene.objects["marble_urn"]
        frame_as_sward_does(scene, model)
        tree = model.active_material.node_tree
        color = tree.nodes["Principled BSDF"].inputs["Base Color"].links[0].from_socket
        tree.links.new(color, tree.nodes["Material Output"].inputs["Surface"])
        scene.world = None
        scene.cycles.filter_width = 1.0
        ours, theirs = pixels("urn_sward.png"), render(scene, "urn_blender.png")
        shown = (ours.min(axis=2) > 0.3) | (theirs.min(axis=2) > 0.3)
        self.assertGreater(shown.mean(), 0.1)
        self.assertLess(np.abs(ours - theirs)[shown].mean(), 0.02)


if __name__ == "__main__":
    unittest.main()
