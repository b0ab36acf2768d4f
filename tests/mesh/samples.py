"""The meshes from other projects, in the folder OCTAFLOW_SAMPLE_MESHES."""

import csv
import os
import unittest
from pathlib import Path

FOLDER = Path(os.environ.get("OCTAFLOW_SAMPLE_MESHES", "/nonexistent"))

needed = unittest.skipUnless((FOLDER / "INDEX.tsv").exists(), "OCTAFLOW_SAMPLE_MESHES is not set")


def refusal(row):
    """Words that the message must hold, or nothing if the mesh is sound."""
    if "should be refused" in row["peculiar"]:
        return ["overlap", "Remove"]
    kinds = [kind for kind in ("tetrahedron", "prism") if kind[:3] in row["cells"]]
    return kinds and kinds + ["Mesh.SubdivisionAlgorithm"]


def index():
    with open(FOLDER / "INDEX.tsv", newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
