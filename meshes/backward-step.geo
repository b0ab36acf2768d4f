// A duct whose floor drops by 1 at x = 0, which doubles its height: gmsh -3 backward-step.geo
ahead = 2; behind = 16; width = 4;

Point(1) = {0, -1, -width / 2};
Point(2) = {0, 0, -width / 2};
Point(3) = {0, 1, -width / 2};
Line(1) = {1, 2};
Line(2) = {2, 3};
Transfinite Curve{1, 2} = 2;
Extrude {-ahead, 0, 0} { Curve{2}; Layers{ahead}; Recombine; }
Extrude {behind, 0, 0} { Curve{1, 2}; Layers{behind}; Recombine; }
Extrude {0, 0, width} { Surface{:}; Layers{width}; Recombine; }

gap = 1e-6; far = 100;
inlet[] = Surface In BoundingBox{-far, -far, -far, -ahead + gap, far, far};
outlet[] = Surface In BoundingBox{behind - gap, -far, -far, far, far, far};
sides[] = Surface In BoundingBox{-far, -far, -far, far, far, -width / 2 + gap};
sides[] += Surface In BoundingBox{-far, -far, width / 2 - gap, far, far, far};
walls[] = Abs(CombinedBoundary{ Volume{:}; });
walls[] -= {inlet[], outlet[], sides[]};
Physical Surface("inlet") = inlet[];
Physical Surface("outlet") = outlet[];
Physical Surface("sides") = sides[];
Physical Surface("walls") = walls[];
Physical Volume("fluid") = Volume{:};
