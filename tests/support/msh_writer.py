"""Small first-order meshes, and Gmsh's file formats as its reference manual specifies them."""

import itertools
import math
import random
import struct
from dataclasses import dataclass, field

QUADRILATERAL, HEXAHEDRON = 3, 5
CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]


@dataclass
class Mesh:
    nodes: dict = field(default_factory=dict)  # point: number
    cells: list = field(default_factory=list)
    faces: dict = field(default_factory=dict)  # name: quadrilaterals
    period: tuple = ()  # the numbers of two groups, and the translation from the second

    def numbers(self, points):
        rounded = (tuple(round(value, 13) + 0.0 for value in point) for point in points)
        return [self.nodes.setdefault(point, 7 + 3 * len(self.nodes)) for point in rounded]

    def add_block(self, counts, place, names):
        """`place` maps the unit cube; `names` are those of its six sides, or None."""
        for cell in itertools.product(*map(range, counts)):
            nodes = self.numbers(place(*((a + b) / n for a, b, n in zip(cell, corner, counts)))
                                 for corner in CORNERS)
            self.cells.append(nodes)
            for side, name in enumerate(names):
                axis, end = divmod(side, 2)
                if name and cell[axis] == end * (counts[axis] - 1):
                    face = [node for node, corner in zip(nodes, CORNERS) if corner[axis] == end]
                    order = [0, 1, 2, 3] if axis == 2 else [0, 1, 3, 2]
                    self.faces.setdefault(name, []).append([face[index] for index in order])
        return self

    def scrambled(self, seed):
        """The same mesh with new node numbers, and its cells shuffled, turned and mirrored."""
        chance = random.Random(seed)
        numbers = dict(zip(self.nodes.values(), chance.sample(range(1, 10**6), len(self.nodes))))
        cells = []
        for cell in chance.sample(self.cells, len(self.cells)):
            axes, flips = chance.sample(range(3), 3), chance.choices((0, 1), k=3)
            turned = (tuple(corner[a] ^ flip for a, flip in zip(axes, flips)) for corner in CORNERS)
            cells.append([numbers[cell[CORNERS.index(corner)]] for corner in turned])
        nodes = {point: numbers[number] for point, number in self.nodes.items()}
        faces = {name: [[numbers[node] for node in face] for face in group]
                 for name, group in self.faces.items()}
        return Mesh(dict(sorted(nodes.items(), key=lambda item: item[1])), cells, faces)


def channel():
    """3 x 2 x 1 cells in a box of 3 x 1 x 0.5, periodic along x."""
    mesh = Mesh().add_block((3, 2, 1), lambda x, y, z: (3 * x, y, z / 2),
                            ["left", "right", "floor", None, "front wall", None])
    names = list(mesh.faces)
    mesh.period = (names.index("right") + 1, names.index("left") + 1, (3, 0, 0))
    return mesh


def pipe(length):
    """An O-grid of five cells, of diameter 1 along x."""
    mesh = Mesh().add_block((1, 1, 1), lambda x, y, z: (length * x, 0.4 * y - 0.2, 0.4 * z - 0.2),
                            ["inlet", "outlet"])
    for quarter in range(4):
        def place(x, y, z):
            radius, angle = (0.5 if y else 0.2 * math.sqrt(2)), (quarter + z + 0.5) * math.pi / 2
            return length * x, radius * math.cos(angle), radius * math.sin(angle)
        mesh.add_block((1, 1, 1), place, ["inlet", "outlet", None, "wall"])
    return mesh


