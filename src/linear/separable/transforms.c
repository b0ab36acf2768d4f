/* The reference BLAS, which many systems have, would be far slower than these products. */
#include "linear/separable/transforms.h"

/* The left factor has rows of numbers, of which `inner` count. The right one and the result have
 * rows of `width` vectors. */
typedef struct {
  ptrdiff_t rows, inner, width;
  const double *left;
  ptrdiff_t left_stride;
  Rows right, result;
} Product;

KERNEL_INLINE void multiply_tile(int rows, int width, const Product *product, ptrdiff_t row,
                                 ptrdiff_t column) {
  const double *left = product->left + row * product->left_stride;
  const Lanes *right = product->right.values + column;
  Lanes sums[TILE_ROWS][TILE_WIDTH] = {0};
  for (ptrdiff_t k = 0; k < product->inner; k++, right += product->right.stride) {
    UNROLLED for (int i = 0; i < rows; i++) {
      UNROLLED for (int j = 0; j < width; j++) sums[i][j] +=
          left[i * product->left_stride + k] * right[j];
    }
  }
  Lanes *result = product->result.values + row * product->result.stride + column;
  UNROLLED for (int i = 0; i < rows; i++) {
    UNROLLED for (int j = 0; j < width; j++) result[i * product->result.stride + j] = sums[i][j];
  }
}

KERNEL_INLINE void multiply_strip(int width, const Product *product, ptrdiff_t column) {
  ptrdiff_t row = 0;
  for (; row + TILE_ROWS <= product->rows; row += TILE_ROWS)
    multiply_tile(TILE_ROWS, width, product, row, column);
  for (; row < product->rows; row++)
    multiply_tile(1, width, product, row, column);
}

/* The strips are about equally wide, since a narrow one would wait for its sums. */
static void multiply(Product product) {
  ptrdiff_t strips = (product.width + TILE_WIDTH - 1) / TILE_WIDTH;
  for (ptrdiff_t done = 0; strips > 0; strips--) {
    const ptrdiff_t width = (product.width - done) / strips;
    UNROLLED for (int fixed = 1; fixed <= TILE_WIDTH; fixed++) {
      if (width == fixed)
        multiply_strip(fixed, &product, done);
    }
    done += width;
  }
}

static Rows from_place(Rows rows, ptrdiff_t row, ptrdiff_t column) {
  return (Rows){rows.values + row * rows.stride + column, rows.stride};
}

/* Sums and differences of mirror images. A node that has none finds padding in its place. */
static void mix_within_rows(const Modes *modes, int rows, Rows from, Rows to) {
  const ptrdiff_t half = modes->parts[ODD].start / LANES, pairs = modes->size / LANES - half;
  for (ptrdiff_t row = 0; row < rows; row++) {
    const Lanes *source = from_place(from, row, 0).values;
    Lanes *target = from_place(to, row, 0).values;
    for (ptrdiff_t i = 0; i < pairs; i++) {
      const Lanes own = source[i], image = ((const Lanes *)modes->is_paired)[i] * source[half + i];
      target[i] = own + image;
      target[half + i] = own - image;
    }
    for (ptrdiff_t i = pairs; i < half; i++)
      target[i] = source[i];
  }
}

void transform_within_rows(const Modes *modes, Direction direction, int rows, Lanes *values,
                           Lanes *work) {
  const Rows given = {values, modes->size / LANES}, mixed = {work, given.stride};
  const Rows from = direction == TO_MODES ? mixed : given,
             to = direction == TO_MODES ? given : mixed;
  if (direction == TO_MODES)
    mix_within_rows(modes, rows, given, mixed);
  for (const ModePart *part = modes->parts; part <= modes->parts + ODD; part++) {
    const Rows matrix = {(Lanes *)(direction == TO_MODES ? part->by_node : part->by_mode),
                         part->stride / LANES};
    multiply((Product){rows, part->count, matrix.stride, (double *)from.values + part->start,
                       modes->size, matrix, from_place(to, 0, part->start / LANES)});
  }
  if (direction == TO_NODES)
    mix_within_rows(modes, rows, mixed, given);
}

static void mix_across_rows(const Modes *modes, ptrdiff_t width, Rows from, Rows to) {
  const ptrdiff_t half = modes->parts[ODD].start, pairs = modes->parts[ODD].count;
  for (ptrdiff_t row = 0; row < half; row++) {
    const Lanes *source = from_place(from, row, 0).values;
    Lanes *target = from_place(to, row, 0).values;
    for (ptrdiff_t i = 0; i < width; i++) {
      const Lanes own = source[i],
                  image = row < pairs ? source[half * from.stride + i] : lanes_of(0);
      target[i] = own + image;
      if (row < pairs)
        target[half * to.stride + i] = own - image;
    }
  }
}

void transform_across_rows(const Modes *modes, Direction direction, ptrdiff_t width, Rows from,
                           Rows to, Lanes *work) {
  const Rows mixed = {work, width};
  if (direction == TO_MODES)
    mix_across_rows(modes, width, from, mixed);
  for (const ModePart *part = modes->parts; part <= modes->parts + ODD; part++)
    multiply((Product){part->count, part->count, width,
                       direction == TO_MODES ? part->by_mode : part->by_node, part->stride,
                       from_place(direction == TO_MODES ? mixed : from, part->start, 0),
                       from_place(direction == TO_MODES ? to : mixed, part->start, 0)});
  if (direction == TO_NODES)
    mix_across_rows(modes, width, mixed, to);
}
