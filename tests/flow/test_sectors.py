"""A sector that is periodic by rotation gives what the whole mesh gives."""

import json
import math
import unittest

import numpy as np
import sector_meshes as meshes
from program import BAD_INPUT, ProgramTest, long_only
from sector_meshes import TILTED, UPRIGHT, disc, ring
from vtu_reader import read_last

# In the frame's coordinates; they repeat four times around.
WAVE, OTHER_WAVE = "(X^4 - 6*X^2*Y^2 + Y^4)/16", "X*Y*(X^2 - Y^2)/4"
BESIDE_ONE_SIDE = f"{OTHER_WAVE} > 0.35*abs({WAVE}) && {WAVE} > 0"
WALL, SLIP, OUTFLOW = ({"type": kind} for kind in ("wall", "slip", "outflow"))


def swirl(frame, is_2d=False):
    return frame.vector(f"0.2*{OTHER_WAVE}", f"0.5 + 0.3*{WAVE}",
                        "0" if is_2d else f"0.5 + 0.1*{WAVE}*cos(2*pi*Z)")


def case_of(frame, boundaries, is_2d=False, **mesh):
    """A few steps of a flow that has all components on the seam."""
    probes = {name: frame.point([*meshes.turned((1.5, 0), angle), 0 if is_2d else 0.4])
              for name, angle in (("first", 0.15), ("last", 1.55))}
    plane = {"dimensions": 2} if is_2d else {}
    return {"mesh": {"file": "mesh.msh", "refine": 2, **plane, **mesh},
            "fluid": {"viscosity": 0.02}, "initial": {"velocity": swirl(frame, is_2d)},
            "boundaries": boundaries, "pressure": {"tolerance": 1e-11},
            "time": {"step": 0.002, "end": 0.01, "scheme": "explicit-star"},
            "monitors": {"probes": probes, "forces": ["outer"]}, "output": {"format": "none"}}


