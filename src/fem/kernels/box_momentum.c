/* A cross-section of three fields would not fit in the registers. So the pass along z has a loop of
 * its own, for all carried fields at once, and keeps three rows. Those of a block of 16 would not
 * stay in the first cache, and are taken in two halves. */
#include "fem/kernels/scheduling.h"

#include "fem/kernels/box_momentum.h"

#include "fem/kernels/box_kernels.h"
#include "fem/kernels/box_rows.h"
#include "fem/kernels/terms.h"

/* One field's terms at a node after the pass along z, named by what they hold. */
typedef struct {
  Lanes value, derivative_z, flux_x, flux_y, sources;
} AfterZ;

enum { WIDEST_PART = MAX_BLOCK / 2 + 2 };
typedef AfterZ RowAfterZ[WIDEST_PART * DIM]; /* by node, then field */

typedef struct {
  Lanes viscous[3], advective[3], flux[3];
} MomentumFactors;

/* The nodes along x whose terms are made, from `first` to `last`. */
typedef struct {
  const Window *window;
  const MomentumFactors *factors;
  int row, first, last;
  int first_field, end_field;
  Lanes *const *outputs;
} Part;

KERNEL_INLINE int first_read(Part part) {
  return part.first - (part.first > 0);
}

KERNEL_INLINE Lanes mass_of_product(Place z, const Lanes a[3], const Lanes b[3]) {
  return DIM == 2 ? a[1] * b[1] : (2 * z.cells * a[1]) * b[1] + a[0] * b[0] + a[2] * b[2];
}

KERNEL_INLINE void pass_along_z(Part part, int first_field, int end_field, Place z,
                                AfterZ *restrict terms) {
  const Window *window = part.window;
  const ptrdiff_t block = window->level->block, start = part.row * (block + 1);
  const Lanes viscous = part.factors->viscous[DIM - 1], flux = part.factors->flux[DIM - 1];
  for (ptrdiff_t x = first_read(part), last = part.last + (part.last < block); x <= last;
       x++, terms += DIM) {
    Lanes columns[TRANSPORTED + 1][3];
    UNROLLED for (int l = 0; l < PetscMax(end_field, DIM); l++) {
      UNROLLED for (int dz = 0; dz < 3; dz++) columns[l][dz] = window->input[l][dz][start + x];
    }
    UNROLLED for (int l = first_field; l < end_field; l++) {
      const Lanes *own = columns[l], *speeds = columns[DIM - 1];
      AfterZ *made = &terms[l - first_field];
      made->value = mass_along_z(z, own);
      made->flux_x = mass_of_product(z, columns[0], own);
      made->flux_y =
          l == 0 ? mass_of_product(z, own, columns[1]) : mass_of_product(z, columns[1], own);
      if (DIM == 2)
        continue;
      const Lanes products[3] = {own[0] * speeds[0], own[1] * speeds[1], own[2] * speeds[2]};
      made->derivative_z = two_derivatives(z, own);
      made->sources = viscous * stiffness(z, own) + flux * two_transposes(z, products);
    }
  }
}

static __attribute__((noinline)) void fill_row(const Part *part, RowAfterZ terms) {
  const int z = part->window->z, block = part->window->level->block;
  if (part->first_field == TRANSPORTED)
    pass_along_z(*part, TRANSPORTED, TRANSPORTED + 1, place_at(z, block), terms);
  else if (z == 0 || z == block)
    pass_along_z(*part, 0, DIM, place_at(z, block), terms);
  else
    pass_along_z(*part, 0, DIM, INNER_PLACE, terms);
}

/* The same after the pass along y, at three nodes. Along x, all but the value and the flux only
 * need the mass. */
typedef struct {
  Lanes value[3], derivative_y[3], derivative_z[3], flux_x[3], sources[3];
} AfterY;

/* Beyond the block it slides zeros in. */
KERNEL_INLINE void pass_along_y(const MomentumFactors *factors, Place y,
                                const AfterZ *const rows[3], ptrdiff_t at, bool is_beyond,
                                AfterY *terms) {
#define ACROSS(member)                                                                             \
  ((const Lanes[3]){rows[0][at].member, rows[1][at].member, rows[2][at].member})
#define SLIDE(member, next) slide(terms->member, is_beyond ? lanes_of(0) : (next))
  SLIDE(value, six_masses(y, ACROSS(value)));
  SLIDE(derivative_y, two_derivatives(y, ACROSS(value)));
  if (DIM == 3)
    SLIDE(derivative_z, six_masses(y, ACROSS(derivative_z)));
  SLIDE(flux_x, six_masses(y, ACROSS(flux_x)));
  SLIDE(sources, (DIM == 3 ? six_masses(y, ACROSS(sources)) : lanes_of(-0.0)) +
                     factors->viscous[1] * stiffness(y, ACROSS(value)) +
                     factors->flux[1] * two_transposes(y, ACROSS(flux_y)));
#undef SLIDE
#undef ACROSS
}

