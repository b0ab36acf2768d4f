// A sphere of diameter 1 in a box. Two shells of cells fill the cube around it; all other cells
// are axis-aligned. gmsh -3 sphere.geo
radii[] = {0.5, 0.68};
x[] = {-5, -1, 1, 10};
y[] = {-4.5, -1, 1, 4.5}; // and z
cells_x[] = {2, 2, 4};
cells_y[] = {2, 2, 2};
growth_x[] = {1 / 2, 1, 1.45};
growth_y[] = {1 / 1.8, 1, 1.8};

// Point 1 + i + 4 j + 16 k of a 4 x 4 x 4 grid is at x[i], y[j], y[k]. The line from point p along
// axis a, and the face at p across axis a, have the number 1000 (a + 1) + p.
step[] = {1, 4, 16};
Macro SetIndices
  at[] = {(p - 1) % 4, Floor((p - 1) / 4) % 4, Floor((p - 1) / 16)};
Return
Macro FaceLoop
  b = (a + 1) % 3; c = (a + 2) % 3; face = 1000 * (a + 1) + q;
  Curve Loop(face) = {1000 * (b + 1) + q, 1000 * (c + 1) + q + step[b],
                      -(1000 * (b + 1) + q + step[c]), -(1000 * (c + 1) + q)};
Return

For p In {1:64}
  Call SetIndices;
  Point(p) = {x[at[0]], y[at[1]], y[at[2]]};
EndFor
For p In {1:64}
  Call SetIndices;
  For a In {0:2}
    If (at[a] < 3)
      Line(1000 * (a + 1) + p) = {p, p + step[a]};
      Transfinite Curve{1000 * (a + 1) + p} = (a == 0 ? cells_x[at[a]] : cells_y[at[a]]) + 1
        Using Progression (a == 0 ? growth_x[at[a]] : growth_y[at[a]]);
    EndIf
  EndFor
EndFor
inlet[] = {}; outlet[] = {}; sides[] = {}; sphere[] = {};
For p In {1:64}
  Call SetIndices;
  For a In {0:2}
    If (at[(a + 1) % 3] < 3 && at[(a + 2) % 3] < 3)
      q = p; Call FaceLoop;
      Plane Surface(face) = {face};
      If (a == 0 && at[a] == 0) inlet[] += face; EndIf
      If (a == 0 && at[a] == 3) outlet[] += face; EndIf
      If (a > 0 && at[a] % 3 == 0) sides[] += face; EndIf
    EndIf
  EndFor
EndFor
For p In {1:64}
  Call SetIndices;
  If (at[0] < 3 && at[1] < 3 && at[2] < 3 && p != 22)
    Surface Loop(p) = {1000 + p, 1001 + p, 2000 + p, 2004 + p, 3000 + p, 3016 + p};
    Volume(p) = {p};
  EndIf
EndFor

// Each shell repeats the central cube on a sphere, with numbers 100 higher than the one outside it.
// Lines 4000 + q lead outwards from point q, and faces 4000 + l from line l.
Point(999) = {0, 0, 0};
corners[] = {22, 23, 26, 27, 38, 39, 42, 43};
For shell In {1:2}
  scale = radii[2 - shell] / Sqrt(3);
  For n In {0:7}
    p = corners[n]; q = p + 100 * shell; Call SetIndices;
    Point(q) = {scale * x[at[0]], scale * y[at[1]], scale * y[at[2]]};
    Line(4000 + q) = {q, q - 100};
    Transfinite Curve{4000 + q} = 2;
  EndFor
  For n In {0:7}
    p = corners[n]; q = p + 100 * shell; Call SetIndices;
    For a In {0:2}
      If (at[a] == 1)
        l = 1000 * (a + 1) + q;
        Circle(l) = {q, 999, q + step[a]};
        Transfinite Curve{l} = 3;
        Curve Loop(4000 + l) = {l, 4000 + q + step[a], -(l - 100), -(4000 + q)};
        Plane Surface(4000 + l) = {4000 + l};
      EndIf
    EndFor
  EndFor
  For a In {0:2}
    For end In {0:1}
      q = 22 + end * step[a] + 100 * shell; Call FaceLoop;
      Surface(face) = {face} In Sphere{999};
      Surface Loop(face) = {face, face - 100,
                            5000 + 1000 * b + q, 5000 + 1000 * b + q + step[c],
                            5000 + 1000 * c + q, 5000 + 1000 * c + q + step[b]};
      Volume(face) = {face};
      If (shell == 2) sphere[] += face; EndIf
    EndFor
  EndFor
EndFor

Transfinite Surface{:};
Recombine Surface{:};
Transfinite Volume{:};
Physical Surface("inlet") = inlet[];
Physical Surface("outlet") = outlet[];
Physical Surface("sides") = sides[];
Physical Surface("sphere") = sphere[];
Physical Volume("fluid") = Volume{:};
Mesh.ElementOrder = 2;
