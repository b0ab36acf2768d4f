/* Abaqus files: parts and instances, what names a boundary, and faults. */
#include "support/mesh_checks.h"

/* A brick of 1 x 2 x 3, whose faces tell their axis by their area. */
#define NODES                                                                                      \
  "*Node\n1, 0, 0, 0\n2, 1, 0, 0\n3, 1, 2, 0\n4, 0, 2, 0\n"                                        \
  "5, 0, 0, 3\n6, 1, 0, 3\n7, 1, 2, 3\n8, 0, 2, 3\n"
#define BRICK NODES "*Element, type=C3D8R, elset=all\n9, 1, 2, 3, 4, 5, 6, 7, 8\n"

static const char FLAT[] = BRICK "** more\n";

/* The second instance is moved, then turned a quarter about a vertical line, to x from 1 to 3. */
static const char ASSEMBLY[] =
    "*Part, name=Brick\n" BRICK "*Surface, name=lid\nall, S2\n*End Part\n*Assembly, name=A\n"
    "*Instance, name=One, part=BRICK\n*End Instance\n"
    "*Instance, name=\"Two b\", part=Brick\n5, 0, 0\n4, -1, 0, 4, -1, 1, 90\n*End Instance\n"
    "** more\n*End Assembly\n";

static void face_centre(const CoarseMesh *mesh, const char *name, double centre[3]) {
  int boundary, found = 0;
  ck_ok(coarse_mesh_find_boundary(mesh, name, "test", &boundary));
  for (int32_t side = 0; side < 6 * mesh->tree_count; side++)
    if (mesh->face_boundary[side / 6][side % 6] == boundary) {
      Vector3 point = {0.5, 0.5, 0.5};
      point[side % 6 / 2] = side % 2;
      coarse_mesh_map(mesh, side / 6, 1, &point, (Vector3 *)centre);
      found++;
    }
  ck_assert_int_eq(found, 1);
}

static void check_face(const CoarseMesh *mesh, const char *name, const double expected[3]) {
  Vector3 centre = {0};
  face_centre(mesh, name, centre);
  for (int axis = 0; axis < 3; axis++)
    ck_assert_double_eq_tol(centre[axis], expected[axis], 1e-14);
}

static const struct {
  const char *lines;
  Vector3 centre;
} NAMINGS[] = {
    {"*Surface, name=It\n9, S1", {0.5, 1, 0}},
    {"*SURFACE,TYPE=ELEMENT,\n NAME = It\nALL,s2", {0.5, 1, 3}},
    {"*Surface, name=It\nlater, S3\n*Elset, elset=Later, generate\n1, 900000000000, 4",
     {0.5, 0, 1.5}},
    {"*Elset, elset=a\nall,\n*Surface, name=\"It\"\na, S4", {1, 1, 1.5}},
    {"* Sur face, name=It\n9, S5,", {0.5, 2, 1.5}},
    {"*Surface, name=It\n9, S6\n*Nset, nset=other\n1, 4, 5, 8", {0, 1, 1.5}},
    {"*Nset, nset=It\n1, 2,\n3, 4\n*Nset, nset=volume, generate\n1, 8", {0.5, 1, 0}},
    {"*Nset, nset=top, internal\n5, 6, 7, 8\n*Surface, type=NODE, name=It\ntop, 1.", {0.5, 1, 3}},
    {"*Element, type=S4R, elset=Surface1\n1, 2, 3, 7, 6\n*Elset, elset=It\n1", {1, 1, 1.5}},
    {"*Elset, elset=a, GEN\n7, 11\n*Surface, name=It\na, S1", {0.5, 1, 0}},
    {"*Els, el=a, uns,\n g\n7, 11\n*Surf, na=It, ty=el\na, S2", {0.5, 1, 3}},
    {"*Ns, n=a, int, gene\n5, 8\n*Surface, name=It, type=no, trim=yes\na", {0.5, 1, 3}},
    {"*Nset, nset=internal_top, int\n5, 6, 7, 8\n*Nset, nset=It,\ninternal_top", {0.5, 1, 3}},
    {"*Elem, t=CAX4P, els=It\n1, 2, 3, 7, 6", {1, 1, 1.5}},
    {"*Element, type=CGAX4R, elset=It\n1, 1, 2, 3, 4", {0.5, 1, 0}},
    {"*Element, type=COH2D4, elset=It\n1, 1, 2, 3, 4", {0.5, 1, 0}},
    {"*Node\n11, .5, 0\n12, 1, 1\n13, .5, 2\n14, 0, 1\n"
     "*Element, type=DCAX8, elset=It\n1, 1, 2, 3, 4, 11, 12, 13, 14",
     {0.5, 1, 0}}};

