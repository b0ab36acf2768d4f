# script-version: 2.0
"""Pictures of the speed and the mesh on the plane halfway along z: catalyst/slice_STEP.png."""
from typing import Any

from paraview import catalyst, servermanager, simple
from vtkmodules.vtkCommonDataModel import vtkBoundingBox
from vtkmodules.vtkParallelCore import vtkCommunicator, vtkMultiProcessController

WIDTH = 800  # of the picture, in pixels

ranks = vtkMultiProcessController.GetGlobalController()
grid = simple.TrivialProducer(registrationName="grid")
grid.UpdatePipeline()

# Each rank sees only its own part, so whatever depends on the data is reduced over all of them.
domain = vtkBoundingBox()
ranks.AllReduce(vtkBoundingBox(grid.GetDataInformation().GetBounds()), domain)
centre = [0.0] * 3
domain.GetCenter(centre)

if domain.GetLength(2) > 0:
    plane = simple.Slice(registrationName="slice", Input=grid, Triangulatetheslice=0)
    plane.SliceType.Origin = centre
    plane.SliceType.Normal = [0, 0, 1]
else:  # a 2D case
    plane = simple.ExtractSurface(registrationName="slice", Input=grid)

# The frame leaves room for the time above the domain, and for the legend below it.
frame_width = 1.08 * max(domain.GetLength(0), domain.GetLength(1))
frame_height = domain.GetLength(1) + 0.22 * frame_width
view = simple.CreateView("RenderView")
view.ViewSize = [WIDTH, round(WIDTH * frame_height / frame_width)]
view.OrientationAxesVisibility = 0
view.UseColorPaletteForBackground = 0
view.Background = [1, 1, 1]
view.UseLight = 0
view.CameraParallelProjection = 1
view.CameraParallelScale = frame_height / 2
view.CameraFocalPoint = [centre[0], centre[1] - 0.03 * frame_width, centre[2]]
view.CameraPosition = [*view.CameraFocalPoint[:2], centre[2] + 2 * domain.GetDiagonalLength()]

surface = simple.Show(plane, view, Representation="Surface With Edges", EdgeColor=[0.1, 0.1, 0.1])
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
clock = simple.Text(registrationName="slice_time")
simple.Show(clock, view, Color=[0, 0, 0], WindowLocation="Upper Center")

picture = simple.CreateExtractor("PNG", view, registrationName="slice_picture")
picture.Writer.FileName = "slice_{timestep:06d}.png"
picture.Writer.ImageResolution = view.ViewSize

options = catalyst.Options()
options.ExtractsOutputDirectory = "."


def catalyst_execute(info: Any) -> None:
    plane.UpdatePipeline(info.time)
    velocity = plane.PointData["velocity"]
    top_speed = [0.0]
    ranks.AllReduce([velocity.GetRange(-1)[1] if velocity else 0.0], top_speed, 1,
                    vtkCommunicator.MAX_OP)
    colours.RescaleTransferFunction(0, top_speed[0] if top_speed[0] > 0 else 1)
    clock.Text = f"t = {info.time:.4g}"
