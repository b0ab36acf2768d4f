"""The two ways in which the program reaches a user: the tarball and a git clone."""

import os
import shutil
import subprocess
import unittest
from pathlib import Path

from program import OCTAFLOW, SOURCE, ProgramTest, Results

BUILD = Path(OCTAFLOW).parent
JOBS = f"-j{os.cpu_count()}"
FROM_MAKE = "MAKEFLAGS", "MFLAGS", "TESTS", "TEST_LOGS", "TEST_SUITE_LOG"


class ReleaseTest(ProgramTest):
    def call(self, *command, cwd, **variables):
        environment = {name: value for name, value in os.environ.items() if name not in FROM_MAKE}
        subprocess.run(command, cwd=cwd, env={**environment, **variables}, check=True)

    def install_and_run(self, source, **variables):
        prefix = self.folder / "prefix"
        self.call("./configure", "-q", "--enable-werror", f"--prefix={prefix}", cwd=source,
                  **variables)
        self.call("make", "-s", JOBS, "install", cwd=source, **variables)
        shutil.rmtree(source)
        self.call("bash", "-ec", "octaflow new pipe && octaflow check pipe.yaml\n"
                  "octaflow new cavity && mpirun -n 2 octaflow run cavity.yaml --set time.end=0.1",
                  cwd=self.folder, PATH=f"{prefix}/bin:{os.environ['PATH']}")
        self.assertEqual(Results(self.folder / "cavity.out").summary["status"], "finished")

    def test_distcheck(self):
        self.call("make", "-s", JOBS, "distcheck", cwd=BUILD)

    def test_the_tarball_with_clang(self):
        self.call("make", "-s", "dist", cwd=BUILD)
        shutil.unpack_archive(max(BUILD.glob("octaflow-*.tar.gz")), self.folder)
        self.install_and_run(next(self.folder.glob("octaflow-*")), OMPI_CC="clang")

    @unittest.skipUnless((SOURCE / ".git").exists(), "the source is not a git checkout")
    def test_a_fresh_clone_with_gcc(self):
        self.call("git", "clone", "-q", SOURCE, "clone", cwd=self.folder)
        self.call("autoreconf", "-i", cwd=self.folder / "clone")
        self.install_and_run(self.folder / "clone", OMPI_CC="gcc")


if __name__ == "__main__":
    unittest.main()
