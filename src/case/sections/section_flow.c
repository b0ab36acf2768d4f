#include "case/sections/section_flow.h"

#include "base/log.h"
#include "base/nearest_name.h"
#include "case/sections/values.h"
#include "case/words.h"
#include <strings.h>

/* Each list of words is in the order of its enumeration in case.h. */
static const char *const boundary_types[] = {"wall", "velocity", "slip", "outflow", NULL};
static const char *const convections[] = {"skew", "divergence", NULL};

/* It clears the noise from an unresolved shear layer, and hardly shortens the step. */
static const double AUTOMATIC_DAMPING = 0.3;

static void refuse_for_type(Document *document, const Node *boundary, const char *key,
                            BoundaryType owner) {
  const Node *node = node_find(boundary, key);
  if (node && node->kind != NODE_FAULTY)
    node_complain(document, node, "only a boundary of type '%s' takes this key",
                  boundary_types[owner]);
}

static void read_boundary(Document *document, Node *node, CaseBoundary *boundary) {
  const bool is_default = strcasecmp(node->key, "default") == 0;
  boundary->name = case_copy_text(is_default ? "default" : node->key);
  boundary->place = value_place(document, node);
  const Node *where = node_find(node, "where");
  if (value_condition(document, where, &boundary->where) && is_default)
    node_complain(document, where, "'default' takes every face left over; choose another name");
  const int type = value_choice(document, entry_required(document, node, "type"), boundary_types);
  if (type < 0) {
    value_vector_field(document, node_find(node, "velocity"), boundary->velocity);
    value_field(document, node_find(node, "pressure"), &boundary->pressure);
    return;
  }
  boundary->type = (BoundaryType)type;
  if (type == BOUNDARY_VELOCITY)
    value_vector_field(document, entry_required(document, node, "velocity"), boundary->velocity);
  else
    refuse_for_type(document, node, "velocity", BOUNDARY_VELOCITY);
  if (type == BOUNDARY_OUTFLOW)
    value_field(document, entry_or_default(document, node, "pressure", "0"), &boundary->pressure);
  else
    refuse_for_type(document, node, "pressure", BOUNDARY_OUTFLOW);
}

static void read_boundaries(Document *document, Node *section, Case *settings) {
  settings->boundaries_place = value_place(document, section);
  if (!node_is(section, NODE_MAP))
    return;
  settings->boundaries = case_allocate(section->count, sizeof *settings->boundaries);
  const Node *first_default = NULL;
  for (Node *node = section->first; node; node = node->next) {
    if (node->kind == NODE_EMPTY && node->line != LINE_OF_OVERRIDE)
      node_complain(document, node, "the boundary has no condition; give one such as {type: wall}");
    if (node->kind != NODE_MAP)
      continue;
    read_boundary(document, node, &settings->boundaries[settings->boundary_count++]);
    if (strcasecmp(node->key, "default") != 0)
      continue;
    if (first_default)
      node_complain(document, node, "repeated key; '%s' stands above", first_default->key);
    first_default = node;
  }
}

static void read_scheme(Document *document, Node *section, int degree, CaseTime *time) {
  /* A case with a step or an order was written for the explicit scheme. */
  const bool is_free = time->step == 0 && !node_find(section, "order");
  time->scheme_is_default = !node_find(section, "scheme");
  Node *name =
      entry_or_default(document, section, "scheme", is_free ? "auto" : CASE_SCHEME_WORDS[0]);
  const int scheme = value_choice(document, name, CASE_SCHEME_WORDS);
  time->chooses_scheme = scheme == SCHEME_KINDS;
  if (scheme >= 0 && !time->chooses_scheme)
    time->scheme = (SchemeKind)scheme;
  const bool is_first_order = scheme == SCHEME_EXPLICIT || scheme == SCHEME_IMPLICIT;
  if (is_first_order && degree > 1)
    node_complain(document, name,
                  "the scheme '%s' works at mesh.degree 1 only; use explicit-star or imex",
                  CASE_SCHEME_WORDS[scheme]);
  const Node *order = entry_or_default(document, section, "order", is_first_order ? "1" : "2");
  if (value_integer(document, order, 1, 2, &time->order) &&
      (time->order == 2 ? is_first_order : scheme == SCHEME_IMEX || time->chooses_scheme))
    node_complain(document, order, "the scheme '%s' has order %d only", CASE_SCHEME_WORDS[scheme],
                  is_first_order ? 1 : 2);

  Node *convection = is_first_order
                         ? node_find(section, "convection")
                         : entry_or_default(document, section, "convection", convections[0]);
  const int form = value_choice(document, convection, convections);
  if (form >= 0 && is_first_order) {
    char place[PLACE_SIZE];
    node_place(document, convection, place);
    log_warning("%s: has no effect on the scheme '%s'", place, CASE_SCHEME_WORDS[scheme]);
    convection->kind = NODE_EMPTY;
  } else if (form >= 0)
    time->convection = (ConvectionKind)form;
}

