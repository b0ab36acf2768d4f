#include "flow/symmetry.h"

#include "geometry/sector.h"

/* The two sides may differ by this part of a vector's largest size. */
static const double TOLERANCE = 1e-2;

/* As parts of time.end. */
static const double TIMES[] = {0, 0.0137, 0.311, 0.673, 1};

typedef struct {
  double size, mismatch;
  Vector3 point; /* of the mismatch */
} Finding;

/* A value that is not finite is for the run to report, if it meets it. */
static void compare_sides(Expression *const given[3], const Rotation *rotation, double end,
                          const double point[3], Finding *finding) {
  const size_t time_count =
      any_component(given, expression_depends_on_time) ? sizeof TIMES / sizeof *TIMES : 1;
  Vector3 points[2] = {{point[0], point[1], point[2]}, {point[0], point[1], point[2]}};
  rotation_move(rotation, points[1]);
  for (size_t i = 0; i < time_count; i++) {
    Vector3 here, there;
    for (int j = 0; j < 3; j++) {
      double values[2];
      if (expression_evaluate(given[j], TIMES[i] * end, 2, points, values))
        return;
      here[j] = values[0];
      there[j] = values[1];
    }
    rotation_turn(rotation, here);
    finding->size = fmax(finding->size, vector3_norm(here));
    if (point_distance(here, there) > finding->mismatch) {
      finding->mismatch = point_distance(here, there);
      memcpy(finding->point, point, sizeof(Vector3));
    }
  }
}

/* The middle of what two faces of a tree share; a face that is -1 stands for the whole tree. */
static void middle_of(const CoarseMesh *mesh, int32_t tree, int face, int other, Vector3 *point) {
  for (int axis = 0; axis < 3; axis++)
    (*point)[axis] = face >= 0 && axis == face / 2     ? face % 2
                     : other >= 0 && axis == other / 2 ? other % 2
                                                       : 0.5;
  coarse_mesh_map(mesh, tree, 1, point, point);
}

/* Samples where the face `at` meets the seam, or its middle for the size alone if `at` is -1. The
 * force's finding follows those of the patches. */
static void sample_tree(const CoarseMesh *mesh, const Patches *patches, int32_t tree, int at,
                        Finding *findings) {
  const Case *settings = patches->settings;
  const Rotation rotation =
      at < 0 ? (Rotation){.angle = 0} : sector_rotation_across(mesh, 6 * tree + at);
  if (at >= 0 && rotation.angle == 0)
    return;
  Vector3 point;
  middle_of(mesh, tree, at, -1, &point);
  compare_sides(settings->force, &rotation, settings->time.end, point, &findings[patches->count]);
  for (int face = 0; face < 6; face++) {
    int patch = mesh->face_boundary[tree][face];
    if (patch == NO_BOUNDARY || (at >= 0 && face / 2 == at / 2))
      continue;
    middle_of(mesh, tree, at, face, &point);
    if (!patches_pick(patches, 1, &point, &patch) &&
        patches_type(patches, patch) == BOUNDARY_VELOCITY)
      compare_sides(patches->conditions[patch]->velocity, &rotation, settings->time.end, point,
                    &findings[patch]);
  }
}

static PetscErrorCode judge(const Finding *finding, const char *place, const char *subject) {
  if (finding->mismatch <= TOLERANCE * finding->size)
    return 0;
  return error_raise(ERROR_INPUT,
                     "%s: the mesh is periodic by rotation, but %s does not turn with it: at (%g, "
                     "%g, %g) it is off by %.3g from that on the other side. Give one with the "
                     "mesh's symmetry, or mesh the whole domain",
                     place, subject, finding->point[0], finding->point[1], finding->point[2],
                     finding->mismatch);
}

PetscErrorCode symmetry_check(const CoarseMesh *mesh, const Patches *patches) {
  const Case *settings = patches->settings;
  if (mesh->sector.angle_count == 0)
    return 0;
  if (settings->time.scheme == SCHEME_IMPLICIT)
    return error_raise(ERROR_INPUT,
                       "%s: time.scheme: implicit does not work on a mesh that is periodic by "
                       "rotation. Use imex, or auto",
                       settings->path);
  Finding *findings;
  PetscCall(PetscCalloc1(patches->count + 1, &findings));
  for (int32_t tree = 0; tree < mesh->tree_count; tree++)
    for (int at = -1; at < 6; at++)
      sample_tree(mesh, patches, tree, at, findings);
  PetscErrorCode code = judge(&findings[patches->count], settings->path, "fluid.force");
  for (int patch = 0; patch < patches->count && !code; patch++)
    if (patches->conditions[patch])
      code = judge(&findings[patch], patches->conditions[patch]->place, "this velocity");
  PetscCall(PetscFree(findings));
  return code;
}
