#include "case/expression.h"

#include "case/expression_syntax.h"
#include "case/point_noise.h"

enum { QUOTED_LENGTH = 60 };

/* A compiled-in function, a formula with a parser, or else a constant. */
struct Expression {
  ExpressionFunction function;
  int component;
  Formula *formula;
  double constant;
  char *place;
};

static bool read_plain_number(const char *text, double *value) {
  char *end;
  *value = strtod(text, &end);
  return end != text && !*end && !text[strspn(text, "0123456789.eE+-")];
}

static void release_formula(Expression *expression) {
  if (expression->formula && expression->formula->parser)
    mupRelease(expression->formula->parser);
  (void)PetscFree(expression->formula);
}

static PetscErrorCode compile(const char *text, ExpressionNames names, int constant_count,
                              const Constant *constants, Expression *expression) {
  if (!read_plain_number(text, &expression->constant)) {
    PetscCall(PetscNew(&expression->formula));
    expression->formula->argument = names.argument;
    const PetscErrorCode code =
        formula_compile(text, names.fields, constant_count, constants, expression->formula);
    if (code || expression_depends_on_space(expression) || expression_depends_on_time(expression))
      return code;
    expression->constant = mupEval(expression->formula->parser);
    release_formula(expression);
  }
  if (!isfinite(expression->constant))
    return error_raise(ERROR_INPUT, "its value is not finite");
  return 0;
}

PetscErrorCode expression_create_of(ExpressionNames names, const char *text, int constant_count,
                                    const Constant *constants, const char *place,
                                    Expression **expression) {
  PetscCall(PetscNew(expression));
  PetscCall(PetscStrallocpy(place, &(*expression)->place));
  const PetscErrorCode code = compile(text, names, constant_count, constants, *expression);
  if (!code)
    return 0;
  expression_destroy(expression);
  int shown = (int)PetscMin(strcspn(text, "\n"), QUOTED_LENGTH);
  while (shown > 0 && (text[shown] & 0xC0) == 0x80)
    shown--;
  return error_raise(code, "%s: in \"%.*s%s\": %s", place, shown, text, text[shown] ? "..." : "",
                     error_message());
}

PetscErrorCode expression_create(const char *text, int constant_count, const Constant *constants,
                                 const char *place, Expression **expression) {
  return expression_create_of((ExpressionNames){0}, text, constant_count, constants, place,
                              expression);
}

PetscErrorCode expression_wrap(ExpressionFunction function, int component,
                               Expression **expression) {
  PetscCall(PetscNew(expression));
  (*expression)->function = function;
  (*expression)->component = component;
  PetscCall(PetscStrallocpy("built-in function", &(*expression)->place));
  return 0;
}

void expression_destroy(Expression **expression) {
  if (!*expression)
    return;
  release_formula(*expression);
  (void)PetscFree((*expression)->place);
  (void)PetscFree(*expression);
}

static bool uses(const Expression *expression, int variable) {
  return expression &&
         (expression->function || (expression->formula && expression->formula->uses[variable]));
}

bool expression_depends_on_time(const Expression *expression) {
  return uses(expression, VARIABLE_T);
}

bool expression_depends_on_space(const Expression *expression) {
  return uses(expression, VARIABLE_X) || uses(expression, VARIABLE_Y) ||
         uses(expression, VARIABLE_Z);
}

const char *expression_place(const Expression *expression) {
  return expression->place;
}

/* Point by point, because muparser's bulk mode parses again on each call and starts threads. */
double expression_value(const Expression *expression, double time, const double point[3]) {
  if (expression->function)
    return expression->function(point, time, expression->component);
  Formula *formula = expression->formula;
  memcpy(formula->values, point, sizeof(Vector3));
  formula->values[VARIABLE_T] = time;
  if (formula->has_noise)
    point_noise_move_to(point);
  return mupEval(formula->parser);
}

static PetscErrorCode refuse_value(const Expression *expression, double time, const double point[3],
                                   double value) {
  return error_raise(ERROR_INPUT,
                     "%s: the expression is not finite (%s) at the point (%g, %g, %g), time %g",
                     expression->place, isnan(value) ? "undefined" : "infinite", point[0], point[1],
                     point[2], time);
}

PetscErrorCode expression_evaluate(const Expression *expression, double time, size_t count,
                                   Vector3 *points, double *values) {
  if (expression_depends_on_space(expression)) {
    for (size_t i = 0; i < count; i++) {
      values[i] = expression_value(expression, time, points[i]);
      if (!isfinite(values[i]))
        return refuse_value(expression, time, points[i], values[i]);
    }
    return 0;
  }
  double value = expression ? expression->constant : 0;
  if (count > 0 && expression_depends_on_time(expression)) {
    value = expression_value(expression, time, points[0]);
    if (!isfinite(value))
      return refuse_value(expression, time, points[0], value);
  }
  for (size_t i = 0; i < count; i++)
    values[i] = value;
  return 0;
}

bool expression_uses_field(const Expression *expression, int field) {
  return expression->formula && expression->formula->uses_field[field];
}

PetscErrorCode expression_evaluate_over(const Expression *expression, double time, size_t count,
                                        Vector3 *points, double *const *fields, double *values) {
  int used[EXPRESSION_MAX_FIELDS], used_count = 0;
  for (int field = 0; field < EXPRESSION_MAX_FIELDS; field++)
    if (expression_uses_field(expression, field))
      used[used_count++] = field;
  if (used_count == 0)
    return expression_evaluate(expression, time, count, points, values);
  for (size_t i = 0; i < count; i++) {
    for (int j = 0; j < used_count; j++)
      expression->formula->fields[used[j]] = fields[used[j]][i];
    values[i] = expression_value(expression, time, points[i]);
    if (!isfinite(values[i]))
      return refuse_value(expression, time, points[i], values[i]);
  }
  return 0;
}