static void read_damping(Document *document, const Node *node, int degree, double *damping) {
  if (value_is_word(node, "auto"))
    *damping = degree > 1 ? AUTOMATIC_DAMPING : 0;
  else
    value_not_negative(document, node, damping);
}

static void read_step(Document *document, const Node *node, CaseTime *time) {
  const bool means_longest = node_is(node, NODE_TEXT) && !value_uses_constant(document, node) &&
                             nearest_name(node->text, 1, (const char *[]){"longest"});
  time->is_boosted = means_longest && value_is_word(node, "longest");
  if (!means_longest)
    value_positive_or_auto(document, node, &time->step);
  else if (!time->is_boosted)
    node_complain(document, node, "unknown value '%s'; did you mean 'longest'?", node->text);
}

static void read_time(Document *document, Node *section, int degree, CaseTime *time) {
  value_not_negative(document, entry_required(document, section, "end"), &time->end);
  const Node *step = entry_or_default(document, section, "step", "auto");
  read_step(document, step, time);
  const Node *cap = node_find(section, "max_step");
  if (value_positive(document, cap, &time->max_step) && time->step > time->max_step)
    node_complain(
        document, cap,
        "the fixed time.step %g is above this cap of %g; lower time.step or set it to auto",
        time->step, time->max_step);
  read_scheme(document, section, degree, time);
  if (time->is_boosted && time->order == 1)
    node_complain(document, step,
                  "'longest' needs a scheme of order 2, explicit-star or imex; use auto");
  read_damping(document, entry_or_default(document, section, "damping", "auto"), degree,
               &time->damping);
  time->damping_is_auto = value_is_word(node_find(section, "damping"), "auto");
  value_not_negative(document, node_find(section, "steady"), &time->steady);
}

static void read_pressure(Document *document, Node *section, double *tolerance) {
  const Node *node = entry_or_default(document, section, "tolerance", "auto");
  if (value_positive_or_auto(document, node, tolerance) && *tolerance >= 1)
    node_complain(document, node, "a relative residual must be below 1, but is %g", *tolerance);
}

void section_read_flow(Document *document, Case *settings) {
  Node *root = document->root, *fluid = entry_section(document, root, "fluid");
  value_not_negative(document, entry_required(document, fluid, "viscosity"), &settings->viscosity);
  value_vector_field(document,
                     entry_or_default(document, fluid, "force", value_zero_vector(document)),
                     settings->force);

  settings->initial.given = true;
  Node *initial = entry_section(document, root, "initial");
  value_vector_field(document,
                     entry_or_default(document, initial, "velocity", value_zero_vector(document)),
                     settings->initial.velocity);
  value_field(document, entry_or_default(document, initial, "pressure", "0"),
              &settings->initial.pressure);

  read_boundaries(document, entry_section(document, root, "boundaries"), settings);
  read_time(document, entry_section(document, root, "time"), settings->mesh.degree,
            &settings->time);
  read_pressure(document, entry_section(document, root, "pressure"), &settings->pressure_tolerance);

  Node *exact = node_find(root, "exact");
  if (node_find(exact, "scalars") && !node_find(exact, "velocity") && !node_find(exact, "pressure"))
    return;
  settings->exact.given = exact != NULL;
  value_vector_field(document, entry_required(document, exact, "velocity"),
                     settings->exact.velocity);
  value_expression(document, node_find(exact, "pressure"), &settings->exact.pressure);
}
