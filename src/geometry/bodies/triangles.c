#include "geometry/bodies/triangles.h"

/* Most vertices have about six sides, but the middle of a fan may have any number. */
enum { MOST_SORTED_BY_INSERTION = 24 };

static TriangleSide side_of(const Triangle *triangles, size_t index) {
  const int32_t *vertices = triangles[index / 3].vertices;
  const int32_t from = vertices[index % 3], to = vertices[(index + 1) % 3];
  return (TriangleSide){PetscMin(from, to), PetscMax(from, to), (int32_t)(index / 3), from < to};
}

static int compare_sides(const void *first, const void *second) {
  const TriangleSide *a = first, *b = second;
  return a->high != b->high ? a->high - b->high : a->triangle - b->triangle;
}

static void sort_sides(TriangleSide *sides, size_t count) {
  if (count > MOST_SORTED_BY_INSERTION) {
    qsort(sides, count, sizeof *sides, compare_sides);
    return;
  }
  for (size_t next = 1; next < count; next++) {
    const TriangleSide moved = sides[next];
    size_t at = next;
    for (; at > 0 && sides[at - 1].high > moved.high; at--)
      sides[at] = sides[at - 1];
    sides[at] = moved;
  }
}

PetscErrorCode triangles_list_sides(size_t count, const Triangle *triangles, size_t vertex_count,
                                    TriangleSide **sides) {
  int32_t *starts;
  PetscCall(PetscCalloc1(vertex_count + 2, &starts));
  PetscCall(PetscCalloc1(3 * count + 1, sides));
  for (size_t i = 0; i < 3 * count; i++)
    starts[side_of(triangles, i).low + 2]++;
  for (size_t vertex = 0; vertex < vertex_count; vertex++)
    starts[vertex + 2] += starts[vertex + 1];
  for (size_t i = 0; i < 3 * count; i++) {
    const TriangleSide side = side_of(triangles, i);
    (*sides)[starts[side.low + 1]++] = side;
  }
  for (size_t vertex = 0; vertex < vertex_count; vertex++)
    sort_sides(*sides + starts[vertex], (size_t)(starts[vertex + 1] - starts[vertex]));
  return PetscFree(starts);
}

PetscErrorCode triangles_find_border(size_t count, const Triangle *triangles, size_t vertex_count,
                                     List *border) {
  TriangleSide *sides;
  PetscCall(triangles_list_sides(count, triangles, vertex_count, &sides));
  for (size_t first = 0, end; first < 3 * count; first = end) {
    end = sides_next_edge(sides, 3 * count, first);
    const int32_t low = sides[first].low, high = sides[first].high;
    const int32_t part = triangles[sides[first].triangle].part;
    int surplus = 0;
    for (size_t i = first; i < end; i++)
      surplus += sides[i].rises ? 1 : -1;
    for (int i = 0; i < abs(surplus); i++)
      *(BorderEdge *)list_push(border) =
          surplus > 0 ? (BorderEdge){low, high, part} : (BorderEdge){high, low, part};
  }
  return PetscFree(sides);
}
