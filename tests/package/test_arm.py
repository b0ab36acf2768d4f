"""Builds the solver for 64-bit ARM, and runs the suites of its kernels under emulation."""

import os
import re
import shutil
import subprocess
import sys
import unittest
from pathlib import Path

from program import SOURCE, ProgramTest

TRIPLE = "aarch64-linux-gnu"
SUITES = ["tests/fem/operators.check", "tests/fem/graded.check", "tests/fem/spectral/kernels.check"]
KERNELS = ["kernels/box_kernels", "kernels/curved_kernels", "graded/graded_kernels",
           "spectral/spectral_box", "spectral/spectral_curved"]


class Arm(ProgramTest):
    def command(self, *words, env=None):
        result = subprocess.run(words, cwd=self.folder, env={**os.environ, **(env or {})},
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        self.assertEqual(result.returncode, 0, result.stdout[-6000:])
        return result.stdout

    def build(self, root, libraries):
        folder = libraries[0]
        petsc, = root.glob("usr/lib/petscdir/*/*-real")
        for name in "build-aux", "src", "tests":
            shutil.copytree(SOURCE / name, self.folder / name)
        for name in "configure", "Makefile.in", "config.h.in":
            shutil.copy(SOURCE / name, self.folder)
        report = self.command(
            "./configure", f"--host={TRIPLE}", "--enable-werror", "--without-paraview",
            "--disable-dependency-tracking", f"CC={TRIPLE}-gcc --sysroot={root}", "CFLAGS=-O2",
            "PKG_CONFIG=false", f"CPPFLAGS=-isystem {folder}/openmpi/include",
            f"LDFLAGS=-L{folder} -Wl,-rpath-link,{':'.join(map(str, libraries))}",
            f"LIBS=-L{folder}/openmpi/lib -lmpi", f"--with-hdf5={folder}/hdf5/openmpi",
            f"PETSC_CFLAGS=-I{petsc}/include", f"PETSC_LIBS=-L{petsc}/lib -lpetsc_real",
            "CHECK_CFLAGS=-pthread", "CHECK_LIBS=-lcheck_pic -lsubunit -pthread")
        self.assertIn("vector instruction set... portable", report)
        # The copy cannot renew its Makefile, and these suites need no 2D solver.
        self.command("make", "-o", "Makefile", "-o", "config.h", *SUITES)

    def test_the_kernels_are_vector_code_and_correct(self):
        root = Path(os.environ["OCTAFLOW_ARM_LIBRARIES"]).resolve()
        libraries = [root / f"usr/lib/{TRIPLE}/{name}" for name in ("", "blas", "lapack")]
        libraries.append(root / f"lib/{TRIPLE}")
        self.build(root, libraries)
        for name in KERNELS:
            code = self.command(f"{TRIPLE}-objdump", "--disassemble", f"src/fem/{name}.o")
            vector = len(re.findall(r"\sf(?:mla|mls|mul|add|sub)\sv\d+\.(?:2d|2s|4s)", code))
            scalar = len(re.findall(r"\sfn?(?:madd|msub|mul|add|sub)\s[ds]\d", code))
            print(f"{name}: {vector} vector and {scalar} scalar instructions of arithmetic")
            self.assertGreater(vector, 4 * scalar, name)
        for suite in SUITES:
            report = self.command(
                "qemu-aarch64", "-L", root, "-U", "OCTAFLOW_LONG", "-E",
                f"LD_LIBRARY_PATH={':'.join(map(str, libraries))}", suite,
                env={**self.lone_rank, "CK_EXCLUDE_TAGS": "large"})
            print(report)
            self.assertRegex(report, r"100%: Checks: [1-9]")


if __name__ == "__main__":
    if not (shutil.which(f"{TRIPLE}-gcc") and shutil.which("qemu-aarch64")
            and os.environ.get("OCTAFLOW_ARM_LIBRARIES")):
        print(f"skipped: needs the packages gcc-{TRIPLE} and qemu-user, and in "
              "OCTAFLOW_ARM_LIBRARIES a folder from tests/package/fetch-arm-libraries")
        sys.exit(77)
    unittest.main()
