# script-version: 2.0
"""Pictures of Q-criterion surfaces, coloured by the speed: catalyst/vortices_STEP.png."""
from typing import Any

import numpy
from paraview import catalyst, servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkBoundingBox
from vtkmodules.vtkParallelCore import vtkCommunicator, vtkMultiProcessController

# The surface encloses this share of the points where rotation outweighs strain (Q > 0).
ENCLOSED_SHARE = 0.3

ranks = vtkMultiProcessController.GetGlobalController()
grid = simple.TrivialProducer(registrationName="grid")
grid.UpdatePipeline()

# Each rank sees only its own part, so whatever depends on the data is reduced over all of them.
domain = vtkBoundingBox()
ranks.AllReduce(vtkBoundingBox(grid.GetDataInformation().GetBounds()), domain)
centre = [0.0] * 3
domain.GetCenter(centre)

vortices = simple.Contour(registrationName="vortices", Input=grid, Isosurfaces=[1],
                          ContourBy=["POINTS", "q_criterion"])

view = simple.CreateView("RenderView")
view.ViewSize = [800, 800]
view.OrientationAxesVisibility = 0
view.UseColorPaletteForBackground = 0
view.Background = [1, 1, 1]
view.CameraFocalPoint = centre
direction = [0.9, 0.7, 1.7] if domain.GetLength(2) > 0 else [0, 0, 2]  # in 2D they are lines
view.CameraPosition = numpy.add(centre, numpy.multiply(direction, domain.GetDiagonalLength()))
view.CameraViewUp = [0, 1, 0]

outline = simple.Outline(registrationName="outline", Input=grid)
simple.Show(outline, view, AmbientColor=[0, 0, 0], DiffuseColor=[0, 0, 0])
surface = simple.Show(vortices, view, Representation="Surface")
colours = simple.GetColorTransferFunction("velocity", surface, separate=True)
# The preset's name and the style of number formats depend on ParaView's version.
presets = servermanager.vtkSMTransferFunctionPresets.GetInstance()
colours.ApplyPreset("Viridis" if presets.HasPreset("Viridis") else "Viridis (matplotlib)", True)
colours.AutomaticRescaleRangeMode = "Never"
surface.ColorArrayName = ["POINTS", "velocity"]
surface.LookupTable = colours

legend = simple.GetScalarBar(colours, view)
simple.SetProperties(legend, Title="speed", ComponentTitle="", TitleColor=[0, 0, 0],
                     LabelColor=[0, 0, 0], Orientation="Horizontal", WindowLocation="Lower Center",
                     ScalarBarLength=0.6, Visibility=1)
legend.RangeLabelFormat = "{:.3g}" if "{" in str(legend.RangeLabelFormat) else "%.3g"
caption = simple.Text(registrationName="vortices_caption")
simple.Show(caption, view, Color=[0, 0, 0], WindowLocation="Upper Center")

picture = simple.CreateExtractor("PNG", view, registrationName="vortices_picture")
picture.Writer.FileName = "vortices_{timestep:06d}.png"
picture.Writer.ImageResolution = view.ViewSize

options = catalyst.Options()
options.ExtractsOutputDirectory = "."


def reduce(values: Any, operation: int) -> list[float]:
    result = [0.0] * len(values)
    ranks.AllReduce([float(value) for value in values], result, len(values), operation)
    return result


def choose_level() -> float:
    """A share of the maximum would show nothing but the corners, where Q is singular."""
    part = grid.GetClientSideObject().GetOutputDataObject(0)
    q = vtk_to_numpy(part.GetPointData().GetArray("q_criterion"))
    largest, = reduce([q.max(initial=0)], vtkCommunicator.MAX_OP)
    if largest == 0:
        return 1
    levels = largest * numpy.logspace(-8, 0, 241)
    counts = reduce(numpy.histogram(q, levels)[0], vtkCommunicator.SUM_OP)
    return float(levels[numpy.searchsorted(numpy.cumsum(counts),
                                           (1 - ENCLOSED_SHARE) * sum(counts))])


def catalyst_execute(info: Any) -> None:
    level = choose_level()
    vortices.Isosurfaces = [level]
    vortices.UpdatePipeline(info.time)
    velocity = vortices.PointData["velocity"]
    top_speed, = reduce([velocity.GetRange(-1)[1] if velocity else 0], vtkCommunicator.MAX_OP)
    colours.RescaleTransferFunction(0, top_speed if top_speed > 0 else 1)
    caption.Text = f"t = {info.time:.4g}, Q = {level:.3g}"
