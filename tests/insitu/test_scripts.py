"""What scripts receive and write, and that the run is the same with them."""

import os
import re
import signal
import subprocess
import unittest
from pathlib import Path

import numpy
from catalyst_test import ADAPTING, CASE, SHIPPED, CatalystTest, require_plugin, scripts
from program import STOPPED, Results, long_only, rank_ids, set_options
from small_cases import POLYNOMIAL

# On the exported script's plane, where it cuts the edges of the unrefined cells. ParaView
# interpolates with weights in single precision, in which this x is exact.
PROBES = {"a": (13 / 32, 0.875, 0.25), "b": (13 / 32, 0.875, 0.75), "c": (13 / 32, 0.25, 0.5)}


def read(reader_name, path):
    from vtkmodules import vtkIOImage, vtkIOXML
    from vtkmodules.numpy_interface.dataset_adapter import WrapDataObject
    reader = (getattr(vtkIOXML, reader_name, None) or getattr(vtkIOImage, reader_name))()
    if not path.exists():
        raise FileNotFoundError(path)
    reader.SetFileName(str(path))
    reader.Update()
    return WrapDataObject(reader.GetOutput())


def read_pixels(path):
    return numpy.array(read("vtkPNGReader", path).PointData[0], dtype=int)[:, :3]


def cell_areas(surface):
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
    sizes = vtkCellSizeFilter()
    sizes.SetInputData(surface.VTKObject)
    sizes.Update()
    return vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray("Area")).copy()


