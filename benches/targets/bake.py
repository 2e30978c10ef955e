"""Bakes a four-octave noise through a colour ramp to a 2048 x 2048 PNG, in Blender."""

import os

import bpy

bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.mesh.primitive_plane_add()
material = bpy.data.materials.new("marble")
material.use_nodes = True
bpy.context.object.data.materials.append(material)
nodes, links = material.node_tree.nodes, material.node_tree.links

noise = nodes.new("ShaderNodeTexNoise")
noise.inputs["Detail"].default_value = 3  # octaves beyond the first
ramp = nodes.new("ShaderNodeValToRGB")
links.new(noise.outputs["Fac"], ramp.inputs["Fac"])
links.new(ramp.outputs["Color"], nodes["Material Output"].inputs["Surface"])
target = nodes.new("ShaderNodeTexImage")
target.image = bpy.data.images.new("baked", 2048, 2048)
nodes.active = target

bpy.context.scene.render.engine = "CYCLES"
bpy.context.scene.cycles.samples = 1
bpy.context.scene.cycles.use_denoising = False
bpy.ops.object.bake(type="EMIT", margin=0)
target.image.filepath_raw = os.path.abspath("baked.png")
target.image.file_format = "PNG"
target.image.save()
