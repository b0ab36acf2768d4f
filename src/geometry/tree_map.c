#include "geometry/tree_map.h"

#include "geometry/cube.h"
#include <petscsys.h>

static inline void quadratic_weights(double t, double weights[3]) {
  weights[0] = (1 - t) * (1 - 2 * t);
  weights[1] = 4 * t * (1 - t);
  weights[2] = t * (2 * t - 1);
}

static inline void map_trilinear(const Vector3 corners[8], const double at[3], double point[3]) {
  for (int axis = 0; axis < 3; axis++) {
    double rows[4];
    for (size_t row = 0; row < 4; row++)
      rows[row] = (1 - at[0]) * corners[2 * row][axis] + at[0] * corners[2 * row + 1][axis];
    point[axis] = (1 - at[2]) * ((1 - at[1]) * rows[0] + at[1] * rows[1]) +
                  at[2] * ((1 - at[1]) * rows[2] + at[1] * rows[3]);
  }
}

/* Contracts z first, so that the long loops run over contiguous numbers. */
static inline void map_triquadratic(const double *lattice, const double at[3], double point[3]) {
  double x[3], y[3], z[3], layer[27], row[9];
  quadratic_weights(at[0], x);
  quadratic_weights(at[1], y);
  quadratic_weights(at[2], z);
#pragma omp simd
  for (int i = 0; i < 27; i++)
    layer[i] = z[0] * lattice[i] + z[1] * lattice[27 + i] + z[2] * lattice[54 + i];
#pragma omp simd
  for (int i = 0; i < 9; i++)
    row[i] = y[0] * layer[i] + y[1] * layer[9 + i] + y[2] * layer[18 + i];
  for (int i = 0; i < 3; i++)
    point[i] = x[0] * row[i] + x[1] * row[3 + i] + x[2] * row[6 + i];
}

/* The Lagrange polynomials of evenly spaced nodes. */
static void lagrange_weights(int order, double t, double values[MAX_ORDER + 1],
                             double slopes[MAX_ORDER + 1]) {
  for (int node = 0; node <= order; node++) {
    double value = 1, slope = 0, divisor = 1;
    for (int other = 0; other <= order; other++)
      if (other != node) {
        slope = slope * (order * t - other) + value * order;
        value *= order * t - other;
        divisor *= node - other;
      }
    values[node] = value / divisor;
    slopes[node] = slope / divisor;
  }
}

static void weigh_lattice(const TreeGeometry *tree, const double *x, const double *y,
                          const double *z, double sum[3]) {
  Vector3 *node = tree->lattice, total = {0, 0, 0};
  for (int k = 0; k <= tree->order; k++)
    for (int j = 0; j <= tree->order; j++)
      for (int i = 0; i <= tree->order; i++)
        point_move(total, x[i] * y[j] * z[k], *node++);
  memcpy(sum, total, sizeof total);
}

/* Above second order. Either result may be NULL. */
static void map_lattice(const TreeGeometry *tree, const double at[3], double point[3],
                        Vector3 tangents[3]) {
  double values[3][MAX_ORDER + 1], slopes[3][MAX_ORDER + 1];
  for (int axis = 0; axis < 3; axis++)
    lagrange_weights(tree->order, at[axis], values[axis], slopes[axis]);
  if (point)
    weigh_lattice(tree, values[0], values[1], values[2], point);
  for (int axis = 0; tangents && axis < 3; axis++)
    weigh_lattice(tree, (axis == 0 ? slopes : values)[0], (axis == 1 ? slopes : values)[1],
                  (axis == 2 ? slopes : values)[2], tangents[axis]);
}

static void map_polynomial(const TreeGeometry *tree, const double at[3], double point[3]) {
  if (!tree->lattice)
    map_trilinear(tree->corners, at, point);
  else if (tree->order == 2)
    map_triquadratic((const double *)tree->lattice, at, point);
  else
    map_lattice(tree, at, point, NULL);
}

/* One on the face, and zero on the opposite one. */
static inline double face_weight(int face, const double at[3]) {
  return face % 2 ? at[face / 2] : 1 - at[face / 2];
}

static inline double edge_weight(int edge, const double at[3]) {
  return face_weight(EDGE_FACES[edge][0], at) * face_weight(EDGE_FACES[edge][1], at);
}

/* Transfinite interpolation. An edge's step vanishes at its ends and a face's on its edges, so what
 * happens on a side of the tree depends on that side alone, and the neighbour does the same. */
