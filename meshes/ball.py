#!/usr/bin/python3
"""Writes ball.stl beside this script: a sphere of diameter 1000, as a CAD program that works in
millimetres would save one of a metre. It is an icosahedron, each of whose faces is quartered
four times."""

import itertools
import math
import struct
from pathlib import Path
from typing import Iterator, List, Tuple

Point = Tuple[float, ...]
Triangle = Tuple[Point, Point, Point]

RADIUS, QUARTERINGS = 500, 4


def on_sphere(point: Point) -> Point:
    length = math.sqrt(sum(x * x for x in point))
    return tuple(RADIUS * x / length for x in point)


def cross(a: Point, b: Point) -> Point:
    return tuple(a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3))


def icosahedron() -> Iterator[Triangle]:
    golden = (1 + math.sqrt(5)) / 2
    corners = [(0, a, b * golden, 0, a)[i:i + 3]
               for a in (-1, 1) for b in (-1, 1) for i in range(3)]
    for a, b, c in itertools.combinations(corners, 3):
        if max(math.dist(a, b), math.dist(b, c), math.dist(c, a)) < 2.1:
            faces_out = sum(x * y for x, y in zip(a, cross(b, c))) > 0
            yield on_sphere(a), on_sphere(b if faces_out else c), on_sphere(c if faces_out else b)


def quarters(a: Point, b: Point, c: Point) -> List[Triangle]:
    ab, bc, ca = (on_sphere(tuple(x + y for x, y in zip(p, q)))
                  for p, q in ((a, b), (b, c), (c, a)))
    return [(a, ab, ca), (b, bc, ab), (c, ca, bc), (ab, bc, ca)]


def main() -> None:
    triangles = list(icosahedron())
    for _ in range(QUARTERINGS):
        triangles = [quarter for triangle in triangles for quarter in quarters(*triangle)]
    with open(Path(__file__).with_suffix(".stl"), "wb") as file:
        file.write(struct.pack("<80sI", b"a sphere, from ball.py", len(triangles)))
        for a, b, c in triangles:
            normal = on_sphere(tuple(map(sum, zip(cross(a, b), cross(b, c), cross(c, a)))))
            file.write(struct.pack("<12fH", *(x / RADIUS for x in normal), *a, *b, *c, 0))


if __name__ == "__main__":
    main()
