#include "geometry/bodies/weld.h"

#include "base/sets.h"
#include "formats/stl/stl.h"

/* As a part of the diagonal: ten times the rounding of single precision. */
static const double WELD_TOLERANCE = 1e-6;

enum { VACANT = -1 };

/* Finds equal keys in an array. Each slot has the index of a key. */
typedef struct {
  size_t mask, key_size;
  int32_t *slots;
} KeyTable;

static PetscErrorCode table_create(size_t most_keys, size_t key_size, KeyTable *table) {
  *table = (KeyTable){.mask = 1, .key_size = key_size};
  while (table->mask < most_keys + most_keys / 2)
    table->mask = 2 * table->mask + 1;
  PetscCall(PetscMalloc1(table->mask + 1, &table->slots));
  memset(table->slots, VACANT, (table->mask + 1) * sizeof *table->slots);
  return 0;
}

/* The index of the first key that equals the one at this index. */
static int32_t table_enter(const KeyTable *table, const void *keys, size_t index) {
  const char *all = keys, *key = all + index * table->key_size;
  uint64_t hash = 0;
  for (size_t at = 0; at < table->key_size; at += sizeof(uint32_t)) {
    uint32_t word;
    memcpy(&word, key + at, sizeof word);
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    hash ^= hash >> 29;
  }
  for (;; hash++) {
    int32_t *slot = &table->slots[hash & table->mask];
    if (*slot == VACANT)
      *slot = (int32_t)index;
    if (memcmp(all + (size_t)*slot * table->key_size, key, table->key_size) == 0)
      return *slot;
  }
}

static PetscErrorCode join_equal_corners(const List *loose, List *points, List *triangles) {
  KeyTable table;
  PetscCall(table_create(3 * loose->count, sizeof(Vector3), &table));
  list_resize(triangles, loose->count);
  for (size_t i = 0; i < 3 * loose->count; i++) {
    double *point = list_push(points);
    for (int axis = 0; axis < 3; axis++) /* adding zero turns -0 into 0 */
      point[axis] = ITEMS(StlTriangle, *loose)[i / 3].corners[i % 3][axis] + 0.0;
    const int32_t vertex = table_enter(&table, points->items, points->count - 1);
    if ((size_t)vertex < points->count - 1)
      points->count--;
    ITEMS(Triangle, *triangles)[i / 3].vertices[i % 3] = vertex;
    ITEMS(Triangle, *triangles)[i / 3].part = 0;
  }
  return PetscFree(table.slots);
}

static void remove_collapsed(List *triangles) {
  Triangle *items = triangles->items;
  size_t kept = 0;
  for (size_t i = 0; i < triangles->count; i++) {
    const int32_t *at = items[i].vertices;
    if (at[0] != at[1] && at[1] != at[2] && at[2] != at[0])
      items[kept++] = items[i];
  }
  triangles->count = kept;
}

static PetscErrorCode find_open_edges(size_t vertex_count, const List *triangles, bool *is_open,
                                      int64_t *count) {
  TriangleSide *sides;
  PetscCall(triangles_list_sides(triangles->count, triangles->items, vertex_count, &sides));
  *count = 0;
  for (size_t first = 0, end; first < 3 * triangles->count; first = end) {
    end = sides_next_edge(sides, 3 * triangles->count, first);
    if (end == first + 1) {
      is_open[sides[first].low] = is_open[sides[first].high] = true;
      ++*count;
    }
  }
  return PetscFree(sides);
}

typedef struct {
  double height;
  int32_t vertex;
} RankedVertex;

static int compare_heights(const void *first, const void *second) {
  const RankedVertex *a = first, *b = second;
  return a->height != b->height ? (a->height < b->height ? -1 : 1) : a->vertex - b->vertex;
}

/* Close points have close heights along any direction. No drawing favours this one. */
static void join_close_points(const List *points, const bool *is_open, int32_t *sets) {
  static const Vector3 SKEW = {0.4386, 0.5711, 0.6939};
  enum { MOST_COMPARED = 256 };
  Vector3 *at = points->items;
  Extent extent = EMPTY_EXTENT;
  List ranked = LIST_OF(RankedVertex);
  for (size_t i = 0; i < points->count; i++) {
    extent_add(&extent, at[i]);
    if (is_open[i])
      *(RankedVertex *)list_push(&ranked) = (RankedVertex){vector3_dot(at[i], SKEW), (int32_t)i};
  }
  const double tolerance = WELD_TOLERANCE * extent_diagonal(&extent);
  const RankedVertex *order = ranked.items;
  if (ranked.count > 0)
    qsort(ranked.items, ranked.count, sizeof *order, compare_heights);
  for (size_t i = 0; i < ranked.count; i++)
    for (size_t j = i + 1; j < PetscMin(ranked.count, i + MOST_COMPARED) &&
                           order[j].height <= order[i].height + tolerance;
         j++)
      if (point_distance(at[order[i].vertex], at[order[j].vertex]) <= tolerance)
        sets_join(sets, order[i].vertex, order[j].vertex);
  list_reset(&ranked);
}

