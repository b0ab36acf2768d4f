#include "formats/reading.h"

#include "base/error.h"
#include "base/points.h"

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

/* No way is known to cut a pyramid into well-shaped hexahedra that fit its neighbours' pieces. */
PetscErrorCode refuse_pyramid(int64_t label) {
  return error_raise(ERROR_INPUT,
                     "element %" PRId64
                     " is a pyramid, which cannot be split into sound hexahedra. "
                     "Pyramids arise where tetrahedra meet quadrilaterals, so mesh those surfaces "
                     "with triangles: in Gmsh, set Mesh.RecombineAll = 0 and do not Recombine them",
                     label);
}
