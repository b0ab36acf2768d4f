#include "formats/abaqus/abaqus_elements.h"

#include "base/error.h"
#include "base/log.h"
#include "base/points.h"
#include "formats/abaqus/abaqus_sets.h"

static const int LINE_PLACES[2][3] = {{0, 2}, {0, 1, 2}};
static const int HEXAHEDRON_PLACES[27] = {0,  2,  8, 6,  18, 20, 26, 24, 1,  5,  7,  3,  19, 23,
                                          25, 21, 9, 11, 17, 15, 13, 4,  22, 10, 14, 16, 12};

/* Cylindrical (r, angle, z) and spherical (r, angle, elevation) coordinates are in degrees. */
static void to_rectangular(char system, double point[3]) {
  const double degree = M_PI / 180, angle = point[1] * degree;
  if (system != 'C' && system != 'S')
    return;
  const double radius = system == 'C' ? point[0] : point[0] * cos(point[2] * degree);
  if (system == 'S')
    point[2] = point[0] * sin(point[2] * degree);
  point[0] = radius * cos(angle);
  point[1] = radius * sin(angle);
}

static PetscErrorCode read_node(AbaqusModel *model, char *line, char system, int64_t *number) {
  double values[6] = {0};
  int count;
  PetscCall(abaqus_read_integer(abaqus_next_field(&line), number));
  PetscCall(abaqus_read_reals(line, 6, values, &count));
  const double normal = vector3_norm(values + 3);
  if (normal != 0 && (count != 6 || fabs(normal - 1) > 0.01))
    return error_raise(ERROR_INPUT,
                       "node %" PRId64
                       " has %d coordinates; write them with a decimal point, not a decimal comma",
                       *number, count);
  to_rectangular(system, values);
  frame_apply(&model->system, values);
  Scope *scope = abaqus_scope(model, model->scope);
  return define_node(&scope->mesh, node_index(&scope->mesh, &scope->nodes, *number), values);
}

PetscErrorCode abaqus_read_nodes(AbaqusModel *model, const Keyword *keyword) {
  const char *system = abaqus_parameter(keyword, "SYSTEM"),
             *set_name = abaqus_parameter(keyword, "NSET");
  int32_t set = 0;
  if (set_name)
    PetscCall(abaqus_open_set(model, NAME_NODE_SET, set_name, GROUP_NODE_SET, &set));
  for (;;) {
    char *line;
    int64_t number;
    PetscCall(abaqus_next_data(&model->lines, &line));
    if (!line)
      return 0;
    PetscCall(read_node(model, line, (char)(system ? system[0] : 'R'), &number));
    if (set_name)
      abaqus_add_range(model, set, (Range){number, number, 1, model->scope, ALL_FACES});
  }
}

typedef struct {
  int dimension, node_count;
  const int *places; /* NULL if it is of no use */
} ElementType;

/* A type's name is its family, its number of nodes, and letters that do not change its shape. */
static ElementType find_type(const char *name) {
  static const char *const families[3][32] = {
      {"T2D", "T3D", "R2D", "DC1D"},
      {"CPS",    "CPE",   "CPEG", "S",    "DS",    "STRI",  "M3D",   "R3D",    "SFM3D",
       "DC2D",   "DCC2D", "AC2D", "FC2D", "F3D",   "EMC2D", "COH2D", "WARP2D", "ASI3D",
       "ACIN3D", "CAX",   "CGAX", "DCAX", "DCCAX", "ACAX",  "COHAX", "QUAD",   "SHELL"},
      {"C3D", "DC3D", "DCC3D", "AC3D", "FC3D", "EC3D", "EMC3D", "Q3D", "SC", "CSS", "COH3D"}};
  for (int dimension = 1; dimension <= 3; dimension++)
    for (const char *const *family = families[dimension - 1]; *family; family++) {
      const size_t length = strlen(*family);
      if (strncasecmp(name, *family, length) != 0 || name[length] < '1' || name[length] > '9')
        continue;
      const long count = strtol(name + length, NULL, 10);
      if (dimension == 1 && (count == 2 || count == 3))
        return (ElementType){1, (int)count, LINE_PLACES[count - 2]};
      if (dimension == 2 && (count == 4 || count == 8 || count == 9))
        return (ElementType){2, (int)count, QUADRILATERAL_PLACES};
      if (dimension == 3 && (count == 8 || count == 20 || count == 27))
        return (ElementType){3, (int)count, HEXAHEDRON_PLACES};
      return (ElementType){dimension, (int)PetscMin(count, 27), NULL};
    }
  return (ElementType){0};
}

