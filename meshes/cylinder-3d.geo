// The channel of Schaefer and Turek's benchmark 3D-1Z: gmsh -3 cylinder-3d.geo
centre_x = 0.5; length = 2.5; ring_radius = 0.069;
side = 2; margin = 2; ahead = 4; behind = 8;
growth_ahead = 1.6; growth_behind = 1.24;
Include "cylinder-section.geo";

// The layers are thinner at the end walls, where the flow past the cylinder turns.
Extrude {0, 0, height} {
  Surface{:}; Layers{{1, 1, 2, 1, 1}, {0.075, 0.25, 0.75, 0.925, 1}}; Recombine;
}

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
