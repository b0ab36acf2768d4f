#include "flow/boundary/openings.h"

/* The largest change of a node's velocity, as a part of itself. A plug needs it on 2 x 2 faces. */
static const double LARGEST_CHANGE = 3;

/* Above degree 1, the nodes integrate a smooth profile better than the tiles do. A difference below
 * this part of the flux is put down to the tiles. */
static const double TILES_ERROR = 1e-5;

typedef struct Opening Opening;

static int compare_openings(const void *first, const void *second) {
  const Opening *a = first, *b = second;
  return a->sheet != b->sheet ? a->sheet - b->sheet : a->patch - b->patch;
}

static int32_t sort_without_repeats(int32_t count, Opening *items) {
  if (count > 0)
    qsort(items, (size_t)count, sizeof *items, compare_openings);
  int32_t kept = 0;
  for (int32_t i = 0; i < count; i++)
    if (kept == 0 || compare_openings(&items[kept - 1], &items[i]) != 0)
      items[kept++] = items[i];
  return kept;
}

static PetscErrorCode gather_items(int32_t own_count, const Opening *own, Openings *openings) {
  MPI_Comm comm = openings->space->comm;
  int ranks, *bytes, *starts, own_bytes = own_count * (int)sizeof *own;
  MPI_Comm_size(comm, &ranks);
  PetscCall(PetscCalloc2(ranks, &bytes, ranks + 1, &starts));
  PetscCallMPI(MPI_Allgather(&own_bytes, 1, MPI_INT, bytes, 1, MPI_INT, comm));
  for (int rank = 0; rank < ranks; rank++)
    starts[rank + 1] = starts[rank] + bytes[rank];
  const int32_t count = starts[ranks] / (int)sizeof *own;
  PetscCall(PetscMalloc1(count, &openings->items));
  PetscCallMPI(
      MPI_Allgatherv(own, own_bytes, MPI_BYTE, openings->items, bytes, starts, MPI_BYTE, comm));
  openings->count = sort_without_repeats(count, openings->items);
  return PetscFree2(bytes, starts);
}

static bool is_velocity(const Openings *openings, int patch) {
  return openings->patches->conditions[patch]->type == BOUNDARY_VELOCITY;
}

static PetscErrorCode list_openings(Openings *openings) {
  const Faces *faces = openings->faces;
  Opening *own;
  int32_t count = 0;
  PetscCall(PetscMalloc1(faces->count, &own));
  for (int32_t i = 0; i < faces->count; i++) {
    own[count] = (Opening){.patch = faces->items[i].patch, .sheet = faces->items[i].sheet};
    count += count == 0 || compare_openings(&own[count - 1], &own[count]) != 0;
  }
  PetscCall(gather_items(sort_without_repeats(count, own), own, openings));
  Opening *items = openings->items;
  for (int32_t i = 1; i < openings->count; i++)
    if (items[i].sheet == items[i - 1].sheet)
      items[i].shares_sheet = items[i - 1].shares_sheet = true;
  PetscCall(PetscMalloc1(faces->count, &openings->of_face));
  for (int32_t i = 0; i < faces->count; i++) {
    const Opening key = {.patch = faces->items[i].patch, .sheet = faces->items[i].sheet};
    const Opening *found =
        bsearch(&key, items, (size_t)openings->count, sizeof key, compare_openings);
    openings->of_face[i] = (int32_t)(found - items);
  }
  return PetscFree(own);
}

static int32_t first_on_sheet(const Openings *openings, int32_t index) {
  while (index > 0 && openings->items[index - 1].sheet == openings->items[index].sheet)
    index--;
  return index;
}

static bool is_on_sheet(const Openings *openings, int32_t index, int32_t sheet) {
  return index < openings->count && openings->items[index].sheet == sheet;
}

typedef struct {
  const Openings *openings;
  int32_t index;
} Candidate;

/* As patches_pick decides for a face, but among the patches that have faces on this sheet: a
 * condition such as x < 0.01 also holds on a strip of the sides. */
static bool belongs_to(const void *context, Vector3 *point) {
  const Candidate *candidate = context;
  const Openings *openings = candidate->openings;
  const Opening *own = &openings->items[candidate->index];
  for (int32_t i = first_on_sheet(openings, candidate->index); is_on_sheet(openings, i, own->sheet);
       i++) {
    const Expression *where = openings->patches->conditions[openings->items[i].patch]->where;
    double holds;
    if (where && !expression_evaluate(where, 0, 1, point, &holds) && holds != 0)
      return i == candidate->index;
  }
  return !openings->patches->conditions[own->patch]->where;
}

