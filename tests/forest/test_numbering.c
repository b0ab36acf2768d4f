/* geometry/ numbers things as p4est does, without asking it. */
#include "forest/forest_p4est.h"
#include "forest/p4est_library.h"
#include "geometry/coarse_mesh_create.h"
#include "geometry/cube.h"
#include "support/suite.h"
#include <p8est_lnodes.h>

START_TEST(cube_is_numbered_as_in_p4est) {
  ck_assert_mem_eq(FACE_CORNERS, p8est_face_corners, sizeof FACE_CORNERS);
  ck_assert_mem_eq(EDGE_CORNERS, p8est_edge_corners, sizeof EDGE_CORNERS);
  ck_assert_mem_eq(EDGE_FACES, p8est_edge_faces, sizeof EDGE_FACES);
  ck_assert_mem_eq(CORNER_FACES, p8est_corner_faces, sizeof CORNER_FACES);
  for (int edge = 0; edge < 12; edge++)
    for (int end = 0; end < 2; end++)
      ck_assert_int_eq(cube_edge_between(EDGE_CORNERS[edge][end], EDGE_CORNERS[edge][!end]), edge);
}
END_TEST

START_TEST(faces_meet_as_in_p4est) {
  const int face = _i / 6, other = _i % 6;
  for (int corner = 0; corner < 4; corner++) {
    ck_assert_int_eq(cube_corner_in_face(FACE_CORNERS[face][corner], face), corner);
    for (int orientation = 0; orientation < 4; orientation++)
      ck_assert_int_eq(FACE_CORNERS[other][cube_meeting_corner(face, other, orientation, corner)],
                       p8est_connectivity_face_neighbor_corner(FACE_CORNERS[face][corner], face,
                                                               other, orientation));
  }
}
END_TEST

static int is_in_first_corner(p8est_t *p4est, p4est_topidx_t tree, p8est_quadrant_t *quadrant) {
  (void)p4est;
  return tree == 0 && quadrant->level < 3 && quadrant->x + quadrant->y + quadrant->z == 0;
}

static p8est_lnodes_t *number_refined_nodes(p8est_connectivity_t *links) {
  p8est_t *p4est = p8est_new(PETSC_COMM_WORLD, links, 0, NULL, NULL);
  p8est_refine(p4est, 1, is_in_first_corner, NULL);
  p8est_balance(p4est, P8EST_CONNECT_FULL, NULL);
  p8est_partition(p4est, 0, NULL);
  p8est_ghost_t *ghost = p8est_ghost_new(p4est, P8EST_CONNECT_FULL);
  p8est_lnodes_t *nodes = p8est_lnodes_new(p4est, ghost, 2);
  p8est_ghost_destroy(ghost);
  p8est_destroy(p4est);
  return nodes;
}

static const int BOXES[][3] = {{1, 1, 1}, {2, 1, 1},  {1, 2, 2}, {3, 3, 3},
                               {9, 2, 5}, {2, 17, 3}, {4, 1, 11}};

/* Checkpoints hold the trees of a box in the brick's order. */
START_TEST(box_is_the_brick_of_p4est) {
  const int *counts = BOXES[_i / 8];
  const CaseMesh box = {.max = {counts[0], counts[1], counts[2]},
                        .cells = {counts[0], counts[1], counts[2]},
                        .periodic = {_i & 1, _i & 2, _i & 4}};
  CoarseMesh *mesh;
  ck_ok(coarse_mesh_create(PETSC_COMM_WORLD, &box, &mesh));
  p4est_library_start();
  p8est_connectivity_t links = forest_borrow_connectivity(mesh);
  p8est_connectivity_t *brick = p8est_connectivity_new_brick(
      counts[0], counts[1], counts[2], box.periodic[0], box.periodic[1], box.periodic[2]);
  ck_assert(p8est_connectivity_is_valid(&links));
  const size_t sides = (size_t)6 * mesh->tree_count;
  ck_assert_mem_eq(links.tree_to_tree, brick->tree_to_tree, sides * sizeof *links.tree_to_tree);
  ck_assert_mem_eq(links.tree_to_face, brick->tree_to_face, sides);
  for (int32_t tree = 0; tree < mesh->tree_count; tree++) {
    Vector3 origin, size;
    coarse_mesh_tree_is_box(mesh, tree, origin, size);
    const size_t vertex = (size_t)brick->tree_to_vertex[(size_t)8 * tree];
    for (int axis = 0; axis < 3; axis++)
      ck_assert_double_eq(origin[axis], brick->vertices[3 * vertex + axis]);
  }

  p8est_lnodes_t *nodes = number_refined_nodes(&links), *expected = number_refined_nodes(brick);
  ck_assert_int_eq(nodes->num_local_elements, expected->num_local_elements);
  for (int32_t index = 0; index < 27 * nodes->num_local_elements; index++)
    ck_assert_int_eq(nodes->element_nodes[index], expected->element_nodes[index]);
  p8est_lnodes_destroy(nodes);
  p8est_lnodes_destroy(expected);
  p8est_connectivity_destroy(brick);
  coarse_mesh_destroy(&mesh);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_test(tests, cube_is_numbered_as_in_p4est);
  tcase_add_loop_test(tests, faces_meet_as_in_p4est, 0, 36);
  tcase_add_loop_test(tests, box_is_the_brick_of_p4est, 0, 8 * sizeof BOXES / sizeof *BOXES);
}
