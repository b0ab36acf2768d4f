#include "case/sections/section_scalars.h"

#include "base/nearest_name.h"
#include "case/sections/values.h"
#include "case/words.h"

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

/* The columns of tables and the arrays of field files. */
static const char *const TAKEN_NAMES[] = {"x",
                                          "y",
                                          "z",
                                          "t",
                                          "u",
                                          "v",
                                          "w",
                                          "p",
                                          "step",
                                          "time",
                                          "distance",
                                          "velocity",
                                          "pressure",
                                          "vorticity",
                                          "q_criterion",
                                          "level",
                                          "rank",
                                          "eddy_viscosity",
                                          "reynolds_stress",
                                          "wall_shear_stress",
                                          "y_plus",
                                          "area",
                                          "normal",
                                          "uu",
                                          "vv",
                                          "ww",
                                          "uv",
                                          "uw",
                                          "vw"};
static const char *const TAKEN_STARTS[] = {"mean_", "flux_", "vtk"};

static void check_name(Document *document, const Node *node) {
  const char *name = node->key;
  if (strspn(name, LETTERS) == 0 || name[strspn(name, LETTERS "0123456789_")] ||
      strlen(name) > CASE_MAX_SCALAR_NAME)
    node_complain(document, node,
                  "a scalar's name starts with a letter, and has at most %d of a-z, A-Z, 0-9 and _",
                  CASE_MAX_SCALAR_NAME);
  for (size_t i = 0; i < sizeof TAKEN_NAMES / sizeof *TAKEN_NAMES; i++)
    if (strcmp(name, TAKEN_NAMES[i]) == 0)
      node_complain(document, node, "the results use the name '%s' already; choose another", name);
  for (size_t i = 0; i < sizeof TAKEN_STARTS / sizeof *TAKEN_STARTS; i++)
    if (strncmp(name, TAKEN_STARTS[i], strlen(TAKEN_STARTS[i])) == 0)
      node_complain(document, node, "the results use names that start with '%s'; choose another",
                    TAKEN_STARTS[i]);
}

static void read_scalar(Document *document, Node *node, CaseScalar *scalar) {
  static const char *const TRUTHS[] = {"false", "true", NULL};
  scalar->name = case_copy_text(node->key);
  scalar->place = value_place(document, node);
  check_name(document, node);
  if (node->kind == NODE_EMPTY)
    node_complain(document, node, "the scalar has no keys; give at least {diffusivity: NUMBER}");
  value_not_negative(document, entry_required(document, node, "diffusivity"), &scalar->diffusivity);
  value_field(document, entry_or_default(document, node, "initial", "0"), &scalar->initial);
  value_field(document, entry_or_default(document, node, "source", "0"), &scalar->source);
  value_point(document, entry_or_default(document, node, "buoyancy", value_zero_vector(document)),
              scalar->buoyancy);
  value_number(document, entry_or_default(document, node, "reference", "0"), &scalar->reference);
  scalar->is_bounded =
      value_choice(document, entry_or_default(document, node, "bounded", "false"), TRUTHS) == 1;
}

/* The scalar that the entry names, or -1. */
static int find_scalar(Document *document, const Node *entry, const Case *settings) {
  const char *names[CASE_MAX_SCALARS];
  for (int i = 0; i < settings->scalar_count; i++) {
    names[i] = settings->scalars[i].name;
    if (strcmp(names[i], entry->key) == 0)
      return i;
  }
  char list[256];
  join_names(settings->scalar_count, names, sizeof list, list);
  if (settings->scalar_count == 0)
    node_complain(document, entry, "the case has no scalars; declare this one under 'scalars'");
  else
    node_complain(document, entry, "unknown scalar; the case has %s", list);
  return -1;
}

static bool is_entry(const Node *node) {
  return node->kind != NODE_FAULTY && (node->kind != NODE_EMPTY || node->line != LINE_OF_OVERRIDE);
}

