/* A patch is a set of triangles that are connected by edges of exactly two. Within it they must all
 * be wound alike, which leaves one choice. The sign of the volume makes that for what is about
 * closed, and the file's majority for the rest. */
#include "geometry/bodies/winding.h"

#include "base/sets.h"

/* A piece is about closed if its rim's squared length is below this times its area. A half sphere
 * has 2 pi. */
static const double RIM_OF_CLOSED_PIECE = 2;

enum { NONE = -1 };

typedef struct {
  Vector3 origin, moment,
      normal; /* the last two are integrals, the first of them about the origin */
  double area, rim, volume;
  int32_t part;
} Piece;

typedef struct {
  Vector3 *points;
  Triangle *triangles;
  size_t count;
  TriangleSide *sides;
  int32_t *patches, *shells; /* the first triangle of each one's */
} Mending;

static void add_triangle(const Mending *mending, size_t index, Piece *piece) {
  Vector3 normal, centre;
  triangle_normal(&mending->triangles[index], mending->points, normal);
  triangle_centre(&mending->triangles[index], mending->points, centre);
  if (piece->area == 0)
    memcpy(piece->origin, centre, sizeof centre);
  point_difference(centre, piece->origin, centre);
  const double area = vector3_norm(normal) / 2;
  piece->area += area;
  piece->volume += vector3_dot(centre, normal) / 6;
  point_move(piece->moment, area, centre);
  point_move(piece->normal, 0.5, normal);
}

/* Of the cones from its centroid, which matters if it has holes. */
static double volume_of(const Piece *piece) {
  return piece->area > 0
             ? piece->volume - vector3_dot(piece->moment, piece->normal) / (3 * piece->area)
             : 0;
}

static bool is_about_closed(const Piece *piece) {
  return piece->rim * piece->rim < RIM_OF_CLOSED_PIECE * piece->area;
}

/* Each triangle has two members in the sets: as it is, and flipped. */
static PetscErrorCode wind_patches_alike(const Mending *mending) {
  const size_t count = mending->count;
  const TriangleSide *sides = mending->sides;
  int32_t *sets;
  double *areas;
  PetscCall(sets_create(2 * (int32_t)count, &sets));
  PetscCall(PetscCalloc1(2 * count, &areas));
  for (size_t first = 0, end; first < 3 * count; first = end) {
    end = sides_next_edge(sides, 3 * count, first);
    for (size_t i = first + 1; i < end; i++)
      sets_join(mending->shells, sides[first].triangle, sides[i].triangle);
    const int32_t a = sides[first].triangle, b = sides[end - 1].triangle;
    if (end != first + 2 || sets_find(mending->patches, a) == sets_find(mending->patches, b))
      continue;
    sets_join(mending->patches, a, b);
    const int disagree = sides[first].rises == sides[first + 1].rises;
    sets_join(sets, 2 * a, 2 * b + disagree);
    sets_join(sets, 2 * a + 1, 2 * b + !disagree);
  }
  for (size_t i = 0; i < count; i++) {
    Vector3 normal;
    triangle_normal(&mending->triangles[i], mending->points, normal);
    areas[sets_find(sets, 2 * (int32_t)i)] += vector3_norm(normal);
  }
  for (size_t i = 0; i < count; i++) {
    const int32_t kept = sets_find(sets, 2 * (int32_t)i), flipped = kept ^ 1;
    if (areas[flipped] > areas[kept] || (areas[flipped] == areas[kept] && flipped < kept))
      triangle_flip(&mending->triangles[i]);
  }
  PetscCall(PetscFree(areas));
  return PetscFree(sets);
}

/* Turns the sets into numbers from zero, and measures each. A shell's rim has the edges with one
 * triangle, and a patch's also those with more than two. */
static void measure_pieces(const Mending *mending, int32_t *sets, List *pieces) {
  for (size_t i = 0; i < mending->count; i++) {
    if (sets[i] == (int32_t)i) {
      sets[i] = (int32_t)pieces->count;
      *(Piece *)list_push(pieces) = (Piece){.part = NONE};
    } else {
      sets[i] = sets[sets[i]];
    }
    add_triangle(mending, i, &ITEMS(Piece, *pieces)[sets[i]]);
  }
  const TriangleSide *sides = mending->sides;
  for (size_t first = 0, end; first < 3 * mending->count; first = end) {
    end = sides_next_edge(sides, 3 * mending->count, first);
    const bool is_rim = sets == mending->shells ? end == first + 1 : end != first + 2;
    for (size_t i = first; is_rim && i < end; i++)
      ITEMS(Piece, *pieces)
    [sets[sides[i].triangle]].rim +=
        point_distance(mending->points[sides[i].low], mending->points[sides[i].high]);
  }
}

static PetscErrorCode measure_parts(const Mending *mending, List *parts) {
  Piece *pieces;
  PetscCall(PetscCalloc1(parts->count, &pieces));
  for (size_t i = 0; i < mending->count; i++) {
    const Triangle *triangle = &mending->triangles[i];
    add_triangle(mending, i, &pieces[triangle->part]);
    for (int corner = 0; corner < 3; corner++)
      extent_add(&ITEMS(SurfacePart, *parts)[triangle->part].extent,
                 mending->points[triangle->vertices[corner]]);
  }
  for (size_t part = 0; part < parts->count; part++)
    ITEMS(SurfacePart, *parts)[part].volume = volume_of(&pieces[part]);
  return PetscFree(pieces);
}

static int32_t add_part(List *parts) {
  *(SurfacePart *)list_push(parts) = (SurfacePart){.extent = EMPTY_EXTENT};
  return (int32_t)parts->count - 1;
}

static void assign_parts(const Mending *mending, List *parts) {
  List shells = LIST_OF(Piece);
  measure_pieces(mending, mending->shells, &shells);
  int32_t loose = NONE;
  for (size_t i = 0; i < mending->count; i++) {
    Piece *shell = &ITEMS(Piece, shells)[mending->shells[i]];
    if (shell->part == NONE && is_about_closed(shell))
      shell->part = add_part(parts);
    else if (shell->part == NONE)
      shell->part = loose = loose == NONE ? add_part(parts) : loose;
    mending->triangles[i].part = shell->part;
  }
  list_reset(&shells);
}

static void turn_outwards(const Mending *mending, SurfacePart *parts) {
  List patches = LIST_OF(Piece);
  measure_pieces(mending, mending->patches, &patches);
  for (size_t i = 0; i < mending->count; i++) {
    const Piece *patch = &ITEMS(Piece, patches)[mending->patches[i]];
    SurfacePart *part = &parts[mending->triangles[i].part];
    part->was_inward = part->volume < 0;
    if (is_about_closed(patch) ? volume_of(patch) < 0 : part->was_inward)
      triangle_flip(&mending->triangles[i]);
  }
  list_reset(&patches);
}

PetscErrorCode winding_mend(const List *points, List *triangles, List *parts) {
  Mending mending = {.points = points->items, .triangles = triangles->items};
  mending.count = triangles->count;
  PetscCall(triangles_list_sides(mending.count, mending.triangles, points->count, &mending.sides));
  PetscCall(sets_create((int32_t)mending.count, &mending.patches));
  PetscCall(sets_create((int32_t)mending.count, &mending.shells));
  PetscCall(wind_patches_alike(&mending));
  assign_parts(&mending, parts);
  PetscCall(measure_parts(&mending, parts));
  turn_outwards(&mending, parts->items);
  PetscCall(measure_parts(&mending, parts));
  PetscCall(PetscFree(mending.patches));
  PetscCall(PetscFree(mending.shells));
  return PetscFree(mending.sides);
}
