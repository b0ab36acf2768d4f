#include "case/sections/section_mesh.h"

#include "base/nearest_name.h"
#include "case/sections/section_grading.h"
#include "case/sections/values.h"

static void read_dimensions(Document *document, const Node *section, CaseMesh *mesh) {
  const Node *cells = node_find(node_find(section, "box"), "cells");
  const Node *given = node_find(section, "dimensions");
  const int counts = node_is(cells, NODE_LIST) ? cells->count : 0;
  int dimensions = counts == 2 ? 2 : 3;
  if (value_integer(document, given, 2, 3, &dimensions) && counts == 5 - dimensions) {
    node_complain(document, given, "is %d, but mesh.box.cells has %d counts", dimensions, counts);
    dimensions = counts;
  }
  mesh->is_2d = document->is_2d = dimensions == 2;
}

static void read_box(Document *document, Node *box, CaseMesh *mesh) {
  const char *const axes[] = {"x", "y", mesh->is_2d ? NULL : "z", NULL};
  const bool has_min = value_point(
      document, entry_or_default(document, box, "min", value_zero_vector(document)), mesh->min);
  const Node *max = entry_or_default(document, box, "max", mesh->is_2d ? "[1, 1]" : "[1, 1, 1]");
  if (value_point(document, max, mesh->max) && has_min)
    for (int axis = 0; axes[axis]; axis++)
      if (!(mesh->max[axis] > mesh->min[axis]))
        node_complain(document, max, "must exceed min, but %s runs from %g to %g", axes[axis],
                      mesh->min[axis], mesh->max[axis]);
  for (const Node *item = value_components(document, entry_required(document, box, "cells")); item;
       item = item->next)
    value_count(document, item, 1, CASE_MAX_BOX_CELLS, &mesh->cells[item->index]);
  Node *periodic = entry_or_default(document, box, "periodic", "[]");
  for (Node *item = value_list(document, periodic) ? periodic->first : NULL; item;
       item = item->next) {
    const int axis = value_choice(document, item, axes);
    if (axis >= 0)
      mesh->periodic[axis] = true;
  }
}

static void read_block(Document *document, const Node *node, int degree, int *block) {
  double size;
  if (!value_positive_or_auto(document, node, &size))
    return;
  if (size == 0 || size == 1 || size == 2 || size == 4 || size == 8 || size == 16)
    *block = (int)size;
  else
    node_complain(document, node, "must be auto, 1, 2, 4, 8 or 16, but is %g", size);
  if (*block * degree > 16)
    node_complain(document, node,
                  "a leaf holds at most %d cells of degree %d along an edge, but this is %d",
                  16 / degree, degree, *block);
}

static void read_degree(Document *document, const Node *node, int *degree) {
  double value;
  *degree = 1;
  if (!value_number(document, node, &value))
    return;
  if (value == 1 || value == 2 || value == 4 || value == 8)
    *degree = (int)value;
  else
    node_complain(document, node, "must be 1, 2, 4 or 8, but is %g", value);
}

static void read_region(Document *document, Node *node, CaseRegion *region) {
  region->place = value_place(document, node);
  require_one_of(document, node, "where", "boundary");
  value_condition(document, node_find(node, "where"), &region->where);
  region->boundary = value_name(document, node_find(node, "boundary"));
  value_integer(document, entry_or_default(document, node, "refine", "1"), 0, CASE_MAX_REFINE,
                &region->refine);
}

/* Of length 1. In 2D it is the one vector that may point along z, and may be left out. */
static void read_axis(Document *document, Node *map, Vector3 direction) {
  if (document->is_2d) {
    const Node *axis = node_find(map, "axis");
    Vector3 given;
    document->is_2d = false;
    if (value_point(document, axis, given) && (given[0] != 0 || given[1] != 0 || given[2] == 0))
      node_complain(document, axis, "the case is 2D, so the axis is [0, 0, 1]; it may be left out");
    document->is_2d = true;
    direction[2] = 1;
    return;
  }
  const Node *axis = entry_required(document, map, "axis");
  if (!value_point(document, axis, direction))
    return;
  const double length = vector3_norm(direction);
  if (!isnormal(length))
    node_complain(document, axis, "must be a direction, but its length is %g", length);
  else
    for (int i = 0; i < 3; i++)
      direction[i] /= length;
}

static void read_shape(Document *document, Node *node, CaseShape *shape) {
  shape->place = value_place(document, node);
  shape->boundary = value_name(document, entry_required(document, node, "boundary"));
  require_one_of(document, node, "cylinder", "sphere");
  shape->kind = node_find(node, "cylinder") ? SHAPE_CYLINDER : SHAPE_SPHERE;
  Node *surface = node_find(node, shape->kind == SHAPE_CYLINDER ? "cylinder" : "sphere");
  value_point(document, entry_required(document, surface, "centre"), shape->centre);
  value_positive(document, entry_required(document, surface, "radius"), &shape->radius);
  if (document->is_2d) /* in the plane both shapes are circles */
    shape->kind = SHAPE_CYLINDER;
  if (shape->kind == SHAPE_CYLINDER)
    read_axis(document, surface, shape->axis);
}

