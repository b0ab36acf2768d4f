/* Odd and faulty Gmsh files. test_mesh_command.py has the versions of the format. */
#include "support/mesh_checks.h"

/* Two cells along x, each 1 x 1 x 0.5. */
static const char TWO_CELLS[] =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
    "$PhysicalNames\n1\n2 5 \"in let\"\n$EndPhysicalNames\n"
    "$Nodes\n13\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 0 1 0\n5 1 1 0\n6 2 1 0\n"
    "7 0 0 0.5\n8 1 0 0.5\n9 2 0 0.5\n10 0 1 0.5\n11 1 1 0.5\n12 2 1 0.5\n99 7 7 7\n$EndNodes\n"
    "$Elements\n6\n1 15 2 0 1 99\n2 3 2 5 1 1 4 10 7\n3 3 2 6 2 3 6 12 9\n4 3 2 8 3 2 5 11 8\n"
    "71 5 2 1 1 1 2 5 4 7 8 11 10\n72 5 2 1 1 2 3 6 5 8 9 12 11\n$EndElements\n";

static const char *const HARMLESS[][2] = {
    {"$MeshFormat", "\xEF\xBB\xBF\n\n$MESHFORMAT  \r"},
    {"$MeshFormat", "$Comments\ncaf\xE9 $Nodes\n$EndComments\n$MeshFormat"},
    {"$Nodes", "text between sections\n$NodeData\n1\n$EndNodeData\n$nodes"},
    {"7 0 0 0.5\n8 1 0 0.5\n9 2 0 0.5", "7\t0 -0 .5\n\n  8 +1. 0 5E-1 \r\n9 2.d0 0 5.D-01"},
    {"$EndElements\n", "$EndElements"},
    {"2.2 0 8", "2 0 8"},
    {"1 15 2 0 1 99", "1 2 2 9 9 1 2 99"},
    {"71 5 2 1 1 1 2 5 4 7 8 11 10", "71 5 4 1 1 1 3 7 8 11 10 1 2 5 4"},
    {"4 3 2 8 3 2 5 11 8", "70 5 2 2 1 1 2 5 4 7 8 11 10"} /* cell 71, in a second group */};

START_TEST(harmless_differences_change_nothing) {
  CoarseMesh *mesh;
  ck_ok(mesh_from_text(TWO_CELLS, HARMLESS[_i][0], HARMLESS[_i][1], &mesh));
  ck_assert_int_eq(mesh->boundary_count, 3);
  ck_assert_double_eq_tol(total_volume(mesh), 1, 1e-15);
  ck_assert_double_eq_tol(boundary_area(mesh, "in let"), 0.5, 1e-15);
  ck_assert_double_eq_tol(boundary_area(mesh, "6"), 0.5, 1e-15);
  ck_assert_double_eq_tol(boundary_area(mesh, "unnamed"), 6, 1e-15);
  coarse_mesh_destroy(&mesh);
}
END_TEST

static const char *const FAULTS[][3] = {
    {"7 0 0 0.5", "7 0 0 0,5",
     "file:16: expected a number but found '0,5'; write numbers with a decimal point"},
    {"7 0 0 0.5", "7 0 0 nan", "node 7 has the coordinate nan"},
    {"7 0 0 0.5", "7 0 0 1e200", "the limit is 1e+30"},
    {"99 7 7 7", "12 7 7 7", "node 12 is defined twice"},
    {"12 2 1 0.5", "13 2 1 0.5", "element 72 uses node 12, which is not defined"},
    {"12 2 1 0.5", "12 0.5 1 0.5", "element 72, near"},
    {"$Nodes\n13", "$Nodes\n900000000000000000", "$Nodes has fewer entries than its counts say"},
    {"$Nodes\n13", "$Nodes\n-1", "more entries than its counts say"},
    {"$Elements\n6", "$Elements\n5", "more entries than its counts say"},
    {"1 15 2", "1 15 2000000000", "fewer entries"},
    {"1 15 2 0 1 99", "1 7 2 0 1 1 2 5 4 99", "element 1 is a pyramid"},
    {"1 15 2 0 1 99", "1 5 2 1 1 2 3 6 5 8 9 12 11", "overlap"},
    {"2.2 0 8", "3 0 8", "version 3"},
    {"$MeshFormat", "$NOD", "version 1"},
    {"$MeshFormat", "(0 \"grid\")", "Fluent"},
    {"$MeshFormat", "\x1f\x8b", "gunzip"},
    {"$EndElements\n", "$EndElements\n$Periodic\n1\n2 2 1\n2\n3 4\n6 1\n$EndPeriodic", "rotation"},
    {"$EndElements\n",
     "$EndElements\n$Periodic\n1\n2 2 1\nAffine 0 1 0 0 1 0 0 0 0 0 1 0 0 0 0 1\n0\n$EndPeriodic",
     "reflection"}};

START_TEST(faults_are_named) {
  CoarseMesh *mesh;
  ck_refused(mesh_from_text(TWO_CELLS, FAULTS[_i][0], FAULTS[_i][1], &mesh), FAULTS[_i][2]);
}
END_TEST

START_TEST(a_file_cut_anywhere_is_truncated) {
  CoarseMesh *mesh;
  for (size_t size = strlen("$MeshFormat"); size < strlen(TWO_CELLS) - 1; size++)
    ck_refused(mesh_from_bytes(TWO_CELLS, size, &mesh), "truncated");
}
END_TEST

/* Gmsh lists no nodes for the links of extruded surfaces. */
START_TEST(a_link_without_nodes_joins_its_own_surfaces_only) {
  char link[128];
  snprintf(link, sizeof link,
           "$Periodic\n1\n2 %s\nAffine 1 0 0 2 0 1 0 0 0 0 1 0 0 0 0 1\n0\n$EndPeriodic\n$Nodes",
           _i ? "8 9" : "2 1");
  CoarseMesh *mesh;
  ck_ok(mesh_from_text(TWO_CELLS, "$Nodes", link, &mesh));
  ck_assert_int_eq(count_nodes(mesh, 0, 1), _i ? 12 : 8);
  int boundary;
  if (_i == 0)
    ck_refused(coarse_mesh_find_boundary(mesh, "in let", "here", &boundary), "is periodic");
  coarse_mesh_destroy(&mesh);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, harmless_differences_change_nothing, 0,
                      sizeof HARMLESS / sizeof *HARMLESS);
  tcase_add_loop_test(tests, faults_are_named, 0, sizeof FAULTS / sizeof *FAULTS);
  tcase_add_test(tests, a_file_cut_anywhere_is_truncated);
  tcase_add_loop_test(tests, a_link_without_nodes_joins_its_own_surfaces_only, 0, 2);
}