static bool touches(const Candidate *candidate, const Face *face) {
  for (int node = 0; node < face->count; node++) {
    Vector3 point;
    memcpy(point, face->points[node], sizeof point);
    if (belongs_to(candidate, &point))
      return true;
  }
  return false;
}

/* Covers so many intervals along each edge, from the face's first corner on. */
static void cover(Openings *openings, const Face *face, int intervals, int32_t opening,
                  bool tests_points) {
  const int width = PetscMin(intervals, MAX_TILE_INTERVALS);
  for (int t = 0; t < ALONG_Z(intervals); t += width)
    for (int s = 0; s < intervals; s += width, openings->tile_count++) {
      if (!openings->tiles)
        continue;
      OpeningTile *added = &openings->tiles[openings->tile_count];
      tile_shape(openings->space, face, s, t, width, &added->tile);
      added->opening = opening;
      added->tests_points = tests_points;
    }
}

/* On a curved sheet a `where` keeps to whole faces. It was written for their centres, which lie off
 * the true surface. */
static void add_tiles_at(Openings *openings, int32_t face_index) {
  const Face *face = &openings->faces->items[face_index];
  const int32_t own = openings->of_face[face_index];
  const bool is_shared = openings->items[own].shares_sheet;
  if (!is_shared || !openings->space->forest->mesh->sheets[face->sheet].is_flat) {
    const int widest = PetscMin(openings->space->block, MAX_TILE_INTERVALS);
    const bool is_alone =
        is_shared || face->is_by_solid || coarse_mesh_has_patches(openings->space->forest->mesh);
    const int across = is_alone ? 1 : PetscMax(widest / face_degree(face), 1);
    if (is_velocity(openings, face->patch) && face->s % across == 0 && face->t % across == 0)
      cover(openings, face, across * face_degree(face), own, false);
    return;
  }
  for (int32_t i = first_on_sheet(openings, own); is_on_sheet(openings, i, face->sheet); i++)
    if (is_velocity(openings, openings->items[i].patch) &&
        (i == own || touches(&(Candidate){openings, i}, face)))
      cover(openings, face, face_degree(face), i, true);
}

static PetscErrorCode list_tiles(Openings *openings) {
  for (int32_t i = 0; i < openings->faces->count; i++)
    add_tiles_at(openings, i);
  PetscCall(PetscMalloc1(openings->tile_count, &openings->tiles));
  openings->tile_count = 0;
  for (int32_t i = 0; i < openings->faces->count; i++)
    add_tiles_at(openings, i);
  return 0;
}

/* A node may change if the highest and the lowest opening around it are the same, and it takes its
 * value from there. The lowest is counted from the top, so that both are maxima. */
static PetscErrorCode assign_nodes(Openings *openings, const NodeList *prescribed) {
  const Level *level = &openings->space->levels[0];
  const Faces *faces = openings->faces;
  double *highest, *lowest;
  PetscCall(PetscCalloc2(level->skeleton_size, &highest, level->skeleton_size, &lowest));
  for (int32_t i = 0; i < faces->count; i++)
    if (is_velocity(openings, faces->items[i].patch)) {
      face_raise_skeleton(&faces->items[i], openings->of_face[i] + 1, highest);
      face_raise_skeleton(&faces->items[i], openings->count - openings->of_face[i], lowest);
    }
  halo_combine(&level->halo, HALO_MAX, 2, (double *[]){highest, lowest});
  PetscCall(PetscMalloc1(prescribed->count, &openings->of_node));
  for (int patch = 0; patch < openings->patches->count; patch++)
    for (int32_t i = prescribed->patch_starts[patch]; i < prescribed->patch_starts[patch + 1];
         i++) {
      const int32_t node = prescribed->nodes[i] - level->skeleton_start;
      const int32_t opening = (int32_t)highest[node] - 1;
      const bool is_alone = opening >= 0 && opening + lowest[node] == openings->count;
      openings->of_node[i] = is_alone && openings->items[opening].patch == patch ? opening : -1;
    }
  return PetscFree2(highest, lowest);
}

