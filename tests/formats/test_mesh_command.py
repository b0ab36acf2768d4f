"""octaflow mesh, on files from the specification, from Gmsh and from other projects."""

import itertools
import json
import math
import re
import shutil
import struct
import subprocess
import unittest

import samples
from msh_writer import FORMS, Writer, channel
from program import BAD_INPUT, SOURCE, ProgramTest

needs_gmsh = unittest.skipUnless(shutil.which("gmsh"), "Gmsh is not installed")

# Bent, so that any two nodes mixed up would change the volume or tangle a cell.
BEND = """
Point(1) = {1, 0, 0};
Extrude {1, 0, 0} { Point{1}; Layers{2}; }
Extrude {0, 0, 1} { Curve{1}; Layers{2}; Recombine; }
out[] = Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 2} { Surface{5}; Layers{4}; Recombine; };
Physical Surface("start") = {5};
Physical Surface("ends") = {5, out[0]};
Physical Volume("fluid") = {1};
Physical Volume("again") = {1};
"""

SQUARE = """
Point(1) = {0, 0, 0};
Extrude {0, 0, 0.3} { Point{1}; Layers{1}; }
Extrude {0, 0.6, 0} { Curve{1}; Layers{2}; %s }
"""


def face_counts(groups):
    return {name: group["faces"] for name, group in groups.items()}


