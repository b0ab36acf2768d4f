#include "case/expression_syntax.h"

#include "base/nearest_name.h"
#include "case/case_limits.h"
#include "case/point_noise.h"
#include <strings.h>

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"

enum { LONGEST_NAME = 63 };

static double floored_modulo(double a, double b) {
  return a - b * floor(a / b);
}

/* A function with neither pointer is muparser's own. */
static const struct {
  const char *name;
  muFun1_t unary;
  muFun2_t binary;
} functions[] = {{"sin", sin, NULL},     {"cos", cos, NULL},
                 {"tan", tan, NULL},     {"asin", asin, NULL},
                 {"acos", acos, NULL},   {"atan", atan, NULL},
                 {"sinh", sinh, NULL},   {"cosh", cosh, NULL},
                 {"tanh", tanh, NULL},   {"asinh", asinh, NULL},
                 {"acosh", acosh, NULL}, {"atanh", atanh, NULL},
                 {"exp", exp, NULL},     {"log", log, NULL},
                 {"ln", log, NULL},      {"log2", log2, NULL},
                 {"log10", log10, NULL}, {"sqrt", sqrt, NULL},
                 {"abs", fabs, NULL},    {"floor", floor, NULL},
                 {"ceil", ceil, NULL},   {"round", round, NULL},
                 {"erf", erf, NULL},     {"erfc", erfc, NULL},
                 {"atan2", NULL, atan2}, {"pow", NULL, pow},
                 {"hypot", NULL, hypot}, {"mod", NULL, floored_modulo},
                 {"sign", NULL, NULL},   {"min", NULL, NULL},
                 {"max", NULL, NULL}};
enum { FUNCTION_COUNT = sizeof functions / sizeof *functions };

static const char *const variables[VARIABLE_COUNT] = {"x", "y", "z", "t"};

/* Other spellings, among them what a formula copied from a document holds. */
static const struct {
  const char *written, *meant;
} spellings[] = {{"**", "^"},     {"\u2212", "-"}, {"\u2013", "-"},  {"\u00d7", "*"},
                 {"\u00b7", "*"}, {"\u00a0", " "}, {"\u03c0", "pi"}, {"\t", " "},
                 {"\n", " "},     {"==", "=="},    {"!=", "!="},     {"<=", "<="},
                 {">=", ">="},    {"&&", "&&"},    {"||", "||"}};

typedef struct {
  const char *start, *next;
  char *output; /* never grows longer than the input */
  int depth;
  int constant_count;
  const Constant *constants;
  Formula *formula;
  const char *const *fields;
} Translation;

static bool is_one_of(char character, const char *set) {
  return character && strchr(set, character);
}

static void put(Translation *translation, const char *text, size_t length, size_t consumed) {
  memcpy(translation->output, text, length);
  translation->output += length;
  translation->next += consumed;
}

static void translate_number(Translation *translation) {
  const char *text = translation->next;
  const size_t mantissa = strspn(text, DIGITS ".");
  put(translation, text, mantissa, mantissa);
  if (!is_one_of(text[mantissa], "eEdD"))
    return;
  const char *exponent = text + mantissa + 1;
  const size_t sign = is_one_of(*exponent, "+-"), digits = strspn(exponent + sign, DIGITS);
  if (digits > 0) {
    put(translation, "e", 1, 1);
    put(translation, exponent, sign + digits, sign + digits);
  }
}

static PetscErrorCode refuse_name(const Translation *translation, const char *name, bool called) {
  if (strcasecmp(name, "and") == 0 || strcasecmp(name, "or") == 0)
    return error_raise(ERROR_INPUT, "write && for 'and', and || for 'or'");
  const char *known[CASE_MAX_CONSTANTS + FUNCTION_COUNT + EXPRESSION_MAX_FIELDS];
  int count = 0;
  for (int i = 0; i < FUNCTION_COUNT && called; i++)
    known[count++] = functions[i].name;
  if (called && !translation->formula->argument)
    known[count++] = "noise";
  if (!called) {
    for (int i = 0; i < translation->constant_count && i < CASE_MAX_CONSTANTS; i++)
      known[count++] = translation->constants[i].name;
    const char *argument = translation->formula->argument;
    for (int i = 0; i < (argument ? 1 : VARIABLE_COUNT); i++)
      known[count++] = argument ? argument : variables[i];
    for (int i = 0; translation->fields && translation->fields[i]; i++)
      known[count++] = translation->fields[i];
    known[count++] = "pi";
  }
  const char *kind = called ? "function" : "name", *nearest = nearest_name(name, count, known);
  if (nearest)
    return error_raise(ERROR_INPUT, "unknown %s '%s'; did you mean '%s'?", kind, name, nearest);
  char list[256];
  join_names(count, known, sizeof list, list);
  return error_raise(ERROR_INPUT, "unknown %s '%s'; the known ones are %s", kind, name, list);
}

