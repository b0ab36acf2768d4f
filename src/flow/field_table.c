#include "flow/field_table.h"

static bool always(const Method *method) {
  (void)method;
  return true;
}

static bool if_multistep(const Method *method) {
  return method->scheme->accelerations > 1;
}

static bool if_transported(const Method *method) {
  return method->scheme->transports_predictor;
}

static bool if_differenced(const Method *method) {
  return method->scheme->uses_previous_velocity;
}

static bool if_only_for_steady(const Method *method) {
  return method->settings->time.steady > 0 && !if_differenced(method);
}

static bool if_solved(const Method *method) {
  return method->scheme->has_implicit_viscosity;
}

static bool if_fully_implicit(const Method *method) {
  return method->scheme->has_implicit_convection;
}

static bool if_modelled(const Method *method) {
  return method->settings->turbulence.model != MODEL_NONE;
}

static bool if_averaged(const Method *method) {
  return method->settings->statistics.given;
}

static bool if_averaged_in_3d(const Method *method) {
  return DIM == 3 && if_averaged(method);
}

static bool if_walls_averaged(const Method *method) {
  return if_averaged(method) && method->settings->output.surface_count > 0;
}

static bool if_immersed(const Method *method) {
  return method->settings->body_count > 0;
}

#define AT(member) offsetof(Fields, member)

enum {
  DERIVED = -1,
  OF_SOLUTION = FIELD_STORED | FIELD_TRANSFERRED | FIELD_AVERAGED,
  OF_MEAN = FIELD_STORED | FIELD_TRANSFERRED | FIELD_OPTIONAL | FIELD_OF_STATISTICS,
  OF_HISTORY = FIELD_STORED | FIELD_TRANSFERRED | FIELD_OF_SCHEME
};

static const FieldRow TABLE[] = {
    {"velocity", AT(velocity), always, 3, OF_SOLUTION | FIELD_WRITTEN, .derive = NULL},
    {"pressure", AT(pressures[0]), always, 1, OF_SOLUTION | FIELD_WRITTEN,
     .derive = derived_pressure},
    {"vorticity", DERIVED, always, 3, FIELD_WRITTEN, .derive = derived_vorticity},
    {"q_criterion", DERIVED, always, 1, FIELD_WRITTEN, .derive = derived_q_criterion},
    {"distance", DERIVED, if_immersed, 1, FIELD_WRITTEN, .derive = derived_distance},
    {"pressure_1", AT(pressures[1]), always, 1, OF_SOLUTION, .derive = NULL},
    {"pressure_2", AT(pressures[2]), always, 1, OF_SOLUTION, .derive = NULL},
    {"predictor", AT(predictor), if_transported, 3, OF_HISTORY | FIELD_AVERAGED, .derive = NULL},
    {"previous_velocity", AT(previous_velocity), if_differenced, 3, OF_HISTORY | FIELD_AVERAGED,
     .derive = NULL},
    {"velocity_before_step", AT(previous_velocity), if_only_for_steady, 3, FIELD_AVERAGED,
     .derive = NULL},
    {"acceleration", AT(accelerations[0]), always, 3, 0, .derive = NULL},
    {"acceleration_1", AT(accelerations[1]), if_multistep, 3, OF_HISTORY, .derive = NULL},
    {"acceleration_2", AT(accelerations[2]), if_multistep, 3, OF_HISTORY, .derive = NULL},
    {"added_acceleration", AT(added_acceleration), if_fully_implicit, 3, 0, .derive = NULL},
    {"pressure_gradient", AT(pressure_gradient), always, 3, 0, .derive = NULL},
    {"momentum_source", AT(momentum_source), if_solved, 3, 0, .derive = NULL},
    /* A weak form is no function, and cannot be interpolated. */
    {"weak_divergence", AT(divergence), always, 1, FIELD_STORED, .derive = NULL},
    {"eddy_viscosity", DERIVED, if_modelled, 1, FIELD_WRITTEN, .derive = derived_eddy_viscosity},
    {"mean_velocity", AT(mean_velocity), if_averaged, 3, OF_MEAN | FIELD_WRITTEN, .derive = NULL},
    {"mean_pressure", AT(mean_pressure), if_averaged, 1, OF_MEAN | FIELD_WRITTEN, .derive = NULL},
    {"reynolds_stress", DERIVED, if_averaged, STRESS_ENTRIES, FIELD_WRITTEN,
     .derive = derived_reynolds_stress},
    {"stress_xx", AT(reynolds_stress[STRESS_XX]), if_averaged, 1, OF_MEAN, .derive = NULL},
    {"stress_yy", AT(reynolds_stress[STRESS_YY]), if_averaged, 1, OF_MEAN, .derive = NULL},
    {"stress_zz", AT(reynolds_stress[STRESS_ZZ]), if_averaged_in_3d, 1, OF_MEAN, .derive = NULL},
    {"stress_xy", AT(reynolds_stress[STRESS_XY]), if_averaged, 1, OF_MEAN, .derive = NULL},
    {"stress_yz", AT(reynolds_stress[STRESS_YZ]), if_averaged_in_3d, 1, OF_MEAN, .derive = NULL},
    {"stress_xz", AT(reynolds_stress[STRESS_XZ]), if_averaged_in_3d, 1, OF_MEAN, .derive = NULL},
    {"mean_traction", AT(mean_traction), if_walls_averaged, 3, OF_MEAN, .derive = NULL},
};

