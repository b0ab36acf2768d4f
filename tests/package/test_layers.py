"""The check of the folders' order that `make lint` runs."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from program import SOURCE

SOUND = {
    "base/log.h": "void log_line(void);\n",
    "base/log.c": '#include "base/log.h"\nvoid log_line(void) {\n}\n',
    "formats/steps.h": "void first(void);\nvoid second(void);\n",
    "formats/first.c": '#include "formats/steps.h"\nvoid first(void) {\n  second();\n}\n',
    "formats/gmsh/second.c": '#include "base/log.h"\n#include "formats/steps.h"\n'
                             "void second(void) {\n  log_line(); /* first(), sc_init() */\n}\n",
    "forest/forest.h": "#include <p8est.h>\n"}


class LayersTest(unittest.TestCase):
    def check(self, changes):
        with tempfile.TemporaryDirectory() as folder:
            for name, text in {**SOUND, **changes}.items():
                Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
                Path(folder, name).write_text(text)
            process = subprocess.run([sys.executable, SOURCE / ".ci/layers", folder],
                                     capture_output=True, text=True)
        self.assertEqual((process.returncode, process.stderr), (int(bool(process.stdout)), ""))
        return process.stdout

    def test_sound_code_passes(self):
        self.assertEqual(self.check({}), "")

    def test_an_include_against_the_order_fails(self):
        for header in "forest/forest.h", "../../forest/forest.h":
            self.assertEqual(self.check({"formats/gmsh/a.c": f'#include "{header}"\n'}),
                             "formats/gmsh/a.c includes forest/forest.h, "
                             "but forest/ comes after formats/\n")

    def test_an_unlisted_folder_fails(self):
        self.assertIn("misc/a.c is in none of the folders", self.check({"misc/a.c": ""}))

    def test_a_circle_of_includes_fails(self):
        self.assertEqual(self.check({"base/a.c": '#include "base/b.h"\n', "base/a.h": "",
                                     "base/b.h": '#include "base/a.h"\n'}),
                         "a circle: base/a.c includes base/b.h; base/b.h includes base/a.h\n")

    def test_a_circle_behind_a_shared_header_fails(self):
        second = '#include "formats/steps.h"\nvoid second(void) {\n  first();\n}\n'
        self.assertEqual(self.check({"formats/gmsh/second.c": second}),
                         "a circle: formats/first.c uses second of formats/gmsh/second.c; "
                         "formats/gmsh/second.c uses first of formats/first.c\n")

    def test_p4est_outside_the_forest_fails(self):
        for text in "#include <sc.h>\n", '#include "forest/forest.h"\nint n = P8EST_CHILDREN;\n':
            self.assertIn("but p4est belongs in forest/", self.check({"fem/a.c": text}))


if __name__ == "__main__":
    unittest.main()
