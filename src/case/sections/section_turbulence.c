#include "case/sections/section_turbulence.h"

#include "case/sections/values.h"
#include "case/words.h"

/* Vreman's own, and the one that most codes use for WALE. */
static const double USUAL_CONSTANTS[] = {[MODEL_VREMAN] = 0.07, [MODEL_WALE] = 0.325};

/* An obstacle sends zigzags up an oncoming stream, and no model sees them: they vary along one
 * direction only. The usual damping lets them run for many cells. */
static const double STREAM_DAMPING = 1, STREAM_DAMPING_AT_DEGREE_1 = 0.7;

static void raise_damping_in_a_stream(Case *settings) {
  bool is_stream = false;
  for (int i = 0; i < settings->boundary_count; i++)
    is_stream |= settings->boundaries[i].type == BOUNDARY_OUTFLOW;
  if (is_stream && settings->turbulence.model != MODEL_NONE && settings->time.damping_is_auto)
    settings->time.damping =
        settings->mesh.degree > 1 ? STREAM_DAMPING : STREAM_DAMPING_AT_DEGREE_1;
}

static void read_model(Document *document, Node *section, const CaseTime *time,
                       CaseTurbulence *turbulence) {
  if (node_is(section, NODE_MAP) && !node_find(section, "model") &&
      (node_find(section, "constant") || node_find(section, "prandtl")))
    node_complain(document, section, "has settings for a model, but names none; add 'model'");
  Node *name = entry_or_default(document, section, "model", CASE_MODEL_WORDS[MODEL_NONE]);
  const int model = value_choice(document, name, CASE_MODEL_WORDS);
  if (model >= 0)
    turbulence->model = (TurbulenceModel)model;
  if (model > MODEL_NONE && time->order == 1)
    node_complain(
        document, name,
        "a model needs time.scheme explicit-star of order 2, imex or auto, and not '%s' of order 1",
        CASE_SCHEME_WORDS[time->scheme]);
  value_positive_or_auto(document, entry_or_default(document, section, "constant", "auto"),
                         &turbulence->constant);
  if (turbulence->constant == 0)
    turbulence->constant = USUAL_CONSTANTS[turbulence->model];
  value_positive(document, entry_or_default(document, section, "prandtl", "0.7"),
                 &turbulence->prandtl);
}

static void read_bulk_velocity(Document *document, const Node *node, CaseBulk *bulk) {
  bulk->given = value_point(document, node, bulk->velocity);
  if (bulk->given)
    bulk->place = value_place(document, node);
}

static void read_statistics(Document *document, Node *section, const CaseMesh *mesh,
                            CaseStatistics *statistics) {
  const char *const axes[] = {"x", "y", mesh->is_2d ? NULL : "z", NULL};
  statistics->given = node_is(section, NODE_MAP);
  value_not_negative(document, entry_or_default(document, section, "start", "0"),
                     &statistics->start);
  Node *average = entry_or_default(document, section, "average", "[]");
  if (value_list(document, average) == 0)
    return;
  if (mesh->file)
    node_complain(document, average,
                  "only a mesh.box has directions to average over; the mean fields need none");
  for (Node *item = average->first; item; item = item->next) {
    const int axis = value_choice(document, item, axes);
    if (axis >= 0 && statistics->averages[axis])
      node_complain(document, item, "'%s' is in the list already", axes[axis]);
    if (axis >= 0)
      statistics->averages[axis] = true;
  }
}

void section_read_turbulence(Document *document, Case *settings) {
  Node *root = document->root;
  read_model(document, node_find(root, "turbulence"), &settings->time, &settings->turbulence);
  raise_damping_in_a_stream(settings);
  read_bulk_velocity(document, node_find(node_find(root, "fluid"), "bulk_velocity"),
                     &settings->bulk);
  read_statistics(document, node_find(root, "statistics"), &settings->mesh, &settings->statistics);
}
