#include "fem/layout/surface.h"

#include "base/list.h"

static bool has_strips(int block) {
  return block >= LANES && block >= 4;
}

static int spare_count(int block) {
  return PetscMax(has_strips(block) ? block : 0, LANES);
}

static void add_piece(SurfaceLayout *layout, const int *surface_in_plane, int position,
                      int stride) {
  const int first = surface_in_plane[position];
  layout->pieces[layout->count++] =
      (Piece){position, stride, first, surface_in_plane[position + stride] - first};
}

/* The zero after a strip is read onto the node beyond its end, which a later piece overwrites. */
static void cut_plane(SurfaceLayout *layout, const int *surface_in_plane) {
  const int block = layout->block, side = block + 1;
  for (int y = 0; has_strips(block) && y < side; y++)
    if (surface_in_plane[y * side + 1] >= 0)
      add_piece(layout, surface_in_plane, y * side + 1, 1);
  for (int x = 0; has_strips(block) && x < side; x += block)
    add_piece(layout, surface_in_plane, side + x, side);
  const int step = has_strips(block) ? block : 1;
  for (int y = 0; y < side; y += step)
    for (int x = 0; x < side; x += step)
      if (surface_in_plane[y * side + x] >= 0)
        add_piece(layout, surface_in_plane, y * side + x, 0);
}

PetscErrorCode surface_layout_create(int block, const int *surface_of_node, SurfaceLayout *layout) {
  const int side = block + 1, surface_size = surface_of_node[IN_BLOCK(side) - 1] + 1;
  *layout = (SurfaceLayout){.block = block, .surface_size = surface_size};
  PetscCall(PetscMalloc2(side + 1, &layout->plane_starts, surface_size, &layout->pieces));
  for (int z = 0; z < ALONG_Z(side); z++) {
    layout->plane_starts[z] = layout->count;
    cut_plane(layout, surface_of_node + (ptrdiff_t)z * side * side);
  }
  layout->plane_starts[ALONG_Z(side)] = layout->count;
  return 0;
}

void surface_layout_destroy(SurfaceLayout *layout) {
  (void)PetscFree2(layout->plane_starts, layout->pieces);
}

/* A piece of one lane in a table. */
typedef struct {
  const int32_t *first;
  ptrdiff_t stride;
} Line;

static Line line_in_table(const SurfaceLayout *layout, const int32_t *table, int32_t batch,
                          const Piece *piece, int lane) {
  return (Line){table + ((size_t)batch * layout->surface_size + piece->surface_node) * LANES + lane,
                (ptrdiff_t)piece->surface_stride * LANES};
}

/* Leaf after leaf, so that a face that two lanes see differently is cut in one way only. */
static void claim_strips(const SurfaceLayout *layout, const int32_t *table, int32_t batch,
                         int32_t *number, bool *is_claimed) {
  for (int lane = 0; lane < LANES; lane++)
    for (int i = 0; i < layout->count; i++) {
      const Line line = line_in_table(layout, table, batch, &layout->pieces[i], lane);
      bool is_new = line.stride > 0 && line.first[0] != SURFACE_UNSEEN;
      for (int j = 0; is_new && j < layout->block - 1; j++)
        is_new = number[line.first[j * line.stride]] == SURFACE_UNSEEN;
      for (int j = 0; is_new && j < layout->block - 1; j++)
        number[line.first[j * line.stride]] = 0;
      is_claimed[i * LANES + lane] = is_new;
    }
}

static PetscErrorCode number_strips(const SurfaceLayout *layout, int32_t batch_count,
                                    const int32_t *table, int32_t *number, int32_t *count) {
  bool *is_claimed;
  PetscCall(PetscMalloc1((size_t)layout->count * LANES, &is_claimed));
  for (int32_t batch = 0; batch < batch_count; batch++) {
    claim_strips(layout, table, batch, number, is_claimed);
    for (int i = 0; i < layout->count * LANES; i++) {
      if (!is_claimed[i])
        continue;
      const Line line = line_in_table(layout, table, batch, &layout->pieces[i / LANES], i % LANES);
      for (int j = 0; j < layout->block - 1; j++)
        number[line.first[j * line.stride]] = *count + j;
      *count += layout->block;
    }
  }
  return PetscFree(is_claimed);
}

