#include "flow/boundary/slip.h"

#include "flow/fields.h"

static bool is_bent(const Space *space, const Patches *patches, const Face *face) {
  return patches->conditions[face->patch]->type == BOUNDARY_SLIP &&
         !space->forest->mesh->sheets[face->sheet].is_flat;
}

static bool is_aligned(const SlipNode *node) {
  bool aligned = true;
  for (int j = 0; j < DIM; j++)
    for (int l = 0; l < DIM; l++)
      aligned &= fabs(node->keep[j][l] - (j == l && node->keep[j][j] > 0.5)) < 1e-14;
  return aligned;
}

static void sort_nodes(Slip *slip) {
  slip->slanted = slip->stopped[0] = slip->stopped[1] = slip->stopped[2] = LIST_OF(int32_t);
  for (int32_t i = 0; i < slip->count; i++) {
    const SlipNode *at = &slip->nodes[i];
    if (!is_aligned(at)) {
      *(int32_t *)list_push(&slip->slanted) = i;
      continue;
    }
    for (int j = 0; j < DIM; j++)
      if (at->keep[j][j] < 0.5)
        *(int32_t *)list_push(&slip->stopped[j]) = at->node;
  }
}

PetscErrorCode slip_complete(const Space *space, const Patches *patches, const Faces *faces,
                             Slip *slip) {
  slip->space = space;
  sort_nodes(slip);
  int32_t count = 0, most;
  for (int32_t i = 0; i < faces->count; i++)
    count += is_bent(space, patches, &faces->items[i]);
  PetscCallMPI(MPI_Allreduce(&count, &most, 1, MPI_INT32_T, MPI_MAX, space->comm));
  slip->is_curved = most > 0;
  if (!slip->is_curved)
    return 0;
  PetscCall(PetscCalloc1(count, &slip->bent));
  for (int32_t i = 0; i < faces->count; i++)
    if (is_bent(space, patches, &faces->items[i]))
      slip->bent[slip->bent_count++] = &faces->items[i];
  const int32_t size = space->levels[0].skeleton_size;
  return PetscCalloc3(size, &slip->sums[0], size, &slip->sums[1], size, &slip->sums[2]);
}

void slip_destroy(Slip *slip) {
  (void)PetscFree(slip->nodes);
  for (int j = 0; j < DIM; j++)
    list_reset(&slip->stopped[j]);
  list_reset(&slip->slanted);
  (void)PetscFree(slip->bent);
  (void)PetscFree3(slip->sums[0], slip->sums[1], slip->sums[2]);
}

void slip_project(const Slip *slip, double *const vector[3]) {
  for (int j = 0; j < DIM; j++)
    for (size_t i = 0; i < slip->stopped[j].count; i++)
      vector[j][ITEMS(int32_t, slip->stopped[j])[i]] = 0;
  for (size_t i = 0; i < slip->slanted.count; i++) {
    const SlipNode *at = &slip->nodes[ITEMS(int32_t, slip->slanted)[i]];
    Vector3 given;
    vector_at(vector, at->node, given);
    for (int j = 0; j < DIM; j++)
      vector[j][at->node] = vector3_dot(at->keep[j], given);
  }
}

static void add_face(const Slip *slip, const Face *face, double *const velocity[3]) {
  FaceShape shape;
  FaceValues rates[3];
  face_find_shape(face, &shape);
  face_area_rates(face, &shape, velocity, rates);
  for (int j = 0; j < DIM; j++) {
    face_share(face, rates[j]);
    face_add_to_skeleton(face, rates[j], slip->sums[j]);
  }
}

/* The term is minus the rate at which the faces' area vectors would change if they moved with u. */
void slip_add_curvature(const Slip *slip, double *const velocity[3], double factor,
                        const double *weights, double *const target[3]) {
  if (!slip->is_curved || factor == 0)
    return;
  const Level *level = &slip->space->levels[0];
  for (int32_t i = 0; i < slip->count; i++)
    for (int j = 0; j < DIM; j++)
      slip->sums[j][slip->nodes[i].node - level->skeleton_start] = 0;
  for (int32_t i = 0; i < slip->bent_count; i++)
    add_face(slip, slip->bent[i], velocity);
  level_sum_vector(level, slip->sums);
  for (int32_t i = 0; i < slip->count; i++) {
    const int32_t node = slip->nodes[i].node;
    for (int j = 0; j < DIM; j++)
      target[j][node] -=
          factor * (weights ? weights[node] : 1) * slip->sums[j][node - level->skeleton_start];
  }
}