/* Those that depend on the point without naming it. */
static const char *define_field(Translation *translation, const char *name, bool called) {
  Formula *formula = translation->formula;
  for (int i = 0; translation->fields && translation->fields[i]; i++)
    if (strcmp(name, translation->fields[i]) == 0) {
      formula->uses[VARIABLE_X] = formula->uses_field[i] = true;
      mupDefineVar(formula->parser, name, &formula->fields[i]);
      return name;
    }
  if (!called || formula->argument || strcasecmp(name, "noise") != 0)
    return NULL;
  formula->uses[VARIABLE_X] = formula->has_noise = true;
  mupDefineFun1(formula->parser, "noise", point_noise, false);
  point_noise_note_use();
  return "noise";
}

/* Tells the parser what the name means, and returns the parser's spelling or NULL. Letter case
 * matters for variables and constants: a forgotten constant T must not become the time. */
static const char *define_name(Translation *translation, const char *name, bool called) {
  Formula *formula = translation->formula;
  for (int i = 0; i < VARIABLE_COUNT && !formula->argument; i++)
    if (strcmp(name, variables[i]) == 0) {
      formula->uses[i] = true;
      mupDefineVar(formula->parser, name, &formula->values[i]);
      return name;
    }
  for (int i = 0; i < translation->constant_count; i++)
    if (strcmp(name, translation->constants[i].name) == 0) {
      mupDefineConst(formula->parser, name, translation->constants[i].value);
      return name;
    }
  if (formula->argument && strcmp(name, formula->argument) == 0) {
    formula->uses[VARIABLE_X] = true;
    mupDefineVar(formula->parser, name, &formula->values[VARIABLE_X]);
    return name;
  }
  if (strcasecmp(name, "pi") == 0)
    return "pi";
  for (int i = 0; i < FUNCTION_COUNT && called; i++)
    if (strcasecmp(name, functions[i].name) == 0) {
      if (functions[i].unary)
        mupDefineFun1(formula->parser, functions[i].name, functions[i].unary, true);
      if (functions[i].binary)
        mupDefineFun2(formula->parser, functions[i].name, functions[i].binary, true);
      return functions[i].name;
    }
  return define_field(translation, name, called);
}

static PetscErrorCode translate_name(Translation *translation) {
  const size_t length = strspn(translation->next, LETTERS DIGITS);
  const size_t blanks = strspn(translation->next + length, " \t\n");
  if (length > LONGEST_NAME)
    return error_raise(ERROR_INPUT, "a name has at most %d letters", LONGEST_NAME);
  char name[LONGEST_NAME + 1] = "";
  memcpy(name, translation->next, length);
  const bool called = translation->next[length + blanks] == '(';
  const char *spelling = define_name(translation, name, called);
  if (!spelling)
    return refuse_name(translation, name, called);
  /* muparser takes no blank between a function and its bracket. */
  put(translation, spelling, length, length + (called ? blanks : 0));
  return 0;
}

static PetscErrorCode refuse_symbol(const Translation *translation) {
  const char *symbol = translation->next;
  if (*symbol == ',' && symbol > translation->start && is_one_of(symbol[-1], DIGITS) &&
      is_one_of(symbol[1], DIGITS))
    return error_raise(ERROR_INPUT, "this looks like a decimal comma; write numbers with a point "
                                    "and without separators, as in 0.5 or 1000");
  if (*symbol == ',')
    return error_raise(ERROR_INPUT, "a comma outside a function's brackets; one value is expected");
  if (*symbol == '=')
    return error_raise(ERROR_INPUT, "a single '='; compare with ==, <= or >=");
  if (*symbol == '&' || *symbol == '|')
    return error_raise(ERROR_INPUT, "a single '%c'; write && for 'and', and || for 'or'", *symbol);
  int length = 1;
  while ((symbol[length] & 0xC0) == 0x80)
    length++;
  return error_raise(ERROR_INPUT, "the character '%.*s' has no meaning here", length, symbol);
}

static PetscErrorCode translate_symbol(Translation *translation) {
  for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
    const size_t length = strlen(spellings[i].written);
    if (strncmp(translation->next, spellings[i].written, length) == 0) {
      put(translation, spellings[i].meant, strlen(spellings[i].meant), length);
      return 0;
    }
  }
  const char symbol = *translation->next;
  if (!is_one_of(symbol, translation->depth > 0 ? " +-*/^()<>?:," : " +-*/^()<>?:"))
    return refuse_symbol(translation);
  translation->depth += (symbol == '(') - (symbol == ')');
  if (translation->depth < 0)
    return error_raise(ERROR_INPUT, "a ')' has no '('");
  put(translation, &symbol, 1, 1);
  return 0;
}