static void read_condition(Document *document, Node *node, BoundaryType type,
                           CaseScalarCondition *condition) {
  const Node *value = node_find(node, "value"), *flux = node_find(node, "flux");
  const Node *transfer = node_find(node, "transfer"), *ambient = node_find(node, "ambient");
  const bool lets_fluid_in = type == BOUNDARY_VELOCITY || type == BOUNDARY_OUTFLOW;
  if ((value != NULL) + (flux != NULL) + (transfer || ambient) != 1) {
    node_complain(document, node, "give one of 'value', 'flux', and 'transfer' with 'ambient'");
  } else if (value || flux) {
    condition->kind = value ? SCALAR_VALUE : SCALAR_FLUX;
    value_field(document, value ? value : flux, &condition->given);
  } else {
    condition->kind = SCALAR_TRANSFER;
    value_field(document, lets_fluid_in ? transfer : entry_required(document, node, "transfer"),
                &condition->given);
    value_field(document, entry_required(document, node, "ambient"), &condition->ambient);
  }
}

static Node *first_entry(const Node *map) {
  return node_is(map, NODE_MAP) ? map->first : NULL;
}

static void read_conditions(Document *document, const Node *section, Case *settings) {
  CaseBoundary *boundary = settings->boundaries;
  for (const Node *node = first_entry(section); node; node = node->next) {
    if (node->kind != NODE_MAP)
      continue;
    for (Node *entry = first_entry(node_find(node, "scalars")); entry; entry = entry->next) {
      const int index = is_entry(entry) ? find_scalar(document, entry, settings) : -1;
      if (index >= 0)
        read_condition(document, entry, boundary->type, &boundary->scalars[index]);
    }
    boundary++;
  }
}

static void read_body_conditions(Document *document, const Node *section, Case *settings) {
  int body = 0;
  for (const Node *node = first_entry(section); node && body < settings->body_count;
       node = node->next) {
    if (node->kind != NODE_MAP)
      continue;
    CaseBoundary *wall = &settings->bodies[body++].wall;
    for (Node *entry = first_entry(node_find(node, "scalars")); entry; entry = entry->next) {
      const int index = is_entry(entry) ? find_scalar(document, entry, settings) : -1;
      if (index < 0)
        continue;
      read_condition(document, entry, BOUNDARY_WALL, &wall->scalars[index]);
      if (wall->scalars[index].kind > SCALAR_VALUE && settings->scalars[index].diffusivity == 0)
        node_complain(document, entry,
                      "a flux or a transfer on a body needs a diffusivity above 0");
    }
  }
}

static void read_exact(Document *document, const Node *section, Case *settings) {
  for (const Node *entry = first_entry(section); entry; entry = entry->next) {
    const int index = is_entry(entry) ? find_scalar(document, entry, settings) : -1;
    if (index >= 0)
      settings->scalars[index].has_exact =
          value_expression(document, entry, &settings->scalars[index].exact);
  }
}

void section_read_scalars(Document *document, Case *settings) {
  const Node *root = document->root, *section = node_find(root, "scalars");
  if (node_is(section, NODE_FAULTY))
    return;
  for (Node *node = first_entry(section); node; node = node->next) {
    if (node->kind == NODE_EMPTY && !is_entry(node))
      continue;
    if (settings->scalar_count == CASE_MAX_SCALARS) {
      node_complain(document, node, "over the limit of %d scalars", CASE_MAX_SCALARS);
      return;
    }
    read_scalar(document, node, &settings->scalars[settings->scalar_count++]);
  }
  if (settings->scalar_count > 0 && settings->time.order == 1)
    node_complain(document, section,
                  "scalars need time.scheme explicit-star of order 2, imex or auto, and not '%s' "
                  "of order 1",
                  CASE_SCHEME_WORDS[settings->time.scheme]);
  read_conditions(document, node_find(root, "boundaries"), settings);
  read_body_conditions(document, node_find(root, "bodies"), settings);
  read_exact(document, node_find(node_find(root, "exact"), "scalars"), settings);
}
