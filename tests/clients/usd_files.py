"""Opens exported USD with Pixar's library, and holds its curves against the `curves` export."""

import unittest
from pathlib import Path

import numpy as np
from pxr import Gf, Usd, UsdGeom, UsdLux, UsdShade, UsdValidation
from usd_support import FOLDER, ROOT, sward

GRAPH = """(version: 1, nodes: {
    "g": (kind: "grass_field", params: {"size": 3, "density": 100, "variation": 0}, wires: {"ground": "m"}),
    "n": (kind: "noise_octave"), "m": (kind: "material", wires: {"base_color": "n", "height": "n", "roughness": "n"}),
    "p": (kind: "spline", params: {"points": [(-1, 0.2, 0), (1, 0.2, 0)]}),
    "a \\"ball\\"": (kind: "collider", params: {"duration": 1}, wires: {"path": "p"}), "w": (kind: "wind"),
    "s": (kind: "scene", wires: {"grass": "g", "wind": "w", "objects": "a \\"ball\\""}),
})"""
KEPT_KNOTS = [0, 3, 5, 7, 9, 11, 13, 15]


def export(graph, *arguments):
    sward("export", graph, "-o", FOLDER, *arguments)


class UsdFiles(unittest.TestCase):
    def open_valid(self, name):
        stage = Usd.Stage.Open(str(FOLDER / name))
        # The library that PyPI has comes without the definitions of the shaders.
        validators = UsdValidation.ValidationRegistry().GetOrLoadAllValidators()
        validators = [it for it in validators if "ShaderSdrCompliance" not in it.GetMetadata().name]
        self.assertGreater(len(validators), 5)
        errors = UsdValidation.ValidationContext(validators).Validate(stage)
        self.assertEqual([error.GetMessage() for error in errors], [])
        return stage

    def test_a_scene_moves_as_its_curves_do(self):
        graph = FOLDER / "odd @ name.ron"
        graph.write_text(GRAPH)
        export(graph, "--target", "usd", "--frames", "2..6", "--fps", "8")
        stage = self.open_valid("odd @ name.usda")
        self.assertEqual((stage.GetStartTimeCode(), stage.GetEndTimeCode(), stage.GetTimeCodesPerSecond()), (2, 6, 8))
        curves = UsdGeom.BasisCurves(stage.GetPrimAtPath("/World/blades"))
        for frame in (2, 6):
            export(graph, "--target", "curves", "--time", str(frame / 8))
            lines = (FOLDER / "odd @ name.obj").read_text().splitlines()
            knots = np.array([line.split()[1:] for line in lines if line.startswith("v ")], float).reshape(-1, 16, 3)
            points = np.array(curves.GetPointsAttr().Get(frame)).reshape(-1, 8, 3)
            np.testing.assert_allclose(points, knots[:, KEPT_KNOTS], atol=1e-4)
        self.assertEqual(sum(curves.GetCurveVertexCountsAttr().Get()), 8 * len(points))
        self.assertEqual(len(curves.GetDisplayColorAttr().Get()), 8 * len(points))
        self.assertEqual(curves.GetDisplayColorPrimvar().GetInterpolation(), "vertex")
        self.assertAlmostEqual(max(curves.GetWidthsAttr().Get()), 0.01, delta=0.001)

        (ball,) = [prim for prim in stage.Traverse() if prim.GetName().startswith("object_")]
        place = UsdGeom.Xformable(ball).ComputeLocalToWorldTransform(6).ExtractTranslation()
        self.assertAlmostEqual(place[0], 0.5, delta=0.01)
        frustum = UsdGeom.Camera(stage.GetPrimAtPath("/World/camera")).GetCamera(2).frustum
        self.assertAlmostEqual(frustum.GetFOV(True), 45, places=3)
        self.assertTrue(Gf.IsClose(frustum.ComputeViewDirection(), Gf.Vec3d(0, -0.95, -5.2).GetNormalized(), 1e-4))
        sun = UsdLux.DistantLight(stage.GetPrimAtPath("/World/sun"))
        to_sun = sun.ComputeLocalToWorldTransform(2).TransformDir(Gf.Vec3d(0, 0, 1))
        self.assertAlmostEqual(np.degrees(np.arcsin(to_sun[1])), 24, places=3)

    def test_each_flower_sits_on_the_tip_of_its_stem(self):
        graph = FOLDER / "flowers.ron"
        graph.write_text(GRAPH.replace('{"ground": "m"}),', '{"head": "h"}), "h": (kind: "flower_head"),'))
        export(graph, "--node", "s", "--target", "usd", "--frames", "1..2")
        stage = self.open_valid("flowers.usda")
        plants = UsdGeom.PointInstancer(stage.GetPrimAtPath("/World/plants"))
        curves = UsdGeom.BasisCurves(stage.GetPrimAtPath("/World/blades"))
        for frame in (1, 2):
            tips = np.array(curves.GetPointsAttr().Get(frame)).reshape(-1, 8, 3)[:, -1]
            places = [it.ExtractTranslation() for it in plants.ComputeInstanceTransformsAtTime(frame, frame)]
            np.testing.assert_allclose(np.array(places), tips, atol=1e-4)
        (prototype,) = plants.GetPrototypesRel().GetTargets()
        self.assertGreater(len(UsdGeom.Mesh(stage.GetPrimAtPath(prototype)).GetDisplayColorAttr().Get()), 100)

    def test_a_material_finds_its_maps(self):
        export(ROOT / "graphs/brick_wall.ron", "--target", "usd", "--size", "64")
        stage = self.open_valid("brick_wall.usda")
        material, _ = UsdShade.MaterialBindingAPI(stage.GetPrimAtPath("/World/sphere")).ComputeBoundMaterial()
        surface = material.ComputeSurfaceSource()[0]
        self.assertEqual(surface.GetShaderId(), "UsdPreviewSurface")
        for name, ending in {"diffuseColor": "base_color", "normal": "normal", "roughness": "orm"}.items():
            texture = UsdShade.Shader(surface.GetInput(name).GetConnectedSource()[0])
            self.assertEqual(Path(texture.GetInput("file").Get().resolvedPath), FOLDER / f"brick_wall_{ending}.png")


if __name__ == "__main__":
    unittest.main()
