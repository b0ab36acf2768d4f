"""Meshes as Gmsh makes them by default: their volumes, and flows on them."""

import itertools
import json
import math
import shutil
import subprocess
import unittest

from program import BAD_INPUT, ProgramTest, long_only

# A quarter of a ring, of hexahedra beside prisms, with tetrahedra on top of the prisms.
MIXED = """
c = Sqrt(0.5); Point(9) = {0, 0, 0};
Point(1) = {1, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {2*c, 2*c, 0}; Point(4) = {c, c, 0};
Point(5) = {0, 2, 0}; Point(6) = {0, 1, 0};
Line(1) = {1, 2}; Circle(2) = {2, 9, 3}; Line(3) = {3, 4}; Circle(4) = {4, 9, 1};
Circle(5) = {3, 9, 5}; Line(6) = {5, 6}; Circle(7) = {6, 9, 4};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Curve Loop(2) = {-3, 5, 6, 7}; Plane Surface(2) = {2};
Transfinite Curve{1:7} = 3; Transfinite Surface{1}; Recombine Surface{1};
a[] = Extrude {0, 0, 1} { Surface{1, 2}; Layers{1}; Recombine; };
b[] = Extrude {0, 0, 1} { Surface{a[6]}; };
Transfinite Curve{Boundary{Surface{b[0]};}} = 3; Mesh.MeshSizeMin = 1;
Physical Surface("floor") = {1, 2}; Physical Volume(1) = {a[1], a[7], b[1]};
"""

# In millimetres.
CHANNEL = """
Point(1) = {0, 0, 0}; Point(2) = {30, 0, 0}; Point(3) = {30, 20, 0}; Point(4) = {0, 20, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Transfinite Curve{1:4} = 4;
Physical Curve("left") = {4}; Physical Curve("right") = {2}; Physical Curve("walls") = {1, 3};
Physical Surface(1) = {1};
"""

SECTOR = """
Point(9) = {3, 1, 0};
Point(1) = {4, 1, 0}; Point(2) = {5, 1, 0}; Point(3) = {3, 3, 0}; Point(4) = {3, 2, 0};
Line(1) = {1, 2}; Circle(2) = {2, 9, 3}; Line(3) = {3, 4}; Circle(4) = {4, 9, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 3; Transfinite Curve{2, 4} = 4; Mesh.MeshSizeMin = 1;
Physical Curve("start") = {1}; Physical Curve("end") = {3}; Physical Curve("inner") = {4};
Physical Curve("outer") = {2}; Physical Surface(1) = {1};
"""

# So coarse that some tetrahedra have two faces on the wall.
PIPE = """
SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 2, 0, 0, 0.5};
Physical Surface("wall") = {1}; Physical Surface("ends") = {2, 3}; Physical Volume(1) = {1};
Mesh.MeshSizeMin = 0.6; Mesh.MeshSizeMax = 0.6;
"""

# Tetrahedra that meet quadrilaterals call for pyramids.
RECOMBINED = """
SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};
Transfinite Curve{:} = 3; Transfinite Surface{1}; Recombine Surface{1};
"""


