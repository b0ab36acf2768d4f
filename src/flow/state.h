/* All that the next steps of a flow depend on, by name. The names are part of the checkpoint
 * format. */
#ifndef OCTAFLOW_FLOW_STATE_H
#define OCTAFLOW_FLOW_STATE_H

#include "base/list.h"
#include "flow/flow.h"

enum {
  FLOW_SCALAR_VALUES = 6,
  FLOW_MAX_VALUES = 64 + FLOW_SCALAR_VALUES * CASE_MAX_SCALARS,
  FLOW_WORD_SIZE = 32
};

typedef enum { STATE_REAL, STATE_COUNT, STATE_FLAG, STATE_WORD, STATE_TABLE } FlowValueType;

typedef struct {
  const char *name;
  FlowValueType type;
  bool is_optional; /* a checkpoint may lack it, and it then stays as it is */
  union {
    double *real;
    int64_t *count;
    bool *flag;
    char *word;  /* FLOW_WORD_SIZE bytes, with the final zero */
    List *table; /* of any length; an item is a row of doubles */
  };
} FlowStateValue;

/* One component of a field. */
typedef struct {
  char name[FLOW_NAME_SIZE + 2];
  double *values;
  bool is_of_scheme;     /* a run with another scheme does without it */
  const double **lacked; /* NULL if it is required; else set to `values` if it was not stored */
} FlowStateField;

typedef struct {
  int value_count, field_count;
  FlowStateValue values[FLOW_MAX_VALUES];
  char scalar_value_names[CASE_MAX_SCALARS][FLOW_SCALAR_VALUES][FLOW_NAME_SIZE];
  FlowStateField fields[3 * FLOW_MAX_FIELDS];
} FlowState;

/* Not collective. The pointers are into the flow, and valid until the next step. The list of fields
 * depends on the scheme. */
void flow_state(Flow *flow, FlowState *state);

/* Collective. With time.scheme: auto, takes up the scheme that the values name. Call it once they
 * are filled in, and then flow_state again for the fields. */
PetscErrorCode flow_adopt_stored_scheme(Flow *flow);

/* Whether flow_resume needs the field. Ask once the values are filled in. */
bool flow_state_needs(const Flow *flow, const FlowStateField *field);

/* Whether the checkpoint lacked this optional field, which then is zero. Ask before the mesh
 * changes. */
bool flow_state_lacked(const Flow *flow, const double *values);

/* Collective. Continues after the state was filled in and its fields were shared. If the stored run
 * used another scheme, the multistep history starts anew. */
PetscErrorCode flow_resume(Flow *flow);

/* The same for a state whose accelerations hold the force too. */
PetscErrorCode flow_resume_with_force_in_history(Flow *flow);

/* The same, but it takes over a forest of another degree, and continues there with a new history.
 */
PetscErrorCode flow_resume_on(Flow *flow, Forest *forest);

#endif