class Scripts(CatalystTest):
    @long_only
    def test_exported_script_shows_both_ranks_and_the_values_of_the_probes(self):
        settings = {**ADAPTING, **{f"monitors.probes.{name}": list(point)
                                   for name, point in PROBES.items()}}
        plain = self.run_case(CASE, settings={**settings, "output.format": "vtu"}, ranks=2)
        subprocess.run(["pvpython", Path(__file__).with_name("export_state.py").resolve()],
                       cwd=self.folder, check=True)
        run = self.run_case(CASE, settings={**settings, **scripts("exported.py", every=6)},
                            output="watched", ranks=2, prefix=["xvfb-run", "-a"])
        self.assertEqual(run.process.stderr, "")
        self.assertEqual(run.history, plain.history)
        self.assertEqual(run.table("probes.csv"), plain.table("probes.csv"))

        cell_counts = set()
        for step in (0, 6, 12):
            plane = read("vtkXMLPPolyDataReader", run.folder / f"catalyst/plane_{step:06d}.pvtp")
            cell_counts.add(plane.GetNumberOfCells())
            areas, ranks = cell_areas(plane), numpy.array(plane.CellData["rank"])
            self.assertAlmostEqual(areas.sum(), 1)
            red, _, blue = read_pixels(run.folder / f"catalyst/ranks_{step:06d}.png").T
            for rank, is_its_colour in enumerate((red > blue + 100, blue > red + 100)):
                self.assertGreater(is_its_colour.mean(), 0.2)
                self.assertAlmostEqual(is_its_colour.mean(), areas[ranks == rank].sum(), delta=0.03)
        self.assertGreater(len(cell_counts), 1)

        for name, point in PROBES.items():
            distances = numpy.linalg.norm(numpy.array(plane.Points) - point, axis=1)
            self.assertLess(distances.min(), 1e-7)
            probe = run.summary["probes"][name]
            self.assertGreater(numpy.linalg.norm(probe["velocity"]), 1e-3)
            for field in ("velocity", "pressure"):
                numpy.testing.assert_allclose(plane.PointData[field][distances.argmin()],
                                              probe[field], rtol=0, atol=1e-12)

    def test_shipped_scripts_with_an_empty_rank(self):
        settings = {"mesh.box": "{min: [2, 1, 0], max: [4, 2, 1], cells: [16, 8, 8]}",
                    "mesh.block": 8, **scripts(*sorted(SHIPPED.glob("*.py")), every=100)}
        run = self.run_case(CASE, settings=settings, ranks=3, prefix=["xvfb-run", "-a"])
        self.assertRegex(run.process.stderr, r"\Awarning: there are fewer leaves than ranks.*\n\Z")
        for name, least_share in (("slice", 0.4), ("vortices", 0.02)):
            pixels = read_pixels(run.folder / f"catalyst/{name}_000012.png")
            self.assertGreater((numpy.ptp(pixels, axis=1) > 20).mean(), least_share, name)
        plane = read("vtkXMLPPolyDataReader", run.folder / "catalyst/slice_000012.pvtp")
        self.assertAlmostEqual(cell_areas(plane).sum(), 2)
        self.assertEqual(set(plane.PointData.keys()),
                         {"velocity", "pressure", "vorticity", "q_criterion"})
        self.assertEqual(set(plane.CellData.keys()), {"level", "rank"})

    @long_only
    def test_shipped_scripts_show_a_2d_case_whole(self):
        settings = {"mesh.box": "{max: [2, 1], cells: [16, 8]}", "boundaries.ymax.velocity": [1, 0],
                    **ADAPTING, **scripts(*sorted(SHIPPED.glob("*.py")), every=100)}
        run = self.run_case(CASE, settings=settings, ranks=2, prefix=["xvfb-run", "-a"])
        self.assertEqual(run.process.stderr, "")
        for name, least_share in (("slice", 0.4), ("vortices", 0.001)):
            pixels = read_pixels(run.folder / f"catalyst/{name}_000012.png")
            self.assertGreater((numpy.ptp(pixels, axis=1) > 20).mean(), least_share, name)
        plane = read("vtkXMLPPolyDataReader", run.folder / "catalyst/slice_000012.pvtp")
        self.assertEqual(plane.GetNumberOfCells(), run.summary["cells"])
        self.assertAlmostEqual(cell_areas(plane).sum(), 2)

    @long_only
    def test_the_memory_to_expect_includes_paraview(self):
        results = self.run_case(CASE, settings=scripts(self.recorder(), every=12))
        expected = 1e6 * float(re.search(r"Memory +about (\S+) MB", results.process.stdout)[1])
        self.assertAlmostEqual(expected / results.summary["peak_memory_bytes"], 1, delta=0.2)

    @long_only
    def test_slice_along_cell_faces_has_no_holes(self):
        # On this mesh, leaves disagree in the last bit about where the middle is.
        settings = {"mesh.box.cells": [12, 12, 12], "mesh.regions": "[{boundary: ymax, refine: 1}]",
                    "time.end": 0.01, **scripts(SHIPPED / "slice_data.py")}
        run = self.run_case(CASE, settings=settings, ranks=2)
        plane = read("vtkXMLPPolyDataReader", run.folder / "catalyst/slice_000001.pvtp")
        self.assertAlmostEqual(cell_areas(plane).sum(), 1)

    def test_every_node_of_degree_4_arrives_at_its_place(self):
        saver = self.script("saver.py", """\
            import numpy
            from paraview import catalyst, simple
            from vtkmodules.numpy_interface.dataset_adapter import WrapDataObject
            grid = simple.TrivialProducer(registrationName="grid")
            options = catalyst.Options()

            def catalyst_execute(info):
                data = WrapDataObject(grid.GetClientSideObject().GetOutputDataObject(0))
                numpy.savez("seen.npz", points=data.Points, velocity=data.PointData["velocity"],
                            cells=data.GetNumberOfCells())
            """)
        results = self.run_case(POLYNOMIAL, settings={**scripts(saver), "output.format": "none"})
        seen = numpy.load(results.folder / "catalyst/seen.npz")
        x, y, z = seen["points"].T
        self.assertEqual(seen["cells"], 4**3 * results.summary["cells"])
        self.assertAlmostEqual(x[x > 0].min(), (1 - (3 / 7)**0.5) / 4, 10)
        self.assertLess(abs(seen["velocity"][:, 0] - y**4 - z**2).max(), 1e-9)

    def test_triggers_hold_and_the_geometry_stays_between_adaptations(self):
        # The second name is also that of a module which Python has loaded.
        rare = self.recorder("signal", "options.GlobalTrigger.Frequency = 4")
        run = self.run_case(CASE, settings={**ADAPTING, **scripts(self.recorder(), rare)})
        self.assertEqual(self.recorded("signal")[0], [0, 4, 8, 12])
        steps, cells, stamps = self.recorded()
        self.assertEqual(steps, list(range(13)))
        self.assertEqual(cells[1:], run.history["cells"][-12:])
        self.assertGreater(len(set(cells)), 2)
        self.assertTrue(len(set(cells)) <= len(set(stamps)) <= 1 + 12 // 3)

    @long_only
    def test_arrays_that_a_script_keeps_stay_as_they_were(self):
        script = self.script("keeper.py", """\
            import numpy
            from paraview import simple
            from vtkmodules.numpy_interface.dataset_adapter import WrapDataObject
            grid = simple.TrivialProducer(registrationName="grid")
            kept, at_the_time = [], []

            def catalyst_execute(info):
                data = WrapDataObject(grid.GetClientSideObject().GetOutputDataObject(0))
                if info.timestep % 2:
                    kept.append(data.PointData["pressure"])
                    at_the_time.append(float(numpy.abs(kept[-1]).sum()))

            def catalyst_finalize():
                numpy.savetxt("sums.txt", [at_the_time, [numpy.abs(old).sum() for old in kept]])
            """)
        run = self.run_case(CASE, settings={**ADAPTING, **scripts(script)})
        at_the_time, at_the_end = numpy.loadtxt(run.folder / "catalyst/sums.txt").tolist()
        self.assertEqual(len(set(at_the_time)), 6)
        self.assertEqual(at_the_end, at_the_time)

    def test_signals_stop_the_run_and_the_script_continues_after_the_restart(self):
        script = self.recorder(extra="""\
            import os, signal, time
            signal.signal(signal.SIGUSR1, signal.SIG_DFL)
            record = catalyst_execute

            def catalyst_execute(info):
                record(info)
                while os.path.exists(f"../../hold-{info.timestep}"):
                    open(f"../../held-{info.timestep}", "w").close()
                    time.sleep(0.01)
            """)
        case = self.write("test.yaml", CASE)
        arguments = ["run", case, "--output", "out", "--restart",
                     *set_options({**ADAPTING, **scripts(script, every=2)})]
        for step, number in ((4, signal.SIGTERM), (8, signal.SIGUSR1)):
            hold = self.write(f"hold-{step}", "")
            process = self.start(*arguments, ranks=2)
            self.wait_until((self.folder / f"held-{step}").exists, process)
            os.kill(rank_ids(process)[-1], number)
            hold.unlink()
            self.finish(process, STOPPED)
            self.assertIn(Results(self.folder / "out").summary["steps"], (step, step + 1))
        self.octaflow(*arguments, ranks=2)
        self.assertEqual(self.recorded()[0], [0, 2, 4, 6, 8, 10, 12])
        plain = self.run_case(case, settings=ADAPTING, output="plain", ranks=2)
        numpy.testing.assert_allclose(Results(self.folder / "out").history["kinetic_energy"],
                                      plain.history["kinetic_energy"], rtol=1e-12)


if __name__ == "__main__":
    require_plugin()
    unittest.main()
