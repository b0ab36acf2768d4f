#include "flow/boundary/faces.h"

#include "fem/immersed/cut_cells.h"
#include "fem/immersed/distance.h"

static int axis_of_s(int side) {
  return DIM == 2 ? 1 - side / 2 : (side / 2 + 2 - side % 2) % 3;
}

static int axis_of_t(int side) {
  return DIM == 2 ? 2 : (side / 2 + 1 + side % 2) % 3;
}

void face_leaf_point(const Space *space, const Face *face, double s, double t, double point[3]) {
  const int cells = forest_leaf_cells(space->forest);
  point[face->side / 2] = face->side % 2;
  point[axis_of_s(face->side)] = (face->s + s) / cells;
  point[axis_of_t(face->side)] = (face->t + t) / cells;
}

int face_leaf_node(const Face *face, int node) {
  const int degree = face_degree(face), side = face->level->side;
  const int strides[3] = {1, side, side * side};
  return face->side % 2 * face->level->block * strides[face->side / 2] +
         (face->s * degree + node % (degree + 1)) * strides[axis_of_s(face->side)] +
         (face->t * degree + node / (degree + 1)) * strides[axis_of_t(face->side)];
}

static void find_centre(const Face *face, double centre[3]) {
  for (int j = 0; j < 3; j++) {
    double sum = 0;
    for (int node = 0; node < CORNERS / 2; node++)
      sum += face->points[node][j];
    centre[j] = face_degree(face) > 1 ? face->points[face->count / 2][j] : sum * (2.0 / CORNERS);
  }
}

double face_fluid_shares(const Space *space, const Face *face, FaceValues shares) {
  for (int node = 0; node < face->count; node++)
    shares[node] = distance_fluid_share(space, face->nodes[node]);
  return face_sum(face, shares);
}

void face_wetted_shares(const Space *space, const Face *face, FaceValues shares) {
  FaceValues distances;
  face_read(face, space->distance, distances);
  memcpy(distances + CORNERS / 2, distances, sizeof(double) * CORNERS / 2);
  cut_cell_fluid_shares(distances, shares);
}

/* The faces of each leaf's side follow each other. */
static void drop_covered_faces(const Space *space, Faces *faces) {
  const int32_t listed = faces->count, on_side = IN_FACE(forest_leaf_cells(space->forest));
  faces->count = 0;
  for (int32_t first = 0; first < listed; first += on_side) {
    const int32_t first_kept = faces->count;
    bool is_by_solid = false;
    for (const Face *face = faces->items + first; face < faces->items + first + on_side; face++) {
      FaceValues shares;
      const double fluid = face_fluid_shares(space, face, shares);
      is_by_solid |= fluid < face->count;
      if (fluid > 0)
        faces->items[faces->count++] = *face;
    }
    for (int32_t i = first_kept; i < faces->count; i++)
      faces->items[i].is_by_solid = is_by_solid;
  }
}

static PetscErrorCode list_leaf_side(const Space *space, const Patches *patches, int32_t leaf,
                                     int side, int boundary, Faces *faces) {
  const Forest *forest = space->forest;
  const int cells = forest_leaf_cells(forest), count = IN_FACE(forest->degree + 1);
  Face *added = faces->items + faces->count;
  Vector3 centres[MAX_PICKED_FACES] = {{0}};
  int patch[MAX_PICKED_FACES];
  for (int i = 0; i < IN_FACE(cells); i++) {
    const ptrdiff_t first = (ptrdiff_t)count * faces->count++;
    added[i] = (Face){.level = &space->levels[0],
                      .nodes = faces->nodes + first,
                      .points = faces->points + first,
                      .sheet = forest->mesh->face_sheet[forest->leaves[leaf].tree][side],
                      .leaf = leaf,
                      .count = count,
                      .side = (int8_t)side,
                      .s = (int8_t)(i % cells),
                      .t = (int8_t)(i / cells)};
    for (int node = 0; node < count; node++) {
      const int in_leaf = face_leaf_node(&added[i], node);
      added[i].nodes[node] = level_node_ref(&space->levels[0], leaf, in_leaf);
      space_node_point(space, leaf, in_leaf, added[i].points[node]);
    }
    FaceValues areas;
    face_node_areas(&added[i], areas);
    added[i].area = face_sum(&added[i], areas);
    find_centre(&added[i], centres[i]);
    patch[i] = boundary;
  }
  PetscCall(patches_pick(patches, IN_FACE((size_t)cells), centres, patch));
  for (int i = 0; i < IN_FACE(cells); i++)
    added[i].patch = patch[i];
  return 0;
}

