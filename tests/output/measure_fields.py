"""Run by pvpython: opens each series that is named, and prints what ParaView sees, as JSON."""

import json
import sys

import numpy
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

CORNERS = numpy.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0],
                       [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]])


def arrays_of(data):
    return {data.GetArrayName(index): vtk_to_numpy(data.GetArray(index))
            for index in range(data.GetNumberOfArrays())}


def largest_crack(points, cells, values):
    """How far a point's values are from those of any cell, a box, that touches the point."""
    largest = 0
    axes = 3 if cells.shape[1] == 8 else 2
    points, unit = points[:, :axes], CORNERS[:2**axes, :axes]
    for corners in cells:
        low, high = points[corners[0]], points[corners[-2]]
        reference = (points - low) / (high - low)
        touching = (numpy.abs(reference - 0.5) <= 0.5 + 1e-9).all(axis=1)
        at = reference[touching][:, None, :]
        weights = numpy.where(unit, at, 1 - at).prod(axis=2)
        largest = max(largest, numpy.abs(weights @ values[corners] - values[touching]).max())
    return float(largest)


def measure(path):
    reader = simple.OpenDataFile(path)
    times = list(reader.TimestepValues)
    reader.UpdatePipeline(times[-1])
    grid = servermanager.Fetch(reader)
    sizes = vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    points, fields = vtk_to_numpy(grid.GetPoints().GetData()), arrays_of(grid.GetPointData())
    corners = vtk_to_numpy(grid.GetCells().GetConnectivityArray())
    cells = corners.reshape(grid.GetNumberOfCells(), -1)
    values = numpy.column_stack(list(fields.values()))
    centre = numpy.linalg.norm(points - 0.5, axis=1).argmin()
    return {
        "times": times, "points": len(points), "cells": len(cells),
        "area": float(arrays_of(sizes.GetOutput().GetCellData())["Area"].sum()),
        "volume": float(arrays_of(sizes.GetOutput().GetCellData())["Volume"].sum()),
        "crack": largest_crack(points, cells, values / numpy.abs(values).max(axis=0).clip(1e-3)),
        "nodes": numpy.column_stack([points, fields["velocity"], fields["vorticity"]]).tolist(),
        "centre": {name: field[centre].tolist() for name, field in fields.items()},
        "cell_values": {name: sorted(set(field.tolist()))
                        for name, field in arrays_of(grid.GetCellData()).items()},
    }


print(json.dumps([measure(path) for path in sys.argv[1:]]))
