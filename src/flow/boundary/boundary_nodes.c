/* Decides which condition each node of the boundary gets. */
#include "flow/boundary/boundary.h"

/* Walls that meet at more than about 40 degrees each stop their own part of the flow. This is the
 * squared sine of half that angle. */
static const double EDGE_THRESHOLD = 0.12;

/* What is gathered for each node of the skeleton. Those before NORMAL are maxima, the rest sums. */
enum { PRIORITY, OUTFLOW_PRIORITY, REACH, POINT, NORMAL = POINT + 3 };
enum { SPREAD = NORMAL + 3, ARRAYS = SPREAD + 6 };

typedef struct {
  int32_t start, size;
  double *arrays[ARRAYS];
} Skeleton;

static const int PAIR[3][3] = {{0, 1, 2}, {1, 3, 4}, {2, 4, 5}};

static BoundaryType type_of(const Boundary *boundary, int patch) {
  return boundary->patches->conditions[patch]->type;
}

/* Of a node's periodic images, the one counts that reaches farthest in a direction to which no
 * period is likely to be normal. */
static double reach_of(const double point[3]) {
  return point[0] + M_SQRT2 * point[1] + M_E * point[2];
}

static double reach_at(const Skeleton *skeleton, int32_t i) {
  double *const *points = skeleton->arrays + POINT;
  return reach_of((Vector3){points[0][i], points[1][i], points[2][i]});
}

static void note_point(Skeleton *skeleton, int32_t entry, const double point[3]) {
  const int32_t i = entry - skeleton->start;
  const bool is_farther = reach_of(point) > reach_at(skeleton, i);
  for (int j = 0; j < 3 && is_farther; j++)
    skeleton->arrays[POINT + j][i] = point[j];
}

/* Above degree 1, a coarser leaf may bring nodes to a concave edge that no face has. */
static void note_source_points(const Space *space, const Face *face, int node, Skeleton *skeleton) {
  const Level *level = face->level;
  const Hanging hanging = space->batches.hanging[face->leaf];
  int at[3], in_parent[MAX_SOURCES];
  NodeSources sources;
  level_node_sources(level, face->nodes[node], &sources);
  level_node_indices(level, face_leaf_node(face, node), at);
  hanging_rule(level->basis, hanging, level->block, at, in_parent);
  for (int i = 0; i < sources.count; i++) {
    Vector3 point;
    hanging_parent_place(level->basis, hanging, level->block, in_parent[i], point);
    forest_map_leaf(space->forest, &space->forest->leaves[face->leaf], 1, &point);
    note_point(skeleton, sources.entries[i], point);
  }
}

static void rank_nodes(const Boundary *boundary, Skeleton *skeleton) {
  for (int j = 0; j < 3; j++)
    for (int32_t i = 0; i < skeleton->size; i++)
      skeleton->arrays[POINT + j][i] = -INFINITY;
  for (int32_t i = 0; i < boundary->faces.count; i++) {
    const Face *face = &boundary->faces.items[i];
    const int priority = patches_priority(boundary->patches, face->patch);
    double *priorities =
        skeleton->arrays[type_of(boundary, face->patch) == BOUNDARY_OUTFLOW ? OUTFLOW_PRIORITY
                                                                            : PRIORITY];
    face_raise_skeleton(face, priority, priorities);
    for (int node = 0; node < face->count; node++)
      if (face->nodes[node] >= 0)
        note_point(skeleton, face->nodes[node], face->points[node]);
      else if (face_degree(face) > 1)
        note_source_points(boundary->space, face, node, skeleton);
  }
  const Level *level = &boundary->space->levels[0];
  seam_turn_points(&level->seam, SEAM_TO_HOME, skeleton->arrays + POINT);
  double *own_reaches = skeleton->arrays[NORMAL]; /* not yet in use */
  for (int32_t i = 0; i < skeleton->size; i++)
    own_reaches[i] = skeleton->arrays[REACH][i] = reach_at(skeleton, i);
  halo_combine(&level->halo, HALO_MAX, POINT, skeleton->arrays);
  for (int32_t i = 0; i < skeleton->size; i++) {
    for (int j = 0; j < 3 && own_reaches[i] < skeleton->arrays[REACH][i]; j++)
      skeleton->arrays[POINT + j][i] = -INFINITY;
    own_reaches[i] = 0;
  }
  halo_combine(&level->halo, HALO_MAX, 3, skeleton->arrays + POINT);
  seam_turn_points(&level->seam, SEAM_FROM_HOME, skeleton->arrays + POINT);
}

