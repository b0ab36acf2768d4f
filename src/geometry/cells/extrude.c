#include "geometry/cells/extrude.h"

#include "base/error.h"
#include "base/points.h"

static const double *corner_point(const HexMesh *cells, const Facet *facet, int corner) {
  return ITEMS(Node, cells->nodes)[facet->nodes[CORNER_PLACES[corner]]].point;
}

static double longest_edge(const HexMesh *cells) {
  static const int around[5] = {0, 1, 3, 2, 0};
  double longest = 0;
  for (size_t index = 0; index < cells->faces.count; index++) {
    const Facet *facet = &ITEMS(Facet, cells->faces)[index];
    for (int edge = 0; edge < 4; edge++)
      longest = fmax(longest, point_distance(corner_point(cells, facet, around[edge]),
                                             corner_point(cells, facet, around[edge + 1])));
  }
  return longest;
}

static double round_up(double length) {
  static const double steps[3] = {1, 2, 5};
  const int exponent = (int)floor(log10(length));
  const double power = pow(10, abs(exponent));
  for (int step = 0;; step++) {
    const double digits = step < 3 ? steps[step] : 10;
    const double round = exponent < 0 ? digits / power : digits * power;
    if (step == 3 || round >= length * (1 - 1e-9))
      return round;
  }
}

/* The sum of the cells' area vectors, each turned to the side of those before it. */
static bool find_normal(const HexMesh *cells, double normal[3]) {
  normal[0] = normal[1] = normal[2] = 0;
  for (size_t index = 0; index < cells->faces.count; index++) {
    const Facet *facet = &ITEMS(Facet, cells->faces)[index];
    Vector3 diagonals[2], area;
    point_difference(corner_point(cells, facet, 3), corner_point(cells, facet, 0), diagonals[0]);
    point_difference(corner_point(cells, facet, 2), corner_point(cells, facet, 1), diagonals[1]);
    vector3_cross(diagonals[0], diagonals[1], area);
    point_move(normal, vector3_dot(area, normal) < 0 ? -1 : 1, area);
  }
  if (!(direction_normalize(normal) > 0))
    return false;
  for (int axis = 0; axis < 3; axis++)
    if (fabs(normal[axis]) < 1e-9)
      normal[axis] = 0;
  return true;
}

static PetscErrorCode check_flat(const HexMesh *cells, const double normal[3], double tolerance) {
  const Facet *facets = ITEMS(Facet, cells->faces);
  const double height = vector3_dot(normal, corner_point(cells, &facets[0], 0));
  for (size_t index = 0; index < cells->faces.count; index++)
    for (int place = 0; place < element_place_count(facets[index].form); place++) {
      const int32_t node = hex_mesh_lattice(cells, facets[index].form, facets[index].nodes)[place];
      if (node != NO_NODE &&
          fabs(vector3_dot(normal, ITEMS(Node, cells->nodes)[node].point) - height) > tolerance)
        return error_raise(
            ERROR_INPUT,
            "there are no 3D cells, and the faces are not a 2D mesh, since they do not "
            "lie in one plane. Run gmsh with -3, and put the volumes in a Physical Volume: once "
            "there are physical groups, Gmsh saves nothing else");
    }
  return 0;
}

/* Node n gets a twin n + count, on the other side of the slab. */
static void double_nodes(HexMesh *cells, const double normal[3], double thickness) {
  const size_t count = cells->nodes.count, listed = cells->group_nodes.count;
  list_resize(&cells->nodes, 2 * count);
  Node *nodes = ITEMS(Node, cells->nodes);
  for (size_t node = 0; node < count; node++) {
    nodes[count + node] = nodes[node];
    point_move(nodes[node].point, -thickness / 2, normal);
    point_move(nodes[count + node].point, thickness / 2, normal);
  }
  list_resize(&cells->group_nodes, 2 * listed);
  GroupNode *members = ITEMS(GroupNode, cells->group_nodes);
  for (size_t index = 0; index < listed; index++)
    members[listed + index] =
        (GroupNode){members[index].group, members[index].node + (int32_t)count};
}

static void make_cell(HexMesh *cells, const Facet *facet, int32_t twin) {
  const int layer = element_place_count(facet->form);
  const int32_t *lattice = hex_mesh_lattice(cells, facet->form, facet->nodes);
  ElementType type = {.kind = CELL_HEXAHEDRON, .order = facet->form.order};
  int32_t nodes[MAX_PLACES];
  for (int place = 0; place < layer; place++)
    for (int end = 0; end < 2 && lattice[place] != NO_NODE; end++) {
      type.places[type.node_count] = (uint8_t)(place + end * lattice_intervals(type.order) * layer);
      nodes[type.node_count++] = lattice[place] + end * twin;
    }
  /* The limits hold for the file, not for its doubled nodes. */
  (void)hex_mesh_add_element(cells, &type, facet->label, nodes, NO_GROUP);
}

static void make_faces(HexMesh *cells, int32_t twin) {
  list_reset(&cells->faces);
  for (size_t index = 0; index < cells->lines.count; index++) {
    const Facet *line = &ITEMS(Facet, cells->lines)[index];
    const int32_t corners[4] = {line->nodes[0], line->nodes[2], line->nodes[0] + twin,
                                line->nodes[2] + twin};
    hex_mesh_add_face(cells, line->group, corners)->never_periodic = line->never_periodic;
  }
  list_reset(&cells->lines);
  const int32_t sides = hex_mesh_add_group(cells, SLAB_SIDES_NAME, GROUP_SURFACE);
  for (size_t index = 0; index < cells->cells.count; index++) {
    int32_t corners[8];
    for (int corner = 0; corner < 8; corner++)
      corners[corner] = ITEMS(Cell, cells->cells)[index].nodes[CORNER_PLACES[corner]];
    hex_mesh_add_face(cells, sides, corners);
    hex_mesh_add_face(cells, sides, corners + 4);
  }
}

PetscErrorCode extrude_to_slab(HexMesh *cells, double *thickness) {
  PetscCall(hex_mesh_check_counts(0, cells->faces.count, 0, 0));
  for (size_t group = 0; group < cells->groups.count; group++)
    if (strcmp(ITEMS(Group, cells->groups)[group].name, SLAB_SIDES_NAME) == 0)
      return error_raise(ERROR_INPUT, "the name " SLAB_SIDES_NAME " is kept for the two sides of "
                                      "an extruded 2D mesh; rename that group");
  Vector3 normal;
  if (!find_normal(cells, normal))
    return error_raise(ERROR_INPUT, "there are no 3D cells, and the 2D ones have no area");
  const double longest = longest_edge(cells);
  PetscCall(check_flat(cells, normal, 1e-5 * longest));
  *thickness = round_up(longest);
  const int32_t twin = (int32_t)cells->nodes.count;
  double_nodes(cells, normal, *thickness);
  for (size_t index = 0; index < cells->faces.count; index++)
    make_cell(cells, &ITEMS(Facet, cells->faces)[index], twin);
  make_faces(cells, twin);
  return 0;
}
