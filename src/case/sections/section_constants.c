#include "case/sections/section_constants.h"

#include "base/nearest_name.h"
#include "case/expression_syntax.h"
#include "case/sections/values.h"

typedef enum { WAITING, IN_PROGRESS, DEFINED } Progress;

typedef struct {
  int count;
  const Node *nodes[CASE_MAX_CONSTANTS];
  Progress progress[CASE_MAX_CONSTANTS];
} Definitions;

static void define(Document *document, Definitions *definitions, int index) {
  const Node *node = definitions->nodes[index];
  bool circular = false;
  definitions->progress[index] = IN_PROGRESS;
  for (int i = 0; i < definitions->count && node->kind == NODE_TEXT && !circular; i++) {
    if (definitions->progress[i] == DEFINED ||
        !formula_mentions(node->text, definitions->nodes[i]->key))
      continue;
    circular = definitions->progress[i] == IN_PROGRESS;
    if (circular)
      node_complain(document, node, "the definition is circular: it needs '%s', which needs it",
                    definitions->nodes[i]->key);
    else
      define(document, definitions, i);
  }
  if (!circular)
    value_number(document, node, &document->constants[index].value);
  definitions->progress[index] = DEFINED;
}

static bool is_mentioned(const Node *node, const char *name) {
  if (node->kind == NODE_TEXT)
    return formula_mentions(node->text, name);
  for (const Node *child = node->first; child; child = child->next)
    if (is_mentioned(child, name))
      return true;
  return false;
}

/* A misspelt "--set constants.NAME" would otherwise run the unchanged case. */
static void check_override_is_used(Document *document, const Definitions *definitions, int index) {
  const Node *node = definitions->nodes[index];
  if (node->line != LINE_OF_OVERRIDE || is_mentioned(document->root, node->key))
    return;
  const char *others[CASE_MAX_CONSTANTS];
  int count = 0;
  for (int i = 0; i < definitions->count; i++)
    if (i != index)
      others[count++] = definitions->nodes[i]->key;
  const char *nearest = nearest_name(node->key, count, others);
  if (nearest)
    node_complain(document, node, "the case does not use this constant; did you mean '%s'?",
                  nearest);
  else
    node_complain(document, node, "the case does not use this constant");
}

void section_read_constants(Document *document) {
  const Node *section = node_find(document->root, "constants");
  Definitions definitions = {0};
  for (Node *node = node_is(section, NODE_MAP) ? section->first : NULL; node; node = node->next) {
    const char *objection = formula_name_objection(node->key);
    if (objection)
      node_complain(document, node, "%s", objection);
    else if (definitions.count == CASE_MAX_CONSTANTS) {
      node_complain(document, node, "over the limit of %d constants", CASE_MAX_CONSTANTS);
      break;
    } else if (node_find(section, node->key) == node) {
      document->constants[definitions.count] = (Constant){(char *)node->key, NAN};
      definitions.nodes[definitions.count++] = node;
    }
  }
  document->constant_count = definitions.count;
  for (int i = 0; i < definitions.count; i++) {
    if (definitions.progress[i] == WAITING)
      define(document, &definitions, i);
    check_override_is_used(document, &definitions, i);
  }
}