START_TEST(surfaces_and_sets_name_faces) {
  CoarseMesh *mesh;
  ck_ok(mesh_from_text(FLAT, "** more", NAMINGS[_i].lines, &mesh));
  ck_assert_int_eq(mesh->boundary_count, 2);
  check_face(mesh, "It", NAMINGS[_i].centre);
  coarse_mesh_destroy(&mesh);
}
END_TEST

/* Cells on the brick's corners, with the areas of their sides S1, S2 and so on. The triangle's slab
 * is 2 thick. */
static const struct {
  const char *element;
  double volume, areas[6];
} OTHER_CELLS[] = {
    {"C3D4\n9, 1, 2, 4, 5", 1, {1, 1.5, 3.5, 3}},
    {"C3D6\n9, 1, 2, 4, 5, 6, 8", 3, {1, 1, 3, 6.708203932499369, 6}},
    {"CPS3\n9, 1, 2, 4", 2, {2, 4.47213595499958, 4}},
    {"C3D10M\n9, 1, 2, 4, 5, 11, 12, 13, 17, 20, 21", 1, {1, 1.5, 3.5, 3}},
    {"C3D15\n9, 1, 2, 4, 5, 6, 8, 11, 12, 13, 14, 15, 16, 17, 18, 19", 3, {1, 1, 3}},
    {"C3D15V\n9, 1, 2, 4, 5, 6, 8, 11, 12, 13, 14, 15, 16, 17, 18, 19,\n20, 0, 21", 3, {1, 1, 3}},
    {"C3D15V\n9, 1, 2, 4, 5, 6, 8, 11, 12, 13, 14, 15, 16, 17, 18, 19", 3, {1}},
    {"STRI65\n9, 1, 2, 4, 11, 12, 13", 2, {2}}};

START_TEST(other_cells_are_split_with_their_surfaces) {
  for (const double *area = OTHER_CELLS[_i].areas; *area; area++) {
    char lines[256];
    snprintf(lines, sizeof lines, "%s\n*Surface, name=It\n9, S%d", OTHER_CELLS[_i].element,
             (int)(area - OTHER_CELLS[_i].areas) + 1);
    CoarseMesh *mesh;
    ck_ok(mesh_from_text(NODES "11, .5\n12, .5, 1\n13, 0, 1\n14, .5, 0, 3\n15, .5, 1, 3\n"
                               "16, 0, 1, 3\n17, 0, 0, 1.5\n18, 1, 0, 1.5\n19, 0, 2, 1.5\n"
                               "20, .5, 0, 1.5\n21, 0, 1, 1.5\n*Element, type=?",
                         "?", lines, &mesh));
    ck_assert_double_eq_tol(total_volume(mesh), OTHER_CELLS[_i].volume, 1e-13);
    ck_assert_double_eq_tol(boundary_area(mesh, "It"), *area, 1e-13);
    coarse_mesh_destroy(&mesh);
  }
}
END_TEST

START_TEST(node_sets_name_the_pieces_of_their_faces) {
  CoarseMesh *mesh;
  ck_ok(mesh_from_text(NODES "*Element, type=C3D6\n9, 1, 2, 4, 5, 6, 8\n10, 2, 3, 4, 6, 7, 8\n?",
                       "?", "*Nset, nset=all, generate\n1, 8\n*Nset, nset=It\n1, 2, 4, 7", &mesh));
  ck_assert_int_eq(mesh->boundary_count, 2);
  ck_assert_double_eq_tol(boundary_area(mesh, "It"), 1, 1e-13);
  coarse_mesh_destroy(&mesh);
}
END_TEST

static const char *const HARMLESS[][2] = {
    {"*Node\n1, 0, 0, 0", "\xEF\xBB\xBF*Heading\n caf\xE9\r\n\r\n*NODE, NSET=Nall,\r\n1,,"},
    {"7, 1, 2, 3", "\t7 ,+1., .2E1, 3.D0, 0, 0, 1"},
    {"4, 5, 6, 7, 8\n** more\n", "4,\n** in between\n5, 6, 7, 8"},
    {"*Node", "*System\n*Node"},
    {"*Node\n1, 0, 0, 0\n2, 1, 0, 0\n3, 1, 2, 0\n4, 0, 2, 0\n",
     "*Sys\n1, 0, 0\n*Nod\n2, 0, 0\n3, 0, 2\n*Sys\n*Nod, sy=cyl\n1, 0, 0\n4, 2, 90\n*Node, s=r\n"},
    {"** more", "*Surface Interaction, name=a, any\n*Element, type=CAX3\n1, 1, 2, 3\n*\n*End"},
    {"*Node\n1, 0, 0, 0\n2, 1, 0, 0\n3, 1, 2, 0\n4, 0, 2, 0\n",
     "*System\n1, 0, 0, 1, 5, 0\n*Node\n2, 0, 0\n3, 2, 0\n*System\n*Node, system=C\n1, 0, 0\n4, 2, "
     "90\n*Node\n"},
    {"** more",
     "*Element, type=MASS\n1, 1\n*Step\n*Node Output\nU\n*Element Output\nS\n*End Step"}};

