/* A command's options, from which its --help is made. Takes "--name VALUE" and "--name=VALUE",
 * before or after the operands. The results point into argv. */
#ifndef OCTAFLOW_CLI_OPTIONS_H
#define OCTAFLOW_CLI_OPTIONS_H

#include "base/error.h"

enum { OPTION_LIST_SIZE = 256, MAX_OPERANDS = 2 };

typedef struct {
  int count;
  const char *items[OPTION_LIST_SIZE];
} OptionList;

/* Exactly one of flag, value and list is set. An option that is not given leaves it alone. */
typedef struct {
  const char *name;       /* "--output" */
  const char *value_name; /* "DIR"; NULL for a flag */
  const char *help;
  bool *flag;
  const char **value;
  OptionList *list; /* may be given many times */
} Option;

typedef struct {
  const char *usage;       /* what follows "octaflow " */
  const char *description; /* printed as it is, without a final newline */
  const Option *options;   /* ends in {0}; may be NULL */
  int min_operands, max_operands;

  /* Results. After `helped` the command returns at once. */
  const char *operands[MAX_OPERANDS];
  bool helped;
} CommandLine;

PetscErrorCode options_parse(CommandLine *line, int argc, char **argv);

bool options_ask_for_help(int argc, char **argv);

/* Reads an option's value as a number or an expression such as 1/80. */
PetscErrorCode options_number(const char *name, const char *text, double *number);

#endif
