#include "case/sections/values.h"

#include "base/nearest_name.h"
#include "base/text_file.h"
#include "case/document/document_load.h"
#include "case/expression_syntax.h"
#include <ctype.h>
#include <inttypes.h>
#include <strings.h>
#include <unistd.h>

char *case_copy_text(const char *text) {
  char *copy;
  PetscCallAbort(PETSC_COMM_SELF, PetscStrallocpy(text, &copy));
  return copy;
}

void *case_allocate(int count, size_t size) {
  char *items = NULL;
  if (count > 0)
    PetscCallAbort(PETSC_COMM_SELF, PetscCalloc1((size_t)count * size, &items));
  return items;
}

Node *entry_required(Document *document, Node *map, const char *key) {
  const Node *entry = node_entry(map, key);
  if (node_is(map, NODE_MAP) && !node_find(map, key))
    node_complain(document, entry ? entry : &(Node){.key = key, .line = map->line, .parent = map},
                  "missing; this key needs a value");
  return node_find(map, key);
}

Node *entry_or_default(Document *document, Node *map, const char *key, const char *yaml) {
  if (!node_is(map, NODE_MAP))
    return NULL;
  Node *entry = node_entry(map, key);
  if (!entry)
    entry = node_append(document, map, key, map->line);
  if (entry->kind == NODE_EMPTY) {
    if (!document_load(document, yaml, entry))
      entry->kind = NODE_FAULTY;
    for (Node *item = entry->first; item; item = item->next)
      item->line = entry->line;
  }
  return entry;
}

Node *entry_section(Document *document, Node *map, const char *key) {
  return entry_or_default(document, map, key, "{}");
}

void require_one_of(Document *document, const Node *map, const char *first, const char *second) {
  const int count = (node_find(map, first) != NULL) + (node_find(map, second) != NULL);
  if (node_is(map, NODE_MAP) && count != 1)
    node_complain(document, map, "give either '%s' or '%s'%s", first, second,
                  count ? ", not both" : "");
}

static bool has_text(Document *document, const Node *node, const char *expected) {
  if (!node || node->kind == NODE_FAULTY || node->kind == NODE_TEXT)
    return node_is(node, NODE_TEXT);
  static const char *const kinds[] = {
      [NODE_EMPTY] = "nothing", [NODE_LIST] = "a list", [NODE_MAP] = "a mapping"};
  const bool conditional = node->kind == NODE_MAP && node->first && strchr(node->first->key, '?');
  node_complain(document, node, "expected %s, found %s%s", expected, kinds[node->kind],
                conditional ? "; put an expression with ? and : in quotes" : "");
  return false;
}

bool value_is_word(const Node *node, const char *word) {
  return node_is(node, NODE_TEXT) && strcasecmp(node->text, word) == 0;
}

int value_choice(Document *document, Node *node, const char *const *words) {
  int count = 0;
  for (; words[count]; count++)
    if (value_is_word(node, words[count])) {
      node->text = words[count];
      return count;
    }
  char list[256] = "one of ";
  join_names(count, words, sizeof list - strlen(list), list + strlen(list));
  if (!has_text(document, node, list))
    return -1;
  const char *nearest = nearest_name(node->text, count, words);
  if (nearest)
    node_complain(document, node, "unknown value '%.60s'; did you mean '%s'?", node->text, nearest);
  else
    node_complain(document, node, "unknown value '%.60s'; expected %s", node->text, list);
  return -1;
}

static bool compile_over(Document *document, const Node *node, ExpressionNames names,
                         Expression **expression) {
  for (int i = 0; i < document->constant_count; i++)
    if (isnan(document->constants[i].value) &&
        formula_mentions(node->text, document->constants[i].name))
      return false;
  char place[PLACE_SIZE];
  node_place(document, node, place);
  if (expression_create_of(names, node->text, document->constant_count, document->constants, place,
                           expression) == 0)
    return true;
  document_complain(document, node->line, error_message());
  return false;
}

static bool compile(Document *document, const Node *node, const char *argument,
                    Expression **expression) {
  return compile_over(document, node, (ExpressionNames){.argument = argument}, expression);
}

static bool is_constant(const Expression *expression, double *value) {
  return !expression_depends_on_space(expression) && !expression_depends_on_time(expression) &&
         expression_evaluate(expression, 0, 1, (Vector3[]){{0, 0, 0}}, value) == 0;
}

