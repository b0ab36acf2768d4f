// The 2D channel of Schaefer and Turek's benchmark 2D-2: gmsh -2 cylinder-shedding.geo
centre_x = 0.2; length = 2.2; ring_radius = 0.064;
side = 5; margin = 3; ahead = 2; behind = 20;
growth_ahead = 1; growth_behind = 1.1;
Include "cylinder-section.geo";

Physical Curve("inlet") = {201, 205, 209};
Physical Curve("outlet") = {204, 208, 212};
Physical Curve("walls") = {101:103, 113:115};
Physical Curve("cylinder") = {30:33};
Physical Surface("fluid") = Surface{:};