static void add_bends(const TreeGeometry *tree, const double at[3], double point[3]) {
  Vector3 edge_steps[12];
  int edges = 0;
  for (; edges < tree->bend_count && !tree->bends[edges].is_face; edges++) {
    const Bend *edge = &tree->bends[edges];
    Vector3 foot, on_edge;
    for (int axis = 0; axis < 3; axis++)
      foot[axis] = axis == edge->number / 4 ? at[axis] : EDGE_CORNERS[edge->number][0] >> axis & 1;
    map_polynomial(tree, foot, on_edge);
    crossing_step(&edge->target, on_edge, edge_steps[edges]);
    point_move(point, edge_weight(edge->number, at), edge_steps[edges]);
  }
  for (const Bend *face = tree->bends + edges; face < tree->bends + tree->bend_count; face++) {
    Vector3 foot = {at[0], at[1], at[2]}, on_face, step;
    foot[face->number / 2] = face->number % 2;
    map_polynomial(tree, foot, on_face);
    for (int edge = 0; edge < edges; edge++)
      if (tree->bends[edge].number / 4 != face->number / 2)
        point_move(on_face, edge_weight(tree->bends[edge].number, foot), edge_steps[edge]);
    crossing_step(&face->target, on_face, step);
    point_move(point, face_weight(face->number, at), step);
  }
}

/* A graded box is linear within each cell. So refinement halves a cell, a hanging node lies midway
 * between its sources, and every element is a box. */
static inline double map_along_box(const TreeGeometry *tree, int axis, double at) {
  const double *planes = tree->planes[axis];
  if (!planes)
    return (1 - at) * tree->corners[0][axis] + at * tree->corners[7][axis];
  const double place = at * tree->graded_cells;
  const int cell = (int)PetscClipInterval(place, 0, tree->graded_cells - 1);
  return (1 - (place - cell)) * planes[cell] + (place - cell) * planes[cell + 1];
}

void tree_map(const TreeGeometry *tree, const double reference[3], double point[3]) {
  const Vector3 at = {reference[0], reference[1], reference[2]};
  if (tree->is_box || tree->graded_cells) {
    for (int axis = 0; axis < 3; axis++)
      point[axis] = map_along_box(tree, axis, at[axis]);
    return;
  }
  map_polynomial(tree, at, point);
  if (tree->bend_count)
    add_bends(tree, at, point);
}

double tree_tangents(const TreeGeometry *tree, const double reference[3], Vector3 tangents[3]) {
  if (tree->order > 2 && !tree->bend_count) {
    map_lattice(tree, reference, NULL, tangents);
    return triple_product(tangents[0], tangents[1], tangents[2]);
  }
  /* Central differences of any width are exact for quadratics. */
  const double width = tree->bend_count ? 1e-5 : 1;
  for (int axis = 0; axis < 3; axis++) {
    Vector3 at = {reference[0], reference[1], reference[2]}, before, after;
    const double middle = tree->graded_cells ? 0.5 : reference[axis];
    at[axis] = middle - width / 2;
    tree_map(tree, at, before);
    at[axis] = middle + width / 2;
    tree_map(tree, at, after);
    for (int component = 0; component < 3; component++)
      tangents[axis][component] = (after[component] - before[component]) / width;
  }
  return triple_product(tangents[0], tangents[1], tangents[2]);
}

void face_reference(int face, double u, double v, double reference[3]) {
  const int axis = face / 2;
  reference[axis] = face % 2;
  reference[axis == 0 ? 1 : 0] = u;
  reference[axis == 2 ? 1 : 2] = v;
}

void tree_face_point(const TreeGeometry *tree, int face, double u, double v, double point[3]) {
  face_reference(face, u, v, point);
  tree_map(tree, point, point);
}

void tree_face_normal(const TreeGeometry *tree, int face, double u, double v, double normal[3]) {
  const int axis = face / 2;
  Vector3 reference, tangents[3];
  face_reference(face, u, v, reference);
  const double determinant = tree_tangents(tree, reference, tangents);
  vector3_cross(tangents[(axis + 1) % 3], tangents[(axis + 2) % 3], normal);
  const double scale = ((face % 2 == 1) == (determinant > 0) ? 1 : -1) / vector3_norm(normal);
  for (int j = 0; j < 3; j++)
    normal[j] *= scale;
}

