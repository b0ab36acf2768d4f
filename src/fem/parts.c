#include "fem/parts.h"

static PetscErrorCode label_nodes(Space *space) {
  const Forest *forest = space->forest;
  double *labels, *values;
  PetscCall(space_new_field(space, &labels));
  PetscCall(PetscMalloc1(space->leaf_nodes, &values));
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++) {
    for (int node = 0; node < space->leaf_nodes; node++)
      values[node] = forest->mesh->part_of_tree[forest->leaves[leaf].tree];
    space_write_leaf(space, labels, leaf, values);
  }
  space_share(space, 1, &labels);
  PetscCall(PetscMalloc1(space->size, &space->part_of_node));
  for (int32_t i = 0; i < space->size; i++)
    space->part_of_node[i] = (int32_t)labels[i];
  free(labels);
  return PetscFree(values);
}

PetscErrorCode parts_build(Space *space) {
  space->part_count = space->forest->mesh->part_count;
  PetscCall(
      PetscMalloc2(space->part_count, &space->part_volumes, space->part_count, &space->part_sums));
  if (space->part_count > 1)
    PetscCall(label_nodes(space));
  parts_sum(space, NULL, space->owned_mass, space->part_volumes);
  space->volume = 0;
  for (int32_t part = 0; part < space->part_count; part++)
    space->volume += space->part_volumes[part];
  return 0;
}

void parts_sum(const Space *space, const double *weights, const double *values, double *sums) {
  if (space->part_count == 1) {
    Lanes sum = lanes_of(0);
    for (int32_t i = 0; i < space->size / LANES; i++)
      sum += (weights ? ((const Lanes *)weights)[i] : lanes_of(1)) * ((const Lanes *)values)[i];
    sums[0] = lanes_total(sum);
  } else {
    memset(sums, 0, sizeof(double) * space->part_count);
    for (int32_t i = 0; i < space->size; i++)
      sums[space->part_of_node[i]] += (weights ? weights[i] : 1) * values[i];
  }
  MPI_Allreduce(MPI_IN_PLACE, sums, space->part_count, MPI_DOUBLE, MPI_SUM, space->comm);
}

static const double *sums_over_volumes(const Space *space, const bool *chosen,
                                       const double *weights, const double *values) {
  double *sums = space->part_sums;
  parts_sum(space, weights, values, sums);
  for (int32_t part = 0; part < space->part_count; part++)
    sums[part] = !chosen || chosen[part] ? sums[part] / space->part_volumes[part] : 0;
  return sums;
}

KERNEL_INLINE Lanes by_part(const Space *space, const double *values, int32_t index) {
  Lanes spread = lanes_of(values[0]);
  for (int lane = 0; space->part_of_node && lane < LANES; lane++)
    spread[lane] = values[space->part_of_node[index * LANES + lane]];
  return spread;
}

void parts_remove_means(const Space *space, const bool *chosen, double *field) {
  const double *means = sums_over_volumes(space, chosen, space->owned_mass, field);
  const Lanes *is_used = (const Lanes *)space->inverse_mass;
  for (int32_t i = 0, count = space->size / LANES; i < count; i++)
    ((Lanes *)field)[i] -= lanes_where_positive(is_used[i], by_part(space, means, i));
}

void parts_remove_totals(const Space *space, const bool *chosen, double *field) {
  const double *densities = sums_over_volumes(space, chosen, NULL, field);
  const Lanes *mass = (const Lanes *)space->owned_mass;
  for (int32_t i = 0, count = space->size / LANES; i < count; i++)
    ((Lanes *)field)[i] -= mass[i] * by_part(space, densities, i);
}