@unittest.skipUnless(shutil.which("gmsh"), "Gmsh is not installed")
class AnyMesh(ProgramTest):
    def gmsh(self, source, order=1, settings="", name="a.msh"):
        path = self.write("source.geo", f"{source}\n{settings}\n")
        subprocess.run(["gmsh", "-3", path, "-order", str(order), "-o", self.folder / name],
                       check=True, capture_output=True)
        return name

    def describe(self, name):
        return json.loads(self.octaflow("mesh", name, "--json").stdout)

    def solve(self, case, **options):
        case = {"output": {"format": "none"}, **case}
        return self.run_case(json.dumps(case), "--overwrite", **options)

    def check_mixed(self, order, is_incomplete, name="a.msh"):
        settings = f"Mesh.SecondOrderIncomplete = {is_incomplete:d};"
        mesh = self.describe(self.gmsh(MIXED, order, settings, name))
        error = {1: 0.03, 2: 2e-4, 3: 3e-5, 4: 2e-6}[order]
        self.assertAlmostEqual(mesh["volume"] / (9 * math.pi / 8), 1, delta=error)
        self.assertAlmostEqual(mesh["boundaries"]["floor"]["area"] / (0.75 * math.pi), 1,
                               delta=error)
        split = mesh["split"]
        self.assertEqual(mesh["cells"],
                         4 * split["tetrahedra"] + 6 * split["prisms"] + 8 * split["hexahedra"])
        # Inner nodes that were mixed up would leave the volume as it is, but distort their cell.
        self.assertGreater(mesh["worst_cell"]["quality"], 0.1)

    def test_a_mixed_mesh(self):
        self.check_mixed(4, False)
        self.check_mixed(3, True)
        self.check_mixed(2, False, "a.inp")

    @long_only
    def test_every_order(self):
        for order, is_incomplete in itertools.product((1, 2, 3, 4), (False, True)):
            for name in ("a.msh", "a.inp")[:1 + (order < 3)]:
                with self.subTest(order=order, is_incomplete=is_incomplete, name=name):
                    self.check_mixed(order, is_incomplete, name)

    def test_pyramids_are_refused_with_their_remedy(self):
        message = self.octaflow("mesh", self.gmsh(RECOMBINED), status=BAD_INPUT).stderr
        self.assertRegex(message, r"element \d+ is a pyramid.*Mesh.RecombineAll = 0")

    def test_the_worst_cell_is_found(self):
        path = self.write("a.inp", "*Node\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n5,2,1\n6,2,2\n"
                          "*Element, type=CPS4\n7,1,2,3,4\n8,2,5,6,3\n")
        mesh = self.describe(path)
        self.assertEqual(mesh["split"], {})
        self.assertEqual((mesh["worst_cell"]["element"], mesh["worst_cell"]["centre"]),
                         (8, [1.5, 1, 0]))
        self.assertAlmostEqual(mesh["worst_cell"]["quality"], math.sin(math.pi / 4))
        self.assertAlmostEqual(mesh["thinnest_cell"]["thickness"], math.sin(math.pi / 4))

    def test_a_channel_of_triangles_in_millimetres_that_the_case_joins(self):
        """Degree 2 holds the parabola, whose peak is force * height^2 / (8 viscosity)."""
        case = {"mesh": {"file": self.gmsh(CHANNEL), "dimensions": 2, "scale": 0.001, "degree": 2,
                         "periodic": [{"from": "left", "to": "right"}]},
                "fluid": {"viscosity": 1e-4, "force": [0.002, 0]},
                "boundaries": {"walls": {"type": "wall"}},
                "time": {"end": 6, "step": 0.1, "scheme": "imex"},
                "monitors": {"probes": {"middle": [0.013, 0.01]}}}
        results = self.solve(case, ranks=2)
        self.assertRegex(results.process.stdout, r"Split \d+ triangles into \d+ quadrilaterals")
        self.assertAlmostEqual(results.summary["probes"]["middle"]["velocity"][0] / 1e-3, 1,
                               delta=3e-3)
        case["mesh"]["periodic"][0]["to"] = "walls"
        message = self.solve(case, ranks=2, status=BAD_INPUT).process.stderr
        self.assertEqual(message.count("'left' and 'walls' do not match"), 1)

    def test_a_sector_of_triangles_that_the_case_joins(self):
        """The torque on a whole ring is 4 pi viscosity a^2 b^2 / (b^2 - a^2)."""
        period = {"from": "start", "to": "end"}
        shapes = [{"boundary": name, "cylinder": {"centre": [3, 1], "radius": radius}}
                  for name, radius in (("inner", 1), ("outer", 2))]
        case = {"mesh": {"file": self.gmsh(SECTOR), "dimensions": 2, "degree": 4,
                         "periodic": [period], "shapes": shapes},
                "fluid": {"viscosity": 1},
                "boundaries": {"inner": {"type": "velocity", "velocity": ["1 - y", "x - 3"]},
                               "outer": {"type": "wall"}},
                "time": {"end": 1.2, "step": 0.01, "scheme": "imex"},
                "monitors": {"forces": ["inner"]}}
        self.assertIn("add `about`", self.solve(case, status=BAD_INPUT).process.stderr)
        period["about"] = {"centre": [3, 1]}
        inner = self.solve(case).summary["forces"]["inner"]
        torque = inner["torque"][2] - (3 * inner["force"][1] - inner["force"][0])
        self.assertAlmostEqual(torque / (-4 * math.pi / 3), 1, delta=1e-3)

    def check_pipe(self, order, shapes, error):
        """The square of a uniform flow's norm is the volume."""
        mesh = {"file": self.gmsh(PIPE, order), "degree": 4, "shapes": shapes}
        case = {"mesh": mesh, "fluid": {"viscosity": 1}, "initial": {"velocity": [1, 0, 0]},
                "boundaries": {"default": {"type": "velocity", "velocity": [1, 0, 0]}},
                "exact": {"velocity": [0, 0, 0]}, "time": {"end": 1e-7, "step": 1e-7}}
        summary = self.solve(case).summary
        self.assertAlmostEqual(summary["errors"]["velocity_l2"]**2 / (math.pi / 2), 1, delta=error)

    def test_degree_2_on_tetrahedra_gets_a_warning(self):
        case = {"fluid": {"viscosity": 1}, "boundaries": {"default": {"type": "wall"}},
                "time": {"end": 1e-7, "step": 1e-7}}
        for degree, count in (1, 0), (2, 1):
            run = self.solve(case | {"mesh": {"file": self.gmsh(PIPE), "degree": degree}})
            self.assertEqual("".join(run.summary["warnings"]).count("coarse tetrahedra"), count)

    def test_tetrahedra_with_two_faces_on_a_shape(self):
        cylinder = {"centre": [0, 0, 0], "axis": [1, 0, 0], "radius": 0.5}
        self.check_pipe(1, [{"boundary": "wall", "cylinder": cylinder}], 1e-6)

    @long_only
    def test_tetrahedra_that_the_file_curves(self):
        self.check_pipe(2, [], 1e-2)
        self.check_pipe(4, [], 1e-3)


if __name__ == "__main__":
    unittest.main()
