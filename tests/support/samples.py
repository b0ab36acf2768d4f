"""Files from other projects, in the folders OCTAFLOW_SAMPLE_MESHES and OCTAFLOW_SAMPLE_STL."""

import csv
import os
import unittest
from pathlib import Path

FOLDER = Path(os.environ.get("OCTAFLOW_SAMPLE_MESHES", "/nonexistent"))
STL_FOLDER = Path(os.environ.get("OCTAFLOW_SAMPLE_STL", "/nonexistent"))

needed = unittest.skipUnless((FOLDER / "INDEX.tsv").exists(), "OCTAFLOW_SAMPLE_MESHES is not set")
stl_needed = unittest.skipUnless((STL_FOLDER / "INDEX.tsv").exists(),
                                 "OCTAFLOW_SAMPLE_STL is not set")


def refusal(row):
    """Words that the message must hold, or nothing if the mesh is sound."""
    return ["overlap", "Remove"] if "should be refused" in row["peculiar"] else []


def index(folder=FOLDER):
    with open(folder / "INDEX.tsv", newline="", encoding="utf-8") as file:
        lines = (line for line in file if not line.startswith("#"))
        return list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))
