"""Schaefer and Turek's steady benchmarks on the triangles and tetrahedra that Gmsh makes by
default, of first order. The cases set nothing but the degree and the cylinder's shape."""

import shutil
import subprocess
import unittest

from benchmark_test import BenchmarkTest
from program import SOURCE

CHANNEL_2D = """
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 2.2, 0.41}; Disk(2) = {0.2, 0.2, 0, 0.05};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
cylinder[] = Curve In BoundingBox {0.1, 0.1, -1, 0.3, 0.3, 1};
Physical Curve("cylinder") = cylinder[];
Physical Curve("inlet") = Curve In BoundingBox {-0.01, -1, -1, 0.01, 1, 1};
Physical Curve("outlet") = Curve In BoundingBox {2.1, -1, -1, 2.3, 1, 1};
Physical Surface(1) = {3};
"""
SIZES_2D = "MeshSize{PointsOf{Surface{3};}} = %g; MeshSize{PointsOf{Curve{cylinder[]};}} = %g;\n"

CHANNEL_3D = """
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 2.5, 0.41, 0.41}; Cylinder(2) = {0.5, 0.2, 0, 0, 0, 0.41, 0.05};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
cylinder[] = Surface In BoundingBox {0.4, 0.1, -1, 0.6, 0.3, 1};
Physical Surface("cylinder") = cylinder[];
Physical Surface("inlet") = Surface In BoundingBox {-0.01, -1, -1, 0.01, 1, 1};
Physical Surface("outlet") = Surface In BoundingBox {2.4, -1, -1, 2.6, 1, 1};
Physical Volume(1) = {3};
MeshSize{PointsOf{Volume{3};}} = 0.2; MeshSize{PointsOf{Surface{cylinder[]};}} = 0.07;
"""

CASE_2D = """
mesh:
  dimensions: 2
  shapes: [{boundary: cylinder, cylinder: {centre: [0.2, 0.2], radius: 0.05}}]
fluid: {viscosity: 0.001}
initial: {velocity: ["1.2*y*(0.41 - y)/0.41^2", 0]}
boundaries:
  inlet: {type: velocity, velocity: ["1.2*y*(0.41 - y)/0.41^2", 0]}
  outlet: {type: outflow}
  default: {type: wall}
time: {end: 20, steady: 1e-3}
monitors: {forces: [cylinder]}
"""


@unittest.skipUnless(shutil.which("gmsh"), "Gmsh is not installed")
class DefaultMeshes(BenchmarkTest):
    def drag(self, case, source, degree, area, start, ranks=1):
        subprocess.run(["gmsh", "-3", self.write("channel.geo", source)], check=True,
                       capture_output=True)
        settings = {"mesh.file": self.folder / "channel.msh", "mesh.degree": degree}
        summary = self.run_case(case, start, settings=settings, ranks=ranks, timeout=7200).summary
        return {"drag": 2 * summary["forces"]["cylinder"]["force"][0] / (0.2**2 * area)}

    def test_triangles(self):
        for sizes, degree, percent in [("", 4, 0.1), (SIZES_2D % (0.15, 0.04), 4, 0.1),
                                       (SIZES_2D % (0.1, 0.02), 2, 0.5)]:
            drag = self.drag(CASE_2D, CHANNEL_2D + sizes, degree, 0.1, "--overwrite")
            self.assert_near(drag, {"drag": 5.579535}, [percent])

    def test_tetrahedra(self):
        """Degree 2 only gives degree 4 its start. This takes about ten core minutes."""
        for degree in 2, 4:
            drag = self.drag(SOURCE / "cases/cylinder-3d.yaml", CHANNEL_3D, degree, 0.1 * 0.41,
                             "--restart", ranks=2)
        self.assert_near(drag, {"drag": 6.185333}, [0.5])


if __name__ == "__main__":
    unittest.main()