static PetscErrorCode pass_over(AbaqusModel *model, const char *name, ElementType type,
                                int64_t label) {
  const int count = type.node_count;
  if (type.dimension == 3)
    return refuse_element(3, label,
                          count == 4 || count == 10   ? "tetrahedron"
                          : count == 5 || count == 13 ? "pyramid"
                                                      : "prism");
  if (type.dimension != 2) {
    log_warning("skipped the elements of type %s", name);
  } else if (!model->has_triangle) {
    model->has_triangle = true;
    model->triangle_label = label;
  }
  return 0;
}

/* The nodes may go on over further lines. */
static PetscErrorCode read_element_nodes(AbaqusModel *model, ElementType type, int64_t label,
                                         char *line, int32_t *nodes) {
  Scope *scope = abaqus_scope(model, model->scope);
  for (int count = 0;;) {
    const size_t length = strlen(line);
    const bool goes_on = length == 0 || line[length - 1] == ',' || count + 15 <= type.node_count;
    for (const char *field; (field = abaqus_next_field(&line));) {
      int64_t number = 0;
      if (*field)
        PetscCall(abaqus_read_integer(field, &number));
      if (count == type.node_count && number != 0)
        return error_raise(ERROR_INPUT, "element %" PRId64 " has more than its %d nodes", label,
                           count);
      const bool is_left_out = number == 0 && count > 20; /* C3D27 may do without face nodes */
      if (count < type.node_count)
        nodes[count++] = is_left_out ? NO_NODE : node_index(&scope->mesh, &scope->nodes, number);
    }
    if (count == type.node_count)
      return 0;
    line = NULL;
    if (goes_on)
      PetscCall(abaqus_next_data(&model->lines, &line));
    if (!line)
      return error_raise(ERROR_INPUT, "element %" PRId64 " has only %d of its %d nodes%s", label,
                         count, type.node_count,
                         abaqus_lines_ended(&model->lines)
                             ? ": the file is truncated. Copy or export it again"
                             : "");
  }
}

static PetscErrorCode read_element(AbaqusModel *model, ElementType type, int64_t label,
                                   char *line) {
  int32_t nodes[27];
  PetscCall(read_element_nodes(model, type, label, line, nodes));
  Scope *scope = abaqus_scope(model, model->scope);
  const List *lists[3] = {&scope->mesh.lines, &scope->mesh.quadrilaterals, &scope->mesh.cells};
  if (number_map_get(&scope->elements, label) != NOT_MAPPED)
    return error_raise(ERROR_INPUT, "element %" PRId64 " is defined twice", label);
  number_map_set(&scope->elements, label,
                 4 * (int32_t)lists[type.dimension - 1]->count + type.dimension);
  return add_element(&scope->mesh, type.dimension, label, type.node_count, nodes, type.places,
                     NO_GROUP);
}

PetscErrorCode abaqus_read_elements(AbaqusModel *model, const Keyword *keyword) {
  const char *name = abaqus_parameter(keyword, "TYPE"),
             *set_name = abaqus_parameter(keyword, "ELSET");
  if (!name)
    return error_raise(ERROR_INPUT, "*ELEMENT needs a TYPE");
  const ElementType type = find_type(name);
  if (strcasestr(name, "CAX") || (type.dimension == 2 && strcasestr(name, "AX")))
    snprintf(model->axisymmetric_type, sizeof model->axisymmetric_type, "%s", name);
  int32_t set = 0;
  if (set_name)
    PetscCall(abaqus_open_set(model, NAME_ELEMENT_SET, set_name, GROUP_AUTOMATIC, &set));
  model->ends_in_elements = true;
  for (;;) {
    char *line;
    int64_t label;
    PetscCall(abaqus_next_data(&model->lines, &line));
    if (!line)
      return 0;
    PetscCall(abaqus_read_integer(abaqus_next_field(&line), &label));
    if (!type.places)
      return pass_over(model, name, type, label);
    PetscCall(read_element(model, type, label, line));
    if (set_name)
      abaqus_add_range(model, set, (Range){label, label, 1, model->scope, ALL_FACES});
  }
}
