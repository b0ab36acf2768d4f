#include "case/document/keys.h"

#include "base/nearest_name.h"
#include <ctype.h>
#include <strings.h>

// clang-format off
const char *const case_keys[] = {
    "constants", "constants.*",
    "mesh", "mesh.box", "mesh.box.min", "mesh.box.max", "mesh.box.cells", "mesh.box.periodic",
    "mesh.box.grading", "mesh.box.grading.*", "mesh.box.grading.*.ratio",
    "mesh.box.grading.*.towards",
    "mesh.file", "mesh.refine", "mesh.block", "mesh.degree", "mesh.dimensions",
    "mesh.scale", "mesh.periodic", "mesh.periodic[].from", "mesh.periodic[].to",
    "mesh.periodic[].about", "mesh.periodic[].about.centre", "mesh.periodic[].about.axis",
    "mesh.regions", "mesh.regions[].where", "mesh.regions[].boundary", "mesh.regions[].refine",
    "mesh.shapes", "mesh.shapes[].boundary", "mesh.shapes[].cylinder",
    "mesh.shapes[].cylinder.centre", "mesh.shapes[].cylinder.axis", "mesh.shapes[].cylinder.radius",
    "mesh.shapes[].sphere", "mesh.shapes[].sphere.centre", "mesh.shapes[].sphere.radius",
    "fluid", "fluid.viscosity", "fluid.force",
    "initial", "initial.velocity", "initial.pressure",
    "scalars", "scalars.*", "scalars.*.diffusivity", "scalars.*.initial", "scalars.*.source",
    "scalars.*.buoyancy", "scalars.*.reference", "scalars.*.bounded",
    "boundaries", "boundaries.*", "boundaries.*.type", "boundaries.*.velocity",
    "boundaries.*.pressure", "boundaries.*.where",
    "boundaries.*.scalars", "boundaries.*.scalars.*", "boundaries.*.scalars.*.value",
    "boundaries.*.scalars.*.flux", "boundaries.*.scalars.*.transfer",
    "boundaries.*.scalars.*.ambient",
    "bodies", "bodies.*", "bodies.*.file", "bodies.*.distance", "bodies.*.inside", "bodies.*.scale",
    "bodies.*.rotate", "bodies.*.rotate.axis", "bodies.*.rotate.degrees", "bodies.*.translate",
    "bodies.*.refine", "bodies.*.velocity",
    "bodies.*.scalars", "bodies.*.scalars.*", "bodies.*.scalars.*.value", "bodies.*.scalars.*.flux",
    "bodies.*.scalars.*.transfer", "bodies.*.scalars.*.ambient",
    "time", "time.end", "time.step", "time.max_step", "time.scheme", "time.order",
    "time.convection", "time.steady", "time.damping",
    "pressure", "pressure.tolerance",
    "turbulence", "turbulence.model", "turbulence.constant", "turbulence.prandtl",
    "fluid.bulk_velocity", "statistics", "statistics.start", "statistics.average",
    "adapt", "adapt.every", "adapt.max_refine", "adapt.max_cells", "adapt.indicator",
    "adapt.tolerance",
    "exact", "exact.velocity", "exact.pressure", "exact.scalars", "exact.scalars.*",
    "monitors", "monitors.probes", "monitors.probes.*", "monitors.lines", "monitors.lines.*",
    "monitors.lines.*.from", "monitors.lines.*.to", "monitors.lines.*.points", "monitors.forces",
    "output", "output.directory", "output.interval", "output.format",
    "monitors.integrals", "monitors.integrals.*", "output.surfaces",
    "checkpoint", "checkpoint.interval", "checkpoint.keep", "checkpoint.wall_time",
    "catalyst", "catalyst.scripts", "catalyst.every", "catalyst.live",
    NULL};
// clang-format on

enum { KEY_COUNT = sizeof case_keys / sizeof *case_keys - 1, PATTERN_SIZE = 64 };

static bool has_key_starting(const char *pattern, const char *continuation) {
  const size_t length = strlen(pattern);
  for (int i = 0; i < KEY_COUNT; i++)
    if (strncasecmp(case_keys[i], pattern, length) == 0 &&
        strncmp(case_keys[i] + length, continuation, strlen(continuation)) == 0)
      return true;
  return false;
}

/* The node's path in the notation of case_keys. */
static void write_pattern(const Node *node, char pattern[PATTERN_SIZE]) {
  pattern[0] = '\0';
  if (!node->parent)
    return;
  write_pattern(node->parent, pattern);
  const size_t used = strlen(pattern);
  if (!node->key)
    snprintf(pattern + used, PATTERN_SIZE - used, "[]");
  else
    snprintf(pattern + used, PATTERN_SIZE - used, "%s%s", used ? "." : "",
             has_key_starting(pattern, ".*") ? "*" : node->key);
}

static bool continues_with(const Node *node, const char *continuation) {
  char pattern[PATTERN_SIZE];
  write_pattern(node, pattern);
  return has_key_starting(pattern, continuation);
}

bool keys_are_names(const Node *map) {
  return continues_with(map, ".*");
}

bool keys_expect_list(const Node *node) {
  return continues_with(node, "[]");
}

static int list_keys(const Node *map, const char *keys[KEY_COUNT]) {
  char pattern[PATTERN_SIZE];
  write_pattern(map, pattern);
  const size_t length = strlen(pattern);
  int count = 0;
  for (int i = 0; i < KEY_COUNT; i++) {
    if (length > 0 && (strncmp(case_keys[i], pattern, length) != 0 || case_keys[i][length] != '.'))
      continue;
    const char *rest = case_keys[i] + length + (length > 0);
    if (!strpbrk(rest, ".["))
      keys[count++] = rest;
  }
  return count;
}