static void read_period(Document *document, Node *node, CasePeriod *period) {
  period->place = value_place(document, node);
  period->from = value_name(document, entry_required(document, node, "from"));
  period->to = value_name(document, entry_required(document, node, "to"));
  if (period->from && period->to && strcmp(period->from, period->to) == 0)
    node_complain(document, node, "joins '%s' to itself; give the two sides names of their own",
                  period->from);
  Node *about = node_find(node, "about");
  period->is_turned = about != NULL;
  if (about) {
    value_point(document, entry_required(document, about, "centre"), period->centre);
    read_axis(document, about, period->axis);
  }
}

static void read_file_keys(Document *document, Node *section, CaseMesh *mesh) {
  Node *scale = node_find(section, "scale"), *periods = node_find(section, "periodic");
  if (node_find(section, "box")) {
    if (scale)
      node_complain(document, scale, "is for a mesh file; a box has min and max");
    if (periods)
      node_complain(document, periods, "is for a mesh file; a box has mesh.box.periodic");
    return;
  }
  value_positive(document, scale, &mesh->scale);
  mesh->period_count = value_list(document, periods);
  mesh->periods = case_allocate(mesh->period_count, sizeof *mesh->periods);
  for (Node *item = mesh->periods ? periods->first : NULL; item; item = item->next)
    read_period(document, item, &mesh->periods[item->index]);
}

static void check_cell_count(Document *document, const Node *section, const CaseMesh *mesh) {
  const int dimensions = mesh->is_2d ? 2 : 3;
  double cells = ldexp(1, dimensions * mesh->refine);
  for (int axis = 0; axis < dimensions && !mesh->file; axis++)
    cells *= (double)mesh->cells[axis];
  if (cells > CASE_MAX_CELLS)
    node_complain(document, section, "%.3g cells%s are over the limit of %g", cells,
                  mesh->file ? " for each cell of the file" : "", CASE_MAX_CELLS);
}

static void read_mesh(Document *document, Node *section, CaseMesh *mesh) {
  Node *box = node_find(section, "box"), *file = node_find(section, "file");
  mesh->place = value_place(document, section);
  require_one_of(document, section, "box", "file");
  read_dimensions(document, section, mesh);
  read_box(document, box, mesh);
  mesh->file = value_path(document, file);
  read_file_keys(document, section, mesh);
  value_integer(document, entry_or_default(document, section, "refine", "0"), 0, CASE_MAX_REFINE,
                &mesh->refine);
  read_degree(document, entry_or_default(document, section, "degree", "1"), &mesh->degree);
  read_block(document, entry_or_default(document, section, "block", "auto"), mesh->degree,
             &mesh->block);
  check_cell_count(document, section, mesh);
  section_read_grading(document, node_find(box, "grading"), mesh);

  Node *regions = node_find(section, "regions"), *shapes = node_find(section, "shapes");
  mesh->region_count = value_list(document, regions);
  mesh->regions = case_allocate(mesh->region_count, sizeof *mesh->regions);
  for (Node *item = mesh->regions ? regions->first : NULL; item; item = item->next)
    read_region(document, item, &mesh->regions[item->index]);
  mesh->shape_count = value_list(document, shapes);
  mesh->shapes = case_allocate(mesh->shape_count, sizeof *mesh->shapes);
  for (Node *item = mesh->shapes ? shapes->first : NULL; item; item = item->next)
    read_shape(document, item, &mesh->shapes[item->index]);
}

static void read_indicator(Document *document, Node *node, CaseAdapt *adapt) {
  static const char *const names[] = {"error", "vorticity", NULL};
  if (value_is_word(node, names[0]) || value_is_word(node, names[1]) ||
      (node_is(node, NODE_TEXT) && nearest_name(node->text, 2, names) &&
       !value_uses_constant(document, node)))
    adapt->indicator =
        value_choice(document, node, names) == 1 ? INDICATOR_VORTICITY : INDICATOR_ERROR;
  else if (value_expression(document, node, &adapt->expression))
    adapt->indicator = INDICATOR_EXPRESSION;
}

static void read_adapt(Document *document, Node *section, CaseAdapt *adapt) {
  adapt->place = value_place(document, section);
  value_integer(document, entry_or_default(document, section, "every", "20"), 0, INT_MAX,
                &adapt->every);
  value_integer(document, entry_or_default(document, section, "max_refine", "2"), 0,
                CASE_MAX_REFINE, &adapt->max_refine);
  value_count(document, node_find(section, "max_cells"), 1, (int64_t)CASE_MAX_CELLS,
              &adapt->max_cells);
  read_indicator(document, entry_or_default(document, section, "indicator", "error"), adapt);
  value_positive_or_auto(document, entry_or_default(document, section, "tolerance", "auto"),
                         &adapt->tolerance);
}

void section_read_mesh(Document *document, Case *settings) {
  read_mesh(document, entry_required(document, document->root, "mesh"), &settings->mesh);
  read_adapt(document, node_find(document->root, "adapt"), &settings->adapt);
}