/* A bilinear face has one direction. One of higher degree may bend far, and has one at each node.
 */
static void add_spread(const Face *face, FaceValues normals[3], Skeleton *skeleton) {
  FaceValues spread[6];
  for (int node = 0; node < face->count; node++) {
    Vector3 normal;
    for (int j = 0; j < 3; j++)
      normal[j] = face_degree(face) > 1 ? normals[j][node] : face_sum(face, normals[j]);
    for (int j = 0; j < 3; j++)
      for (int l = j; l < 3; l++)
        spread[PAIR[j][l]][node] = normal[j] * normal[l] / vector3_dot(normal, normal);
  }
  for (int pair = 0; pair < 6; pair++)
    face_add_to_skeleton(face, spread[pair], skeleton->arrays[SPREAD + pair]);
}

/* Sums the normals of the faces of one type, and for slip walls how their directions spread. */
static void sum_normals(const Boundary *boundary, BoundaryType type, Skeleton *skeleton) {
  const Level *level = &boundary->space->levels[0];
  const int count = type == BOUNDARY_SLIP ? ARRAYS - NORMAL : 3;
  for (int i = 0; i < count; i++)
    memset(skeleton->arrays[NORMAL + i], 0, sizeof(double) * skeleton->size);
  for (int32_t i = 0; i < boundary->faces.count; i++) {
    const Face *face = &boundary->faces.items[i];
    if (type_of(boundary, face->patch) != type)
      continue;
    FaceShape shape;
    face_find_shape(face, &shape);
    for (int j = 0; j < 3; j++) {
      face_share(face, shape.normals[j]);
      face_add_to_skeleton(face, shape.normals[j], skeleton->arrays[NORMAL + j]);
    }
    if (type == BOUNDARY_SLIP)
      add_spread(face, shape.normals, skeleton);
  }
  level_sum_vector(level, skeleton->arrays + NORMAL);
  if (type != BOUNDARY_SLIP)
    return;
  double *spread[3][3];
  for (int i = 0; i < 9; i++)
    spread[i / 3][i % 3] = skeleton->arrays[SPREAD + PAIR[i / 3][i % 3]];
  seam_turn_tensor(&level->seam, SEAM_TO_HOME, spread);
  halo_combine(&level->halo, HALO_SUM, ARRAYS - SPREAD, skeleton->arrays + SPREAD);
  seam_turn_tensor(&level->seam, SEAM_FROM_HOME, spread);
}

static void remove_direction(const double direction[3], Vector3 keep[3]) {
  const double squared = vector3_dot(direction, direction);
  for (int j = 0; j < 3; j++)
    for (int l = 0; l < 3; l++)
      keep[j][l] -= direction[j] * direction[l] / squared;
}

static int largest_diagonal(Vector3 matrix[3]) {
  const int best = matrix[1][1] > matrix[0][0];
  return matrix[2][2] > matrix[best][best] ? 2 : best;
}

/* The mean normal is always removed, so that no volume leaks. What the faces' normals spread across
 * it has two eigenvalues: both small on a smooth wall, one large on an edge, both in a corner. */
static void find_free_directions(const Skeleton *skeleton, int32_t node, Vector3 keep[3]) {
  Vector3 spread[3], normal, across[3] = {{0}};
  for (int j = 0; j < 3; j++) {
    normal[j] = skeleton->arrays[NORMAL + j][node];
    for (int l = 0; l < 3; l++) {
      spread[j][l] = skeleton->arrays[SPREAD + PAIR[j][l]][node];
      keep[j][l] = j == l;
    }
  }
  const double threshold = EDGE_THRESHOLD * (spread[0][0] + spread[1][1] + spread[2][2]);
  remove_direction(vector3_norm(normal) > 0 ? normal : spread[largest_diagonal(spread)], keep);
  double trace = 0, squares = 0;
  for (int j = 0; j < 3; j++)
    for (int l = 0; l < 3; l++) {
      for (int i = 0; i < 3; i++)
        across[j][l] += keep[j][i] * vector3_dot(spread[i], keep[l]);
      trace += j == l ? across[j][l] : 0;
      squares += across[j][l] * across[j][l];
    }
  const double gap = sqrt(fmax(2 * squares - trace * trace, 0)), smaller = (trace - gap) / 2;
  if (smaller > threshold) {
    memset(keep, 0, 3 * sizeof(Vector3));
  } else if (smaller + gap > threshold) {
    for (int i = 0; i < 9; i++)
      across[i / 3][i % 3] -= smaller * keep[i / 3][i % 3];
    remove_direction(across[largest_diagonal(across)], keep);
  }
}