class MeshCommand(ProgramTest):
    def describe(self, path, **options):
        return json.loads(self.octaflow("mesh", path, "--json", **options).stdout)

    def refusal(self, path, **options):
        return self.octaflow("mesh", path, status=BAD_INPUT, **options).stderr

    def gmsh(self, source, name, *options):
        path = self.write("source.geo", source + "\n") if isinstance(source, str) else source
        subprocess.run(["gmsh", "-3", path, "-o", self.folder / name, *options], check=True,
                       capture_output=True)
        return name

    def check_channel(self, mesh, wall="front wall"):
        self.assertEqual((mesh["cells"], mesh["boxes"]), (6, 6))
        self.assertAlmostEqual(mesh["volume"], 1.5, 13)
        self.assertEqual(face_counts(mesh["boundaries"]), {"floor": 3, wall: 6, "unnamed": 9})
        self.assertEqual(face_counts(mesh["periodic"]), {"left": 2, "right": 2})
        self.assertAlmostEqual(mesh["boundaries"][wall]["area"], 3, 13)

    def test_every_version_and_byte_order(self):
        for form in FORMS:
            with self.subTest(form):
                path = self.write("a.msh", Writer(*form).write(channel()))
                self.check_channel(self.describe(path))

    def test_nodes_of_a_volume_with_three_parameters_or_none(self):
        for version, order in itertools.product(("2.2", "4", "4.1"), (None, "<")):
            for parameters in 0, 3:
                with self.subTest(version=version, order=order, parameters=parameters):
                    data = Writer(version, order, parameters=parameters).write(channel())
                    self.check_channel(self.describe(self.write("a.msh", data)))
        cut = data[:data.index(b"$EndNodes") - 40]
        self.assertIn("truncated", self.refusal(self.write("a.msh", cut)))

    def test_an_stl_file_is_named_for_what_it_is(self):
        text = ("solid a\n facet normal 0 0 1\n  outer loop\n   vertex 0 0 0\n   vertex 1 0 0\n"
                "   vertex 0 1 0\n  endloop\n endfacet\nendsolid a\n")
        triangles = struct.pack("<I12fH", 1, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0)
        case = "mesh: {file: a.stl}\nfluid: {viscosity: 1}\ntime: {end: 1}\n"
        for name, content in [("a.msh", text), ("a", text.upper().encode("utf-16")),
                              ("a.inp", b"solid a".ljust(80) + triangles + b"\n"),
                              ("cut.STL", bytes(80) + triangles[:30])]:
            with self.subTest(name):
                settings = {"mesh.file": self.write(name, content)}
                results = self.run_case(case, settings=settings, status=BAD_INPUT)
                self.assertIn(f"{name}: this is an STL", results.process.stderr)
        self.write("a.stl", bytes(80) + triangles)
        message = self.run_case(case, status=BAD_INPUT, ranks=2).process.stderr
        self.assertEqual(message.count("a.stl: this is an STL"), 1)
        self.check_channel(self.describe(self.write("a.stl", Writer("4.1", "<").write(channel()))))

    def test_names_and_paths_as_people_write_them(self):
        text = Writer("4.1").write(channel()).decode().replace("front wall", 'paroi <é> "1"')
        binary = Writer("2.2", "<").write(channel()).replace(b"front wall", b'paroi <\xe9> "1"')
        for content in (text.replace("\n", "\r\n").encode("utf-16"), binary):
            path = self.write("mes données/Maillage é.MSH", content)
            self.check_channel(self.describe(path), 'paroi <é> "1"')

    def test_ranks_print_once(self):
        data = Writer("4.1", "<").write(channel())
        self.check_channel(self.describe(self.write("a.msh", data), ranks=3))
        message = self.refusal(self.write("a.msh", data[:900]), ranks=2)
        self.assertEqual(message.count("truncated"), 1)

    def test_abaqus_includes_are_relative_to_their_file(self):
        corners = "".join(f"{n + 1}, {n & 1}, {n >> 1 & 1}, {n >> 2}\n" for n in range(8))
        self.write("model/parts/nodes.txt", corners)
        self.write("model/parts/cube.inp",
                   "*Node, input=nodes.txt\n*Element, type=C3D8\n1, 1,2,4,3, 5,6,8,7\n")
        path = self.write("model/job.inp", '*Heading\n*INCLUDE, INPUT="parts/cube.inp"\n')
        self.assertEqual(self.describe(path)["volume"], 1)
        self.assertIn("include itself", self.refusal(self.write("a.inp", "*Include, input=a.inp")))

    def test_a_huge_file_is_refused_unread(self):
        with open(self.folder / "huge.msh", "wb") as file:
            file.truncate(5 << 30)
        message = self.refusal("huge.msh", prefix=self.memory_cap())
        self.assertIn("limit of 4096 MiB", message)

    def test_many_instances_are_refused_before_they_are_made(self):
        part = "".join(f"{n}, 1,2,3,4,5,6,7,8\n" for n in range(1, 5001))
        instances = "".join(f"*Instance, name=i{n}, part=p\n*End Instance\n" for n in range(20000))
        text = f"*Part, name=p\n*Element, type=C3D8\n{part}*End Part\n{instances}"
        message = self.refusal(self.write("a.inp", text), prefix=self.memory_cap())
        self.assertIn("more than 4000000 cells", message)

    @staticmethod
    def memory_cap():
        return ["prlimit", f"--data={400 << 20}"]

    @needs_gmsh
    def test_what_gmsh_writes(self):
        second, serendipity = ["-order", "2"], ["-string", "Mesh.SecondOrderIncomplete = 1;"]
        forms = [("a.msh", "-format", "msh22", "-save_parametric"),
                 ("a.msh", "-format", "msh40", "-save_parametric"),
                 ("a.msh", "-format", "msh22", "-bin", "-save_parametric", *serendipity),
                 ("a.msh", "-bin", "-part", "3", "-save_parametric"), ("a.inp",),
                 ("a.inp", *serendipity)]
        # Parabolas through arcs of angle a enclose the chords' polygon and 2/3 chord x sagitta.
        angle = math.pi / 8
        sector = math.sin(angle) / 2 + 4 / 3 * math.sin(angle / 2) * (1 - math.cos(angle / 2))
        for name, *options in forms:
            with self.subTest(name=name, options=options):
                mesh = self.describe(self.gmsh(BEND, name, *second, *options))
                self.assertAlmostEqual(mesh["volume"], 4 * sector * (2**2 - 1), 7)
                self.assertEqual(face_counts(mesh["boundaries"]),
                                 {"start": 4, "ends": 4, "unnamed": 32})

    @needs_gmsh
    def test_a_2d_mesh_in_any_plane_becomes_a_slab(self):
        groups = 'Physical Curve("in") = {1}; Physical Surface(1) = {5}; Physical Surface(2) = {5};'
        for name in ("a.msh", "a.inp"):
            mesh = self.describe(self.gmsh(SQUARE % "Recombine;" + groups, name, "-order", "2"))
            self.assertEqual((mesh["slab_thickness"], mesh["boxes"]), (0.5, 2))
            self.assertEqual((mesh["min"][0], mesh["max"][0]), (-0.25, 0.25))
            self.assertEqual(face_counts(mesh["boundaries"]),
                             {"in": 1, "slab_sides": 4, "unnamed": 5})
        self.assertIn("extruded to a slab 0.5 thick", self.octaflow("mesh", "a.msh").stdout)

    @needs_gmsh
    def test_slips_in_gmsh_get_their_remedy(self):
        slips = [(BEND, ["-order", "5"], "ElementOrder = 4"),
                 (BEND.split("Physical Volume")[0], [], "Physical Volume")]
        for source, options, remedy in slips:
            self.assertIn(remedy, self.refusal(self.gmsh(source, "a.msh", *options)))

    @needs_gmsh
    def test_shipped_meshes_are_those_of_their_sources(self):
        for path in (SOURCE / "meshes").glob("*.msh"):
            with self.subTest(path.name):
                shipped = self.describe(path)
                fresh = self.describe(self.gmsh(path.with_suffix(".geo"), "a.msh"))
                self.assertAlmostEqual(shipped["volume"] / fresh["volume"], 1, 7)
                self.assertAlmostEqual(shipped["stretch"], fresh["stretch"], 4)
                self.assertEqual(face_counts(shipped["boundaries"]),
                                 face_counts(fresh["boundaries"]))

    def check_sample_boundaries(self, mesh, row):
        found = face_counts({**mesh["boundaries"], **mesh["periodic"]})
        found.pop("slab_sides", None)
        listed = row["boundary_tag=name(faces)"]
        counted = re.findall(r'(\d+)(?:="([^"]+)")?\((\d+)\)', listed)
        if mesh["split"]:
            self.assertEqual(list(found), [name for _, name, _ in counted] or ["unnamed"])
        elif counted:
            self.assertEqual(found, {name or tag: int(faces) for tag, name, faces in counted})
        elif listed.startswith("ELSET"):
            self.assertEqual(list(found), ["Surface" + tag for tag in re.findall(r"\d+", listed)])
        elif listed.startswith("*Surface"):
            self.assertEqual(list(found), listed.split()[1:] + ["unnamed"])
        elif "elementary tags 1-6" in row["peculiar"]:
            self.assertEqual(list(found), list("123456"))
        else:
            self.assertEqual(sum(found.values()), int(re.search(r"quad4:(\d+)", row["cells"])[1]))

    @samples.needed
    def test_samples_match_their_index(self):
        for row in samples.index():
            with self.subTest(row["file"]):
                path = samples.FOLDER / row["file"]
                if samples.refusal(row):
                    message = self.refusal(path)
                    for word in samples.refusal(row):
                        self.assertIn(word, message)
                    continue
                mesh = self.describe(path)
                counts = re.findall(r"(?:hex|prism|tet)(\d+):(\d+)", row["cells"])
                pieces = sum(int(corners) * int(count) for corners, count in counts)
                self.assertEqual(mesh["cells"], pieces if row["file"].startswith("nonhex")
                                 else int(re.search(r":(\d+)", row["cells"])[1]))
                volume = mesh["volume"] / mesh.get("slab_thickness", 1)
                self.assertAlmostEqual(volume / float(row["volume_or_area"]), 1, delta=1e-6)
                self.check_sample_boundaries(mesh, row)


if __name__ == "__main__":
    unittest.main()