PetscErrorCode openings_create(const Space *space, const Patches *patches, const Faces *faces,
                               const NodeList *prescribed, Openings *openings) {
  *openings = (Openings){.space = space, .patches = patches, .faces = faces};
  PetscCall(list_openings(openings));
  PetscCall(list_tiles(openings));
  PetscCall(assign_nodes(openings, prescribed));
  return PetscCalloc1(openings->count, &openings->sums);
}

void openings_destroy(Openings *openings) {
  (void)PetscFree(openings->items);
  (void)PetscFree(openings->sums);
  (void)PetscFree(openings->tiles);
  (void)PetscFree(openings->of_face);
  (void)PetscFree(openings->of_node);
}

static double node_flux(const NodeList *list, int32_t i) {
  return vector3_dot((Vector3){list->values[0][i], list->values[1][i], list->values[2][i]},
                     list->normals[i]);
}

static PetscErrorCode take_sums(Openings *openings, double time, double *const velocity[3],
                                const NodeList *prescribed) {
  OpeningSums *sums = openings->sums;
  PetscCall(PetscArrayzero(sums, openings->count));
  for (int32_t i = 0; i < openings->tile_count; i++) {
    const OpeningTile *tile = &openings->tiles[i];
    const CaseBoundary *condition =
        openings->patches->conditions[openings->items[tile->opening].patch];
    const Candidate candidate = {openings, tile->opening};
    tile_integrate(&tile->tile, condition->velocity, time,
                   (PointTest){tile->tests_points ? belongs_to : NULL, &candidate},
                   &sums[tile->opening].given);
  }
  for (int32_t i = 0; i < openings->faces->count; i++) {
    const Face *face = &openings->faces->items[i];
    FaceValues fluxes;
    if (!is_velocity(openings, face->patch))
      continue;
    face_fluxes(face, velocity, fluxes);
    sums[openings->of_face[i]].nodal += face_sum(face, fluxes);
    sums[openings->of_face[i]].area += face->area;
  }
  for (int32_t i = 0; i < prescribed->count; i++)
    if (openings->of_node[i] >= 0 && openings->space->owned_mass[prescribed->nodes[i]] > 0)
      sums[openings->of_node[i]].movable += fabs(node_flux(prescribed, i));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums,
                             openings->count * (int)(sizeof *sums / sizeof(double)), MPI_DOUBLE,
                             MPI_SUM, openings->space->comm));
  for (int32_t i = 0; i < openings->count && openings->space->forest->degree > 1; i++) {
    const double doubt = TILES_ERROR * sums[i].given.speed;
    sums[i].given.net += fmin(fmax(sums[i].nodal - sums[i].given.net, -doubt), doubt);
  }
  return 0;
}

/* Outwards, as a part of each node's speed across the opening. */
static double change_of(const OpeningSums *sums) {
  const double wanted = sums->movable > 0 ? (sums->given.net - sums->nodal) / sums->movable : 0;
  return fmin(fmax(wanted, -LARGEST_CHANGE), LARGEST_CHANGE);
}

PetscErrorCode openings_meet_fluxes(Openings *openings, double time, double *const velocity[3],
                                    NodeList *prescribed) {
  PetscCall(take_sums(openings, time, velocity, prescribed));
  for (int32_t i = 0; i < prescribed->count; i++) {
    if (openings->of_node[i] < 0)
      continue;
    const double *normal = prescribed->normals[i];
    const double added =
        change_of(&openings->sums[openings->of_node[i]]) * fabs(node_flux(prescribed, i));
    for (int j = 0; added != 0 && j < 3; j++)
      prescribed->values[j][i] += added * normal[j] / vector3_dot(normal, normal);
  }
  return 0;
}

double openings_leftover(const Openings *openings, int32_t face) {
  const OpeningSums *sums = &openings->sums[openings->of_face[face]];
  if (sums->area == 0)
    return 0;
  const double leftover = sums->given.net - sums->nodal - change_of(sums) * sums->movable;
  return leftover * openings->faces->items[face].area / sums->area;
}

double openings_added_share(const Openings *openings) {
  double added = 0, speed = 0;
  for (int32_t i = 0; i < openings->count; i++) {
    added += fabs(openings->sums[i].given.net - openings->sums[i].nodal);
    speed += openings->sums[i].given.speed;
  }
  return speed > 0 ? added / speed : 0;
}
