/* A scalar function of x, y, z and t. NULL is the constant zero wherever one is read. */
#ifndef OCTAFLOW_CASE_EXPRESSION_H
#define OCTAFLOW_CASE_EXPRESSION_H

#include "base/error.h"
#include "base/vector3.h"
#include "case/case_limits.h"
#include "case/constant.h"

typedef struct Expression Expression;

/* `place` ("FILE:LINE: KEY") starts every message about this expression. */
PetscErrorCode expression_create(const char *text, int constant_count, const Constant *constants,
                                 const char *place, Expression **expression);

/* Other variables; either may be NULL. A constant of the same name hides one. */
typedef struct {
  const char *argument;      /* the only one, which is passed as x */
  const char *const *fields; /* beside x, y, z and t; the list ends in NULL */
} ExpressionNames;

PetscErrorCode expression_create_of(ExpressionNames names, const char *text, int constant_count,
                                    const Constant *constants, const char *place,
                                    Expression **expression);

/* A compiled-in function of space and time. `component` is handed back to it. */
typedef double (*ExpressionFunction)(const double point[3], double time, int component);
PetscErrorCode expression_wrap(ExpressionFunction function, int component, Expression **expression);

void expression_destroy(Expression **expression);

bool expression_depends_on_time(const Expression *expression);
bool expression_depends_on_space(const Expression *expression);

const char *expression_place(const Expression *expression);

/* Of an expression that depends on space or time. The value may be infinite or NaN. */
double expression_value(const Expression *expression, double time, const double point[3]);

static inline bool any_component(Expression *const vector[3], bool (*holds)(const Expression *)) {
  return holds(vector[0]) || holds(vector[1]) || holds(vector[2]);
}

/* Not collective. A value that is not finite is an ERROR_INPUT that names the point. */
PetscErrorCode expression_evaluate(const Expression *expression, double time, size_t count,
                                   Vector3 *points, double *values);

bool expression_uses_field(const Expression *expression, int field);

/* The same for an expression of fields, with the values at the points of each that it uses. */
PetscErrorCode expression_evaluate_over(const Expression *expression, double time, size_t count,
                                        Vector3 *points, double *const *fields, double *values);

#endif
