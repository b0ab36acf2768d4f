"""What the program does before and around a command: help, options, versions, the processor."""

import re
import shlex
import subprocess
import unittest

from program import BAD_INPUT, OCTAFLOW, SOURCE, ProgramTest


def listed(text):
    """The first words of a help text's indented lines."""
    return [word for word in re.findall(r"^  ([-\w]+)(?: |$)", text, re.M) if word != "octaflow"]


class CommandLineTest(ProgramTest):
    def commands(self):
        commands = listed(self.octaflow("--help").stdout)
        self.assertIn("new", commands)
        return commands

    def test_each_command_has_help_and_stands_in_the_man_page(self):
        page = subprocess.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=200n",
                               SOURCE / "doc/octaflow.1"], capture_output=True, text=True)
        self.assertEqual((page.returncode, page.stderr), (0, ""))
        documented = dict(re.findall(r"^   (\S+)\n((?:       .*\n|\n)+)", page.stdout, re.M))
        self.assertLessEqual(set(self.commands()), set(documented))
        for command in self.commands():
            text = self.octaflow(command, "--help").stdout
            self.assertIn(f"octaflow {command}", text)
            for option in set(listed(text.partition("Options:")[2])) - {"--help"}:
                self.assertIn(option, documented[command], command)

    def test_mistakes_get_one_message(self):
        for arguments, message in [
                (["nwe"], "did you mean 'new'"),
                (["frobnicate"], "octaflow --help"),
                (["cavity.yaml"], "octaflow run cavity.yaml"),
                (["new", "--hlep"], "did you mean --help"),
                (["new", "-ksp_view"], "after a lone --"),
                (["mesh", "a.msh", "--js"], "unknown option --js"),
                (["mesh", "--json=yes", "a.msh"], "--json takes no value"),
                (["run", "a.yaml", "--output"], "--output needs a value"),
                (["run", "--output", "--overwrite", "a.yaml"], "--output needs a value"),
                (["new", "a", "b", "c"], "unexpected argument 'c'")]:
            with self.subTest(arguments):
                self.assertIn(message, self.octaflow(*arguments, status=BAD_INPUT).stderr)
        self.assertEqual(self.octaflow("nwe", ranks=2, status=BAD_INPUT).stderr.count("nwe"), 1)
        self.assertIn("Usage", self.octaflow(status=BAD_INPUT).stdout)

    def test_petsc_sees_only_what_follows_the_dashes(self):
        case = ("mesh: {box: {cells: [4, 4, 4], periodic: [x, y, z]}}\nfluid: {viscosity: 1}\n"
                "initial: {velocity: [sin(2*pi*x), 0, 0]}\ntime: {end: 1e-4}\n")
        self.write(".petscrc", "-pressure_ksp_type nonsense\n")
        process = self.run_case(case, "--", "-pressure_ksp_view", "-pressure_ksp_typo").process
        self.assertIn("KSP Object: (pressure_)", process.stdout)
        self.assertEqual(process.stderr,
                         "warning: PETSc did not use the option -pressure_ksp_typo\n")
        for option in "-pressure_ksp_type", "-pressure_ksp_rtol":
            message = self.run_case(case, "--overwrite", "--", option, "nonsense", ranks=2,
                                    status=BAD_INPUT).process.stderr
            self.assertEqual(message.count("nonsense"), 1, message)
            self.assertNotIn("PETSC ERROR", message)

    def test_a_ksp_option_reaches_solves_of_one_iteration(self):
        run = self.run_case(SOURCE / "tests/bench/yardstick.yaml", "--",
                            "-pressure_ksp_converged_reason",
                            settings={"constants.n": 16, "constants.steps": 40})
        self.assertEqual(list(run.history["pressure_iterations"][-10:]), [1] * 10)
        self.assertGreaterEqual(run.process.stdout.count("solve converged"), 40)

    def test_version_names_the_libraries(self):
        text = self.octaflow("--version", ranks=2).stdout
        self.assertEqual(len(re.findall(r"^octaflow \d+\.\d+", text, re.M)), 1)
        self.assertRegex(text, "instruction set: (avx512|avx2|portable)\n")
        for library in "MPI", "PETSc", "p4est", "HDF5", "libyaml", "muparser", "Jansson":
            self.assertRegex(text, rf"{library}: .*\d\.\d")

    def test_an_older_processor_is_refused_with_the_remedy(self):
        built_for = re.search(r"instruction set: (\w+)", self.octaflow("--version").stdout)[1]
        if built_for == "portable":
            self.skipTest("this build runs on any processor")
        processors = {"Nehalem": "portable"}
        if built_for == "avx512":
            processors["Haswell"] = "avx2"
        for processor, remedy in processors.items():
            result = self.octaflow("--version", prefix=["qemu-x86_64", "-cpu", processor],
                                   status=BAD_INPUT)
            self.assertIn(f"--with-simd={remedy}", result.stderr)

    def complete(self, *words):
        words = [OCTAFLOW, *words]
        script = (f". {shlex.quote(str(SOURCE / 'src/cli/completion/octaflow'))}\n"
                  f"COMP_WORDS=({shlex.join(words)}) COMP_CWORD={len(words) - 1}\n"
                  f"_octaflow {shlex.join([words[0], words[-1], words[-2]])}\n"
                  'printf "%s\\n" "${COMPREPLY[@]}"')
        return sorted(subprocess.check_output(["bash", "-c", script], cwd=self.folder,
                                              text=True).splitlines())

    def test_bash_completes_commands_options_and_files(self):
        for name in "my case.yaml", "my mesh.MSH", "my notes.txt":
            self.write(name, "")
        self.assertEqual(self.complete(""), sorted(self.commands() + ["--help"]))
        self.assertEqual(self.complete("new", "--h"), ["--help"])
        self.assertEqual(self.complete("run", "my"), ["my case.yaml"])
        self.assertEqual(self.complete("mesh", ""), ["my mesh.MSH"])


if __name__ == "__main__":
    unittest.main()
