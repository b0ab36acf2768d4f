/* The order of the keywords, and those that open parts and instances or place them. */
#include "formats/abaqus/abaqus.h"

#include "base/points.h"
#include "formats/abaqus/abaqus_assemble.h"
#include "formats/abaqus/abaqus_elements.h"
#include "formats/abaqus/abaqus_sets.h"

static Scope *add_scope(AbaqusModel *model) {
  model->scope = (int32_t)model->scopes.count;
  Scope *scope = list_push(&model->scopes);
  *scope = (Scope){.part = NO_SCOPE,
                   .first_instance = NO_SCOPE,
                   .next_instance = NO_SCOPE,
                   .frame = GLOBAL_FRAME};
  hex_mesh_init(&scope->mesh);
  return scope;
}

static PetscErrorCode open_scope(AbaqusModel *model, const Keyword *keyword, NameKind kind) {
  if (model->scope != TOP_SCOPE)
    return error_raise(ERROR_INPUT, "'%s' has not been ended yet",
                       abaqus_scope(model, model->scope)->name);
  if (model->scopes.count > MAX_SCOPES)
    return error_raise(ERROR_INPUT, "there are more than %d parts and instances, the limit",
                       MAX_SCOPES);
  Scope *scope = add_scope(model);
  scope->is_part = kind == NAME_PART;
  PetscCall(abaqus_copy_name(abaqus_parameter(keyword, "NAME"), scope->name));
  number_map_set(&model->names, abaqus_name_key(kind, TOP_SCOPE, scope->name, strlen(scope->name)),
                 model->scope);
  model->system = GLOBAL_FRAME;
  return 0;
}

static PetscErrorCode read_part(AbaqusModel *model, const Keyword *keyword) {
  return open_scope(model, keyword, NAME_PART);
}

static PetscErrorCode end_scope(AbaqusModel *model, const Keyword *keyword) {
  (void)keyword;
  model->scope = TOP_SCOPE;
  model->system = GLOBAL_FRAME;
  return 0;
}

static PetscErrorCode mark_assembly(AbaqusModel *model, const Keyword *keyword) {
  model->in_assembly = strcmp(keyword->name, "ASSEMBLY") == 0;
  return 0;
}

/* The count is 0 if there is no further data line. */
static PetscErrorCode read_line_of_reals(AbaqusModel *model, int limit, double *values,
                                         int *count) {
  char *line;
  *count = 0;
  PetscCall(abaqus_next_data(&model->lines, &line));
  return line ? abaqus_read_reals(line, limit, values, count) : 0;
}

static void rotate(const double axis[3], double angle, double vector[3]) {
  Vector3 across, turned = {0, 0, 0};
  vector3_cross(axis, vector, across);
  point_move(turned, cos(angle), vector);
  point_move(turned, sin(angle), across);
  point_move(turned, (1 - cos(angle)) * vector3_dot(axis, vector), axis);
  memcpy(vector, turned, sizeof turned);
}

/* A translation, and after it a rotation by some degrees about the line through two points. */
static PetscErrorCode read_placement(AbaqusModel *model, Frame *frame) {
  double values[7] = {0};
  int count;
  PetscCall(read_line_of_reals(model, 3, frame->origin, &count));
  PetscCall(read_line_of_reals(model, 7, values, &count));
  if (count == 0)
    return 0;
  Vector3 axis;
  point_difference(values + 3, values, axis);
  if (count < 7 || (direction_normalize(axis) == 0 && values[6] != 0))
    return error_raise(ERROR_INPUT, "a rotation needs two different points and an angle");
  const double angle = values[6] * (M_PI / 180);
  point_move(frame->origin, -1, values);
  rotate(axis, angle, frame->origin);
  point_move(frame->origin, 1, values);
  for (int index = 0; index < 3; index++)
    rotate(axis, angle, frame->axes[index]);
  return 0;
}

static PetscErrorCode read_instance(AbaqusModel *model, const Keyword *keyword) {
  const char *name = abaqus_parameter(keyword, "PART");
  const int32_t part =
      name
          ? number_map_get(&model->names, abaqus_name_key(NAME_PART, TOP_SCOPE, name, strlen(name)))
          : NOT_MAPPED;
  if (part == NOT_MAPPED)
    return error_raise(ERROR_INPUT,
                       "the instance needs a PART that is defined before it, and '%s' is not",
                       name ? name : "");
  PetscCall(open_scope(model, keyword, NAME_INSTANCE));
  Scope *instance = abaqus_scope(model, model->scope);
  instance->part = part;
  instance->next_instance = abaqus_scope(model, part)->first_instance;
  abaqus_scope(model, part)->first_instance = model->scope;
  PetscCall(read_placement(model, &instance->frame));
  if (!(vector3_norm(instance->frame.origin) <= MAX_COORDINATE))
    return error_raise(ERROR_INPUT, "the instance is moved by more than %g, the limit",
                       MAX_COORDINATE);
  return 0;
}

/* The origin, a point on the x axis, and one in the xy plane. Without the last, z stays as it is.
 */