START_TEST(harmless_differences_change_nothing) {
  CoarseMesh *mesh;
  ck_ok(mesh_from_text(FLAT, HARMLESS[_i][0], HARMLESS[_i][1], &mesh));
  ck_assert_double_eq_tol(total_volume(mesh), 6, 1e-14);
  ck_assert_double_eq_tol(boundary_area(mesh, "unnamed"), 22, 1e-14);
  coarse_mesh_destroy(&mesh);
}
END_TEST

START_TEST(instances_are_moved_then_turned) {
  const char *sets = "*Elset, elset=e, instance=Two b\n9\n*Surface, name=far\ne, S3\n"
                     "*Surface, name=a\nOne.all, S4\n*Surface, name=b\n\"Two b\".9, S5";
  CoarseMesh *mesh;
  ck_ok(mesh_from_text(ASSEMBLY, "** more", sets, &mesh));
  check_face(mesh, "One.lid", (Vector3){0.5, 1, 3});
  check_face(mesh, "Two b.lid", (Vector3){2, 0.5, 3});
  check_face(mesh, "far", (Vector3){3, 0.5, 1.5});
  check_face(mesh, "b", (Vector3){1, 0.5, 1.5});
  coarse_mesh_destroy(&mesh);
}
END_TEST

START_TEST(short_keywords_place_instances) {
  CoarseMesh *mesh;
  ck_ok(mesh_from_text("*Par, n=Brick\n" BRICK "** more", "** more",
                       "*End P\n*Ass\n*Inst, n=Up, p=Brick\n0, 0, 7\n*End Inst\n"
                       "*Elset, elset=e, ins=Up\n9\n*Surface, name=base\ne, S1\n*End Ass",
                       &mesh));
  check_face(mesh, "base", (Vector3){0.5, 1, 7});
  coarse_mesh_destroy(&mesh);
}
END_TEST

START_TEST(tied_instances_are_joined) {
  CoarseMesh *mesh;
  ck_ok(mesh_from_text(ASSEMBLY, "5, 0, 0\n4, -1, 0, 4, -1, 1, 90\n*End Instance\n",
                       "1, 0, 0\n*End Instance\n*Surface, name=a\nOne.9, S4\n*Surface, name=b\nTwo "
                       "b.9, S6\n*Tie, name=t\na, b\n",
                       &mesh));
  ck_assert_int_eq(count_nodes(mesh, 0, 1), 12);
  coarse_mesh_destroy(&mesh);
}
END_TEST

