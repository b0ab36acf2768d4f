"""STL files as programs write them: what is read, what is inside, and what is refused."""

import json
import math
import random
import unittest

import samples
import stl_writer as stl
from program import BAD_INPUT, SOURCE, ProgramTest, long_only

CUBE = stl.box((0, 0, 0), (1, 1, 1))

# The cells' faces lie at the multiples of 1/8, so the volume of such boxes is exact.
AROUND = """
mesh: {box: {min: [-0.5, -0.5, -0.5], max: [2.5, 1.5, 1.5], cells: [24, 16, 16]}}
fluid: {viscosity: 1}
boundaries: {default: {type: wall}}
bodies: {a: {file: a.stl}}
time: {end: 0}
output: {format: none}
"""


class Reading(ProgramTest):
    def describe(self, content, name="a.stl"):
        return json.loads(self.octaflow("mesh", self.write(name, content), "--json").stdout)

    def test_every_form_gives_the_same_cube(self):
        plain = stl.text(CUBE)
        forms = {
            "binary": stl.binary(CUBE),
            "binary that starts like text, and is too long": stl.binary(CUBE, b"solid a") + b"\n",
            "binary without a count": stl.binary(CUBE, count=0),
            "upper case in UTF-16, with CRLF": plain.upper().replace("\n", "\r\n").encode("utf-16"),
            "one line, with decimal commas": plain.replace("\n", " ").replace("1", "1,0"),
            "two solids that close together": stl.text(CUBE[:5]) + stl.text(CUBE[5:], "a facet")}
        for name, content in forms.items():
            with self.subTest(name):
                self.assertEqual(self.describe(content), {
                    "triangles": 12, "shells": 1, "open_edges": 0, "volume": 1, "min": [0, 0, 0],
                    "max": [1, 1, 1]})

    def test_a_faulty_file_gets_one_message(self):
        plain = stl.text(CUBE)
        faults = [(stl.binary(CUBE, b"solid a")[:-60], "counts 12 triangles, but it ends after 10"),
                  (plain[:plain.index("endsolid")], "a.stl:86: the file is truncated"),
                  (plain.replace("vertex 0 0 1", "vertex 0 nan 1", 1), "is not finite"),
                  (stl.binary([((0, 0, 0), (1, 0, 0), (0, math.inf, 0))]), "1 is not finite"),
                  ("solid a\nendsolid a\n", "no triangles")]
        for content, words in faults:
            with self.subTest(words):
                message = self.octaflow("mesh", self.write("a.stl", content), status=BAD_INPUT)
                self.assertIn(words, message.stderr)
                self.assertEqual(message.stderr.count("\n"), 1)

    @samples.stl_needed
    @long_only
    def test_sample_files_are_known_by_their_content(self):
        for row in samples.index(samples.STL_FOLDER):
            with self.subTest(row["file"]):
                facts = self.describe((samples.STL_FOLDER / row["file"]).read_bytes(), "surface")
                self.assertEqual([facts[key] for key in ("triangles", "shells", "open_edges")],
                                 [int(row[key]) for key in ("triangles", "shells",
                                                            "open_edges_welded")])
                if row["enclosed_volume"]:
                    self.assertAlmostEqual(facts["volume"] / float(row["enclosed_volume"]), 1, 4)

    def test_the_shipped_file_is_its_script_s(self):
        script = self.write("ball.py", (SOURCE / "meshes/ball.py").read_bytes())
        self.finish(self.start(prefix=["/usr/bin/python3", script]))
        self.assertEqual(self.describe(script.with_suffix(".stl").read_bytes()),
                         self.describe((SOURCE / "meshes/ball.stl").read_bytes()))


