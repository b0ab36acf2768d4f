/* Keeps the flow on an extruded 2D mesh two-dimensional. The slab's cells are so long across it
 * that viscosity hardly couples their layers, and in a wake a zigzag from layer to layer would grow
 * out of the pressure solve's small errors until it ruled the flow. */
#include "flow/flow_private.h"

enum { STEPS_BETWEEN_AVERAGES = 16 };

static void average_columns(int block, int axis, double *values) {
  const ptrdiff_t side = block + 1, strides[3] = {1, side, side * side}, stride = strides[axis];
  for (int row = 0; row < side; row++)
    for (int place = 0; place < side; place++) {
      double *column = values + row * strides[(axis + 1) % 3] + place * strides[(axis + 2) % 3];
      double sum = (column[0] + column[block * stride]) / 2;
      for (int node = 1; node < block; node++)
        sum += column[node * stride];
      for (int node = 0; node <= block; node++)
        column[node * stride] = sum / block;
    }
}

/* Goes through `work`, so that no leaf reads what another has written. */
static void average_field(const Discretisation *mesh, double *field) {
  const Space *space = mesh->space;
  double values[(MAX_BLOCK + 1) * (MAX_BLOCK + 1) * (MAX_BLOCK + 1)];
  memcpy(mesh->work, field, sizeof(double) * space->size);
  for (int32_t leaf = 0; leaf < mesh->forest->leaf_count; leaf++) {
    space_read_leaf(space, mesh->work, leaf, values);
    average_columns(space->block,
                    coarse_mesh_slab_axis(mesh->forest->mesh, mesh->forest->leaves[leaf].tree),
                    values);
    space_write_leaf(space, field, leaf, values);
  }
  space_share(space, 1, &field);
}

PetscErrorCode slab_average_if_due(Flow *flow) {
  Discretisation *mesh = flow->mesh;
  const int sides = mesh->forest->mesh->slab_sides;
  if (sides == NO_BOUNDARY || flow_patch_type(flow, sides) != BOUNDARY_SLIP ||
      (int64_t)flow->clock.step % STEPS_BETWEEN_AVERAGES != 0)
    return 0;
  for (int l = 0; l < 3; l++) {
    average_field(mesh, mesh->velocity[l]);
    if (mesh->previous_velocity[l])
      average_field(mesh, mesh->previous_velocity[l]);
    if (mesh->predictor[l])
      average_field(mesh, mesh->predictor[l]);
  }
  boundary_impose(&mesh->boundary, mesh->velocity);
  /* Multigrid is slow on pressures that vary across the slab, so they would cost iterations. */
  PetscCall(balance_shift_pressures(flow, -1));
  for (int age = 0; age < HISTORY; age++)
    average_field(mesh, mesh->pressures[age]);
  PetscCall(balance_shift_pressures(flow, 1));
  projection_update_gradient(flow);
  return 0;
}
