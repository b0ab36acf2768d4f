#include "flow/equations/slab.h"

#include "flow/field_table.h"

enum { STEPS_BETWEEN_AVERAGES = 16 };

static void average_columns(const Basis *basis, int block, int axis, double *values) {
  const ptrdiff_t side = block + 1, strides[3] = {1, side, side * side}, stride = strides[axis];
  for (int row = 0; row < side; row++)
    for (int place = 0; place < side; place++) {
      double *column = values + row * strides[(axis + 1) % 3] + place * strides[(axis + 2) % 3];
      double sum = basis->weights[0] * (column[0] + column[block * stride]);
      for (int node = 1; node < block; node++)
        sum += basis_weight(basis, block, node) * column[node * stride];
      for (int node = 0; node <= block; node++)
        column[node * stride] = sum * basis->degree / block;
    }
}

/* Goes through `work`, so that no leaf reads what another has written. */
static void average_field(const Operators *operators, double *field) {
  const Space *space = operators->space;
  double values[(MAX_BLOCK + 1) * (MAX_BLOCK + 1) * (MAX_BLOCK + 1)];
  memcpy(operators->work, field, sizeof(double) * space->size);
  for (int32_t leaf = 0; leaf < operators->forest->leaf_count; leaf++) {
    space_read_leaf(space, operators->work, leaf, values);
    average_columns(
        space->levels[0].basis, space->block,
        coarse_mesh_slab_axis(operators->forest->mesh, operators->forest->leaves[leaf].tree),
        values);
    space_write_leaf(space, field, leaf, values);
  }
  space_share(space, 1, &field);
}

PetscErrorCode slab_average_if_due(const Projection *projection, RestingPressure *resting) {
  const int sides = projection->operators->forest->mesh->slab_sides;
  if (sides == NO_BOUNDARY || patches_type(projection->boundary->patches, sides) != BOUNDARY_SLIP ||
      projection->clock->step % STEPS_BETWEEN_AVERAGES != 0)
    return 0;
  double *values[3 * FLOW_MAX_FIELDS];
  const int count =
      field_table_values(projection->method, FIELD_AVERAGED, projection->fields, values);
  /* The pressures are among them, since multigrid is slow on those that vary across the slab. */
  PetscCall(balance_shift_pressures(projection, resting, -1));
  for (int i = 0; i < count; i++)
    average_field(projection->operators, values[i]);
  field_table_mend_seam(projection->method, FIELD_AVERAGED, projection->operators->space,
                        projection->fields);
  PetscCall(balance_shift_pressures(projection, resting, 1));
  boundary_impose(projection->boundary, projection->fields->velocity);
  projection_update_gradient(projection);
  return 0;
}