bool value_expression(Document *document, const Node *node, Expression **expression) {
  if (!has_text(document, node, "a number or an expression") ||
      !compile(document, node, NULL, expression))
    return false;
  double value;
  if (is_constant(*expression, &value) ||
      ++document->field_expression_count <= CASE_MAX_FIELD_EXPRESSIONS)
    return true;
  if (document->field_expression_count == CASE_MAX_FIELD_EXPRESSIONS + 1)
    node_complain(document, node, "over the limit of %d expressions of x, y, z or t",
                  CASE_MAX_FIELD_EXPRESSIONS);
  expression_destroy(expression);
  return false;
}

bool value_function_of(Document *document, const Node *node, const char *argument,
                       Expression **function) {
  return has_text(document, node, "an expression") && compile(document, node, argument, function);
}

bool value_expression_over(Document *document, const Node *node, const char *const *fields,
                           Expression **expression) {
  return has_text(document, node, "an expression") &&
         compile_over(document, node, (ExpressionNames){.fields = fields}, expression);
}

bool value_condition(Document *document, const Node *node, Expression **expression) {
  if (!value_expression(document, node, expression))
    return false;
  if (expression_depends_on_time(*expression))
    node_complain(document, node, "this is decided once, at the start, so it cannot use t");
  return !expression_depends_on_time(*expression);
}

void value_field(Document *document, const Node *node, Expression **field) {
  double value;
  if (value_expression(document, node, field) && is_constant(*field, &value) && value == 0)
    expression_destroy(field);
}

bool value_number(Document *document, const Node *node, double *value) {
  Expression *expression;
  if (!has_text(document, node, "a number") || !compile(document, node, NULL, &expression))
    return false;
  const bool constant = is_constant(expression, value);
  expression_destroy(&expression);
  if (!constant)
    node_complain(document, node, "expected a number, which cannot depend on x, y, z or t");
  return constant;
}

static bool read_signed(Document *document, const Node *node, bool may_be_zero, double *value) {
  double number;
  if (!value_number(document, node, &number))
    return false;
  if (number < 0 || (number == 0 && !may_be_zero)) {
    node_complain(document, node, "must be %s, but is %g", may_be_zero ? "0 or more" : "positive",
                  number);
    return false;
  }
  *value = number;
  return true;
}

bool value_positive(Document *document, const Node *node, double *value) {
  return read_signed(document, node, false, value);
}

bool value_not_negative(Document *document, const Node *node, double *value) {
  return read_signed(document, node, true, value);
}

bool value_positive_or_auto(Document *document, const Node *node, double *value) {
  if (value_is_word(node, "auto")) {
    *value = 0;
    return true;
  }
  if (!node_is(node, NODE_TEXT) || !nearest_name(node->text, 1, (const char *[]){"auto"}) ||
      value_uses_constant(document, node))
    return value_positive(document, node, value);
  node_complain(document, node, "unknown value '%s'; did you mean 'auto'?", node->text);
  return false;
}

bool value_uses_constant(const Document *document, const Node *node) {
  for (int i = 0; i < document->constant_count; i++)
    if (formula_mentions(node->text, document->constants[i].name))
      return true;
  return false;
}

bool value_count(Document *document, const Node *node, int64_t min, int64_t max, int64_t *value) {
  double number;
  if (!value_number(document, node, &number))
    return false;
  /* 0.3 / 0.1 is meant to be whole. */
  const double whole = round(number);
  if (fabs(number - whole) > 1e-12 * fabs(whole) || whole < (double)min || whole > (double)max) {
    node_complain(document, node,
                  "must be a whole number from %" PRId64 " to %" PRId64 ", but is %.12g", min, max,
                  number);
    return false;
  }
  *value = (int64_t)whole;
  return true;
}

bool value_integer(Document *document, const Node *node, int min, int max, int *value) {
  int64_t count;
  if (!value_count(document, node, min, max, &count))
    return false;
  *value = (int)count;
  return true;
}

static bool is_whole_number(const char *text) {
  return text && text[0] && !text[strspn(text, "+-0123456789")];
}