static const char *const FAULTS[][3] = {
    {"7, 1, 2, 3", "7, 1, 2,5, 3", "file:8: node 7 has 4 coordinates"},
    {"7, 1, 2, 3", "7 1 2 3", "separated by commas"},
    {"7, 1, 2, 3", "7, 1, 2, inf", "expected a number"},
    {"7, 1, 2, 3", "7, -1, 2, 3", "element 9, near"},
    {"7, 8\n** more\n", "7", "truncated"},
    {"7, 8\n", "7\n10, 1, 2, 3, 4, 5, 6, 7, 8\n", "element 9 has only 7 of its 8 nodes"},
    {"7, 8\n", "7, 8, 1\n", "more than its 8 nodes"},
    {"** more", "9, 1, 2, 3, 4, 5, 6, 7, 8", "element 9 is defined twice"},
    {"C3D8R, elset=all\n9, 1, 2, 3, 4, 5, 6, 7, 8", /* pinched: two sides meet in the middle */
     "CPS8\n9, 1, 2, 3, 4, 11, 12, 11, 13\n*Node\n11, .5, 1\n12, 1, 1\n13, 0, 1", "is tangled"},
    {"C3D8R", "C3D5", "element 9 is a pyramid"},
    {"C3D8R", "C3D12", "element 9 is of type C3D12"},
    {"C3D8R", "C3D6", "more than its 6 nodes"},
    {"C3D8R, elset=all\n9, 1, 2, 3, 4, 5, 6, 7, 8", "C3D4\n9, 1, 2, 4, 4", "9 is collapsed"},
    {"C3D8R, elset=all\n9, 1, 2, 3, 4, 5, 6, 7, 8", "C3D4\n9, 1, 2, 3, 4", "is tangled"},
    {"C3D8R, elset=all\n9, 1, 2, 3, 4, 5, 6, 7, 8", "C3D4\n9, 1, 2, 4, 5\n*Surface, name=s\n9, S5",
     "side S5 of element 9, but that is a tetrahedron"},
    {"C3D8R", "CAX8", "axisymmetric"},
    {"C3D8R", "CGAX8", "axisymmetric"},
    {"C3D8R, elset=all\n9, 1, 2, 3, 4, 5, 6, 7, 8", "CAX3\n9, 1, 2, 3", "axisymmetric"},
    {"** more", "*Elset, elset=s, genrate\n1, 9",
     "file:12: *ELSET cannot be read with the parameter 'GENRATE'"},
    {"** more", "*Nset, nset=s, input=a.txt", "the parameter 'INPUT'"},
    {"** more", "*Tie, name=t, cyclic symmetry", "the parameter 'CYCLICSYMMETRY'"},
    {"** more", "*Elset, elset=s, in\n9", "'IN' could be short for INSTANCE or INTERNAL"},
    {"** more", "*El, elset=s\n9", "'*El' could be short for *ELEMENT or *ELSET"},
    {"** more", "*Elset, elset=s, els=t\n9", "ELSET twice"},
    {"** more", "*Surface, name=s, type=elment\n9, S1", "the TYPE 'elment'"},
    {"*Node", "*Node, system=cartesian", "the SYSTEM 'cartesian'"},
    {"** more", "*Elg\n9, 2", "*ELGEN cannot be read"},
    {"** more", "*Include", "needs INPUT"},
    {"** more", "*Incl, inp=/nonexistent/a.inp", "/nonexistent/a.inp: cannot open"},
    {"*Node", "*Part, name=p\n*Node", "ends inside *PART"},
    {"*Element", "*Node\n10, 5, 5, 5\n*Element, type=CPS4, elset=s\n1, 1, 2, 3, 10\n*Element",
     "truncated"},
    {"** more", "*Elgen\n9, 2", "*ELGEN cannot be read"},
    {"** more", "*Surface, name=s\nnone, S1", "'none'"},
    {"** more", "*Surface, name=s\n9, S7", "S1 to S6"},
    {"** more", "*Elset, elset=s, generate\n1, 9, 0", "positive step"},
    {"** more", "*Instance, name=i, part=p", "needs a PART"},
    {"** more", "*Include, input=/nonexistent/a.inp", "file:12: /nonexistent/a.inp: cannot open"}};

START_TEST(faults_are_named) {
  CoarseMesh *mesh;
  ck_refused(mesh_from_text(FLAT, FAULTS[_i][0], FAULTS[_i][1], &mesh), FAULTS[_i][2]);
}
END_TEST

START_TEST(sets_that_double_again_and_again_are_refused) {
  char sets[4096] = "*Elset, elset=s0\n1, 3\n";
  for (int level = 1; level < 60; level++)
    snprintf(sets + strlen(sets), sizeof sets - strlen(sets), "*Elset, elset=s%d\ns%d, s%d\n",
             level, level - 1, level - 1);
  CoarseMesh *mesh;
  ck_refused(mesh_from_text(FLAT, "** more", sets, &mesh), "too many times");
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, surfaces_and_sets_name_faces, 0, sizeof NAMINGS / sizeof *NAMINGS);
  tcase_add_loop_test(tests, harmless_differences_change_nothing, 0,
                      sizeof HARMLESS / sizeof *HARMLESS);
  tcase_add_loop_test(tests, other_cells_are_split_with_their_surfaces, 0,
                      sizeof OTHER_CELLS / sizeof *OTHER_CELLS);
  tcase_add_test(tests, node_sets_name_the_pieces_of_their_faces);
  tcase_add_test(tests, instances_are_moved_then_turned);
  tcase_add_test(tests, short_keywords_place_instances);
  tcase_add_test(tests, tied_instances_are_joined);
  tcase_add_loop_test(tests, faults_are_named, 0, sizeof FAULTS / sizeof *FAULTS);
  tcase_add_test(tests, sets_that_double_again_and_again_are_refused);
}