#define OF_SCALAR(member) offsetof(Fields, scalars[0].member)

/* Each scalar has these rows, with its name after theirs. A scalar's name has no dot, so the names
 * with one cannot clash. */
static const FieldRow SCALAR_TABLE[] = {
    {"", OF_SCALAR(values), always, 1, FIELD_WRITTEN, .derive = NULL},
    {"scalar.", OF_SCALAR(values), always, 1, OF_SOLUTION | FIELD_OPTIONAL, .derive = NULL},
    {"previous.", OF_SCALAR(previous), always, 1, OF_SOLUTION | FIELD_OPTIONAL, .derive = NULL},
    {"rate.", OF_SCALAR(rates[0]), always, 1, 0, .derive = NULL},
    {"rate_1.", OF_SCALAR(rates[1]), always, 1, OF_HISTORY | FIELD_OPTIONAL, .derive = NULL},
    {"rate_2.", OF_SCALAR(rates[2]), always, 1, OF_HISTORY | FIELD_OPTIONAL, .derive = NULL},
    {"mean_", OF_SCALAR(mean), if_averaged, 1, FIELD_WRITTEN, .derive = NULL},
    {"mean.", OF_SCALAR(mean), if_averaged, 1, OF_MEAN, .derive = NULL},
    {"mean_fixed_flux.", OF_SCALAR(mean_fixed_flux), if_walls_averaged, 1, OF_MEAN, .derive = NULL},
    {"mean_changing_flux.", OF_SCALAR(mean_changing_flux), if_walls_averaged, 1, OF_MEAN,
     .derive = NULL},
};

enum { ROWS = sizeof TABLE / sizeof *TABLE, SCALAR_ROWS = sizeof SCALAR_TABLE / sizeof *TABLE };
_Static_assert(ROWS + CASE_MAX_SCALARS * SCALAR_ROWS <= FLOW_MAX_FIELDS, "raise FLOW_MAX_FIELDS");

static int count_rows(int scalar_count) {
  return ROWS + scalar_count * SCALAR_ROWS;
}

/* Without the name of its scalar. */
static FieldRow row_at(int index) {
  if (index < ROWS)
    return TABLE[index];
  FieldRow row = SCALAR_TABLE[(index - ROWS) % SCALAR_ROWS];
  row.scalar = (index - ROWS) / SCALAR_ROWS;
  if (row.offset != DERIVED)
    row.offset += row.scalar * (ptrdiff_t)sizeof(ScalarFields);
  return row;
}