KERNEL_INLINE void pass_in_plane(int block, Part part, const MomentumFactors factors, int field,
                                 Place y, const AfterZ *const rows[3], Lanes *restrict output) {
  const Window *window = part.window;
  const int start = part.row * (block + 1);
  AfterY terms = {0};
  UNROLLED for (int x = first_read(part) - 1; x <= part.last; x++) {
    pass_along_y(&factors, y, rows, (ptrdiff_t)(x + 1 - first_read(part)) * DIM, x == block,
                 &terms);
    if (x < part.first)
      continue;
    if (x < block - 1) /* fetching the finisher's fields too would stall the kernel */
      __builtin_prefetch(window->coming[field][0] + (ptrdiff_t)part.row * (block - 1) + x, 0, 2);
    const Place at = place_at(x, block);
    const Lanes derivatives[3] = {two_derivatives(at, terms.value),
                                  six_masses(at, terms.derivative_y),
                                  six_masses(at, terms.derivative_z)};
    Lanes sum = six_masses(at, terms.sources) + factors.viscous[0] * stiffness(at, terms.value) +
                factors.flux[0] * two_transposes(at, terms.flux_x);
    UNROLLED for (int j = 0; j < DIM; j++) sum +=
        factors.advective[j] * (window->input[j][HERE] + start)[x] * derivatives[j];
    (output + start)[x] = sum;
  }
}

KERNEL_INLINE Part part_of_row(int block, bool is_second_half, Part part) {
  part.first = is_second_half ? block / 2 + 1 : 0;
  part.last = block == MAX_BLOCK && !is_second_half ? block / 2 : block;
  return part;
}

KERNEL_INLINE void complete_part(int block, bool is_second_half, Part part,
                                 const AfterZ *const firsts[3]) {
  const MomentumFactors factors = *part.factors;
  part = part_of_row(block, is_second_half, part);
  for (int field = part.first_field, l = 0; field < part.end_field; field++, l++) {
    const AfterZ *const rows[3] = {firsts[0] + l, firsts[1] + l, firsts[2] + l};
    if (block >= 8 && part.row > 0 && part.row < block)
      pass_in_plane(block, part, factors, field, INNER_PLACE, rows, part.outputs[l]);
    else
      pass_in_plane(block, part, factors, field, place_at(part.row, block), rows, part.outputs[l]);
  }
}

static __attribute__((noinline)) void complete_row(const Part *part, const AfterZ *const rows[3]) {
  if (part->first > 0)
    complete_part(MAX_BLOCK, true, *part, rows);
  else
    FOR_BLOCK(part->window->level->block, complete_part, false, *part, rows);
}

static void carry_part(Part part) {
  static _Alignas(64) const RowAfterZ OUTSIDE;
  _Alignas(64) RowAfterZ ring[3];
  const int block = part.window->level->block;
  fill_row(&part, ring[0]);
  for (int row = 0; row <= block; row++) {
    part.row = row + 1;
    if (row < block)
      fill_row(&part, ring[(row + 1) % 3]);
    part.row = row;
    const AfterZ *const rows[3] = {row > 0 ? ring[(row + 2) % 3] : OUTSIDE, ring[row % 3],
                                   row < block ? ring[(row + 1) % 3] : OUTSIDE};
    complete_row(&part, rows);
  }
}

static void carry_inputs(const Window *window, const MomentumTerms *momentum, int first, int end,
                         Lanes *const *outputs) {
  const int block = window->level->block;
  const CellShape cell = cell_shape(window);
  const double advective_share = form_advective_share(momentum->form);
  _Alignas(64) MomentumFactors factors = {0};
  for (int axis = 0; axis < DIM; axis++) {
    factors.viscous[axis] = cell.conductance[axis] * (momentum->viscosity / TWO_MASSES);
    factors.advective[axis] = cell.area[axis] * (advective_share / WITH_DERIVATIVE);
    factors.flux[axis] = cell.area[axis] * ((advective_share - 1) / WITH_DERIVATIVE);
  }
  const Part part = {window, &factors, .first_field = first, .end_field = end, .outputs = outputs};
  for (int half = 0; half <= (block == MAX_BLOCK); half++)
    carry_part(part_of_row(block, half, part));
}

void box_momentum(const Window *window, void *terms) {
  carry_inputs(window, terms, 0, DIM, window->output);
}

void box_transport(const Window *window, void *terms) {
  box_divergence(window, NULL);
  carry_inputs(window, terms, TRANSPORTED, TRANSPORTED + 1, window->output + TRANSPORT_TERMS);
}
