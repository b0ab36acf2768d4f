/* The language of expressions, and its translation for muparser. Private to this folder. */
#ifndef OCTAFLOW_CASE_EXPRESSION_SYNTAX_H
#define OCTAFLOW_CASE_EXPRESSION_SYNTAX_H

#include "base/error.h"
#include "case/case_limits.h"
#include "case/constant.h"
#include <muParserDLL.h>

enum { VARIABLE_X, VARIABLE_Y, VARIABLE_Z, VARIABLE_T, VARIABLE_COUNT };

typedef struct {
  const char *argument; /* if set, the only variable; it takes the place of x */
  muParserHandle_t parser;
  double values[VARIABLE_COUNT]; /* the parser reads these, so the struct must not move */
  double fields[EXPRESSION_MAX_FIELDS];
  bool uses[VARIABLE_COUNT], uses_field[EXPRESSION_MAX_FIELDS], has_noise;
} Formula;

/* Fills a formula that is zeroed but for its argument. The caller releases its parser, also after a
 * fault. The message of a fault has no place. */
PetscErrorCode formula_compile(const char *text, const char *const *fields, int constant_count,
                               const Constant *constants, Formula *formula);

bool formula_mentions(const char *text, const char *name);

/* Why a constant cannot have this name, or NULL. */
const char *formula_name_objection(const char *name);

#endif
