/* The one list of fields. Allocation, checkpoints, adaptation, slabs and output follow it. */
#ifndef OCTAFLOW_FLOW_FIELD_TABLE_H
#define OCTAFLOW_FLOW_FIELD_TABLE_H

#include "flow/measures/derived.h"

typedef enum {
  FIELD_STORED = 1 << 0,      /* in checkpoints */
  FIELD_OF_SCHEME = 1 << 1,   /* a restart with another scheme does without it */
  FIELD_TRANSFERRED = 1 << 2, /* to the new mesh in adaptation; otherwise it starts there as zero */
  FIELD_AVERAGED = 1 << 3,    /* across a slab */
  FIELD_WRITTEN = 1 << 4,     /* to field files */
  FIELD_OPTIONAL = 1 << 5,    /* a checkpoint may lack it; see flow_state_lacked */
  FIELD_OF_STATISTICS = 1 << 8 /* it is zero until they start */
} FieldUse;

typedef struct {
  char name[FLOW_NAME_SIZE]; /* part of the formats of checkpoints and field files */
  ptrdiff_t offset;          /* in Fields; negative for a field that is only derived */
  bool (*exists)(const Method *method);
  int components; /* 1 or 3; one that is only derived may have 6 */
  unsigned uses;
  /* Gives the values to write; NULL if they are the field's own. */
  PetscErrorCode (*derive)(Derived *derived, const double **components);
  int scalar; /* whose row it is, if it comes from the scalars' table */
} FieldRow;

/* Makes the fields that the method needs, as zeros. Destroy them after a failure too. */
PetscErrorCode field_table_create(const Method *method, const Space *space, Fields *fields);
void field_table_destroy(Fields *fields);

/* Frees the fields that lack this use. */
void field_table_keep(const Method *method, FieldUse use, Fields *fields);

/* After a change of scheme: makes the missing fields as zeros, and frees the needless ones. */
PetscErrorCode field_table_fit(const Method *method, const Space *space, Fields *fields);

/* Lists the rows that exist and have this use, in the table's order, and returns their number. */
int field_table_rows(const Method *method, FieldUse use, FieldRow rows[FLOW_MAX_FIELDS]);

/* The same for all components of those rows. The fields keep owning them. */
int field_table_values(const Method *method, FieldUse use, Fields *fields,
                       double *values[3 * FLOW_MAX_FIELDS]);

/* Collective. Call it after fields of this use were written and shared component by component: on a
 * sector, it turns the vectors among them at the seam. */
void field_table_mend_seam(const Method *method, FieldUse use, const Space *space, Fields *fields);

/* The components that exist. Field files have all three of a vector. */
static inline int field_table_count(const FieldRow *row) {
  return PetscMin(row->components, DIM);
}

/* NULL for a field that is only derived. */
double **field_table_components(const FieldRow *row, Fields *fields);

#endif
