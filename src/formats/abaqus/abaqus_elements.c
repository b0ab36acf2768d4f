#include "formats/abaqus/abaqus_elements.h"

#include "base/error.h"
#include "base/log.h"
#include "base/points.h"
#include "formats/abaqus/abaqus_sets.h"
#include "formats/gmsh/gmsh_types.h"
#include <ctype.h>

/* An element with fewer nodes has the first of these, but for a line. */
static const struct {
  int node_counts[3];
  uint8_t places[27];
} LISTINGS[CELL_KIND_COUNT] = {
    [CELL_LINE] = {{2, 3}, {0, 1, 2}},
    [CELL_TRIANGLE] = {{3, 6}, {0, 2, 6, 1, 4, 3}},
    [CELL_QUADRILATERAL] = {{4, 8, 9}, {0, 2, 8, 6, 1, 5, 7, 3, 4}},
    [CELL_TETRAHEDRON] = {{4, 10}, {0, 2, 6, 18, 1, 4, 3, 9, 10, 12}},
    [CELL_PRISM] = {{6, 15, 18}, {0, 2, 6, 18, 20, 24, 1, 4, 3, 19, 22, 21, 9, 11, 15, 10, 13, 12}},
    [CELL_HEXAHEDRON] = {{8, 20, 27}, {0,  2,  8, 6,  18, 20, 26, 24, 1,  5,  7,  3,  19, 23,
                                       25, 21, 9, 11, 17, 15, 13, 4,  22, 10, 14, 16, 12}}};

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
  int dimension;       /* 0 for an unknown family */
  long named_count;    /* of nodes */
  ElementType listing; /* without nodes if it is of no use */
} AbaqusType;

static ElementType find_listing(int dimension, long count) {
  for (int kind = 0; kind < CELL_KIND_COUNT; kind++)
    for (int index = 0; index < 3 && CELL_KINDS[kind].dimension == dimension; index++)
      if (LISTINGS[kind].node_counts[index] == count) {
        ElementType type = {.kind = kind, .order = index == 0 ? 1 : 2, .node_count = (int)count};
        memcpy(type.places, LISTINGS[kind].places, sizeof LISTINGS[kind].places);
        if (count == 2)
          type.places[1] = 2;
        return type;
      }
  return (ElementType){0};
}

/* A type's name is its family, its number of nodes, and letters that do not change its shape. */
static AbaqusType find_type(const char *name) {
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
      char *suffix;
      long count = strtol(name + length, &suffix, 10);
      if (strcasecmp(name, "STRI65") == 0)
        count = 6;
      /* C3D15V may have nodes on its three quadrilaterals too. */
      return (AbaqusType){
          dimension, count,
          find_listing(dimension, count == 15 && toupper(*suffix) == 'V' ? 18 : count)};
    }
  return (AbaqusType){0};
}

static PetscErrorCode pass_over(const char *name, const AbaqusType *type, int64_t label) {
  if (type->dimension == 3 && (type->named_count == 5 || type->named_count == 13))
    return refuse_pyramid(label);
  if (type->dimension == 3)
    return error_raise(ERROR_INPUT,
                       "element %" PRId64 " is of type %s, which is no tetrahedron, prism or "
                       "hexahedron of first or second order",
                       label, name);
  log_warning("skipped the elements of type %s", name);
  return 0;
}

/* The nodes may go on over further lines. */
static PetscErrorCode read_element_nodes(AbaqusModel *model, const AbaqusType *type, int64_t label,
                                         char *line, int32_t *nodes) {
  Scope *scope = abaqus_scope(model, model->scope);
  const int most = type->listing.node_count, least = (int)type->named_count;
  /* C3D27 and C3D15V may do without face nodes. */
  const int first_optional = most == 27 ? 21 : least;
  for (int count = 0; count < most; count++)
    nodes[count] = NO_NODE;
  for (int count = 0;;) {
    const size_t length = strlen(line);
    const bool has_comma = length == 0 || line[length - 1] == ',';
    const bool goes_on = has_comma || count + 15 <= least;
    for (const char *field; (field = abaqus_next_field(&line));) {
      int64_t number = 0;
      if (*field)
        PetscCall(abaqus_read_integer(field, &number));
      if (count == most && number != 0)
        return error_raise(ERROR_INPUT, "element %" PRId64 " has more than its %d nodes", label,
                           count);
      const bool is_left_out = number == 0 && count >= first_optional;
      if (count < most)
        nodes[count++] = is_left_out ? NO_NODE : node_index(&scope->mesh, &scope->nodes, number);
    }
    if (count == most || (count >= least && !has_comma))
      return 0;
    line = NULL;
    if (goes_on)
      PetscCall(abaqus_next_data(&model->lines, &line));
    if (!line)
      return error_raise(
          ERROR_INPUT, "element %" PRId64 " has only %d of its %d nodes%s", label, count, most,
          abaqus_lines_ended(&model->lines) ? ": the file is truncated. Copy or export it again"
                                            : "");
  }
}

/* Gmsh calls its prisms of 18 nodes C3D6, and lists them in its own order over two lines. */
static bool is_long_gmsh_prism(const AbaqusType *type, const char *line) {
  int commas = 0;
  for (const char *next = line; (next = strchr(next, ',')); next++)
    commas++;
  return type->dimension == 3 && type->named_count == 6 && commas == 15;
}

static PetscErrorCode read_element(AbaqusModel *model, const AbaqusType *type, int64_t label,
                                   char *line) {
  int32_t nodes[27];
  PetscCall(read_element_nodes(model, type, label, line, nodes));
  Scope *scope = abaqus_scope(model, model->scope);
  const List *lists[3] = {&scope->mesh.lines, &scope->mesh.faces, &scope->mesh.cells};
  if (number_map_get(&scope->elements, label) != NOT_MAPPED)
    return error_raise(ERROR_INPUT, "element %" PRId64 " is defined twice", label);
  number_map_set(&scope->elements, label,
                 4 * (int32_t)lists[type->dimension - 1]->count + type->dimension);
  return hex_mesh_add_element(&scope->mesh, &type->listing, label, nodes, NO_GROUP);
}

PetscErrorCode abaqus_read_elements(AbaqusModel *model, const Keyword *keyword) {
  const char *name = abaqus_parameter(keyword, "TYPE"),
             *set_name = abaqus_parameter(keyword, "ELSET");
  if (!name)
    return error_raise(ERROR_INPUT, "*ELEMENT needs a TYPE");
  AbaqusType type = find_type(name);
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
    if (type.listing.node_count == 0)
      return pass_over(name, &type, label);
    if (is_long_gmsh_prism(&type, line) && gmsh_find_type(GMSH_PRISM_18, &type.listing))
      type.named_count = 18;
    PetscCall(read_element(model, &type, label, line));
    if (set_name)
      abaqus_add_range(model, set, (Range){label, label, 1, model->scope, ALL_FACES});
  }
}
