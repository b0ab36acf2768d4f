"""Reads the program's VTU files without VTK."""

import zlib
from xml.etree import ElementTree

import numpy as np

TYPES = {"Float64": "f8", "Float32": "f4", "Int32": "i4", "UInt8": "u1"}


def unpack(data, offset):
    blocks = int(np.frombuffer(data, "u8", 1, offset)[0])
    sizes = np.frombuffer(data, "i8", blocks, offset + 24)
    ends = offset + 8 * (3 + blocks) + np.cumsum([0, *sizes])
    return b"".join(zlib.decompress(data[start:end]) for start, end in zip(ends, ends[1:]))


def read_piece(path):
    head, _, data = path.read_bytes().partition(b'<AppendedData encoding="raw">\n_')
    arrays = {}
    for array in ElementTree.fromstring(head + b"</VTKFile>").iter("DataArray"):
        values = np.frombuffer(unpack(data, int(array.get("offset"))), TYPES[array.get("type")])
        components = int(array.get("NumberOfComponents"))
        arrays[array.get("Name")] = values.reshape(-1, components) if components > 1 else values
    return arrays


def read_last(index):
    """The arrays of the last snapshot in a .pvd file, by name, with all pieces joined."""
    path = index.parent / [*ElementTree.parse(index).iter("DataSet")][-1].get("file")
    pieces = [read_piece(path.parent / piece.get("Source"))
              for piece in ElementTree.parse(path).iter("Piece")]
    first = 0
    for piece in pieces:
        piece["connectivity"] = piece["connectivity"] + first
        first += len(piece["Points"])
    return {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}
