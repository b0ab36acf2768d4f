# script-version: 2.0
"""All fields on the plane halfway along z: catalyst/slice_STEP.pvtp. It needs no display."""
from paraview import catalyst, simple
from vtkmodules.vtkCommonDataModel import vtkBoundingBox
from vtkmodules.vtkParallelCore import vtkMultiProcessController

grid = simple.TrivialProducer(registrationName="grid")
grid.UpdatePipeline()

# Each rank sees only its own part of the domain.
domain = vtkBoundingBox()
vtkMultiProcessController.GetGlobalController().AllReduce(
    vtkBoundingBox(grid.GetDataInformation().GetBounds()), domain)
centre = [0.0] * 3
domain.GetCenter(centre)

if domain.GetLength(2) > 0:
    plane = simple.Slice(registrationName="slice_data", Input=grid, Triangulatetheslice=0)
    plane.SliceType.Origin = centre
    plane.SliceType.Normal = [0, 0, 1]
else:  # a 2D case
    plane = simple.ExtractSurface(registrationName="slice_data", Input=grid)

files = simple.CreateExtractor("VTP", plane, registrationName="slice_files")
files.Writer.FileName = "slice_{timestep:06d}.pvtp"

options = catalyst.Options()
options.ExtractsOutputDirectory = "."
