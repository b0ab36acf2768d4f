// The section of a channel with a cylinder, which the 2D and the 3D benchmark share.
// Two rings of cells fill a square around the cylinder; all other cells are axis-aligned.
// The includer sets centre_x, length, ring_radius (of the first ring), and these numbers of cells:
// side (along the square), margin (from the square to a wall), ahead and behind (the square).
// Away from the square, each cell is longer than the last by growth_ahead or growth_behind.
radius = 0.05; half_square = 0.1; centre_y = 0.2; height = 0.41;

// A grid of 4 x 4 points makes 3 x 3 blocks. Point 1 + i + 4 j is at x[i], y[j].
x[] = {0, centre_x - half_square, centre_x + half_square, length};
y[] = {0, centre_y - half_square, centre_y + half_square, height};
columns[] = {ahead, side, behind};
rows[] = {margin, side, margin};
growth[] = {1 / growth_ahead, 1, growth_behind};
For j In {0:3}
  For i In {0:3}
    p = 1 + i + 4 * j;
    Point(p) = {x[i], y[j], 0};
    If (i > 0)
      Line(100 + p - 1) = {p - 1, p};
      Transfinite Curve{100 + p - 1} = columns[i - 1] + 1 Using Progression growth[i - 1];
    EndIf
    If (j > 0)
      Line(200 + p - 4) = {p - 4, p};
      Transfinite Curve{200 + p - 4} = rows[j - 1] + 1;
    EndIf
    If (i > 0 && j > 0 && !(i == 2 && j == 2))
      Curve Loop(p) = {100 + p - 5, 200 + p - 4, -(100 + p - 1), -(200 + p - 5)};
      Plane Surface(p) = {p};
    EndIf
  EndFor
EndFor

// The rings, in quarters, anticlockwise from the square's lower left corner.
square_points[] = {6, 7, 11, 10};
square_sides[] = {106, 207, -110, -206};
Point(20) = {centre_x, centre_y, 0};
For k In {0:3}
  angle = (k - 1.5) * Pi / 2;
  Point(30 + k) = {centre_x + radius * Cos(angle), centre_y + radius * Sin(angle), 0};
  Point(40 + k) = {centre_x + ring_radius * Cos(angle), centre_y + ring_radius * Sin(angle), 0};
  Line(50 + k) = {30 + k, 40 + k};
  Line(60 + k) = {40 + k, square_points[k]};
EndFor
For k In {0:3}
  next = (k + 1) % 4;
  Circle(30 + k) = {30 + k, 20, 30 + next};
  Circle(40 + k) = {40 + k, 20, 40 + next};
  Curve Loop(30 + k) = {50 + k, 40 + k, -(50 + next), -(30 + k)};
  Curve Loop(40 + k) = {60 + k, square_sides[k], -(60 + next), -(40 + k)};
  Plane Surface(30 + k) = {30 + k};
  Plane Surface(40 + k) = {40 + k};
EndFor
Transfinite Curve{30:33, 40:43} = side + 1;
Transfinite Curve{50:53} = 2;
Transfinite Curve{60:63} = Floor(side / 2) + 1 Using Progression 1.2;

Transfinite Surface{:};
Recombine Surface{:};
Mesh.ElementOrder = 2;
