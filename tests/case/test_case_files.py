"""Case files through the whole program: as people save them, and with their mistakes."""

import os
import resource
import subprocess
import unittest

from program import BAD_INPUT, ProgramTest

CLEAN = """\
mesh:
  box: {cells: [8, 8, 8]}
fluid:
  viscosity: 0.001
boundaries:
  entrée: {type: velocity, velocity: [0.5, 0, 0], where: y > 0.999}
  default: {type: wall}
time: {end: 0.02, step: 0.01}
output: {format: none}
"""

RESPELT = """\
---

# Température: 20 °C
MESH:
    Box: {Cells: [2^3, 2**3, 8.]}   \t

Fluid:
    Viscosity:\t1.d-3
Boundaries:
    'entrée': {Type: Velocity, Velocity: [.5, 0, 0,], Where: "y > 999E-3"}
    Default: {Type: WALL}
Time: {End: 2E-2, Step: "0.01"}
Output: {Format: None}"""


class CaseFileTest(ProgramTest):
    def history(self, name, content, **options):
        path = self.write(name, content)
        self.octaflow("run", name, **options)
        return (path.with_suffix(".out") / "history.csv").read_text()

    def comma_locale(self):
        subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", self.folder / "de_DE"],
                       check=True)
        environment = {"LOCPATH": str(self.folder), "LC_ALL": "de_DE"}
        self.assertEqual(subprocess.check_output(["locale", "decimal_point"], text=True,
                                                 env={**os.environ, **environment}), ",\n")
        return environment

    def test_every_form_gives_the_clean_result(self):
        clean = self.history("clean.yaml", CLEAN)
        self.assertEqual(clean.splitlines()[-1].split(",")[:2], ["2", "0.02"])
        windows = RESPELT.replace("\n", "\r\n")
        for name, content in {"mark.yml": windows.encode("utf-8-sig"),
                              "wide.YAML": windows.encode("utf-16"),
                              "mes cas/été 1.yaml": RESPELT.encode("latin-1")}.items():
            with self.subTest(name):
                self.assertEqual(self.history(name, content), clean)
        self.assertEqual(self.history("german.yaml", CLEAN, env=self.comma_locale()), clean)

    def test_the_written_case_runs_to_the_same_result(self):
        first = self.run_case(CLEAN, settings={"fluid.viscosity": 0.5}, output="first")
        second = self.run_case(first.folder / "case.yaml", output="second")
        self.assertEqual(first.history, second.history)
        self.assertNotEqual(first.history, self.run_case(CLEAN, output="third").history)

    def refusal(self, text, **options):
        self.write("bad.yaml", text)
        message = self.octaflow("run", "bad.yaml", status=BAD_INPUT, **options).stderr
        self.assertEqual(message.count("error: "), 1, message)
        self.assertNotIn("PETSC ERROR", message)
        return message

    def test_all_mistakes_come_in_one_message_on_any_ranks(self):
        text = (CLEAN.replace("viscosity", "viscosty").replace("[8, 8, 8]", "8")
                .replace("y > 0.999", "y >"))
        for ranks in 1, 3:
            message = self.refusal(text, ranks=ranks)
            for part in ("bad.yaml:2: mesh.box.cells: expected a list",
                         "bad.yaml:4: fluid.viscosty: unknown key; did you mean 'viscosity'?",
                         'bad.yaml:6: boundaries.entrée.where: in "y >"'):
                self.assertEqual(message.count(part), 1, message)
        self.assertEqual(os.listdir(self.folder), ["bad.yaml"])

    def test_a_boundary_without_a_condition(self):
        self.assertRegex(self.refusal(CLEAN.replace("default", "xmin"), ranks=2),
                         "bad.yaml:5: boundaries: .*xmax")

    def test_a_misspelt_boundary(self):
        self.assertRegex(self.refusal(CLEAN + "monitors: {forces: [xmn]}\n"),
                         r"bad.yaml:10: monitors.forces\[0\]: .*mean .?xmin")

    def test_a_value_that_is_not_finite_on_one_rank(self):
        text = CLEAN + "initial: {pressure: 1/(3 - x - y - z)}\n"
        self.assertRegex(self.refusal(text, ranks=2),
                         r"bad.yaml:10: initial.pressure: .*not finite.*\(1, 1, 1\)")

    def test_a_missing_file(self):
        message = self.octaflow("run", "none.yaml", ranks=2, status=BAD_INPUT).stderr
        self.assertEqual(message.count("none.yaml: cannot open"), 1)

    def test_huge_input_is_refused_under_a_memory_cap(self):
        def cap_memory():
            resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))

        laughs = "a0: &a0 [0]\n" + "".join(
            f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 10}]\n" for i in range(12))
        for text, cause in [(laughs, "16 MiB"), ("#" * (2 << 20), "1 MiB"),
                            (CLEAN.replace("8, 8, 8", "1e6, 1e6, 1e6"), "1e+18 cells")]:
            self.assertIn(cause, self.refusal(text, preexec_fn=cap_memory))


if __name__ == "__main__":
    unittest.main()
