"""What the tests of Catalyst share."""

import os
import sys
import textwrap
from pathlib import Path

from program import OCTAFLOW, SOURCE, ProgramTest

PLUGIN = Path(OCTAFLOW).with_name("octaflow-catalyst.so")
SHIPPED = SOURCE / "cases/catalyst"

CASE = """\
mesh:
  box: {min: [0, 0, 0], max: [1, 1, 1], cells: [8, 8, 8]}
  block: 2
fluid: {viscosity: 0.01}
boundaries:
  ymax: {type: velocity, velocity: [1, 0, 0.3]}
  default: {type: wall}
time: {end: 0.12, step: 0.01}
output: {format: none}
"""

# The refined region moves with the time, and so does the boundary between the ranks.
ADAPTING = {"adapt": "{every: 3, max_refine: 1, indicator: 'x + y < 0.5 + 8*t'}"}


def skip(reason):
    print(f"skipped: {reason}")
    sys.exit(77)


def require_plugin():
    if not PLUGIN.exists():
        skip("configure did not find ParaView")
    os.environ.pop("DISPLAY", None)
    os.environ["LP_NUM_THREADS"] = "1"


def scripts(*paths, every=1):
    return {"catalyst.scripts": f"[{', '.join(map(str, paths))}]", "catalyst.every": every}


class CatalystTest(ProgramTest):
    def script(self, name, text):
        return self.write(name, textwrap.dedent(text))

    def recorder(self, name="recorder", extra=""):
        """A script whose first rank appends a line to NAME.txt at each step that it sees."""
        return self.write(f"{name}.py", textwrap.dedent(f"""\
            from mpi4py import MPI
            from paraview import catalyst, simple
            grid = simple.TrivialProducer(registrationName="grid")
            options = catalyst.Options()

            def catalyst_execute(info):
                data = grid.GetClientSideObject().GetOutputDataObject(0)
                cells = MPI.COMM_WORLD.allreduce(data.GetNumberOfCells())
                if MPI.COMM_WORLD.rank == 0:
                    with open("{name}.txt", "a") as file:
                        print(info.timestep, cells, data.GetCells().GetMTime(), file=file)
            """) + textwrap.dedent(extra))

    def recorded(self, name="recorder"):
        """The steps, the cell counts and the stamps of the geometry that a recorder saw."""
        lines = (self.folder / f"out/catalyst/{name}.txt").read_text().splitlines()
        return [list(map(int, column)) for column in zip(*map(str.split, lines))]
