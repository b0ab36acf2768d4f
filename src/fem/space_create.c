#include "fem/space_create.h"

#include "fem/geometry.h"
#include "fem/immersed/cut_cells.h"
#include "fem/immersed/distance.h"
#include "fem/operators.h"
#include "fem/parts.h"

static PetscErrorCode build_levels(Space *space) {
  ForestNodes nodes;
  PetscCall(forest_nodes_create(space->forest, &nodes));
  space->global_node_count = nodes.global_node_count;
  Seam seam;
  PetscCall(seam_create(space->forest, &nodes, &seam));
  PetscCall(batches_create(space->forest, &nodes, &space->batches));
  PetscCall(level_create(space->forest, &nodes, seam, &space->batches, &space->levels[0]));
  forest_nodes_destroy(&nodes);
  for (space->level_count = 1; space->block >> space->level_count > 0; space->level_count++)
    PetscCall(
        level_coarsen(&space->levels[space->level_count - 1], &space->levels[space->level_count]));
  space->size = space->levels[0].size;
  return 0;
}

static PetscErrorCode lump_mass(Space *space) {
  PetscCall(space_new_field(space, &space->owned_mass));
  PetscCall(space_new_field(space, &space->inverse_mass));
  operator_apply_to(&space->levels[0], OPERATOR_MASS, NULL, sweep_store, &space->owned_mass, NULL);
  const Lanes *mass = (const Lanes *)space->owned_mass;
  for (int32_t i = 0; i < space->size / LANES; i++)
    ((Lanes *)space->inverse_mass)[i] = lanes_where_positive(mass[i], 1 / mass[i]);
  level_clear_ghosts(&space->levels[0], space->owned_mass);
  return 0;
}

static PetscErrorCode immerse_bodies(const Space *old, Space *space) {
  if (space->forest->mesh->bodies) {
    PetscCall(distance_build(old, space));
    return cut_cells_build(space);
  }
  space->fluid_mass = space->owned_mass;
  space->fluid_volume = space->volume;
  return 0;
}

PetscErrorCode space_create_after(const Space *old, const Forest *forest, Space **space) {
  const int side = forest->block + 1;
  PetscCall(PetscNew(space));
  **space = (Space){
      .comm = forest->comm, .forest = forest, .block = forest->block, .leaf_nodes = IN_BLOCK(side)};
  PetscCall(build_levels(*space));
  const bool is_alike = old && old->block == forest->block && old->forest->degree == forest->degree;
  const PetscErrorCode code = geometry_build(is_alike ? old : NULL, *space);
  if (code) {
    space_destroy(space);
    return code;
  }
  PetscCall(lump_mass(*space));
  PetscCall(parts_build(*space));
  const PetscErrorCode bodies_code = immerse_bodies(is_alike ? old : NULL, *space);
  if (bodies_code)
    space_destroy(space);
  return bodies_code;
}

PetscErrorCode space_create(const Forest *forest, Space **space) {
  return space_create_after(NULL, forest, space);
}

void space_destroy(Space **space) {
  if (!*space)
    return;
  for (int depth = 0; depth < (*space)->level_count; depth++)
    level_destroy(&(*space)->levels[depth]);
  batches_destroy(&(*space)->batches);
  if ((*space)->fluid_mass != (*space)->owned_mass)
    free((*space)->fluid_mass);
  free((*space)->fluid_share);
  free((*space)->distance);
  free((*space)->body_labels);
  list_reset(&(*space)->cut_cells);
  free((*space)->owned_mass);
  free((*space)->inverse_mass);
  (void)PetscFree((*space)->part_of_node);
  (void)PetscFree2((*space)->part_volumes, (*space)->part_sums);
  (void)PetscFree(*space);
}
