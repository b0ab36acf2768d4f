#include "fem/spectral/degree_transfer.h"

#include "fem/spectral/line.h"

/* The coarse functions, n of them, at the 2n - 1 fine nodes. */
typedef struct {
  double at[MAX_LINE_NODES][MAX_LINE_NODES];
} Embedding;

static const Embedding *embedding_of(const Basis *coarse) {
  static Embedding embeddings[MAX_DEGREE / 2 + 1];
  Embedding *embedding = &embeddings[coarse->degree];
  if (embedding->at[0][0] != 0)
    return embedding;
  const Basis *fine = basis_of_degree(2 * coarse->degree);
  for (int i = 0; i <= fine->degree; i++)
    basis_values(coarse, fine->nodes[i], embedding->at[i]);
  return embedding;
}

/* Every (n - 1)th fine node is a coarse one: an element's ends and its middle. */
KERNEL_INLINE Lanes embed(int n, const Embedding *embedding, int fine, const Line values) {
  if (fine % (n - 1) == 0)
    return values[fine / 2];
  Lanes sum = embedding->at[fine][0] * values[0];
  UNROLLED for (int i = 1; i < n; i++) sum += embedding->at[fine][i] * values[i];
  return sum;
}

KERNEL_INLINE void widen_line(int n, const Embedding *embedding, int block, ptrdiff_t stride,
                              const Lanes *restrict coarse, Lanes *restrict fine) {
  for (ptrdiff_t first = 0; first < block; first += n - 1) {
    Line values;
    line_load(n, coarse + first * stride, stride, values);
    UNROLLED for (int i = 0; i < 2 * n - 2; i++) fine[(2 * first + i) * stride] =
        embed(n, embedding, i, values);
  }
  fine[2 * stride * block] = coarse[block * stride];
}

KERNEL_INLINE void narrow_line(int n, const Embedding *embedding, int block, ptrdiff_t stride,
                               const Lanes *restrict fine, Lanes *restrict coarse) {
  Lanes carried = fine[0];
  for (ptrdiff_t first = 0; first < block; first += n - 1) {
    Line sums = {carried};
    UNROLLED for (int i = 1; i < 2 * n - 1; i++) {
      const Lanes value = fine[(2 * first + i) * stride];
      UNROLLED for (int j = 0; j < n; j++) {
        if (i % (n - 1) != 0)
          sums[j] += embedding->at[i][j] * value;
        else if (j == i / 2)
          sums[j] += value;
      }
    }
    line_store(n - 1, sums, coarse + first * stride, stride);
    carried = sums[n - 1];
  }
  coarse[block * stride] = carried;
}

/* A layer's top plane is the next one's first. */
static int own_fine_planes(const Window *window) {
  return ALONG_Z(2 * window->height + window_is_last(window));
}

KERNEL_INLINE double weight_along_z(const Embedding *embedding, int fine, int coarse) {
  return DIM == 3 ? embedding->at[fine][coarse] : 1;
}

KERNEL_INLINE void prolong_layer(int n, const Window *window, const FineField *field) {
  const Embedding *embedding = embedding_of(window->level->basis);
  const int block = window->level->block;
  const ptrdiff_t side = block + 1, plane = side * side, fine_side = 2 * block + 1;
  Lanes *coarse = window->scratch, *rows = coarse + plane, *fine = sweep_spare_plane(field->fine);
  for (int z = 0; z < own_fine_planes(window); z++) {
    for (int node = 0; node < plane; node++) {
      coarse[node] = lanes_of(0);
      UNROLLED for (int i = 0; i < ALONG_Z(n); i++) coarse[node] +=
          weight_along_z(embedding, z, i) * window->input[0][HERE][i * plane + node];
    }
    for (int y = 0; y < side; y++)
      widen_line(n, embedding, block, 1, coarse + y * side, rows + y * fine_side);
    for (int x = 0; x < fine_side; x++)
      widen_line(n, embedding, block, fine_side, rows + x, fine + x);
    sweep_add_to_homes(field->fine, window->batch_index, 2 * window->z + z, fine, field->target);
  }
}

void degree_prolong(const Window *window, void *field) {
  if (window->height == 2)
    prolong_layer(3, window, field);
  else
    prolong_layer(5, window, field);
}

KERNEL_INLINE void restrict_layer(int n, const Window *window, const FineField *field) {
  const Embedding *embedding = embedding_of(window->level->basis);
  const int block = window->level->block;
  const ptrdiff_t side = block + 1, plane = side * side, fine_side = 2 * block + 1;
  Lanes *coarse = window->scratch, *rows = coarse + plane, *fine = sweep_spare_plane(field->fine);
  memset(window->output[0], 0, sizeof(Lanes) * ALONG_Z(n) * plane);
  for (int z = 0; z < own_fine_planes(window); z++) {
    sweep_read_homes(field->fine, window->batch_index, 2 * window->z + z, field->source, fine);
    for (int x = 0; x < fine_side; x++)
      narrow_line(n, embedding, block, fine_side, fine + x, rows + x);
    for (int y = 0; y < side; y++)
      narrow_line(n, embedding, block, 1, rows + y * fine_side, coarse + y * side);
    for (int node = 0; node < plane; node++) {
      UNROLLED for (int i = 0; i < ALONG_Z(n); i++) window->output[0][i * plane + node] +=
          weight_along_z(embedding, z, i) * coarse[node];
    }
  }
}

void degree_restrict(const Window *window, void *field) {
  if (window->height == 2)
    restrict_layer(3, window, field);
  else
    restrict_layer(5, window, field);
}
