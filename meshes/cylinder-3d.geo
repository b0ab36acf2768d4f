// The channel of Schaefer and Turek's benchmark 3D-1Z: gmsh -3 cylinder-3d.geo
centre_x = 0.5; length = 2.5;
side = 2; margin = 1; ahead = 3; behind = 8;
growth_ahead = 1.3; growth_behind = 1.24;
Include "cylinder-section.geo";

Extrude {0, 0, height} { Surface{:}; Layers{4}; Recombine; }

gap = 1e-6;
all[] = Abs(CombinedBoundary{ Volume{:}; });
inlet[] = Surface In BoundingBox{-gap, -1, -1, gap, 1, 1};
outlet[] = Surface In BoundingBox{length - gap, -1, -1, length + gap, 1, 1};
reach = radius + gap;
cylinder[] = Surface In BoundingBox{centre_x - reach, centre_y - reach, -1,
                                    centre_x + reach, centre_y + reach, 1};
walls[] = all[];
walls[] -= {inlet[], outlet[], cylinder[]};
Physical Surface("inlet") = inlet[];
Physical Surface("outlet") = outlet[];
Physical Surface("cylinder") = cylinder[];
Physical Surface("walls") = walls[];
Physical Volume("fluid") = Volume{:};
