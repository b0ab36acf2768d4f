#!/usr/bin/python3
"""Time and peak memory of `octaflow mesh` on ever larger files from Gmsh, as a Markdown table."""

import argparse
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

# A bent block, so that no cell takes the short cuts of a box.
SOURCE = """
Point(1) = {1, 0, 0};
Extrude {1, 0, 0} { Point{1}; Layers{n}; }
Extrude {0, 0, 1} { Curve{1}; Layers{n}; Recombine; }
Extrude {{0, 0, 1}, {0, 0, 0}, 1} { Surface{5}; Layers{n}; Recombine; }
Mesh 3;
Save "text.msh";
Save "abaqus.inp";
Mesh.Binary = 1;
Save "binary.msh";
"""
FILES = {"Gmsh text": "text.msh", "Gmsh binary": "binary.msh", "Abaqus": "abaqus.inp"}


def measure(program, path, cells):
    start = time.perf_counter()
    with subprocess.Popen([program, "mesh", path, "--json"], stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    seconds = time.perf_counter() - start
    if json.loads(output)["cells"] != cells:
        raise SystemExit(f"{path} was misread")
    return f"{seconds:.1f} s, {usage.ru_maxrss / 1024:.0f} MiB"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the octaflow to measure")
    parser.add_argument("--edges", type=int, nargs="+", default=[1, 50, 79, 100],
                        help="cells along an edge of each block")
    arguments = parser.parse_args()
    print("| hexahedra |", " | ".join(FILES), "|\n| --- |" + " --- |" * len(FILES))
    for edge in arguments.edges:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "block.geo").write_text(f"n = {edge};{SOURCE}")
            subprocess.run(["gmsh", "-v", "1", folder / "block.geo", "-"], check=True)
            results = [measure(arguments.program, folder / file, edge**3)
                       for file in FILES.values()]
        print(f"| {edge**3:,} |", " | ".join(results), "|", flush=True)


if __name__ == "__main__":
    main()
