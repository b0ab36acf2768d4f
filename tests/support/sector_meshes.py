"""Rings and pipes about an axis, whole or as a sector that is periodic by rotation."""

import itertools
import math

QUADRILATERAL = [(0, 0), (1, 0), (1, 1), (0, 1)]
HEXAHEDRON = [(*corner, z) for z in (0, 1) for corner in QUADRILATERAL]
TYPES = {2: 1, 4: 3, 8: 5}  # Gmsh's, by the count of nodes


def dot(a, b):
    return sum(x * y for x, y in zip(a, b))


class Frame:
    """Coordinates whose third axis is that of the rotation."""

    def __init__(self, origin=(0, 0, 0), axes=((1, 0, 0), (0, 1, 0), (0, 0, 1))):
        self.origin, self.axes = origin, axes

    def direction(self, vector):
        return [dot(vector, column) for column in zip(*self.axes)]

    def point(self, local):
        return [a + b for a, b in zip(self.origin, self.direction(local))]

    def scalar(self, text):
        """An expression in x, y and z from one in the frame's X, Y and Z."""
        for name, axis in zip("XYZ", self.axes):
            terms = (f"({a})*({x} - ({o}))" for a, x, o in zip(axis, "xyz", self.origin) if a)
            text = text.replace(name, f"({' + '.join(terms)})")
        return text

    def vector(self, radial, around, along="0"):
        """radial (X, Y, 0) + around (-Y, X, 0) + along (0, 0, 1), as three expressions."""
        local = (f"({radial})*X - ({around})*Y", f"({radial})*Y + ({around})*X", along)
        return [self.scalar(" + ".join(f"({a})*({text})" for a, text in zip(column, local) if a))
                for column in zip(*self.axes)]

    def affine(self, angle, shift=0):
        """The 16 numbers of a turn about the axis and a shift along it."""
        def moved(point):
            local = [dot(axis, [a - b for a, b in zip(point, self.origin)]) for axis in self.axes]
            return self.point([*turned(local[:2], angle), local[2] + shift])
        start = moved((0, 0, 0))
        columns = [moved([i == j for j in range(3)]) for i in range(3)]
        return [value for j in range(3) for value in
                (*(column[j] - start[j] for column in columns), start[j])] + [0, 0, 0, 1]


UPRIGHT = Frame()
TILTED = Frame((0.3, -1, 2),
               ((2 / 3, 2 / 3, -1 / 3), (-1 / 3, 2 / 3, 2 / 3), (2 / 3, -1 / 3, 2 / 3)))


def turned(point, angle):
    cosine, sine = math.cos(angle), math.sin(angle)
    return cosine * point[0] - sine * point[1], sine * point[0] + cosine * point[1]


def ring(sectors, around=2, across=1):
    """The quadrilaterals of one sector between the radii 1 and 2, and their sides' names. The seam
    leans, so that it is no plane of symmetry."""
    def place(i, j):
        return turned((1 + i / across, 0), 2 * math.pi / sectors * (j + 0.2 * i / across) / around)
    for i, j in itertools.product(range(across), range(around)):
        yield ([place(i + a, j + b) for a, b in QUADRILATERAL],
               ["first" if j == 0 else None, "outer" if i == across - 1 else None,
                "last" if j == around - 1 else None, "inner" if i == 0 else None])


def disc(sectors):
    """One sector of the radius 2, with a single cell at the axis."""
    def at(radius, part):
        return turned((radius, 0), 2 * math.pi / sectors * part)
    yield [(0, 0), at(1, 0), at(1.2, 0.5), at(1, 1)], ["first", None, None, "last"]
    yield [at(1, 0), at(2, 0), at(2, 0.5), at(1.2, 0.5)], ["first", "outer", None, None]
    yield [at(1.2, 0.5), at(2, 0.5), at(2, 1), at(1, 1)], [None, "outer", "last", None]


def elements(section, sectors, copies, layers):
    """Pairs of a name and points in the frame. Without layers they are plane."""
    for copy, (corners, names), layer in itertools.product(range(copies), section,
                                                           range(max(layers, 1))):
        flat = [turned(corner, 2 * math.pi * copy / sectors) for corner in corners]
        low, high = ([(*point, z / max(layers, 1)) for point in flat] for z in (layer, layer + 1))
        yield "fluid", low + high if layers else low
        for side, name in enumerate(names):
            ends = [side, (side + 1) % 4]
            is_inside = (name == "first" and (copy > 0 or copies == sectors) or
                         name == "last" and (copy < copies - 1 or copies == sectors))
            if name and not is_inside:
                yield name, [low[i] for i in ends] + [high[i] for i in reversed(ends) if layers]
        if layers and layer == 0:
            yield "bottom", low
        if layers and layer == layers - 1:
            yield "top", high


def write(section, sectors, copies=1, layers=0, frame=UPRIGHT, is_endless=False, links=None):
    """A Gmsh 2.2 file of so many copies of the section, which are periodic unless they close. An
    endless one is periodic along the axis too. `links` replaces those of the sides."""
    names = ["fluid", "first", "last", "bottom", "top", "inner", "outer"]
    nodes, rows, dimension = {}, [], 3 if layers else 2
    for name, points in elements(list(section), sectors, copies, layers):
        numbers = [nodes.setdefault(tuple(round(value, 9) + 0.0 for value in point),
                                    (len(nodes) + 1, frame.point(point)))[0] for point in points]
        tag = names.index(name) + 1
        rows.append([len(rows) + 1, TYPES[len(points)], 2, tag, tag, *numbers])
    if links is None:
        links = [(3, 2, frame.affine(2 * math.pi * copies / sectors))] * (copies < sectors)
    links = links + [(5, 4, frame.affine(0, 1))] * is_endless
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", len(names),
             *([dimension - (tag > 1), tag, f'"{name}"'] for tag, name in enumerate(names, 1)),
             "$EndPhysicalNames", "$Nodes", len(nodes),
             *([number, *point] for number, point in nodes.values()), "$EndNodes",
             "$Elements", len(rows), *rows, "$EndElements", "$Periodic", len(links)]
    for tag, source, affine in links:
        lines += [[dimension - 1, tag, source], ["Affine", *affine], 0]
    return "".join(f"{' '.join(map(str, line)) if isinstance(line, list) else line}\n"
                   for line in [*lines, "$EndPeriodic"])
