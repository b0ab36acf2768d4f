#include "flow/boundary/faces.h"

static int axis_of_s(int side) {
  return (side / 2 + 2 - side % 2) % 3;
}

static int axis_of_t(int side) {
  return (side / 2 + 1 + side % 2) % 3;
}

void face_leaf_point(const Space *space, const Face *face, double s, double t, double point[3]) {
  point[face->side / 2] = face->side % 2;
  point[axis_of_s(face->side)] = (face->s + s) / space->block;
  point[axis_of_t(face->side)] = (face->t + t) / space->block;
}

static PetscErrorCode list_leaf_face(const Space *space, const Patches *patches, int32_t leaf,
                                     int side_index, int boundary, Face *faces) {
  const int block = space->block, side = block + 1, axis = side_index / 2,
            is_upper = side_index % 2;
  const int strides[3] = {1, side, side * side};
  const int along_s = strides[axis_of_s(side_index)], along_t = strides[axis_of_t(side_index)];
  const int32_t sheet =
      space->forest->mesh->face_sheet[space->forest->leaves[leaf].tree][side_index];
  NodeRef refs[(MAX_BLOCK + 1) * (MAX_BLOCK + 1)] = {0};
  Vector3 points[(MAX_BLOCK + 1) * (MAX_BLOCK + 1)] = {{0}}, centres[MAX_PICKED_FACES] = {{0}};
  for (int i = 0; i < side * side; i++) {
    const int node = is_upper * block * strides[axis] + i % side * along_s + i / side * along_t;
    refs[i] = level_node_ref(&space->levels[0], leaf, node);
    space_node_point(space, leaf, node, points[i]);
  }
  int patch[MAX_PICKED_FACES];
  for (int i = 0; i < block * block; i++) {
    faces[i] = (Face){.level = &space->levels[0],
                      .sheet = sheet,
                      .leaf = leaf,
                      .side = (int8_t)side_index,
                      .s = (int8_t)(i % block),
                      .t = (int8_t)(i / block)};
    for (int corner = 0; corner < 4; corner++) {
      const int node = i % block + (corner & 1) + side * (i / block + (corner >> 1));
      faces[i].nodes[corner] = refs[node];
      memcpy(faces[i].points[corner], points[node], sizeof points[node]);
      for (int j = 0; j < 3; j++)
        centres[i][j] += 0.25 * points[node][j];
    }
    patch[i] = boundary;
  }
  PetscCall(patches_pick(patches, (size_t)block * block, centres, patch));
  for (int i = 0; i < block * block; i++)
    faces[i].patch = patch[i];
  return 0;
}

static PetscErrorCode list_faces(const Space *space, const Patches *patches, Faces *faces) {
  const Forest *forest = space->forest;
  const int per_leaf = space->block * space->block;
  size_t count = 0;
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++)
    for (int side = 0; side < 6; side++)
      count += forest_leaf_boundary(forest, &forest->leaves[leaf], side) != NO_BOUNDARY;
  PetscCall(PetscMalloc1(count * per_leaf, &faces->items));
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++)
    for (int side = 0; side < 6; side++) {
      const int boundary = forest_leaf_boundary(forest, &forest->leaves[leaf], side);
      if (boundary == NO_BOUNDARY)
        continue;
      PetscCall(list_leaf_face(space, patches, leaf, side, boundary, faces->items + faces->count));
      faces->count += per_leaf;
    }
  return 0;
}

double face_area(const Face *face) {
  Vector3 diagonals[2], doubled;
  for (int j = 0; j < 3; j++) {
    diagonals[0][j] = face->points[3][j] - face->points[0][j];
    diagonals[1][j] = face->points[2][j] - face->points[1][j];
  }
  vector3_cross(diagonals[0], diagonals[1], doubled);
  return vector3_norm(doubled) / 2;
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
  PetscCall(sort_by_patch(patches->count, faces));
  PetscCall(PetscCalloc1(patches->count + 1, &faces->areas));
  for (int32_t i = 0; i < faces->count; i++)
    faces->areas[faces->items[i].patch] += face_area(&faces->items[i]);
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, faces->areas, patches->count, MPI_DOUBLE, MPI_SUM, space->comm));
  return check_conditions(patches, faces->areas);
}

void faces_destroy(Faces *faces) {
  (void)PetscFree(faces->items);
  (void)PetscFree2(faces->by_patch, faces->patch_starts);
  (void)PetscFree(faces->areas);
}

FacePoint face_point(const Face *face, int index) {
  const double s = index & 1 ? 1 - GAUSS_OFFSET : GAUSS_OFFSET;
  const double t = index >> 1 ? 1 - GAUSS_OFFSET : GAUSS_OFFSET;
  FacePoint at = {.shape = {(1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t},
                  .slope = {{(t - 1) / 2, (1 - t) / 2, -t / 2, t / 2},
                            {(s - 1) / 2, -s / 2, (1 - s) / 2, s / 2}}};
  for (int j = 0; j < 3; j++) {
    const double corners[4] = {face->points[0][j], face->points[1][j], face->points[2][j],
                               face->points[3][j]};
    at.point[j] = face_weigh(at.shape, corners);
    at.tangents[0][j] = face_weigh(at.slope[0], corners);
    at.tangents[1][j] = face_weigh(at.slope[1], corners);
  }
  vector3_cross(at.tangents[0], at.tangents[1], at.normal);
  return at;
}

void face_read(const Face *face, const double *field, double corners[4]) {
  face_read_skeleton(face, field + face->level->skeleton_start, corners);
}

void face_read_skeleton(const Face *face, const double *skeleton, double corners[4]) {
  for (int corner = 0; corner < 4; corner++)
    corners[corner] = level_surface_value(face->level, face->nodes[corner], skeleton);
}

void face_add(const Face *face, const double corners[4], double *field) {
  face_add_to_skeleton(face, corners, field + face->level->skeleton_start);
}

void face_add_to_skeleton(const Face *face, const double corners[4], double *skeleton) {
  for (int corner = 0; corner < 4; corner++)
    level_surface_add(face->level, face->nodes[corner], corners[corner], skeleton);
}

void face_raise_skeleton(const Face *face, double least, double *skeleton) {
  for (int corner = 0; corner < 4; corner++) {
    NodeSources sources;
    level_node_sources(face->level, face->nodes[corner], &sources);
    for (int i = 0; i < sources.count; i++) {
      double *value = &skeleton[sources.entries[i] - face->level->skeleton_start];
      *value = PetscMax(*value, least);
    }
  }
}

void face_fluxes(const Face *face, double *const velocity[3], double corners[4]) {
  double values[3][4];
  for (int j = 0; j < 3; j++)
    face_read(face, velocity[j], values[j]);
  corners[0] = corners[1] = corners[2] = corners[3] = 0;
  for (int index = 0; index < 4; index++) {
    const FacePoint at = face_point(face, index);
    double flux = 0;
    for (int j = 0; j < 3; j++)
      flux += at.normal[j] * face_weigh(at.shape, values[j]);
    for (int corner = 0; corner < 4; corner++)
      corners[corner] += at.shape[corner] * flux;
  }
}
