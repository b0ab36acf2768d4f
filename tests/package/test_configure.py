"""configure and quickstart on machines that differ from this one."""

import os
import shutil
import subprocess
import unittest
from pathlib import Path

from program import SOURCE, ProgramTest, long_only


class ConfigureTest(ProgramTest):
    def configure(self, *options):
        source = self.folder / "source"
        shutil.copytree(SOURCE / "build-aux", source / "build-aux")
        for name in "configure", "Makefile.in", "config.h.in":
            shutil.copy(SOURCE / name, source)
        self.write("source/src/cli/main.c", "")
        return subprocess.run(["./configure", "--without-paraview", "--with-simd=portable",
                               "--disable-dependency-tracking", *options],
                              cwd=source, capture_output=True, text=True)

    def test_all_missing_libraries_are_named_with_their_packages(self):
        empty = self.folder / "empty"
        result = self.configure(f"PETSC_DIR={empty}", f"--with-p4est={empty}",
                                f"--with-hdf5={empty}", "YAML_LIBS=-lno_such_library")
        self.assertNotEqual(result.returncode, 0)
        for package in "libpetsc-real-dev", "libp4est-dev", "libhdf5-openmpi-dev", "libyaml-dev":
            self.assertIn(package, result.stderr)
        self.assertIn(str(empty), result.stderr)
        self.assertNotIn("jansson", result.stderr)

    def test_libraries_under_a_prefix_are_used(self):
        def ask(*command):
            return subprocess.check_output(command, text=True).strip()

        library = ask("mpicc", "-print-file-name=libp4est.so")
        if not os.path.isabs(library) or subprocess.call(["pkg-config", "--exists", "PETSc"]):
            self.skipTest("the system has no p4est and PETSc to lay out under a prefix")
        p4est, petsc = self.folder / "p4est", self.folder / "petsc"
        (p4est / "lib64").mkdir(parents=True)
        (p4est / "lib64/libp4est.so").symlink_to(library)
        self.write("petsc/fast/lib/pkgconfig/petsc.pc",
                   "Name: PETSc\nDescription: the system's\nVersion: 3.18\n"
                   f"Cflags: -DFROM_PETSC_ARCH {ask('pkg-config', '--cflags', 'PETSc')}\n"
                   f"Libs: {ask('pkg-config', '--libs', 'PETSc')}\n")
        result = self.configure(f"--with-p4est={p4est}", f"PETSC_DIR={petsc}", "PETSC_ARCH=fast")
        self.assertEqual(result.returncode, 0, result.stderr)
        makefile = (self.folder / "source/Makefile").read_text()
        for flag in f"-Wl,-rpath,{p4est}/lib64", f"-isystem {p4est}/include", "-DFROM_PETSC_ARCH":
            self.assertIn(flag, makefile)

    @long_only
    def test_fast_math_is_undone(self):
        result = self.configure("CFLAGS=-Ofast")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.write("source/nan.c", "#include <math.h>\nint main(int count, char **words) "
                                   "{ return isfinite((count - 1.0) / !words) != 0; }")
        source = self.folder / "source"
        make = ["make", "-o", "Makefile", "-o", "config.h"]  # the copy cannot renew itself
        subprocess.run([*make, "nan.o"], cwd=source, check=True)
        subprocess.run(["mpicc", "source/nan.o", "-o", "nan"], cwd=self.folder, check=True)
        self.assertEqual(subprocess.call(self.folder / "nan"), 0)

        shutil.copytree(SOURCE / "src", source / "src", dirs_exist_ok=True)
        refusal = subprocess.run([*make, "CFLAGS=-ffast-math", "src/flow/control/blow_up.o"],
                                 cwd=source, capture_output=True, text=True)
        self.assertIn("remove the tests that find a diverged flow", refusal.stderr)

    @long_only
    def test_a_paraview_built_in_kits_is_found(self):
        """Each kit is a linker script that lists some of the system's ParaView's libraries."""
        headers = [*Path("/usr/include").glob("paraview-*/vtkCPPythonScriptV2Helper.h")]
        if not headers:
            self.skipTest("needs the package paraview-dev")
        include, prefix = headers[0].parent, self.folder / "paraview"
        suffix = f"-pv{include.name.partition('-')[2]}.so"
        (prefix / "include").mkdir(parents=True)
        (prefix / "include" / include.name).symlink_to(include)
        for kit, modules in [("PVClientKit", "PV*Catalyst"), ("PVServerManagerKit", "Remoting*"),
                             ("PVCoreKit", "PVVTKExtensionsCore"), ("Common", "Common*"),
                             ("Parallel", "Parallel*"), ("Wrapping", "WrappingPythonCore*"),
                             ("PythonInterpreter", "PythonInterpreter"), ("sys", "sys")]:
            members = " ".join(map(str, Path("/usr/lib").glob(f"*/libvtk{modules}{suffix}")))
            self.write(f"paraview/lib64/libvtk{kit}{suffix}", f"INPUT({members})\n")
        result = self.configure(f"--with-paraview={prefix}")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertRegex((self.folder / "source/Makefile").read_text(),
                         "PARAVIEW_LIBS = .*-lvtkCommon-pv.*-lvtkPVClientKit")


class QuickstartTest(ProgramTest):
    """quickstart sees only the tools that a test makes up, and runs as a user who is not root."""

    def quickstart(self, **tools):
        shutil.copy(SOURCE / "quickstart", self.folder)
        for name, script in tools.items():
            self.write(f"bin/{name.replace('_', '-')}", f"#!/bin/sh\n{script}\n").chmod(0o755)
        (self.folder / "bin").mkdir(exist_ok=True)
        for name in "cat", "dirname":
            (self.folder / "bin" / name).symlink_to(shutil.which(name))
        self.folder.chmod(0o755)
        result = subprocess.run([shutil.which("bash"), "quickstart", "build"], cwd=self.folder,
                                env={"PATH": str(self.folder / "bin")}, capture_output=True,
                                text=True, user="nobody" if os.geteuid() == 0 else None)
        self.assertEqual(result.returncode, 1, result.stderr)
        return result.stderr

    LACKS_P4EST = '[ "$4" = libp4est-dev ] || echo installed'

    def test_another_distribution_is_told_what_to_install(self):
        self.assertRegex(self.quickstart(), "(?s)no apt-get.*PETSc, p4est.*doc/install.md")

    def test_a_user_without_sudo_gets_the_command_for_the_administrator(self):
        self.assertIn("apt-get install libp4est-dev\n",
                      self.quickstart(apt_get="exit 99", dpkg_query=self.LACKS_P4EST))

    def test_a_user_with_sudo_installs_only_what_is_missing(self):
        self.assertRegex(
            self.quickstart(apt_get="exit 99", dpkg_query=self.LACKS_P4EST, sudo='echo "$*" >&2'),
            "apt-get install .*recommends libp4est-dev\n")


if __name__ == "__main__":
    unittest.main()