/* muparser reads 0 < x < 1 as (0 < x) < 1, which nobody means. */
static bool chains_comparisons(const char *text) {
  bool compared[CASE_MAX_EXPRESSION_LENGTH + 1] = {false};
  for (int depth = 0; *text; text++) {
    if (*text == '(')
      compared[++depth] = false;
    else if (*text == ')')
      depth--;
    else if (is_one_of(*text, "&|?:,="))
      compared[depth] = compared[depth] && *text == '=' && is_one_of(text[-1], "<>");
    else if (*text == '<' || *text == '>') {
      if (compared[depth])
        return true;
      compared[depth] = true;
    }
  }
  return false;
}

/* By muparser's error codes, which its C interface does not name. Its own messages are no use:
 * some releases copy them into a buffer that a long expression overflows. */
static const char *describe_fault(int code) {
  static const char *const causes[] = {
      [0] = "an operator stands where a value is expected",
      [2] = "it ends where a value is expected",
      [3] = "a comma is out of place",
      [4] = "a comma outside a function's brackets; write decimals with a point",
      [5] = "an operator is missing before a number or constant; write products with *",
      [6] = "an operator is missing before a variable; write products with *",
      [7] = "a bracket is out of place; write products with *",
      [12] = "an operator is missing before a function; write products with *",
      [14] = "a function has too many arguments",
      [15] = "a function has too few arguments",
      [25] = "it is empty",
      [32] = "a '?' is out of place",
      [33] = "a '?' has no ':'",
      [34] = "a ':' has no '?'"};
  const bool known = code >= 0 && code < (int)(sizeof causes / sizeof *causes) && causes[code];
  return known ? causes[code] : "a number or an operator is malformed";
}

PetscErrorCode formula_compile(const char *text, const char *const *fields, int constant_count,
                               const Constant *constants, Formula *formula) {
  if (strlen(text) > CASE_MAX_EXPRESSION_LENGTH)
    return error_raise(ERROR_INPUT, "it is longer than the limit of %d characters",
                       CASE_MAX_EXPRESSION_LENGTH);
  formula->parser = mupCreate(muBASETYPE_FLOAT);
  mupDefineConst(formula->parser, "pi", M_PI);
  char translated[CASE_MAX_EXPRESSION_LENGTH + 1] = "";
  Translation translation = {text, text, translated, 0, constant_count, constants, formula, fields};
  while (*translation.next) {
    PetscErrorCode code = 0;
    if (is_one_of(*translation.next, DIGITS "."))
      translate_number(&translation);
    else if (is_one_of(*translation.next, LETTERS))
      code = translate_name(&translation);
    else
      code = translate_symbol(&translation);
    if (code)
      return code;
  }
  if (translation.depth > 0)
    return error_raise(ERROR_INPUT, "a '(' has no ')'");
  if (chains_comparisons(translated))
    return error_raise(ERROR_INPUT, "comparisons do not chain; write a < b && b < c");
  mupSetExpr(formula->parser, translated);
  mupEval(formula->parser);
  if (mupError(formula->parser))
    return error_raise(ERROR_INPUT, "%s", describe_fault(mupGetErrorCode(formula->parser)));
  return 0;
}

bool formula_mentions(const char *text, const char *name) {
  const size_t length = strlen(name);
  for (const char *found = strstr(text, name); found && length; found = strstr(found + 1, name))
    if (!(found > text && is_one_of(found[-1], LETTERS DIGITS ".")) &&
        !is_one_of(found[length], LETTERS DIGITS))
      return true;
  return false;
}

const char *formula_name_objection(const char *name) {
  if (!is_one_of(name[0], LETTERS) || name[strspn(name, LETTERS DIGITS)] ||
      strlen(name) > LONGEST_NAME)
    return "a constant's name is up to 63 ASCII letters, digits and '_', and starts with no digit";
  for (int i = 0; i < VARIABLE_COUNT; i++)
    if (strcmp(name, variables[i]) == 0)
      return "x, y, z and t are the position and the time; choose another name";
  for (int i = 0; i < FUNCTION_COUNT; i++)
    if (strcmp(name, functions[i].name) == 0)
      return "this is the name of a function; choose another";
  if (strcmp(name, "sum") == 0 || strcmp(name, "avg") == 0 || strcmp(name, "rint") == 0)
    return "this name is reserved; choose another";
  return strcmp(name, "pi") == 0 ? "pi is defined already" : NULL;
}
