#include "formats/reading.h"

#include "base/error.h"
#include "base/points.h"

const int QUADRILATERAL_PLACES[9] = {0, 2, 8, 6, 1, 5, 7, 3, 4};

int32_t node_index(HexMesh *cells, NumberMap *nodes, int64_t number) {
  int32_t index = number_map_get(nodes, number);
  if (index == NOT_MAPPED) {
    index = hex_mesh_add_node(cells, (Vector3){NAN, NAN, NAN});
    ITEMS(Node, cells->nodes)[index].label = number;
    number_map_set(nodes, number, index);
  }
  return index;
}

PetscErrorCode define_node(HexMesh *cells, int32_t index, const double point[3]) {
  Node *node = &ITEMS(Node, cells->nodes)[index];
  for (int axis = 0; axis < 3; axis++)
    if (!(fabs(point[axis]) <= MAX_COORDINATE))
      return error_raise(ERROR_INPUT,
                         "node %" PRId64 " has the coordinate %g; the limit is %g in size",
                         node->label, point[axis], MAX_COORDINATE);
  if (!isnan(node->point[0]) && point_distance(node->point, point) > 0)
    return error_raise(ERROR_INPUT, "node %" PRId64 " is defined twice, at different places",
                       node->label);
  memcpy(node->point, point, sizeof node->point);
  return hex_mesh_check_counts(cells->nodes.count, 0, 0, 0);
}

PetscErrorCode add_element(HexMesh *cells, int dimension, int64_t label, int node_count,
                           const int32_t *nodes, const int *places, int32_t group) {
  int32_t lattice[27];
  for (int place = 0; place < 27; place++)
    lattice[place] = NO_NODE;
  for (int node = 0; node < node_count; node++)
    lattice[places[node]] = nodes[node];
  if (dimension == 3) {
    hex_mesh_add_cell(cells, 27, lattice)->label = label;
  } else {
    Facet *facet = list_push(dimension == 2 ? &cells->quadrilaterals : &cells->lines);
    *facet = (Facet){.label = label, .group = group};
    memcpy(facet->nodes, lattice, sizeof facet->nodes);
  }
  return hex_mesh_check_counts(cells->nodes.count, cells->cells.count,
                               cells->quadrilaterals.count + cells->lines.count,
                               cells->groups.count);
}

PetscErrorCode refuse_element(int dimension, int64_t label, const char *kind) {
  if (dimension == 3)
    return error_raise(
        ERROR_INPUT,
        "element %" PRId64 " is a %s, and Octaflow needs hexahedra alone. In Gmsh, "
        "Mesh.SubdivisionAlgorithm = 2 splits a mesh into hexahedra; Transfinite Volume or Extrude "
        "with Recombine makes better ones",
        label, kind);
  return error_raise(ERROR_INPUT,
                     "element %" PRId64
                     " is a %s, and there are no hexahedra. A 2D mesh needs quadrilaterals alone: "
                     "in Gmsh, set Mesh.RecombineAll = 1 and Mesh.SubdivisionAlgorithm = 1. For a "
                     "3D mesh, run gmsh "
                     "with -3, give it a Physical Volume and set Mesh.SubdivisionAlgorithm = 2",
                     label, kind);
}
