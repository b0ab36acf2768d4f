/* The mean flux of a steady flux or transfer follows from the mean scalar. One that changes in time
 * is averaged at the nodes, as is that where the value is given. */
#include "flow/statistics/scalar_means.h"

static bool has_changing_flux(const ScalarConditions *conditions, int patch) {
  const CaseScalarCondition *condition = conditions_of_patch(conditions, patch);
  return condition->kind != SCALAR_VALUE && (expression_depends_on_time(condition->given) ||
                                             expression_depends_on_time(condition->ambient));
}

static void sample_changing_fluxes(const Scalar *scalar, double share) {
  const ScalarConditions *conditions = &scalar->conditions;
  const FaceTable *table = conditions->table;
  const Level *level = face_table_level(table);
  double *flows = memset(table->work[0], 0, sizeof(double) * level->skeleton_size),
         *areas = memset(table->work[1], 0, sizeof(double) * level->skeleton_size);
  for (int32_t i = 0; i < table->boundary->faces.count; i++) {
    const Face *face = &table->boundary->faces.items[i];
    const double *shares = table->areas + face_table_start(table, face);
    FaceValues leaving;
    if (!has_changing_flux(conditions, face->patch))
      continue;
    wall_flux_on_face(&scalar->wall_flux, conditions, scalar->fields->values, face, leaving);
    for (int node = 0; node < face->count; node++)
      leaving[node] *= shares[node];
    face_add_to_skeleton(face, leaving, flows);
    face_add_to_skeleton(face, shares, areas);
  }
  halo_combine(&level->halo, HALO_SUM, 2, table->work);
  double *mean = scalar->fields->mean_changing_flux + level->skeleton_start;
  for (int32_t i = 0; i < level->skeleton_size; i++)
    if (areas[i] != 0)
      mean[i] += share * (flows[i] / areas[i] - mean[i]);
}

static PetscErrorCode sample_fluxes(Scalar *scalar, double share, double step) {
  const ScalarConditions *conditions = &scalar->conditions;
  const int32_t start = conditions->space->levels[0].skeleton_start;
  double *mean = scalar->fields->mean_fixed_flux;
  PetscCall(wall_flux_find_densities(&scalar->wall_flux, conditions, scalar->gains, 1e-3 * step));
  for (int32_t i = 0; i < conditions->fixed.count; i++) {
    const int32_t node = conditions->fixed.nodes[i];
    mean[node] += share * (scalar->wall_flux.densities[node - start] - mean[node]);
  }
  bool has_any = false;
  for (int patch = 0; patch < conditions->table->boundary->patches->count; patch++)
    has_any |= has_changing_flux(conditions, patch);
  if (has_any)
    sample_changing_fluxes(scalar, share);
  return 0;
}

PetscErrorCode scalar_means_sample(Scalar *scalar, double weight, double step) {
  ScalarStatus *status = scalar->status;
  status->mean_weight += weight;
  const double share = weight / status->mean_weight;
  const Lanes *values = (const Lanes *)scalar->fields->values;
  Lanes *mean = (Lanes *)scalar->fields->mean;
  for (int32_t i = 0, size = scalar->conditions.space->size / LANES; i < size; i++)
    mean[i] += share * (values[i] - mean[i]);
  if (!scalar->fields->mean_fixed_flux)
    return 0;
  status->flux_weight += weight;
  return sample_fluxes(scalar, weight / status->flux_weight, step);
}

PetscErrorCode scalar_means_adopt_flux(Scalar *scalar) {
  return wall_flux_adopt(&scalar->wall_flux, &scalar->conditions, scalar->fields->mean_fixed_flux);
}

void scalar_means_flux_on_face(const Scalar *scalar, const Face *face, FaceValues leaving) {
  const ScalarFields *fields = scalar->fields;
  if (scalar->status->flux_weight == 0)
    face_read(face, NULL, leaving);
  else if (has_changing_flux(&scalar->conditions, face->patch))
    face_read(face, fields->mean_changing_flux, leaving);
  else
    wall_flux_on_face(&scalar->wall_flux, &scalar->conditions, fields->mean, face, leaving);
}
