#include "linear/viscous_lines.h"

/* The networks are made for the nearest of a ladder of shifts. That spares making them at every
 * step, and a restart still finds the same ones. */
static const double RUNGS_PER_DOUBLING = 4;

/* Planes are dear, and a smooth residual needs them only where the viscosity far outweighs the
 * mass. */
static const double PLANE_RATIO = 9.87;

PetscErrorCode viscous_lines_create(const Space *space, int count, ViscousLines *lines) {
  *lines = (ViscousLines){.count = count};
  return conductivities_create(space, &lines->conductivities);
}

static void destroy_components(ViscousLines *lines) {
  for (int l = 2; l >= 0; l--) {
    if ((l > 0 && lines->components[l] == lines->components[0]) ||
        (l > 1 && lines->components[l] == lines->components[1]))
      lines->components[l] = NULL;
    line_solver_destroy(&lines->components[l]);
  }
}

void viscous_lines_destroy(ViscousLines *lines) {
  destroy_components(lines);
  conductivities_destroy(&lines->conductivities);
}

/* A slanted slip wall leaves a part of each component, and so fixes none. */
static PetscErrorCode find_free_nodes(const Space *space, int component, Constraint constrain,
                                      const void *context, double **is_free) {
  double *unit[3] = {0};
  for (int l = 0; l < DIM; l++)
    PetscCall(space_new_field(space, &unit[l]));
  double *kept = *is_free = unit[component];
  for (int32_t i = 0; i < space->size; i++)
    kept[i] = space->inverse_mass[i] > 0;
  constrain(context, unit);
  for (int32_t i = 0; i < space->size; i++)
    kept[i] = kept[i] > 1e-6;
  space_share(space, 1, &kept);
  free(unit[(component + 1) % 3]);
  free(unit[(component + 2) % 3]);
  return 0;
}

static bool are_equal(const Space *space, const double *first, const double *second) {
  int is_equal = 1;
  for (int32_t i = space->levels[0].skeleton_start; i < space->size; i++)
    is_equal &= first[i] == second[i];
  MPI_Allreduce(MPI_IN_PLACE, &is_equal, 1, MPI_INT, MPI_LAND, space->comm);
  return is_equal;
}

PetscErrorCode viscous_lines_update(ViscousLines *lines, double shift, Constraint constrain,
                                    const void *context) {
  const Space *space = lines->conductivities.space;
  const double rung = exp2(round(RUNGS_PER_DOUBLING * log2(shift)) / RUNGS_PER_DOUBLING);
  if (rung == lines->shift)
    return 0;
  lines->shift = rung;
  destroy_components(lines);
  double *is_free[DIM] = {0};
  for (int l = 0; l < DIM && l < lines->count; l++) {
    PetscCall(find_free_nodes(space, l, constrain, context, &is_free[l]));
    for (int earlier = 0; earlier < l; earlier++)
      if (are_equal(space, is_free[earlier], is_free[l]))
        lines->components[l] = lines->components[earlier];
    if (!lines->components[l])
      PetscCall(line_solver_create(&lines->conductivities, (NetworkRule){PLANE_RATIO, rung},
                                   is_free[l], "momentum_junctions_", &lines->components[l]));
  }
  for (int l = 0; l < DIM; l++)
    free(is_free[l]);
  return 0;
}