PetscErrorCode weld_triangles(const List *loose, List *points, List *triangles,
                              int64_t *open_edges) {
  PetscCall(join_equal_corners(loose, points, triangles));
  remove_collapsed(triangles);
  bool *is_open;
  PetscCall(PetscCalloc1(points->count, &is_open));
  PetscCall(find_open_edges(points->count, triangles, is_open, open_edges));
  if (*open_edges > 0) {
    int32_t *sets;
    PetscCall(sets_create((int32_t)points->count, &sets));
    join_close_points(points, is_open, sets);
    for (size_t i = 0; i < 3 * triangles->count; i++) {
      int32_t *vertex = &ITEMS(Triangle, *triangles)[i / 3].vertices[i % 3];
      *vertex = sets_find(sets, *vertex);
    }
    PetscCall(PetscFree(sets));
    remove_collapsed(triangles);
    PetscCall(find_open_edges(points->count, triangles, is_open, open_edges));
  }
  return PetscFree(is_open);
}

static PetscErrorCode keep_first_copies(List *triangles, bool *is_double, bool *has_doubles) {
  Triangle *items = triangles->items;
  int32_t(*keys)[3];
  KeyTable table;
  PetscCall(PetscMalloc1(triangles->count, &keys));
  PetscCall(table_create(triangles->count, sizeof *keys, &table));
  size_t kept = 0;
  for (size_t i = 0; i < triangles->count; i++) {
    const int32_t *at = items[i].vertices;
    keys[kept][0] = PetscMin(at[0], PetscMin(at[1], at[2]));
    keys[kept][1] = PetscMax(at[0], PetscMax(at[1], at[2]));
    keys[kept][2] = at[0] ^ at[1] ^ at[2];
    const size_t first = (size_t)table_enter(&table, keys, kept);
    if (first == kept)
      items[kept++] = items[i];
    else
      is_double[first] = *has_doubles = true;
  }
  triangles->count = kept;
  PetscCall(PetscFree(table.slots));
  return PetscFree(keys);
}

/* A sheet of doubled triangles is such a wall if the surface is closed without it: each edge on its
 * rim has an even number of other triangles. */
static PetscErrorCode remove_partitions(size_t vertex_count, List *triangles,
                                        const bool *is_double) {
  const size_t count = triangles->count;
  TriangleSide *sides;
  int32_t *sheets;
  bool *has_rim, *is_needed;
  PetscCall(triangles_list_sides(count, triangles->items, vertex_count, &sides));
  PetscCall(sets_create((int32_t)count, &sheets));
  PetscCall(PetscCalloc2(count, &has_rim, count, &is_needed));
  for (int pass = 0; pass < 2; pass++)
    for (size_t first = 0, end; first < 3 * count; first = end) {
      end = sides_next_edge(sides, 3 * count, first);
      size_t singles = 0;
      for (size_t i = first; i < end; i++)
        singles += !is_double[sides[i].triangle];
      const bool is_inner = end == first + 2 && singles == 0;
      if (pass == 0 && is_inner)
        sets_join(sheets, sides[first].triangle, sides[first + 1].triangle);
      for (size_t i = first; pass == 1 && !is_inner && i < end; i++) {
        const int32_t sheet = sets_find(sheets, sides[i].triangle);
        has_rim[sheet] |= singles > 0;
        is_needed[sheet] |= singles % 2 == 1 || end == first + 1;
      }
    }
  triangles->count = 0;
  for (size_t i = 0; i < count; i++) {
    const int32_t sheet = sets_find(sheets, (int32_t)i);
    if (!is_double[i] || !has_rim[sheet] || is_needed[sheet])
      ITEMS(Triangle, *triangles)[triangles->count++] = ITEMS(Triangle, *triangles)[i];
  }
  PetscCall(PetscFree2(has_rim, is_needed));
  PetscCall(PetscFree(sheets));
  return PetscFree(sides);
}

PetscErrorCode weld_remove_doubles(size_t vertex_count, List *triangles) {
  bool *is_double, has_doubles = false;
  PetscCall(PetscCalloc1(triangles->count + 1, &is_double));
  PetscCall(keep_first_copies(triangles, is_double, &has_doubles));
  if (has_doubles)
    PetscCall(remove_partitions(vertex_count, triangles, is_double));
  return PetscFree(is_double);
}
