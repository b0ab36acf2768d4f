// A graded layer around a cylinder: gmsh -3 -setnumber stretch 1000 wall-layer.geo
// At the wall, the cells are `stretch` times as long as thick. The cylinder lies along x, so that
// the cells are no prisms, and cost as much as any curved ones.
DefineConstant[stretch = 1000, around = 4, layers = 10, along = 2];
length = Pi / 2 / around;
growth = (2 * stretch) ^ (1 / (layers - 1));
radius = 1 + length / stretch * (growth ^ layers - 1) / (growth - 1);

Point(9) = {0, 0, 0};
For k In {0:3}
  Point(1 + k) = {0, Cos(k * Pi / 2), Sin(k * Pi / 2)};
  Point(5 + k) = {0, radius * Cos(k * Pi / 2), radius * Sin(k * Pi / 2)};
  Line(9 + k) = {1 + k, 5 + k};
EndFor
For k In {0:3}
  next = (k + 1) % 4;
  Circle(1 + k) = {1 + k, 9, 1 + next};
  Circle(5 + k) = {5 + k, 9, 5 + next};
  Curve Loop(1 + k) = {9 + k, 5 + k, -(9 + next), -(1 + k)};
  Plane Surface(1 + k) = {1 + k};
EndFor
Transfinite Curve{1:8} = around + 1;
Transfinite Curve{9:12} = layers + 1 Using Progression growth;
Transfinite Surface{:};
Recombine Surface{:};
made[] = Extrude {along * length, 0, 0} {Surface{1:4}; Layers{along}; Recombine;};

Physical Surface("inner") = {made[5], made[11], made[17], made[23]};
Physical Surface("outer") = {made[3], made[9], made[15], made[21]};
Physical Surface("ends") = {1:4, made[0], made[6], made[12], made[18]};
Physical Volume("fluid") = {Volume{:}};
