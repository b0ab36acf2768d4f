#include "geometry/measure.h"

#include "geometry/coarse_geometry.h"
#include "geometry/grading.h"

/* Gauss's rule on [0, 1]. Three points integrate the volume of a second-order cell exactly. */
static const double GAUSS_POINTS[3] = {0.1127016653792583, 0.5, 0.8872983346207417};
static const double GAUSS_WEIGHTS[3] = {5.0 / 18, 8.0 / 18, 5.0 / 18};

typedef struct {
  int count;
  double points[12], weights[12];
} Rule;

static Rule choose_rule(const TreeGeometry *tree, bool for_area) {
  if (tree->is_box || tree->graded_cells)
    return (Rule){1, {0.5}, {1}};
  if (!tree->lattice && !tree->bend_count && !for_area)
    return (Rule){2, {0.21132486540518713, 0.7886751345948129}, {0.5, 0.5}};
  if (tree->order > 2 && !tree->bend_count)
    return (Rule){6, /* exact for the volume at fourth order */
                  {0.033765242898423975, 0.16939530676686776, 0.3806904069584015,
                   0.6193095930415985, 0.8306046932331322, 0.966234757101576},
                  {0.08566224618958517, 0.1803807865240693, 0.23395696728634552,
                   0.23395696728634552, 0.1803807865240693, 0.08566224618958517}};
  const int pieces = tree->bend_count || (tree->lattice && for_area) ? 4 : 1;
  Rule rule = {0};
  for (int piece = 0; piece < pieces; piece++)
    for (int point = 0; point < 3; point++) {
      rule.points[rule.count] = (piece + GAUSS_POINTS[point]) / pieces;
      rule.weights[rule.count++] = GAUSS_WEIGHTS[point] / pieces;
    }
  return rule;
}

static double depth_of(const CoarseMesh *mesh, const TreeGeometry *tree) {
  return mesh->dimensions == 2 ? tree->corners[4][2] - tree->corners[0][2] : 1;
}

double coarse_mesh_tree_volume(const CoarseMesh *mesh, int32_t tree) {
  TreeGeometry room;
  const TreeGeometry *geometry = geometry_tree(mesh->geometry, tree, &room);
  const Rule rule = choose_rule(geometry, false);
  double volume = 0;
  for (int z = 0; z < rule.count; z++)
    for (int y = 0; y < rule.count; y++)
      for (int x = 0; x < rule.count; x++) {
        Vector3 at = {rule.points[x], rule.points[y], rule.points[z]}, tangents[3];
        volume += rule.weights[x] * rule.weights[y] * rule.weights[z] *
                  tree_tangents(geometry, at, tangents);
      }
  return volume / depth_of(mesh, geometry);
}

double coarse_mesh_face_area(const CoarseMesh *mesh, int32_t tree, int face) {
  TreeGeometry room;
  const TreeGeometry *geometry = geometry_tree(mesh->geometry, tree, &room);
  const Rule rule = choose_rule(geometry, true);
  double area = 0;
  for (int v = 0; v < rule.count; v++)
    for (int u = 0; u < rule.count; u++) {
      Vector3 at, tangents[3], normal;
      face_reference(face, rule.points[u], rule.points[v], at);
      tree_tangents(geometry, at, tangents);
      vector3_cross(tangents[(face / 2 + 1) % 3], tangents[(face / 2 + 2) % 3], normal);
      area += rule.weights[u] * rule.weights[v] * vector3_norm(normal);
    }
  return area / depth_of(mesh, geometry);
}

/* The tree itself, unless it was merged from curved cells. */
static const TreeGeometry *cell_at(const CoarseMesh *mesh, int32_t tree, const double reference[3],
                                   TreeGeometry *room) {
  const struct Members *members = mesh->geometry->members;
  const TreeGeometry *whole = geometry_tree(mesh->geometry, tree, room);
  Vector3 own;
  if (!members || whole->is_box || whole->graded_cells)
    return whole;
  return geometry_cell(mesh->geometry, members_locate(members, tree, reference, own)->cell, room);
}

double coarse_mesh_tree_stretch(const CoarseMesh *mesh, int32_t tree) {
  TreeGeometry room;
  const TreeGeometry *geometry = cell_at(mesh, tree, (Vector3){0.5, 0.5, 0.5}, &room);
  Vector3 tangents[3];
  tree_tangents(geometry, (Vector3){0.5, 0.5, 0.5}, tangents);
  double longest = 0, shortest = INFINITY, stretch = 1;
  for (int axis = 0; axis < mesh->dimensions; axis++) {
    if (axis == coarse_mesh_slab_axis(mesh, tree))
      continue;
    double extremes[2];
    tree_graded_extremes(geometry, axis, extremes);
    const double narrowest = extremes[0] * vector3_norm(tangents[axis]),
                 widest = extremes[1] * vector3_norm(tangents[axis]);
    stretch = fmax(stretch, fmax(widest / shortest, longest / narrowest));
    longest = fmax(longest, widest);
    shortest = fmin(shortest, narrowest);
  }
  return stretch;
}

TreeWorst coarse_mesh_tree_worst(const CoarseMesh *mesh, int32_t tree) {
  TreeGeometry room;
  const TreeGeometry *geometry = geometry_tree(mesh->geometry, tree, &room);
  const int intervals = geometry->lattice || geometry->bend_count ? 4 : 1;
  const int count = geometry->is_box ? 1 : (intervals + 1) * (intervals + 1) * (intervals + 1);
  const int slab_axis = coarse_mesh_extruded_axis(mesh, tree);
  TreeWorst worst = {1, INFINITY};
  for (int place = 0; place < count; place++) {
    Vector3 at, tangents[3], normal;
    lattice_reference(intervals, place, at);
    const double volume = fmax(0, tree_tangents(geometry, at, tangents));
    double lengths = 1;
    for (int axis = 0; axis < 3; axis++) {
      vector3_cross(tangents[(axis + 1) % 3], tangents[(axis + 2) % 3], normal);
      lengths *= vector3_norm(tangents[axis]);
      if (axis != slab_axis)
        worst.thickness = fmin(worst.thickness, volume > 0 ? volume / vector3_norm(normal) : 0);
    }
    worst.quality = fmin(worst.quality, volume > 0 ? volume / lengths : 0);
  }
  return worst;
}

int32_t coarse_mesh_split_count(const CoarseMesh *mesh, CellKind kind) {
  return mesh->geometry->split_counts[kind];
}

bool coarse_mesh_boundary_is_faceted(const CoarseMesh *mesh, int boundary) {
  bool bends = false;
  for (int32_t side = 0; side < 6 * mesh->tree_count; side++) {
    const int32_t tree = side / 6, face = side % 6;
    if (mesh->face_boundary[tree][face] != boundary ||
        mesh->sheets[mesh->face_sheet[tree][face]].is_flat)
      continue;
    Vector3 centre;
    face_reference(face, 0.5, 0.5, centre);
    TreeGeometry room;
    const TreeGeometry *cell = cell_at(mesh, tree, centre, &room);
    if (cell->lattice || cell->bend_count)
      return false;
    bends = true;
  }
  return bends;
}