PetscErrorCode surface_renumber(const SurfaceLayout *layout, int32_t batch_count, int32_t *table,
                                int32_t old_count, int32_t **renumbered, int32_t *skeleton_size) {
  PetscCall(PetscMalloc1(old_count + 1, renumbered));
  int32_t *number = *renumbered, count = 0;
  for (int32_t node = 0; node < old_count; node++)
    number[node] = SURFACE_UNSEEN;
  if (has_strips(layout->block))
    PetscCall(number_strips(layout, batch_count, table, number, &count));
  const size_t size = (size_t)batch_count * layout->surface_size * LANES;
  for (size_t i = 0; i < size; i++)
    if (table[i] != SURFACE_UNSEEN) {
      if (number[table[i]] == SURFACE_UNSEEN)
        number[table[i]] = count++;
      table[i] = number[table[i]];
    }
  const int32_t total = (count + LANES - 1) / LANES * LANES + spare_count(layout->block);
  for (size_t i = 0; i < size; i++)
    table[i] = table[i] == SURFACE_UNSEEN ? total - 1 : table[i];
  *skeleton_size = total;
  return 0;
}

/* For each lane, whether the strip's nodes follow each other, and whether all are the spare. */
static void inspect_strip(Line lanes, int length, int32_t spare, int32_t is_whole[LANES],
                          int32_t is_empty[LANES]) {
  for (int lane = 0; lane < LANES; lane++)
    is_whole[lane] = is_empty[lane] = 1;
  for (int j = 0; j < length; j++)
    for (int lane = 0; lane < LANES; lane++) {
      const int32_t node = lanes.first[j * lanes.stride + lane];
      is_whole[lane] &= node == lanes.first[lane] + j;
      is_empty[lane] &= node == spare;
    }
}

static void map_piece(SurfaceMap *map, const int32_t *table, int32_t batch, int index,
                      List *strays) {
  const SurfaceLayout *layout = map->layout;
  const Piece *piece = &layout->pieces[index];
  const Line lanes = line_in_table(layout, table, batch, piece, 0);
  int32_t *firsts = map->firsts + ((size_t)batch * layout->count + index) * LANES;
  memcpy(firsts, lanes.first, LANES * sizeof *firsts);
  if (piece->stride == 0)
    return;
  const int32_t spare = map->skeleton_size - 1;
  int32_t is_whole[LANES], is_empty[LANES];
  inspect_strip(lanes, layout->block - 1, spare, is_whole, is_empty);
  for (int lane = 0; lane < LANES; lane++) {
    if (is_whole[lane])
      continue;
    firsts[lane] = map->spare_strip;
    if (is_empty[lane])
      continue;
    for (int j = 0; j < layout->block - 1; j++) {
      const StrayNode stray = {(piece->position + j * piece->stride) * LANES + lane,
                               lanes.first[j * lanes.stride + lane]};
      if (stray.node != spare)
        *(StrayNode *)list_push(strays) = stray;
    }
  }
}

PetscErrorCode surface_map_create(const SurfaceLayout *layout, int32_t batch_count,
                                  const int32_t *table, int32_t skeleton_size, SurfaceMap *map) {
  const int side = layout->block + 1;
  *map = (SurfaceMap){.layout = layout,
                      .skeleton_size = skeleton_size,
                      .spare_strip = skeleton_size - spare_count(layout->block)};
  PetscCall(PetscCalloc2(((size_t)batch_count * layout->count + SURFACE_LOOK_AHEAD) * LANES,
                         &map->firsts, (size_t)batch_count * ALONG_Z(side) + 1,
                         &map->stray_starts));
  List strays = LIST_OF(StrayNode);
  int32_t *start = map->stray_starts;
  *start = 0;
  for (int32_t batch = 0; batch < batch_count; batch++)
    for (int z = 0; z < ALONG_Z(side); z++) {
      for (int i = layout->plane_starts[z]; i < layout->plane_starts[z + 1]; i++)
        map_piece(map, table, batch, i, &strays);
      *++start = (int32_t)strays.count;
    }
  list_push(&strays); /* so that the list is never NULL */
  map->strays = strays.items;
  return 0;
}

void surface_map_destroy(SurfaceMap *map) {
  (void)PetscFree2(map->firsts, map->stray_starts);
  free(map->strays);
}
