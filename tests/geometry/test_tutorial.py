"""The tutorial's own files lead to the published drag coefficient."""

import re
import shutil
import subprocess
import unittest

from program import SOURCE, ProgramTest

DRAG_COEFFICIENT = 5.5795  # Nabh 1998


class Tutorial(ProgramTest):
    @unittest.skipUnless(shutil.which("gmsh"), "Gmsh is not installed")
    def test_drag(self):
        page = (SOURCE / "doc/tutorial.md").read_text(encoding="utf-8")
        source, case = (self.write(f"channel.{kind}", re.search(f"```{kind}\n([^`]*)", page)[1])
                        for kind in ("geo", "yaml"))
        subprocess.run(["gmsh", "-2", source], check=True, capture_output=True)
        summary = self.run_case(case).summary
        force = summary["forces"]["cylinder"]["force"][0]
        drag = 2 * force / (0.2**2 * 0.1)
        self.assertAlmostEqual(drag / DRAG_COEFFICIENT, 1, delta=0.001)


if __name__ == "__main__":
    unittest.main()