class Inside(ProgramTest):
    def volume(self, triangles, **options):
        self.write("a.stl", stl.text(triangles))
        return self.run_case(AROUND, "--overwrite", **options).summary["bodies"]["a"]["volume"]

    @long_only
    def test_winding_and_overlaps_do_not_matter(self):
        chance = random.Random(1)
        beside, shifted = stl.box((1, 0, 0), (2, 1, 1)), stl.box((0.5, 0, 0), (2, 1, 1))
        mixed = [triangle[::chance.choice((1, -1))] for triangle in CUBE + shifted]
        cracked = [tuple(tuple(x + 1e-5 * chance.random() for x in corner) for corner in triangle)
                   for triangle in stl.flipped(CUBE)]
        cavity = stl.flipped(stl.box((0.25, 0.25, 0.25), (0.75, 0.75, 0.75)))
        cases = {"overlapping, wound at random": (mixed, 2),
                 "face to face": (CUBE + beside, 2),
                 "each triangle from both sides": (CUBE + stl.flipped(CUBE), 1),
                 "inward, and cracked along every edge": (cracked, 1),
                 "hollow": (CUBE + cavity, 7 / 8)}
        for name, (triangles, volume) in cases.items():
            with self.subTest(name):
                self.assertAlmostEqual(self.volume(triangles), volume, delta=0.02 * volume)

    def test_a_small_hole_is_closed_and_a_missing_side_refused(self):
        data = (SOURCE / "meshes/ball.stl").read_bytes()
        self.write("a.stl", bytes(84) + data[84 + 50 * 64:])
        summary = self.run_case(AROUND, settings={
            "bodies.a.scale": 0.0016, "bodies.a.translate": [1, 0.5, 0.5]}).summary
        self.assertAlmostEqual(summary["bodies"]["a"]["volume"] / (math.pi / 6 * 1.6**3), 1,
                               delta=0.02)
        self.write("a.stl", stl.text(CUBE[2:]))
        message = self.octaflow("check", "test.yaml", status=BAD_INPUT, ranks=2).stderr
        self.assertEqual(message.count("a.stl is too open to have an inside"), 1)

    def test_scale_rotate_and_translate_apply_in_that_order(self):
        self.write("a.stl", stl.text(stl.box((0, 0, 0), (1, 3, 2))))
        report = self.run_case(AROUND, settings={"bodies.a": (
            "{file: a.stl, translate: [2, 0, 0], rotate: {axis: [0, 0, 2], degrees: 90}, "
            "scale: 0.5}")}).process.stdout
        self.assertIn("from (0.5, 0, 0) to (2, 0.5, 1)", report)

    def test_the_usual_mistakes_are_named(self):
        self.write("a.stl", stl.text(stl.box((-300, -300, -300), (700, 700, 700))))
        mistakes = [("{file: a.stl}", "swallows the whole domain.*millimetres"),
                    ("{file: a.stl, scale: 1e-3, translate: [9, 0, 0]}", "lies outside the domain"),
                    ("{distance: 'abs(x - 0.06) - 0.01'}", "thinner than the cells")]
        for body, words in mistakes:
            with self.subTest(words):
                results = self.run_case(AROUND, settings={"bodies.a": body}, status=BAD_INPUT)
                self.assertRegex(results.process.stderr, words)
        warnings = self.run_case(AROUND, settings={
            "bodies.a": "{distance: 'abs(x - 0.1) - 0.08'}"}).summary["warnings"]
        self.assertRegex(warnings[0], "100% of its wall the body is thinner than two cells")

    @long_only
    @samples.stl_needed
    def test_a_flow_passes_each_sample(self):
        for row in samples.index(samples.STL_FOLDER):
            low, high = ([float(x) for x in row[key].split()] for key in ("bbox_min", "bbox_max"))
            size = max(b - a for a, b in zip(low, high))
            cells = [2 * math.ceil(6.5 * (b - a) / size + 1) for a, b in zip(low, high)]
            start = [(a + b - (n - 0.03) * size / 13) / 2 for a, b, n in zip(low, high, cells)]
            end = [a + n * size / 13 for a, n in zip(start, cells)]
            with self.subTest(row["file"]):
                summary = self.run_case(AROUND, "--overwrite", ranks=2, settings={
                    "mesh": {"box": {"min": start, "max": end, "cells": cells}, "refine": 1},
                    "bodies.a": {"file": str(samples.STL_FOLDER / row["file"]), "refine": 2},
                    "boundaries.xmin": "{type: velocity, velocity: [1, 0, 0]}",
                    "boundaries.xmax": "{type: outflow}", "fluid.viscosity": size / 500,
                    "time.end": size / 200}).summary
                self.assertAlmostEqual(summary["fluxes"]["xmax"] / summary["fluxes"]["xmin"], -1, 4)
                if row["enclosed_volume"]:
                    volume = summary["bodies"]["a"]["volume"]
                    self.assertAlmostEqual(volume / float(row["enclosed_volume"]), 1, delta=0.02)


if __name__ == "__main__":
    unittest.main()
