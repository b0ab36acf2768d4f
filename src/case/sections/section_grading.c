#include "case/sections/section_grading.h"

#include "case/expression_syntax.h"
#include "case/sections/values.h"
#include <ctype.h>

/* As a part of its coordinates. Rounding leaves such a cell's width three digits. */
static const double THINNEST_CELL = 1e-12;

typedef enum { TOWARDS_MIN, TOWARDS_MAX, TOWARDS_BOTH } Towards;

/* How many cells lie between this one and the nearest of the smallest. */
static int rank_of_cell(Towards towards, int cells, int cell) {
  const int from_max = cells - 1 - cell;
  return towards == TOWARDS_MIN   ? cell
         : towards == TOWARDS_MAX ? from_max
                                  : PetscMin(cell, from_max);
}

/* The widths are a geometric series. */
static bool read_ratio(Document *document, Node *node, int cells, double *planes) {
  static const char *const words[] = {"min", "max", "both", NULL};
  const Node *given = entry_required(document, node, "ratio");
  const int towards = value_choice(document, entry_required(document, node, "towards"), words);
  double ratio;
  if (!value_number(document, given, &ratio))
    return false;
  if (ratio < 1)
    node_complain(document, given,
                  "must be 1 or more, but is %g. It is the largest cell over the smallest, and "
                  "'towards' says where the smallest lies",
                  ratio);
  if (ratio < 1 || towards < 0 || cells == 0)
    return false;
  const int steps = towards == TOWARDS_BOTH ? (cells - 1) / 2 : cells - 1;
  if (steps == 0 && ratio > 1) {
    node_complain(document, node, "this grading needs at least %d cells along %s, but there %s",
                  towards == TOWARDS_BOTH ? 3 : 2, node->key, cells == 1 ? "is 1" : "are 2");
    return false;
  }
  for (int cell = 0; cell < cells; cell++)
    planes[cell + 1] =
        planes[cell] +
        pow(ratio, (double)rank_of_cell(towards, cells, cell) / PetscMax(steps, 1) - 1);
  return true;
}

static bool sample(Document *document, const Node *node, const Expression *function, int cells,
                   double *planes) {
  for (int i = 0; i <= cells; i++) {
    const double s = (double)i / cells;
    planes[i] = expression_value(function, 0, (Vector3){s});
    if (!isfinite(planes[i])) {
      node_complain(document, node, "the function is not finite at s = %g", s);
      return false;
    }
    if (i > 0 && !(planes[i] > planes[i - 1])) {
      node_complain(document, node,
                    "the function must rise from s = 0 to 1, but is %g at s = %g and %g at s = %g",
                    planes[i - 1], (i - 1.0) / cells, planes[i], s);
      return false;
    }
  }
  return true;
}

static bool has_constant(const Document *document, const char *name) {
  for (int i = 0; i < document->constant_count; i++)
    if (strcmp(document->constants[i].name, name) == 0)
      return true;
  return false;
}

static bool read_function(Document *document, const Node *node, int cells, double *planes) {
  Expression *function;
  if (!value_function_of(document, node, "s", &function))
    return false;
  const bool varies = expression_depends_on_space(function);
  if (!varies && has_constant(document, "s") && formula_mentions(node->text, "s"))
    node_complain(document, node,
                  "s is a constant in this case, so this function does not rise; give the "
                  "constant another name");
  else if (!varies)
    node_complain(document, node,
                  "expected a rising function of s, as in \"s^2\", or {ratio: 8, towards: min}");
  const bool is_sound = varies && cells > 0 && sample(document, node, function, cells, planes);
  expression_destroy(&function);
  return is_sound;
}

static void scale_to_box(Document *document, const Node *node, double min, double max, int cells,
                         double *planes) {
  const double first = planes[0], range = planes[cells] - first;
  for (int i = 0; i <= cells; i++)
    planes[i] = i == cells ? max : min + (max - min) * ((planes[i] - first) / range);
  for (int i = 0; i < cells && max > min; i++)
    if (!(planes[i + 1] - planes[i] > THINNEST_CELL * fmax(fabs(min), fabs(max)))) {
      node_complain(document, node,
                    "the cell at %s = %g would be %.3g wide, which rounding cannot tell from "
                    "nothing; grade less",
                    node->key, planes[i], planes[i + 1] - planes[i]);
      return;
    }
}

/* Gives 0 if the count has a mistake, which is then noted. */
static int count_cells(Document *document, const Node *node, const CaseMesh *mesh, int axis) {
  const int64_t cells = mesh->cells[axis] << mesh->refine;
  if (cells <= CASE_MAX_BOX_CELLS)
    return (int)cells;
  node_complain(document, node, "%lld cells along a graded axis are over the limit of %d",
                (long long)cells, CASE_MAX_BOX_CELLS);
  return 0;
}

static void read_axis(Document *document, Node *node, CaseMesh *mesh) {
  const int axis = tolower((unsigned char)node->key[0]) - 'x';
  const bool is_axis = axis >= 0 && axis < (mesh->is_2d ? 2 : 3) && !node->key[1];
  const bool is_new = is_axis && !mesh->planes[axis];
  if (!is_new)
    node_complain(document, node,
                  is_axis       ? "repeated key"
                  : mesh->is_2d ? "unknown axis; a 2D box has x and y"
                                : "unknown axis; expected x, y or z");
  const int cells = is_new ? count_cells(document, node, mesh, axis) : 0;
  double *planes = case_allocate(cells + 1, sizeof *planes);
  if (node->kind == NODE_MAP ? read_ratio(document, node, cells, planes)
                             : read_function(document, node, cells, planes))
    scale_to_box(document, node, mesh->min[axis], mesh->max[axis], cells, planes);
  if (is_new)
    mesh->planes[axis] = planes;
  else
    (void)PetscFree(planes);
}

void section_read_grading(Document *document, Node *section, CaseMesh *mesh) {
  for (Node *node = node_is(section, NODE_MAP) ? section->first : NULL; node; node = node->next)
    if (node->kind != NODE_EMPTY && node->kind != NODE_FAULTY)
      read_axis(document, node, mesh);
}
