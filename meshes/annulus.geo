// The 2D gap between two cylinders about the z axis: gmsh -2 annulus.geo
inner_radius = 1; outer_radius = 2;

Point(9) = {0, 0, 0};
For k In {0:3}
  Point(1 + k) = {inner_radius * Cos(k * Pi / 2), inner_radius * Sin(k * Pi / 2), 0};
  Point(5 + k) = {outer_radius * Cos(k * Pi / 2), outer_radius * Sin(k * Pi / 2), 0};
  Line(9 + k) = {1 + k, 5 + k};
EndFor
For k In {0:3}
  next = (k + 1) % 4;
  Circle(1 + k) = {1 + k, 9, 1 + next};
  Circle(5 + k) = {5 + k, 9, 5 + next};
  Curve Loop(1 + k) = {9 + k, 5 + k, -(9 + next), -(1 + k)};
  Plane Surface(1 + k) = {1 + k};
EndFor
Transfinite Curve{1:8} = 4;
Transfinite Curve{9:12} = 2;
Transfinite Surface{:};
Recombine Surface{:};

Physical Curve("inner") = {1:4};
Physical Curve("outer") = {5:8};
Physical Surface("fluid") = {1:4};
Mesh.ElementOrder = 2;