/* The one key elsewhere that ends in this name, as when the indentation is wrong. */
static const char *find_elsewhere(const char *name) {
  const char *found = NULL;
  for (int i = 0; i < KEY_COUNT; i++) {
    const char *dot = strrchr(case_keys[i], '.');
    if (strcasecmp(dot ? dot + 1 : case_keys[i], name) != 0)
      continue;
    if (found)
      return NULL;
    found = case_keys[i];
  }
  return found;
}

/* A misspelt key is read on as the one meant, so that it brings no second mistake. */
static void check_key(Document *document, Node *entry, int count, const char *const *keys) {
  const char *nearest = nearest_name(entry->key, count, keys);
  if (nearest && strcasecmp(nearest, entry->key) == 0) {
    entry->key = nearest;
    return;
  }
  const char *elsewhere = find_elsewhere(entry->key);
  if (strchr(entry->key, ':'))
    node_complain(document, entry, "unknown key; a space must follow the colon");
  else if (elsewhere)
    node_complain(document, entry, "unknown key here; did you mean %s? Check the indentation",
                  elsewhere);
  else if (nearest)
    node_complain(document, entry, "unknown key; did you mean '%s'?", nearest);
  else {
    char list[256];
    join_names(count, keys, sizeof list, list);
    node_complain(document, entry, "unknown key; the keys here are %s", list);
  }
  if (nearest && !elsewhere && !node_entry(entry->parent, nearest)) {
    if (strchr(entry->key, ':'))
      entry->kind = NODE_FAULTY;
    entry->key = nearest;
  } else
    entry->kind = NODE_FAULTY;
}

static int count_open_brackets(const char *text) {
  int open = 0;
  for (; text && *text; text++)
    open += (*text == '(') - (*text == ')');
  return open;
}

/* Between [] or {}, YAML splits an unquoted value at every comma. Drops the stray parts. */
static void check_split_value(Document *document, Node *node) {
  if (node->kind != NODE_TEXT || node->quoted || !node->next)
    return;
  int open = count_open_brackets(node->text);
  Node *rest = node->next;
  for (; open > 0 && rest; rest = rest->next)
    open += count_open_brackets(rest->key) + count_open_brackets(rest->text);
  if (rest != node->next && open == 0)
    node_complain(document, node, "a comma splits the expression; put it in quotes: \"%.60s, ...\"",
                  node->text);
  else if (node->key && node->next->touches_comma && node->next->kind == NODE_EMPTY &&
           isdigit((unsigned char)node->next->key[0])) {
    node_complain(document, node, "%.60s,%s looks like a decimal comma; write a point", node->text,
                  node->next->key);
    rest = node->next->next;
  } else
    return;
  node->kind = NODE_FAULTY;
  node->next = rest;
  if (!rest)
    node->parent->last = node;
  node->parent->count = node->index + 1;
  for (; rest; rest = rest->next)
    rest->index = node->parent->count++;
}

static void check_entries(Document *document, Node *map) {
  const char *keys[KEY_COUNT];
  const int count = keys_are_names(map) ? 0 : list_keys(map, keys);
  for (Node *entry = map->first; entry; entry = entry->next) {
    if (count > 0)
      check_key(document, entry, count, keys);
    else if (!entry->key[0])
      node_complain(document, entry, "the name is empty");
    const Node *first = node_entry(map, entry->key);
    if (first != entry && entry->kind != NODE_FAULTY) {
      if (first->line == LINE_OF_OVERRIDE)
        node_complain(document, entry, "repeated key");
      else
        node_complain(document, entry, "repeated key; it stands on line %d already", first->line);
      entry->kind = NODE_FAULTY;
    }
  }
}

static void refuse_kind(Document *document, Node *node, bool expects_list) {
  const char *keys[KEY_COUNT];
  char list[256];
  join_names(list_keys(node, keys), keys, sizeof list, list);
  if (expects_list)
    node_complain(document, node, "expected a list: start each item with '- '");
  else if (keys_are_names(node))
    node_complain(document, node, "expected a mapping of names, as in {NAME: ...}");
  else
    node_complain(document, node, "expected a mapping, as in {KEY: VALUE}, with keys among %s",
                  list);
  node->kind = NODE_FAULTY;
}

/* A grading is a mapping or an expression. */
static bool is_short_form(const Node *node) {
  char pattern[PATTERN_SIZE];
  write_pattern(node, pattern);
  return node->kind == NODE_TEXT && strcasecmp(pattern, "mesh.box.grading.*") == 0;
}

static void check_node(Document *document, Node *node) {
  if (node->kind == NODE_FAULTY || (node->kind == NODE_EMPTY && node->key) || is_short_form(node))
    return;
  const bool expects_map = !node->parent || continues_with(node, ".");
  const bool expects_list = keys_expect_list(node);
  if ((expects_map && node->kind != NODE_MAP) || (expects_list && node->kind != NODE_LIST)) {
    refuse_kind(document, node, expects_list);
    return;
  }
  for (Node *child = node->first; child && node->bracketed; child = child->next)
    check_split_value(document, child);
  if (expects_map)
    check_entries(document, node);
  for (Node *child = node->first; child && (expects_map || expects_list); child = child->next)
    check_node(document, child);
}

void keys_check(Document *document) {
  check_node(document, document->root);
}
