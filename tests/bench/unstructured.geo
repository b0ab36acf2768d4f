// A cylinder in a channel, in about `cells` hexahedra with no structure: gmsh -3 unstructured.geo
// They are tetrahedra split in four or, with `layers`, the paving of a plane in layers along z.
DefineConstant[cells = 200000, layers = 0];
SetFactory("OpenCASCADE");

Rectangle(1) = {0, 0, 0, 3, 1};
Disk(2) = {1, 0.5, 0, 0.2};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
If (layers)
  size = (2.87 / cells)^(1 / 3);
  Recombine Surface{3};
  Extrude {0, 0, 1} {Surface{3}; Layers{Round(1 / size)}; Recombine;}
Else
  size = (54.5 / cells)^(1 / 3);
  Extrude {0, 0, 1} {Surface{3};}
  Mesh.SubdivisionAlgorithm = 2;
EndIf
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;

inlet() = Surface In BoundingBox{-0.01, -1, -1, 0.01, 2, 2};
outlet() = Surface In BoundingBox{2.99, -1, -1, 3.01, 2, 2};
Physical Surface("inlet") = {inlet()};
Physical Surface("outlet") = {outlet()};
Physical Volume("fluid") = Volume{:};
