#include "fem/layout/surface.h"

enum { NODES_IN_CACHE_LINE = 8 };

typedef struct {
  const Piece *piece, *end;
  const int32_t *firsts;
  const StrayNode *stray, *stray_end;
} Cursor;

KERNEL_INLINE Cursor start_of_plane(const SurfaceMap *map, int32_t batch, int z) {
  const SurfaceLayout *layout = map->layout;
  const int32_t *strays = map->stray_starts + (size_t)batch * ALONG_Z(layout->block + 1) + z;
  return (Cursor){layout->pieces + layout->plane_starts[z],
                  layout->pieces + layout->plane_starts[z + 1],
                  map->firsts + ((size_t)batch * layout->count + layout->plane_starts[z]) * LANES,
                  map->strays + strays[0], map->strays + strays[1]};
}

/* The same piece of the next plane, in most cases. The processor cannot guess where a neighbour's
 * strips lie. */
KERNEL_INLINE void fetch_ahead(const double *skeleton, ptrdiff_t offset, const int32_t *firsts) {
  if (offset % NODES_IN_CACHE_LINE != 0)
    return;
  UNROLLED for (int lane = 0; lane < LANES; lane++)
      __builtin_prefetch(skeleton + offset + firsts[SURFACE_LOOK_AHEAD * LANES + lane]);
}

KERNEL_INLINE void read_strip(int block, ptrdiff_t stride, const int32_t *firsts,
                              const double *skeleton, const double *addend, double factor,
                              Lanes *target) {
  for (ptrdiff_t offset = 0; offset < block; offset += LANES) {
    Lanes square[LANES];
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
      square[lane] = *(const Lanes *)(skeleton + offset + firsts[lane]);
      if (addend)
        square[lane] += factor * *(const Lanes *)(addend + offset + firsts[lane]);
    }
    fetch_ahead(skeleton, offset, firsts);
    if (addend)
      fetch_ahead(addend, offset, firsts);
    lanes_transpose(square);
    UNROLLED for (int i = 0; i < LANES; i++) target[(offset + i) * stride] = square[i];
  }
}

KERNEL_INLINE void read_pieces(int block, Cursor at, const double *skeleton, const double *addend,
                               double factor, Lanes *plane) {
  for (; at.piece->stride == 1; at.piece++, at.firsts += LANES)
    read_strip(block, 1, at.firsts, skeleton, addend, factor, plane + at.piece->position);
  for (; at.piece->stride > 1; at.piece++, at.firsts += LANES)
    read_strip(block, block + 1, at.firsts, skeleton, addend, factor, plane + at.piece->position);
  for (; at.piece < at.end; at.piece++, at.firsts += LANES) {
    Lanes value = surface_gather(skeleton, at.firsts);
    if (addend)
      value += factor * surface_gather(addend, at.firsts);
    plane[at.piece->position] = value;
  }
  for (; at.stray < at.stray_end; at.stray++) {
    double value = skeleton[at.stray->node];
    if (addend)
      value += factor * addend[at.stray->node];
    ((double *)plane)[at.stray->position] = value;
  }
}

void surface_read(const SurfaceMap *map, int32_t batch, int z, const double *skeleton,
                  const double *addend, double factor, Lanes *plane) {
  const Cursor at = start_of_plane(map, batch, z);
  if (addend)
    FOR_LARGE_BLOCK(map->layout->block, read_pieces, at, skeleton, addend, factor, plane);
  else
    FOR_LARGE_BLOCK(map->layout->block, read_pieces, at, skeleton, NULL, 0, plane);
}

KERNEL_INLINE void add_strip(int block, ptrdiff_t stride, const int32_t *firsts,
                             const Lanes *source, double *skeleton) {
  for (ptrdiff_t offset = 0; offset < block; offset += LANES) {
    Lanes square[LANES];
    UNROLLED for (int i = 0; i < LANES; i++) square[i] =
        i == LANES - 1 && offset + LANES == block ? lanes_of(0) : source[(offset + i) * stride];
    fetch_ahead(skeleton, offset, firsts);
    lanes_transpose(square);
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
      *(Lanes *)(skeleton + offset + firsts[lane]) += square[lane];
    }
  }
}

KERNEL_INLINE void add_pieces(int block, Cursor at, const Lanes *plane, double *skeleton) {
  for (; at.piece->stride == 1; at.piece++, at.firsts += LANES)
    add_strip(block, 1, at.firsts, plane + at.piece->position, skeleton);
  for (; at.piece->stride > 1; at.piece++, at.firsts += LANES)
    add_strip(block, block + 1, at.firsts, plane + at.piece->position, skeleton);
  for (; at.piece < at.end; at.piece++, at.firsts += LANES)
    surface_scatter(&plane[at.piece->position], at.firsts, skeleton);
  for (; at.stray < at.stray_end; at.stray++)
    skeleton[at.stray->node] += ((const double *)plane)[at.stray->position];
}

void surface_add(const SurfaceMap *map, int32_t batch, int z, const Lanes *plane,
                 double *skeleton) {
  FOR_LARGE_BLOCK(map->layout->block, add_pieces, start_of_plane(map, batch, z), plane, skeleton);
  for (int32_t node = map->spare_strip; node < map->skeleton_size; node += LANES)
    *(Lanes *)(skeleton + node) = lanes_of(0);
}
