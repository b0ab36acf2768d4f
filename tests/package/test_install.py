"""An installed copy, and every case that it ships."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import program
from program import BAD_INPUT, CANNOT_WRITE, SOURCE, ProgramTest, Results, set_options

BUILD = Path(program.OCTAFLOW).parent
THREE_STEPS = set_options({"time.step": 1e-5, "time.end": 3e-5, "output.format": "none"})


def setUpModule():
    """Installs, and then moves the installation, so that no path from configure leads to it."""
    scratch = tempfile.TemporaryDirectory(prefix="octaflow-install-")
    unittest.addModuleCleanup(scratch.cleanup)
    stage, prefix = Path(scratch.name, "stage"), Path(scratch.name, "new place")
    subprocess.run(["make", "-s", "-C", BUILD, "install", f"DESTDIR={stage}"], check=True,
                   env={**os.environ, "MAKEFLAGS": ""}, stdout=subprocess.DEVNULL)
    next(stage.glob("**/bin/octaflow")).parents[1].rename(prefix)
    program.OCTAFLOW = str(prefix / "bin/octaflow")
    InstallTest.prefix = prefix


class InstallTest(ProgramTest):
    prefix: Path

    def test_the_manual_and_the_completion_are_installed(self):
        for name in ("man/man1/octaflow.1", "bash-completion/completions/octaflow",
                     *(f"doc/octaflow/doc/{page.name}" for page in SOURCE.glob("doc/*.md"))):
            self.assertTrue((self.prefix / "share" / name).is_file(), name)

    def test_new_lists_the_installed_cases_and_templates(self):
        own = self.prefix / "share/octaflow/cases/own.yaml"
        own.write_text(f"# A {'long ' * 18}case of\n# this site. More.\nmesh:\n")
        self.addCleanup(own.unlink)
        listing = self.octaflow("new").stdout
        self.assertRegex(listing, r"\n  own +A (long ){18}case of this site.\n")
        for path in (*SOURCE.glob("cases/*.yaml"), *SOURCE.glob("jobs/*.sbatch")):
            self.assertRegex(listing, rf"\n  {path.stem} +\w")

    def test_every_case_is_complete_in_a_new_folder(self):
        names = sorted(path.stem for path in SOURCE.glob("cases/*.yaml"))
        self.assertIn("pipe", names)
        for name in names:
            with self.subTest(name):
                self.octaflow("new", name, f"my runs/{name}")
                self.octaflow("check", f"my runs/{name}/{name}.yaml", "--set", "mesh.refine=0")

    def test_the_first_run(self):
        self.octaflow("new", "cavity")
        self.octaflow("run", "cavity.yaml", *THREE_STEPS, ranks=2)
        summary = Results(self.folder / "cavity.out").summary
        self.assertEqual((summary["status"], summary["steps"]), ("finished", 3))

    def test_a_template_comes_with_its_scripts_and_the_plug_in_is_found(self):
        self.octaflow("new", "insitu")
        self.assertIn('scripts="slice.py, vortices.py"',
                      (self.folder / "insitu.sbatch").read_text())
        if not (BUILD / "octaflow-catalyst.so").exists():
            self.skipTest("this build has no Catalyst plug-in")
        self.octaflow("new", "cavity")
        self.octaflow("run", "cavity.yaml", *THREE_STEPS, *set_options(
            {"mesh.box.cells": "[8, 8, 8]", "catalyst.scripts": "slice_data.py"}))
        self.assertTrue(any((self.folder / "cavity.out/catalyst").iterdir()))

    def test_new_overwrites_nothing(self):
        self.octaflow("new", "cavity")
        self.octaflow("new", "cavity.yaml")
        self.write("cavity.yaml", "mine")
        self.assertIn("cavity.yaml exists", self.octaflow("new", "cavity", status=BAD_INPUT).stderr)
        self.assertEqual((self.folder / "cavity.yaml").read_text(), "mine")

    def test_new_names_its_mistakes(self):
        self.assertIn("did you mean 'cavity'",
                      self.octaflow("new", "cavty", status=BAD_INPUT).stderr)
        self.write("file", "")
        self.assertIn("file/below",
                      self.octaflow("new", "cavity", "file/below", status=CANNOT_WRITE).stderr)


if __name__ == "__main__":
    unittest.main()
