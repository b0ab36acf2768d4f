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

#define AT(member) offsetof(Fields, member)

enum {
  DERIVED = -1,
  OF_SOLUTION = FIELD_STORED | FIELD_TRANSFERRED | FIELD_AVERAGED,
  OF_HISTORY = FIELD_STORED | FIELD_TRANSFERRED | FIELD_OF_SCHEME
};

static const FieldRow TABLE[] = {
    {"velocity", AT(velocity), always, 3, OF_SOLUTION | FIELD_WRITTEN, NULL},
    {"pressure", AT(pressures[0]), always, 1, OF_SOLUTION | FIELD_WRITTEN, derived_pressure},
    {"vorticity", DERIVED, always, 3, FIELD_WRITTEN, derived_vorticity},
    {"q_criterion", DERIVED, always, 1, FIELD_WRITTEN, derived_q_criterion},
    {"pressure_1", AT(pressures[1]), always, 1, OF_SOLUTION, NULL},
    {"pressure_2", AT(pressures[2]), always, 1, OF_SOLUTION, NULL},
    {"predictor", AT(predictor), if_transported, 3, OF_HISTORY | FIELD_AVERAGED, NULL},
    {"previous_velocity", AT(previous_velocity), if_differenced, 3, OF_HISTORY | FIELD_AVERAGED,
     NULL},
    {"velocity_before_step", AT(previous_velocity), if_only_for_steady, 3, FIELD_AVERAGED, NULL},
    {"acceleration", AT(accelerations[0]), always, 3, 0, NULL},
    {"acceleration_1", AT(accelerations[1]), if_multistep, 3, OF_HISTORY, NULL},
    {"acceleration_2", AT(accelerations[2]), if_multistep, 3, OF_HISTORY, NULL},
    {"added_acceleration", AT(added_acceleration), if_fully_implicit, 3, 0, NULL},
    {"pressure_gradient", AT(pressure_gradient), always, 3, 0, NULL},
    {"momentum_source", AT(momentum_source), if_solved, 3, 0, NULL},
    /* A weak form is no function, and cannot be interpolated. */
    {"weak_divergence", AT(divergence), always, 1, FIELD_STORED, NULL},
};

enum { ROWS = sizeof TABLE / sizeof *TABLE };
_Static_assert((int)ROWS <= (int)FLOW_MAX_FIELDS, "raise FLOW_MAX_FIELDS");

double **field_table_components(const FieldRow *row, Fields *fields) {
  return row->offset == DERIVED ? NULL : (double **)((char *)fields + row->offset);
}

/* Two rows may share a member. */
static bool is_needed(const FieldRow *row, const Method *method) {
  for (const FieldRow *other = TABLE; other < TABLE + ROWS; other++)
    if (other->offset == row->offset && other->exists(method))
      return true;
  return false;
}

PetscErrorCode field_table_fit(const Method *method, const Space *space, Fields *fields) {
  for (const FieldRow *row = TABLE; row < TABLE + ROWS; row++) {
    double **components = field_table_components(row, fields);
    for (int l = 0; components && l < field_table_count(row); l++)
      if (!is_needed(row, method)) {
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

void field_table_destroy(Fields *fields) {
  for (const FieldRow *row = TABLE; row < TABLE + ROWS; row++) {
    double **components = field_table_components(row, fields);
    for (int l = 0; components && l < field_table_count(row); l++) {
      free(components[l]);
      components[l] = NULL;
    }
  }
}

int field_table_rows(const Method *method, FieldUse use, const FieldRow *rows[FLOW_MAX_FIELDS]) {
  int count = 0;
  for (const FieldRow *row = TABLE; row < TABLE + ROWS; row++)
    if ((row->uses & use) && row->exists(method))
      rows[count++] = row;
  return count;
}

int field_table_values(const Method *method, FieldUse use, Fields *fields,
                       double *values[3 * FLOW_MAX_FIELDS]) {
  const FieldRow *rows[FLOW_MAX_FIELDS];
  const int row_count = field_table_rows(method, use, rows);
  int count = 0;
  for (int i = 0; i < row_count; i++) {
    double **components = field_table_components(rows[i], fields);
    for (int l = 0; components && l < field_table_count(rows[i]); l++)
      values[count++] = components[l];
  }
  return count;
}
