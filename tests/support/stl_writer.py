"""Small surfaces as lists of triangles, and their STL files."""

import math
import struct


def quad(a, b, c, d):
    return [(a, b, c), (a, c, d)]


def box(low, high):
    """Two triangles for each of the sides -x, +x, -y, +y, -z, +z, facing outwards."""
    triangles = []
    for axis in range(3):
        for side in 0, 1:
            corners = []
            for u, v in (0, 0), (1, 0), (1, 1), (0, 1):
                ends = {axis: side, (axis + 1) % 3: u, (axis + 2) % 3: v}
                corners.append(tuple((low, high)[ends[j]][j] for j in range(3)))
            triangles += quad(*(corners if side else corners[::-1]))
    return triangles


def tube(radius, start, end, count=96):
    """Along z, with open ends."""
    ring = [(radius * math.cos(2 * math.pi * i / count), radius * math.sin(2 * math.pi * i / count))
            for i in range(count)]
    return [triangle for a, b in zip(ring, ring[1:] + ring[:1])
            for triangle in quad((*a, start), (*b, start), (*b, end), (*a, end))]


def flipped(triangles):
    return [triangle[::-1] for triangle in triangles]


def binary(triangles, header=b"", count=None):
    start = struct.pack("<80sI", header, len(triangles) if count is None else count)
    return start + b"".join(struct.pack("<12fH", 0, 0, 0, *a, *b, *c, 0) for a, b, c in triangles)


def text(triangles, name="part"):
    facets = (" facet normal 0 0 0\n  outer loop\n"
              + "".join("   vertex {!r} {!r} {!r}\n".format(*corner) for corner in triangle)
              + "  endloop\n endfacet\n" for triangle in triangles)
    return f"solid {name}\n{''.join(facets)}endsolid {name}\n"