class Sectors(ProgramTest):
    def run_on(self, mesh, case, *arguments, **options):
        self.write("mesh.msh", mesh)
        return self.run_case(json.dumps(case), *(arguments or ["--overwrite"]), **options)

    def figures(self, results, frame, copies):
        """Those that do not depend on how many of the four sectors are meshed."""
        summary = results.summary
        force, torque = (summary["forces"]["outer"][name] for name in ("force", "torque"))
        axis, (x, y, z) = frame.axes[2], frame.origin
        lever = (y * force[2] - z * force[1], z * force[0] - x * force[2],
                 x * force[1] - y * force[0])
        return [summary["kinetic_energy"], results.history["enstrophy"][-1],
                results.history["cells"][-1] / copies, meshes.dot(force, axis) / copies,
                (meshes.dot(torque, axis) - meshes.dot(lever, axis)) / copies,
                *(value for probe in summary["probes"].values()
                  for value in (*probe["velocity"], probe["pressure"]))]

    def assert_same(self, found, expected, tolerance=2e-7):
        for value, other in zip(found, expected, strict=True):
            self.assertAlmostEqual(value, other, delta=tolerance * max(abs(other), 1),
                                   msg=f"\n{found}\n{expected}")

    def compare(self, section, case, frame=UPRIGHT, ranks=(1,), copies=1, **options):
        section = list(section)
        whole = self.run_on(meshes.write(section, 4, 4, frame=frame, **options), case)
        expected = self.figures(whole, frame, 4)
        for count in ranks:
            part = self.run_on(meshes.write(section, 4, copies, frame=frame, **options), case,
                               ranks=count)
            self.assertIn(f"periodic by {90 * copies} degrees", part.process.stdout)
            self.assert_same(self.figures(part, frame, copies), expected)

    def test_couette_flow_has_a_quarter_of_the_torque(self):
        circles = [{"boundary": name,
                    "cylinder": {"centre": [0, 0], "axis": [0, 0, 1], "radius": r}}
                   for name, r in (("inner", 1), ("outer", 2))]
        case = {"mesh": {"file": "mesh.msh", "dimensions": 2, "degree": 4, "shapes": circles},
                "fluid": {"viscosity": 0.5}, "time": {"end": 20, "steady": 1e-7},
                "boundaries": {"inner": {"type": "velocity", "velocity": ["-y", "x"]},
                               "outer": WALL},
                "monitors": {"forces": ["inner", "outer"]}, "output": {"format": "none"}}
        forces = self.run_on(meshes.write(ring(4, 3, 2), 4), case).summary["forces"]
        for name, sign in ("inner", -1), ("outer", 1):
            self.assertAlmostEqual(forces[name]["torque"][2] / (sign * 0.5 * 16 * math.pi / 3 / 4),
                                   1, delta=1e-4)

    def test_open_and_slip_boundaries_with_hanging_nodes_on_a_tilted_axis(self):
        inflow = {"type": "velocity", "velocity": swirl(TILTED)}
        case = case_of(TILTED, {"bottom": inflow, "top": OUTFLOW, "inner": SLIP, "outer": WALL},
                       block=2, regions=[{"where": TILTED.scalar(BESIDE_ONE_SIDE)}])
        case["fluid"]["force"] = TILTED.vector("0.3", f"t*20*{WAVE}")
        self.compare(ring(4), case, TILTED, ranks=(1, 3), layers=1)

    def test_a_pipe_with_its_axis_and_implicit_viscosity(self):
        case = case_of(UPRIGHT, {"outer": WALL}, degree=2, refine=1)
        case["time"]["scheme"] = "imex"
        self.compare(disc(4), case, ranks=(2,), layers=1, is_endless=True)

    def test_two_leaves_on_three_ranks_in_2d(self):
        case = case_of(UPRIGHT, {"inner": SLIP, "outer": WALL}, True, degree=4, refine=0)
        self.compare(ring(4), case, ranks=(3,))

    def test_adapting_and_restarting(self):
        case = case_of(UPRIGHT, {"outer": WALL}, True, block=2)
        case["adapt"] = {"every": 2, "max_refine": 1, "tolerance": 0.5,
                         "indicator": UPRIGHT.scalar(f"t > 0.003 && {BESIDE_ONE_SIDE}")}
        expected = self.figures(self.run_on(meshes.write(disc(4), 4, 4), case), UPRIGHT, 4)
        self.assertGreater(expected[2], 3 * 16)
        case["checkpoint"] = {"interval": 1}
        self.run_on(meshes.write(disc(4), 4), case, settings={"time.end": 0.006})
        restarted = self.run_on(meshes.write(disc(4), 4), case, "--restart")
        self.assert_same(self.figures(restarted, UPRIGHT, 1), expected)

    @long_only
    def test_a_model_a_bulk_velocity_and_statistics_through_a_restart(self):
        case = case_of(UPRIGHT, {"outer": WALL}, degree=2, refine=1)
        case["fluid"]["bulk_velocity"] = [0, 0, 1]
        case |= {"turbulence": {"model": "vreman"}, "statistics": {}, "output": {}}
        found = []
        for copies in 4, 1:
            mesh = meshes.write(disc(4), 4, copies, layers=1, is_endless=True)
            self.run_on(mesh, case, settings={"time.end": 0.006})
            fields = read_last(self.run_on(mesh, case, "--restart", ranks=2).folder / "fields.pvd")
            found.append({tuple(point.round(7)): [*stress, *mean] for point, stress, mean in zip(
                fields["Points"], 1e4 * fields["reynolds_stress"], fields["mean_velocity"])})
        whole, sector = found
        np.testing.assert_allclose([*sector.values()], [whole[point] for point in sector],
                                   atol=1e-4)

    @long_only
    def test_every_degree_and_scheme(self):
        inflow = {"type": "velocity", "velocity": swirl(TILTED)}
        for degree, scheme in ((1, "explicit"), (1, "imex"), (2, "explicit-star"), (4, "imex"),
                               (8, "explicit-star")):
            for section, inner in (ring(4), {"inner": WALL}), (disc(4), {}):
                with self.subTest(degree=degree, scheme=scheme, has_axis=not inner):
                    boundaries = {"bottom": inflow, "top": OUTFLOW, "outer": SLIP, **inner}
                    regions = [{"where": TILTED.scalar(BESIDE_ONE_SIDE)}] * (degree < 8)
                    case = case_of(TILTED, boundaries, degree=degree, refine=int(degree < 4),
                                   regions=regions)
                    case["time"] = {"step": 2e-4, "end": 8e-4, "scheme": scheme}
                    self.compare(section, case, TILTED, ranks=(1, 2), layers=1)

    @long_only
    def test_half_a_pipe_a_slab_and_damping(self):
        case = case_of(UPRIGHT, {"outer": WALL, "bottom": SLIP, "top": SLIP})
        case["time"]["damping"] = 0.3
        self.compare(disc(4), case, copies=2, layers=2)
        case = case_of(UPRIGHT, {"outer": WALL, "inner": WALL}, True)
        del case["mesh"]["dimensions"]
        case["time"]["end"] = 0.04
        self.compare(ring(4), case)

    def test_what_does_not_turn_with_the_mesh_is_refused(self):
        walls = {"default": WALL}
        sound = meshes.write(ring(4), 4, layers=1)
        mirror = [0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
        for mesh, settings, words in (
                (sound, {"fluid.force": "[0, -9.81, 0]"}, "fluid.force does not turn"),
                (sound, {"boundaries.inner": "{type: velocity, velocity: [t, 0, 0]}"},
                 "this velocity does not turn"),
                (sound, {"time.scheme": "implicit"}, "implicit does not work"),
                (meshes.write(ring(4), 4, layers=1, links=[(3, 2, mirror)]), {}, "reflection"),
                (meshes.write(ring(4), 4, layers=1, links=[(3, 2, UPRIGHT.affine(1, 1))]), {},
                 "a shift along its axis"),
                (meshes.write(ring(4), 4, layers=1, links=[(3, 2, UPRIGHT.affine(math.pi / 2)),
                                                           (5, 4, TILTED.affine(1))]), {},
                 "two different axes")):
            with self.subTest(words):
                results = self.run_on(mesh, case_of(UPRIGHT, walls), settings=settings,
                                      status=BAD_INPUT)
                self.assertEqual(results.process.stderr.count(words), 1, results.process.stderr)


if __name__ == "__main__":
    unittest.main()