static bool has_type(const Boundary *boundary, BoundaryType type) {
  for (int patch = 0; patch < boundary->patches->count; patch++)
    if (boundary->faces.areas[patch] > 0 && type_of(boundary, patch) == type)
      return true;
  return false;
}

/* Turns priorities into patches, or -1. */
static PetscErrorCode find_winners(const Boundary *boundary, const Skeleton *skeleton, int array,
                                   int **winners) {
  PetscCall(PetscMalloc1(skeleton->size, winners));
  int priority = 0, patch = -1;
  for (int32_t i = 0; i < skeleton->size; i++) {
    const int here = (int)skeleton->arrays[array][i];
    if (here != 0 && here != priority) {
      priority = here;
      patch = patches_of_priority(boundary->patches, priority);
    }
    (*winners)[i] = here != 0 ? patch : -1;
  }
  return 0;
}

static PetscErrorCode list_slip_nodes(Boundary *boundary, Skeleton *skeleton, int *winners) {
  if (!has_type(boundary, BOUNDARY_SLIP))
    return 0;
  sum_normals(boundary, BOUNDARY_SLIP, skeleton);
  int32_t count = 0;
  for (int32_t i = 0; i < skeleton->size; i++)
    count += winners[i] >= 0 && type_of(boundary, winners[i]) == BOUNDARY_SLIP;
  PetscCall(PetscMalloc1(count, &boundary->slip.nodes));
  for (int32_t i = 0; i < skeleton->size; i++)
    if (winners[i] >= 0 && type_of(boundary, winners[i]) == BOUNDARY_SLIP) {
      SlipNode *slip = &boundary->slip.nodes[boundary->slip.count++];
      slip->node = skeleton->start + i;
      find_free_directions(skeleton, i, slip->keep);
      winners[i] = -1;
    }
  return 0;
}

static PetscErrorCode list_nodes(const Boundary *boundary, Skeleton *skeleton, const int *winners,
                                 BoundaryType type_of_normals, NodeList *list) {
  const int patch_count = boundary->patches->count;
  const bool has_normals = has_type(boundary, type_of_normals);
  if (has_normals)
    sum_normals(boundary, type_of_normals, skeleton);
  PetscCall(PetscCalloc1(patch_count + 2, &list->patch_starts));
  for (int32_t i = 0; i < skeleton->size; i++)
    if (winners[i] >= 0)
      list->patch_starts[winners[i] + 2]++;
  for (int patch = 0; patch < patch_count; patch++)
    list->patch_starts[patch + 2] += list->patch_starts[patch + 1];
  const int32_t count = list->count = list->patch_starts[patch_count + 1];
  PetscCall(PetscCalloc6(count, &list->nodes, count, &list->points, count, &list->normals, count,
                         &list->values[0], count, &list->values[1], count, &list->values[2]));
  for (int32_t i = 0; i < skeleton->size; i++) {
    if (winners[i] < 0)
      continue;
    const int32_t entry = list->patch_starts[winners[i] + 1]++;
    list->nodes[entry] = skeleton->start + i;
    for (int j = 0; j < 3; j++) {
      list->points[entry][j] = skeleton->arrays[POINT + j][i];
      list->normals[entry][j] = has_normals ? skeleton->arrays[NORMAL + j][i] : 0;
    }
  }
  return 0;
}