class Writer:
    """`order` is None for text, or struct's "<" or ">". In layouts, z stands for size_t.
    With `parameters`, the nodes are marked as parametric and have that many."""

    def __init__(self, version, order=None, size=8, parameters=None):
        self.version, self.order, self.size = version, order, size
        self.is_parametric = parameters is not None
        self.parameters = [0.25] * (parameters or 0)
        self.data = b""

    def line(self, *words):
        self.data += " ".join(map(str, words)).encode() + b"\n"

    def put(self, layout, *values):
        if self.order:
            layout = layout.replace("z", "q" if self.size == 8 else "i")
            self.data += struct.pack(self.order + layout, *values)
        else:
            self.line(*values)

    def section(self, name, write, *arguments):
        self.line("$" + name)
        write(*arguments)
        self.line(("\n" if self.order else "") + "$End" + name)

    def format(self):
        self.line(self.version, int(bool(self.order)), self.size)
        if self.order:
            self.put("i", 1)

    def names(self, mesh):
        self.line(len(mesh.faces))
        for tag, name in enumerate(mesh.faces, 1):
            self.line(2, 10 * tag, f'"{name}"')

    def entities(self, mesh):
        self.put("zzzz", 1, 0, len(mesh.faces), 1)
        reals = 3 if self.version == "4.1" else 6
        self.put(f"i{reals}dz", 1, *[0] * reals, 0)
        for tag in range(1, len(mesh.faces) + 1):
            self.put("i6dziz", tag, *[0] * 6, 1, 10 * tag, 0)
        self.put("i6dzz", 1, *[0] * 6, 0, 0)

    def nodes(self, mesh):
        count, reals = len(mesh.nodes), "d" * len(self.parameters)
        if self.version == "4.1":
            self.put("zzzz", 1, count, min(mesh.nodes.values()), max(mesh.nodes.values()))
            self.put("iiiz", 3, 1, int(self.is_parametric), count)
            for number in mesh.nodes.values():
                self.put("z", number)
            for point in mesh.nodes:
                self.put("ddd" + reals, *point, *self.parameters)
            return
        if self.version == "4":
            self.put("zz", 1, count)
            self.put("iiiz", 1, 3, int(self.is_parametric), count)
        else:
            self.line(count)
        entity = [3, 1] if self.version == "2.2" and self.is_parametric else []
        for point, number in mesh.nodes.items():
            self.put("iddd" + "i" * len(entity) + reals, number, *point, *entity, *self.parameters)

    def elements(self, mesh):
        blocks = [(2, tag, QUADRILATERAL, faces) for tag, faces in
                  enumerate(mesh.faces.values(), 1)]
        blocks.append((3, 1, HEXAHEDRON, mesh.cells))
        count, labels = sum(len(block[3]) for block in blocks), itertools.count(1)
        if self.version == "2.2":
            self.line(count)
        else:
            totals = (len(blocks), count, 1, count)[:4 if self.version == "4.1" else 2]
            self.put("z" * len(totals), *totals)
        for dimension, tag, kind, elements in blocks:
            tags = []
            if self.version != "2.2":
                entity = (dimension, tag) if self.version == "4.1" else (tag, dimension)
                self.put("iiiz", *entity, kind, len(elements))
            elif self.order:
                self.put("iii", kind, len(elements), 2)
                tags = [10 * tag, tag]
            else:
                tags = [kind, 2, 10 * tag, tag]
            for nodes in elements:
                values = [next(labels), *tags, *nodes]
                self.put(("z" if self.version == "4.1" else "i") * len(values), *values)

    def periodic(self, mesh):
        tag, source, shift = mesh.period
        affine = [1, 0, 0, shift[0], 0, 1, 0, shift[1], 0, 0, 1, shift[2], 0, 0, 0, 1]
        moved = {tuple(map(sum, zip(point, shift))): number for point, number in mesh.nodes.items()}
        pairs = [(number, moved[point]) for point, number in mesh.nodes.items() if point in moved]
        if self.version == "4.1":
            self.put("ziiiz16dz", 1, 2, tag, source, 16, *affine, len(pairs))
            self.put("zz" * len(pairs), *itertools.chain(*pairs))
        elif self.version == "4" and self.order:
            self.put("iiiiz16dz", 1, 2, tag, source, -1, *affine, len(pairs))
            self.put("ii" * len(pairs), *itertools.chain(*pairs))
        else:  # text, with the transformation left to the pairs
            for words in [(1,), (2, tag, source), (len(pairs),), *pairs]:
                self.line(*words)

    def write(self, mesh):
        self.section("MeshFormat", self.format)
        self.section("PhysicalNames", self.names, mesh)
        if self.version != "2.2":
            self.section("Entities", self.entities, mesh)
        has_own_section = self.version == "2.2" and self.is_parametric
        self.section("ParametricNodes" if has_own_section else "Nodes", self.nodes, mesh)
        self.section("Elements", self.elements, mesh)
        if mesh.period:
            self.section("Periodic", self.periodic, mesh)
        return self.data


FORMS = [("2.2", None), ("2.2", "<"), ("2.2", ">"), ("4", None), ("4", "<"), ("4.1", None),
         ("4.1", "<"), ("4.1", ">", 4)]
