/* What a case file may ask for. doc/limits.md states these. */
#ifndef OCTAFLOW_CASE_CASE_LIMITS_H
#define OCTAFLOW_CASE_CASE_LIMITS_H

enum {
  CASE_MAX_FILE_BYTES = 1 << 20,
  CASE_MAX_EXPANDED_BYTES = 16 << 20, /* in memory, with every alias copied out */
  CASE_MAX_NESTING = 16,
  CASE_MAX_ENTRIES = 10000, /* of one list or mapping */
  CASE_MAX_ALIASES = 1000,  /* and as many anchors */
  CASE_MAX_NAME_BYTES = 200,
  CASE_MAX_CONSTANTS = 500,
  CASE_MAX_EXPRESSION_LENGTH = 10000,
  CASE_MAX_FIELD_EXPRESSIONS = 2000,
  CASE_MAX_REFINE = 15,
  CASE_MAX_BOX_CELLS = 1000000, /* along one edge */
  CASE_MAX_LINE_POINTS = 1000000,
  CASE_MAX_MISTAKES = 30 /* listed in one message */
};

enum { EXPRESSION_MAX_FIELDS = 20 }; /* variables beside x, y, z and t */

#define CASE_MAX_CELLS 1e12

#endif
