"""Imports exported USD into Blender, and renders it with Cycles through its own camera and lights."""

import unittest

import bpy
import numpy as np
from usd_support import FOLDER, ROOT, sward

WIDTH, HEIGHT = 480, 270


def load(name):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    scene.world = bpy.data.worlds.new("World")
    bpy.ops.wm.usd_import(filepath=str(FOLDER / name), import_all_materials=True)
    scene.render.engine = "CYCLES"
    scene.cycles.samples = 12
    scene.cycles.use_denoising = False
    scene.render.resolution_x, scene.render.resolution_y = WIDTH, HEIGHT
    scene.view_settings.view_transform = "Standard"
    return scene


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


if __name__ == "__main__":
    unittest.main()