/* "[0,5, 1]" is two values to its writer, and "[0,5,1]" three: the blanks tell them apart. */
static bool suggests_decimal_comma(const Node *list) {
  bool joins_digits = false, has_blank = false;
  for (const Node *item = list->first; item && item->next; item = item->next) {
    const Node *next = item->next;
    if (list->line != LINE_OF_OVERRIDE &&
        (item->line == LINE_OF_OVERRIDE || next->line == LINE_OF_OVERRIDE))
      return false;
    has_blank |= !next->touches_comma;
    joins_digits |= next->touches_comma && is_whole_number(item->text) && next->text &&
                    isdigit((unsigned char)next->text[0]) && !strchr(next->text, '.') &&
                    (list->count != 3 || strcmp(next->text, "0") != 0);
  }
  return joins_digits && (list->count > 3 || has_blank);
}

static bool has_zero_third(Document *document, const Node *list) {
  Expression *third = NULL;
  value_field(document, list->last, &third);
  if (!third)
    return true;
  expression_destroy(&third);
  node_complain(document, list->last, "the case is 2D, so a third component must be 0");
  return false;
}

Node *value_components(Document *document, const Node *node) {
  if (!node || node->kind == NODE_FAULTY)
    return NULL;
  const char *count = document->is_2d ? "two" : "three", *end = document->is_2d ? "" : ", 0";
  if (node->kind != NODE_LIST)
    node_complain(document, node, "expected a list of %s values, as in [1, 0%s]", count, end);
  else if (suggests_decimal_comma(node))
    node_complain(document, node,
                  "this looks like a decimal comma; write %s values as in [0.5, 1%s]", count, end);
  else if (node->count != 3 && !(document->is_2d && node->count == 2))
    node_complain(
        document, node, "expected %s values parted by commas, found %d%s", count, node->count,
        node->count == 2 ? ". A 2D case has a box with two cell counts, or mesh.dimensions: 2"
                         : "");
  else if (!document->is_2d || node->count == 2 || has_zero_third(document, node))
    return node->first;
  return NULL;
}

const char *value_zero_vector(const Document *document) {
  return document->is_2d ? "[0, 0]" : "[0, 0, 0]";
}

bool value_point(Document *document, const Node *node, Vector3 point) {
  int read = 0;
  for (const Node *item = value_components(document, node); item; item = item->next)
    read += value_number(document, item, &point[item->index]);
  return read > 0 && read == node->count;
}

void value_vector_field(Document *document, const Node *node, Expression *field[3]) {
  for (const Node *item = value_components(document, node); item; item = item->next)
    value_field(document, item, &field[item->index]);
}

int value_list(Document *document, Node *node) {
  if (node_is(node, NODE_TEXT)) {
    Node *item = node_append(document, node, NULL, node->line);
    item->kind = NODE_TEXT;
    item->text = node->text;
    item->quoted = node->quoted;
    node->kind = NODE_LIST;
  }
  if (node_is(node, NODE_MAP))
    node_complain(document, node, "expected a list, as in [a, b], found a mapping");
  return node_is(node, NODE_LIST) ? node->count : 0;
}

static bool has_short_text(Document *document, const Node *node, const char *what, int limit) {
  if (!has_text(document, node, what))
    return false;
  const bool fits = node->text[0] && strlen(node->text) <= (size_t)limit;
  if (!fits)
    node_complain(document, node, "expected %s of 1 to %d bytes", what, limit);
  return fits;
}

char *value_name(Document *document, const Node *node) {
  return has_short_text(document, node, "a name", CASE_MAX_NAME_BYTES) ? case_copy_text(node->text)
                                                                       : NULL;
}

char *value_place(const Document *document, const Node *node) {
  char place[PLACE_SIZE];
  node_place(document, node ? node : document->root, place);
  return case_copy_text(place);
}

char *value_path(Document *document, Node *node) {
  if (!has_short_text(document, node, "a path", PATH_MAX - 1))
    return NULL;
  const char *slash = strrchr(document->path, '/'), *home = getenv("HOME"), *path = node->text;
  if (home && strncmp(path, "~/", 2) == 0)
    path = document_format(document, "%s%s", home, path + 1);
  else if (slash && path[0] != '/')
    path =
        document_format(document, "%.*s/%s", (int)(slash - document->path), document->path, path);
  char folder[PATH_MAX];
  const char *absolute = path;
  if (path[0] != '/' && getcwd(folder, sizeof folder))
    absolute = document_format(document, "%s/%s", folder, path);
  /* YAML cannot hold a file name that is not UTF-8. */
  if (text_is_utf8(absolute))
    node->text = absolute;
  else if (!text_is_utf8(node->text))
    node->kind = NODE_EMPTY;
  return case_copy_text(path);
}