static PetscErrorCode classify_nodes(Boundary *boundary) {
  const Level *level = &boundary->space->levels[0];
  Skeleton skeleton = {.start = level->skeleton_start, .size = level->skeleton_size};
  double *storage = calloc((size_t)ARRAYS * skeleton.size, sizeof(double));
  PetscCheck(storage, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
  for (size_t i = 0; i < ARRAYS; i++)
    skeleton.arrays[i] = storage + i * skeleton.size;
  rank_nodes(boundary, &skeleton);
  int *winners = NULL, *outflow_winners = NULL;
  PetscErrorCode code = find_winners(boundary, &skeleton, PRIORITY, &winners);
  code = code ? code : find_winners(boundary, &skeleton, OUTFLOW_PRIORITY, &outflow_winners);
  code = code ? code : list_slip_nodes(boundary, &skeleton, winners);
  code = code ? code
              : list_nodes(boundary, &skeleton, winners, BOUNDARY_VELOCITY, &boundary->prescribed);
  code = code ? code
              : list_nodes(boundary, &skeleton, outflow_winners, BOUNDARY_OUTFLOW,
                           &boundary->outflow.list);
  free(storage);
  PetscCall(PetscFree(winners));
  PetscCall(PetscFree(outflow_winners));
  return code;
}

/* A side with a face of another type is free. */
static PetscErrorCode find_free_sides(Boundary *boundary) {
  const Batches *batches = &boundary->space->batches;
  PetscCall(lanes_allocate(batches->count * sizeof *boundary->free_sides, &boundary->free_sides));
  for (int32_t i = 0; i < SIDES * batches->count; i++)
    boundary->free_sides[i / SIDES][i % SIDES] = lanes_of(1);
  for (int is_free = 0; is_free < 2; is_free++)
    for (int32_t i = 0; i < boundary->faces.count; i++) {
      const Face *face = &boundary->faces.items[i];
      const BoundaryType type = type_of(boundary, face->patch);
      const int32_t slot = batches->slot_of_leaf[face->leaf];
      if (is_free == (type == BOUNDARY_SLIP || type == BOUNDARY_OUTFLOW))
        boundary->free_sides[slot / LANES][face->side][slot % LANES] = is_free;
    }
  return 0;
}

static PetscErrorCode prepare_patches(const Space *space, const Patches *patches,
                                      Boundary *boundary) {
  *boundary = (Boundary){.space = space, .patches = patches};
  PetscCall(faces_create(space, patches, &boundary->faces));
  boundary->is_closed = !has_type(boundary, BOUNDARY_OUTFLOW);
  if (patches->count == 0)
    return 0;
  for (int patch = 0; patch < patches->count; patch++) {
    const CaseBoundary *condition = patches->conditions[patch];
    for (int j = 0; condition && j < 4; j++)
      boundary->depends_on_time |=
          expression_depends_on_time(j < 3 ? condition->velocity[j] : condition->pressure);
  }
  PetscCall(classify_nodes(boundary));
  if (space->forest->degree > 1)
    PetscCall(find_free_sides(boundary));
  PetscCall(slip_complete(space, patches, &boundary->faces, &boundary->slip));
  if (!boundary->is_closed)
    PetscCall(outflow_prepare(space, patches, &boundary->faces, &boundary->prescribed,
                              &boundary->outflow));
  PetscCall(openings_create(space, patches, &boundary->faces, &boundary->prescribed,
                            &boundary->openings));
  return PetscCalloc2(boundary->prescribed.count, &boundary->fluxes, patches->count,
                      &boundary->patch_fluxes);
}

PetscErrorCode boundary_create(const Space *space, const Patches *patches, Boundary *boundary) {
  PetscCall(prepare_patches(space, patches, boundary));
  PetscCall(immersion_create(space, patches->settings, &boundary->prescribed,
                             &boundary->outflow.list, &boundary->immersion));
  boundary->depends_on_time |= boundary->immersion && boundary->immersion->depends_on_time;
  return 0;
}

static void destroy_list(NodeList *list) {
  (void)PetscFree(list->patch_starts);
  (void)PetscFree6(list->nodes, list->points, list->normals, list->values[0], list->values[1],
                   list->values[2]);
}

void boundary_destroy(Boundary *boundary) {
  immersion_destroy(&boundary->immersion);
  faces_destroy(&boundary->faces);
  free(boundary->free_sides);
  boundary->free_sides = NULL;
  destroy_list(&boundary->prescribed);
  destroy_list(&boundary->outflow.list);
  outflow_destroy(&boundary->outflow);
  slip_destroy(&boundary->slip);
  openings_destroy(&boundary->openings);
  (void)PetscFree2(boundary->fluxes, boundary->patch_fluxes);
}
