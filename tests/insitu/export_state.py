"""For pvpython: builds a scene on out/fields.pvd, and exports it with the code behind ParaView's
File > Save Catalyst State. The first rank's part is red, and the second's blue."""

from paraview import catalyst, simple
from paraview.detail.catalyst_export import save_catalyst_state

results = simple.PVDReader(registrationName="fields.pvd", FileName="out/fields.pvd")
plane = simple.Slice(registrationName="plane", Input=results)
plane.SliceType.Origin = [13 / 32, 0.5, 0.5]
plane.SliceType.Normal = [1, 0, 0]

view = simple.CreateView("RenderView", ViewSize=[100, 100], OrientationAxesVisibility=0)
simple.SetProperties(view, CameraParallelProjection=1, CameraParallelScale=0.5,
                     CameraFocalPoint=[13 / 32, 0.5, 0.5], CameraPosition=[3, 0.5, 0.5])
surface = simple.Show(plane, view)
surface.ColorArrayName = ["CELLS", "rank"]
surface.LookupTable = simple.GetColorTransferFunction("rank", RGBPoints=[0, 1, 0, 0, 1, 0, 0, 1])

picture = simple.CreateExtractor("PNG", view, registrationName="picture")
picture.Writer.FileName = "ranks_{timestep:06d}.png"
picture.Writer.ImageResolution = [100, 100]
data = simple.CreateExtractor("VTP", plane, registrationName="data")
data.Writer.FileName = "plane_{timestep:06d}.pvtp"

options = catalyst.Options()
options.ExtractsOutputDirectory = "/a/folder/on/the/laptop"
save_catalyst_state("exported.py", options)