bool tree_face_plane(const TreeGeometry *tree, int face, Surface *plane) {
  Vector3 centre, tangents[3], point, normal;
  face_reference(face, 0.5, 0.5, centre);
  tree_tangents(tree, centre, tangents);
  *plane = (Surface){.is_plane = true};
  tree_map(tree, centre, plane->centre);
  vector3_cross(tangents[(face / 2 + 1) % 3], tangents[(face / 2 + 2) % 3], plane->axis);
  const double size = sqrt(direction_normalize(plane->axis));
  for (int v = 0; v < 3; v++)
    for (int u = 0; u < 3; u++) {
      tree_face_point(tree, face, 0.5 * u, 0.5 * v, point);
      if (fabs(surface_distance(plane, point, normal)) > 1e-5 * size)
        return false;
    }
  return true;
}

void tree_move(TreeGeometry *tree, const TreeGeometry *steps) {
  for (int corner = 0; corner < 8; corner++)
    point_move(tree->corners[corner], 1, steps->corners[corner]);
  for (int place = 0; place < tree_lattice_size(tree); place++) {
    Vector3 step;
    lattice_reference(tree->order, place, step);
    tree_map(steps, step, step);
    point_move(tree->lattice[place], 1, step);
  }
}

double tree_shortest_edge(const TreeGeometry *tree) {
  double shortest = INFINITY;
  for (int edge = 0; edge < 12; edge++)
    shortest = fmin(shortest, point_distance(tree->corners[EDGE_CORNERS[edge][0]],
                                             tree->corners[EDGE_CORNERS[edge][1]]));
  return shortest;
}

bool tree_has_box_corners(const TreeGeometry *tree) {
  for (int axis = 0; axis < 3; axis++) {
    const double ends[2] = {tree->corners[0][axis], tree->corners[7][axis]};
    for (int corner = 0; corner < 8; corner++)
      if (!(fabs(tree->corners[corner][axis] - ends[corner >> axis & 1]) <
            1e-7 * (ends[1] - ends[0])))
        return false;
  }
  return true;
}

typedef struct {
  double least, least_inside, most;
} Determinants;

static Determinants sample_determinants(const TreeGeometry *tree, int intervals) {
  Determinants found = {INFINITY, INFINITY, -INFINITY};
  for (int z = 0; z <= intervals; z++)
    for (int y = 0; y <= intervals; y++)
      for (int x = 0; x <= intervals; x++) {
        const Vector3 at = {(double)x / intervals, (double)y / intervals, (double)z / intervals};
        Vector3 tangents[3];
        const double determinant = tree_tangents(tree, at, tangents);
        found.least = isnan(determinant) ? -INFINITY : fmin(found.least, determinant);
        found.most = fmax(found.most, determinant);
        if (x % intervals && y % intervals && z % intervals)
          found.least_inside = fmin(found.least_inside, determinant);
      }
  return found;
}

bool tree_is_tangled(const TreeGeometry *tree) {
  const bool curved = tree->lattice || tree->bend_count;
  Determinants found = sample_determinants(tree, curved ? PetscMax(3, tree->order + 1) : 1);
  if (found.least < 0.3 * found.most)
    found = sample_determinants(tree, curved ? 8 : 4);
  const double diagonal = point_distance(tree->corners[0], tree->corners[7]);
  /* A straight angle at a corner is poor but usable, and rounding may tip its zero either way. */
  const double zero = 1e-6 * found.most;
  return !(found.most > 1e-14 * diagonal * diagonal * diagonal) || found.least < -zero ||
         found.least_inside < zero;
}

bool tree_contains(const TreeGeometry *tree, const double point[3]) {
  Vector3 at = {0.5, 0.5, 0.5};
  for (int iteration = 0; iteration < 12; iteration++) {
    Vector3 miss, tangents[3];
    tree_map(tree, at, miss);
    point_difference(point, miss, miss);
    const double determinant = tree_tangents(tree, at, tangents);
    if (!(determinant > 0))
      return false;
    double longest_step = 0, longest_move = 0;
    for (int axis = 0; axis < 3; axis++) {
      const double step =
          triple_product(miss, tangents[(axis + 1) % 3], tangents[(axis + 2) % 3]) / determinant;
      const double next = fmin(1, fmax(0, at[axis] + step));
      longest_step = fmax(longest_step, fabs(step));
      longest_move = fmax(longest_move, fabs(next - at[axis]));
      at[axis] = next;
    }
    if (longest_step < 1e-7)
      return true;
    if (longest_move < 1e-3 * longest_step) /* held back by the tree's sides */
      return false;
  }
  return false;
}