double **field_table_components(const FieldRow *row, Fields *fields) {
  return row->offset == DERIVED ? NULL : (double **)((char *)fields + row->offset);
}

/* Two rows may share a member. */
static bool is_needed(const FieldRow *row, const Method *method) {
  for (int index = 0; index < count_rows(method->settings->scalar_count); index++) {
    const FieldRow other = row_at(index);
    if (other.offset == row->offset && other.exists(method))
      return true;
  }
  return false;
}

PetscErrorCode field_table_fit(const Method *method, const Space *space, Fields *fields) {
  for (int index = 0; index < count_rows(method->settings->scalar_count); index++) {
    const FieldRow row = row_at(index);
    double **components = field_table_components(&row, fields);
    for (int l = 0; components && l < field_table_count(&row); l++)
      if (!is_needed(&row, method)) {
        free(components[l]);
        components[l] = NULL;
      } else if (!components[l]) {
        PetscCall(space_new_field(space, &components[l]));
      }
  }
  return 0;
}

PetscErrorCode field_table_create(const Method *method, const Space *space, Fields *fields) {
  *fields = (Fields){0};
  return field_table_fit(method, space, fields);
}

static void free_all_but(int count, double *const *kept, Fields *fields) {
  for (int index = 0; index < count_rows(CASE_MAX_SCALARS); index++) {
    const FieldRow row = row_at(index);
    double **components = field_table_components(&row, fields);
    for (int l = 0; components && l < field_table_count(&row); l++) {
      bool is_kept = false;
      for (int i = 0; i < count; i++)
        is_kept |= kept[i] == components[l];
      if (is_kept)
        continue;
      free(components[l]);
      components[l] = NULL;
    }
  }
}

void field_table_keep(const Method *method, FieldUse use, Fields *fields) {
  double *kept[3 * FLOW_MAX_FIELDS];
  free_all_but(field_table_values(method, use, fields, kept), kept, fields);
}

void field_table_destroy(Fields *fields) {
  free_all_but(0, NULL, fields);
}

int field_table_rows(const Method *method, FieldUse use, FieldRow rows[FLOW_MAX_FIELDS]) {
  const Case *settings = method->settings;
  int count = 0;
  for (int index = 0; index < count_rows(settings->scalar_count); index++) {
    FieldRow row = row_at(index);
    if (!(row.uses & use) || !row.exists(method))
      continue;
    const size_t length = strlen(row.name);
    if (index >= ROWS)
      snprintf(row.name + length, sizeof row.name - length, "%s",
               settings->scalars[row.scalar].name);
    rows[count++] = row;
  }
  return count;
}

int field_table_values(const Method *method, FieldUse use, Fields *fields,
                       double *values[3 * FLOW_MAX_FIELDS]) {
  FieldRow rows[FLOW_MAX_FIELDS];
  const int row_count = field_table_rows(method, use, rows);
  int count = 0;
  for (int i = 0; i < row_count; i++) {
    double **components = field_table_components(&rows[i], fields);
    for (int l = 0; components && l < field_table_count(&rows[i]); l++)
      values[count++] = components[l];
  }
  return count;
}

static void share_stress(const Space *space, double *const stress[STRESS_ENTRIES]) {
  double *tensor[3][3];
  for (int entry = 0; entry < STRESS_ENTRIES; entry++) {
    const int a = stress_axis(entry, 0), b = stress_axis(entry, 1);
    tensor[a][b] = tensor[b][a] = stress[entry];
  }
  space_share_tensor(space, tensor);
}

void field_table_mend_seam(const Method *method, FieldUse use, const Space *space, Fields *fields) {
  FieldRow rows[FLOW_MAX_FIELDS];
  const int count = space_is_sector(space) ? field_table_rows(method, use, rows) : 0;
  for (int i = 0; i < count; i++)
    if (rows[i].components == 3)
      space_share_vector(space, field_table_components(&rows[i], fields));
    else if (field_table_components(&rows[i], fields) == fields->reynolds_stress)
      share_stress(space, fields->reynolds_stress);
}
