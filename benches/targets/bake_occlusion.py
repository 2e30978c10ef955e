"""Bakes the occlusion of few.obj with Cycles, into cycles.png. The last argument is the number of samples."""

import sys
import time
from pathlib import Path

import bpy

SIDE = 1024


def main(samples: int) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.wm.obj_import(filepath=str(Path("few.obj").resolve()))
    bpy.ops.object.shade_smooth()
    scene = bpy.context.scene
    scene.render.engine = "CYCLES"
    scene.cycles.samples = samples
    scene.cycles.use_denoising = False
    scene.cycles.use_adaptive_sampling = False
    scene.world = bpy.data.worlds.new("world")
    image = bpy.data.images.new("occlusion", SIDE, SIDE, is_data=True)
    material = bpy.data.materials.new("target")
    material.use_nodes = True
    node = material.node_tree.nodes.new("ShaderNodeTexImage")
    node.image = image
    material.node_tree.nodes.active = node
    bpy.context.object.data.materials.clear()
    bpy.context.object.data.materials.append(material)
    start = time.perf_counter()
    bpy.ops.object.bake(type="AO")
    print(f"baked in {time.perf_counter() - start}")
    image.filepath_raw = str(Path("cycles.png").resolve())
    image.file_format = "PNG"
    image.save()


main(int(sys.argv[-1]))