static PetscErrorCode read_system(AbaqusModel *model, const Keyword *keyword) {
  (void)keyword;
  double values[9] = {0};
  int count, third_count;
  PetscCall(read_line_of_reals(model, 6, values, &count));
  PetscCall(read_line_of_reals(model, 3, values + 6, &third_count));
  Frame *frame = &model->system;
  *frame = GLOBAL_FRAME;
  memcpy(frame->origin, values, sizeof frame->origin);
  if (count <= 3)
    return 0;
  point_difference(values + 3, values, frame->axes[0]);
  point_difference(values + 6, values, frame->axes[1]);
  if (third_count)
    vector3_cross(frame->axes[0], frame->axes[1], frame->axes[2]);
  else
    frame->axes[0][2] = 0;
  if (direction_normalize(frame->axes[0]) == 0 || direction_normalize(frame->axes[2]) == 0)
    return error_raise(ERROR_INPUT, "the points of *SYSTEM lie on one line");
  vector3_cross(frame->axes[2], frame->axes[0], frame->axes[1]);
  return 0;
}

static PetscErrorCode refuse_generator(AbaqusModel *model, const Keyword *keyword) {
  (void)model;
  return error_raise(
      ERROR_INPUT,
      "*%s cannot be read; export the mesh with every node and element listed, as Abaqus/CAE does",
      keyword->name);
}

static const struct {
  const char *name;
  PetscErrorCode (*read)(AbaqusModel *model, const Keyword *keyword);
} KEYWORDS[] = {{"NODE", abaqus_read_nodes},
                {"ELEMENT", abaqus_read_elements},
                {"NSET", abaqus_read_set},
                {"ELSET", abaqus_read_set},
                {"SURFACE", abaqus_read_surface},
                {"TIE", abaqus_read_tie},
                {"PART", read_part},
                {"ENDPART", end_scope},
                {"INSTANCE", read_instance},
                {"ENDINSTANCE", end_scope},
                {"ASSEMBLY", mark_assembly},
                {"ENDASSEMBLY", mark_assembly},
                {"SYSTEM", read_system},
                {"NGEN", refuse_generator},
                {"NFILL", refuse_generator},
                {"NCOPY", refuse_generator},
                {"NMAP", refuse_generator},
                {"ELGEN", refuse_generator},
                {"ELCOPY", refuse_generator}};

static PetscErrorCode read_keywords(AbaqusModel *model) {
  for (;;) {
    Keyword keyword;
    PetscCall(abaqus_next_keyword(&model->lines, &keyword));
    if (!keyword.name)
      break;
    model->ends_in_elements = false;
    for (size_t index = 0; index < sizeof KEYWORDS / sizeof *KEYWORDS; index++)
      if (strcmp(keyword.name, KEYWORDS[index].name) == 0)
        PetscCall(KEYWORDS[index].read(model, &keyword));
  }
  if (model->scope != TOP_SCOPE || model->in_assembly)
    return error_raise(ERROR_INPUT,
                       "the file is truncated: it ends inside %s. Copy or export it again",
                       model->scope == TOP_SCOPE                    ? "*ASSEMBLY"
                       : abaqus_scope(model, model->scope)->is_part ? "*PART"
                                                                    : "*INSTANCE");
  return 0;
}

/* Without any instance, the parts themselves are the mesh. */
static void place_lone_parts(AbaqusModel *model) {
  const int32_t count = (int32_t)model->scopes.count;
  for (int32_t scope = 0; scope < count; scope++)
    if (abaqus_scope(model, scope)->part != NO_SCOPE)
      return;
  for (int32_t scope = 0; scope < count; scope++)
    abaqus_scope(model, scope)->is_part = false;
}

static PetscErrorCode finish(AbaqusModel *model, HexMesh *cells) {
  place_lone_parts(model);
  PetscCall(abaqus_resolve_references(model));
  PetscCall(abaqus_assemble(model, cells));
  if (cells->cells.count + cells->faces.count == 0)
    return error_raise(ERROR_INPUT, "there are no cells, such as C3D8, C3D10 or CPS4: "
                                    "the file is truncated, or was saved before meshing");
  return 0;
}

static void reset_model(AbaqusModel *model) {
  for (int32_t scope = 0; scope < (int32_t)model->scopes.count; scope++) {
    hex_mesh_reset(&abaqus_scope(model, scope)->mesh);
    number_map_reset(&abaqus_scope(model, scope)->nodes);
    number_map_reset(&abaqus_scope(model, scope)->elements);
  }
  for (int32_t set = 0; set < (int32_t)model->sets.count; set++)
    list_reset(&abaqus_set(model, set)->ranges);
  list_reset(&model->scopes);
  list_reset(&model->sets);
  list_reset(&model->references);
  number_map_reset(&model->names);
  abaqus_lines_reset(&model->lines);
}

PetscErrorCode abaqus_parse(const char *path, char *text, TextLoader load, HexMesh *cells) {
  AbaqusModel model = {.system = GLOBAL_FRAME, .copies_left = 1000000};
  PetscCall(abaqus_lines_init(&model.lines, path, text, load));
  model.scopes = LIST_OF(Scope);
  model.sets = LIST_OF(Set);
  model.references = LIST_OF(Reference);
  add_scope(&model);
  PetscErrorCode code = read_keywords(&model);
  if (code) {
    code = abaqus_lines_blame(&model.lines, code);
  } else {
    code = finish(&model, cells);
    if (code)
      code = error_raise(code, "%s: %s", path, error_message());
  }
  reset_model(&model);
  return code;
}
