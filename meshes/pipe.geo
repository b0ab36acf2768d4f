// A pipe along x, as an O-grid: a square core with one ring of cells. gmsh -3 pipe.geo
DefineConstant[ length = 4, layers = 10 ];
radius = 0.5; half_core = 0.22;

Point(9) = {0, 0, 0};
For k In {0:3}
  angle = (k + 0.5) * Pi / 2;
  Point(1 + k) = {0, Sqrt(2) * half_core * Cos(angle), Sqrt(2) * half_core * Sin(angle)};
  Point(5 + k) = {0, radius * Cos(angle), radius * Sin(angle)};
  Line(9 + k) = {1 + k, 5 + k};
EndFor
For k In {0:3}
  next = (k + 1) % 4;
  Line(1 + k) = {1 + k, 1 + next};
  Circle(5 + k) = {5 + k, 9, 5 + next};
  Curve Loop(1 + k) = {9 + k, 5 + k, -(9 + next), -(1 + k)};
  Plane Surface(1 + k) = {1 + k};
EndFor
Curve Loop(5) = {1:4};
Plane Surface(5) = {5};
Transfinite Curve{1:8} = 3;
Transfinite Curve{9:12} = 2;
Transfinite Surface{:};
Recombine Surface{:};
Extrude {length, 0, 0} { Surface{1:5}; Layers{layers}; Recombine; }

outlet[] = Surface In BoundingBox{length - 1e-6, -1, -1, length + 1e-6, 1, 1};
wall[] = Abs(CombinedBoundary{ Volume{:}; });
wall[] -= {1:5, outlet[]};
Physical Surface("inlet") = {1:5};
Physical Surface("outlet") = outlet[];
Physical Surface("wall") = wall[];
Physical Volume("fluid") = Volume{:};
Mesh.ElementOrder = 2;
