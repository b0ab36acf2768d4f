#include "cli/options.h"

#include "base/log.h"
#include "base/nearest_name.h"
#include "case/expression.h"
#include <getopt.h>

enum { MAX_OPTIONS = 32, HELP_COLUMN = 24 };

/* What getopt_long returns. The options' keys lie beyond all letters. */
enum { KEY_OF_OPERAND = 1, FIRST_OPTION_KEY = 256 };

bool options_ask_for_help(int argc, char **argv) {
  for (int i = 1; i < argc; i++)
    if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0)
      return true;
  return false;
}

static void print_help(const CommandLine *line) {
  log_info("Usage: octaflow %s\n\n%s\n\nOptions:", line->usage, line->description);
  for (const Option *option = line->options; option && option->name; option++) {
    char label[64];
    snprintf(label, sizeof label, "%s %s", option->name,
             option->value_name ? option->value_name : "");
    log_info("  %-*s %s", HELP_COLUMN, label, option->help);
  }
  log_info("  %-*s %s", HELP_COLUMN, "--help", "print this help");
}

static PetscErrorCode refuse_option(const CommandLine *line, const char *command,
                                    const char *name) {
  const char *names[MAX_OPTIONS] = {"--help"};
  int count = 1;
  for (const Option *option = line->options; option && option->name && count < MAX_OPTIONS;
       option++)
    names[count++] = option->name;
  const char *bare_names[MAX_OPTIONS];
  for (int i = 0; i < count; i++)
    bare_names[i] = names[i] + 2;
  const char *nearest = nearest_name(name + strspn(name, "-"), count, bare_names);
  if (nearest)
    return error_raise(ERROR_INPUT, "unknown option %s; did you mean --%s?", name, nearest);
  if (name[1] != '-' && strchr(name, '_'))
    return error_raise(ERROR_INPUT, "unknown option %s; PETSc's options go after a lone --", name);
  return error_raise(ERROR_INPUT, "unknown option %s; see `octaflow %s --help`", name, command);
}

static PetscErrorCode store(const Option *option, const char *value) {
  if (option->flag && value)
    return error_raise(ERROR_INPUT, "%s takes no value", option->name);
  if (!option->flag && (!value || !value[0]))
    return error_raise(ERROR_INPUT, "%s needs a value: %s %s", option->name, option->name,
                       option->value_name);
  if (option->flag)
    *option->flag = true;
  else if (option->value)
    *option->value = value;
  else if (option->list->count < OPTION_LIST_SIZE)
    option->list->items[option->list->count++] = value;
  else
    return error_raise(ERROR_INPUT, "%s can be given at most %d times", option->name,
                       OPTION_LIST_SIZE);
  return 0;
}

/* getopt_long also takes an abbreviation, which a later option could make ambiguous, and takes the
 * next option for a missing value. Both are refused here. */
static PetscErrorCode take_option(const CommandLine *line, const char *command,
                                  const char *argument, int key) {
  const char *value = key == ':' ? NULL : optarg;
  const int index = (key == ':' ? optopt : key) - FIRST_OPTION_KEY;
  char name[64];
  snprintf(name, sizeof name, "%.*s", (int)strcspn(argument, "="), argument);
  if (index < 0 || !line->options || strcmp(line->options[index].name, name) != 0)
    return refuse_option(line, command, name);
  const bool is_next_option = value && !strchr(argument, '=') && strncmp(value, "--", 2) == 0;
  return store(&line->options[index], is_next_option ? NULL : value);
}

/* A flag's value is optional so that store() can refuse it by name. */
static void describe_options(const Option *options, struct option table[MAX_OPTIONS]) {
  for (int i = 0; options && options[i].name && i < MAX_OPTIONS - 1; i++)
    table[i] = (struct option){options[i].name + 2,
                               options[i].flag ? optional_argument : required_argument, NULL,
                               FIRST_OPTION_KEY + i};
}

PetscErrorCode options_parse(CommandLine *line, int argc, char **argv) {
  line->helped = options_ask_for_help(argc, argv);
  if (line->helped) {
    print_help(line);
    return 0;
  }
  struct option table[MAX_OPTIONS] = {0};
  describe_options(line->options, table);
  int count = 0;
  optind = 0; /* starts afresh */
  /* "-" keeps the arguments in their order, whatever the environment; ":" silences getopt_long. */
  for (int i = 1, key; (key = getopt_long(argc, argv, "-:", table, NULL)) != -1; i = optind) {
    if (key != KEY_OF_OPERAND)
      PetscCall(take_option(line, argv[0], argv[i], key));
    else if (count < line->max_operands)
      line->operands[count++] = argv[i];
    else
      return error_raise(ERROR_INPUT, "unexpected argument '%s'\nUsage: octaflow %s", argv[i],
                         line->usage);
  }
  if (count < line->min_operands)
    return error_raise(ERROR_INPUT, "an argument is missing\nUsage: octaflow %s", line->usage);
  return 0;
}

PetscErrorCode options_number(const char *name, const char *text, double *number) {
  Expression *expression;
  PetscCall(expression_create(text, 0, NULL, name, &expression));
  const bool varies =
      expression_depends_on_space(expression) || expression_depends_on_time(expression);
  const PetscErrorCode code =
      varies ? error_raise(ERROR_INPUT, "%s: expected a number, not '%s'", name, text)
             : expression_evaluate(expression, 0, 1, (Vector3[]){{0, 0, 0}}, number);
  expression_destroy(&expression);
  return code;
}