static PetscErrorCode list_faces(const Space *space, const Patches *patches, Faces *faces) {
  const Forest *forest = space->forest;
  size_t count = 0;
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++)
    for (int side = 0; side < SIDES; side++)
      if (forest_leaf_boundary(forest, &forest->leaves[leaf], side) != NO_BOUNDARY)
        count += IN_FACE((size_t)forest_leaf_cells(forest));
  const size_t nodes = count * IN_FACE((size_t)forest->degree + 1);
  PetscCall(PetscMalloc3(count, &faces->items, nodes, &faces->nodes, nodes, &faces->points));
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++)
    for (int side = 0; side < SIDES; side++) {
      const int boundary = forest_leaf_boundary(forest, &forest->leaves[leaf], side);
      if (boundary != NO_BOUNDARY)
        PetscCall(list_leaf_side(space, patches, leaf, side, boundary, faces));
    }
  return 0;
}

static PetscErrorCode check_conditions(const Patches *patches, const double *areas) {
  char missing[2048] = "";
  for (int i = 0; i < patches->count; i++) {
    const CaseBoundary *condition = patches->conditions[i];
    if (condition && condition->where && areas[i] == 0)
      return error_raise(ERROR_INPUT,
                         "%s: 'where' picks no boundary face. It is tested at the centres of the "
                         "cells' faces, so allow some room: x > 0.999 rather than x == 1",
                         condition->place);
    if (!condition && areas[i] > 0)
      snprintf(missing + strlen(missing), sizeof missing - strlen(missing),
               missing[0] ? ", %s" : "%s", patches->names[i]);
  }
  if (missing[0])
    return error_raise(ERROR_INPUT,
                       "%s: no condition for %s. Add one, or default: {type: wall} for all faces "
                       "that are not named",
                       patches->settings->boundaries_place, missing);
  return 0;
}

static PetscErrorCode sort_by_patch(int patch_count, Faces *faces) {
  PetscCall(PetscCalloc2(faces->count, &faces->by_patch, patch_count + 2, &faces->patch_starts));
  for (int32_t i = 0; i < faces->count; i++)
    faces->patch_starts[faces->items[i].patch + 2]++;
  for (int patch = 0; patch < patch_count; patch++)
    faces->patch_starts[patch + 2] += faces->patch_starts[patch + 1];
  for (int32_t i = 0; i < faces->count; i++)
    faces->by_patch[faces->patch_starts[faces->items[i].patch + 1]++] = i;
  return 0;
}

PetscErrorCode faces_create(const Space *space, const Patches *patches, Faces *faces) {
  *faces = (Faces){0};
  PetscCall(error_agree(space->comm, list_faces(space, patches, faces)));
  if (space->distance)
    drop_covered_faces(space, faces);
  PetscCall(sort_by_patch(patches->count, faces));
  PetscCall(PetscCalloc1(patches->count + 1, &faces->areas));
  for (int32_t i = 0; i < faces->count; i++)
    faces->areas[faces->items[i].patch] += faces->items[i].area;
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, faces->areas, patches->count, MPI_DOUBLE, MPI_SUM, space->comm));
  return check_conditions(patches, faces->areas);
}

void faces_destroy(Faces *faces) {
  (void)PetscFree3(faces->items, faces->nodes, faces->points);
  (void)PetscFree2(faces->by_patch, faces->patch_starts);
  (void)PetscFree(faces->areas);
}
