#include "formats/abaqus/abaqus_assemble.h"

#include "base/error.h"
#include "base/log.h"
#include "formats/abaqus/abaqus_sets.h"

typedef struct {
  AbaqusModel *model;
  HexMesh *cells;
  int dimension; /* of the cells */
  int64_t work_left;
  /* The set in hand, and its group once it has a face: */
  const Set *set;
  const Scope *prefix;
  int32_t group;
} Assembly;

/* An instance has a mesh of its own, or that of its part. */
static Scope *mesh_scope(const AbaqusModel *model, int32_t index) {
  Scope *scope = abaqus_scope(model, index);
  return scope->part != NO_SCOPE && scope->mesh.nodes.count == 0 ? abaqus_scope(model, scope->part)
                                                                 : scope;
}

static void shift_nodes(int32_t *nodes, int count, int32_t shift) {
  for (int place = 0; place < count; place++)
    if (nodes[place] != NO_NODE)
      nodes[place] += shift;
}

static void add_instance(Assembly *assembly, Scope *instance, const HexMesh *mesh) {
  HexMesh *cells = assembly->cells;
  instance->first_node = (int32_t)cells->nodes.count;
  for (size_t index = 0; index < mesh->nodes.count; index++) {
    Node *node = list_push(&cells->nodes);
    *node = ITEMS(Node, mesh->nodes)[index];
    frame_apply(&instance->frame, node->point);
  }
  for (size_t index = 0; index < mesh->cells.count; index++) {
    Cell *cell = list_push(&cells->cells);
    *cell = ITEMS(Cell, mesh->cells)[index];
    shift_nodes(cell->nodes, 27, instance->first_node);
  }
  for (size_t index = 0; assembly->dimension == 2 && index < mesh->faces.count; index++) {
    Facet *cell = list_push(&cells->faces);
    *cell = ITEMS(Facet, mesh->faces)[index];
    shift_nodes(cell->nodes, 9, instance->first_node);
  }
}

/* Counts first, since a few lines can ask for a great many copies of a part. */
static PetscErrorCode add_instances(Assembly *assembly) {
  const AbaqusModel *model = assembly->model;
  size_t nodes = 0, solids = 0, flats = 0, lines = 0;
  for (int32_t scope = 0; scope < (int32_t)model->scopes.count; scope++)
    if (!abaqus_scope(model, scope)->is_part) {
      const HexMesh *mesh = &mesh_scope(model, scope)->mesh;
      nodes += mesh->nodes.count;
      solids += mesh->cells.count;
      flats += mesh->faces.count;
      lines += mesh->lines.count;
    }
  PetscCall(hex_mesh_check_counts(nodes, solids ? solids : flats, flats + lines, 0));
  assembly->dimension = solids ? 3 : 2;
  assembly->work_left = 10000000 + 200 * (int64_t)(nodes + solids + flats + lines);
  if (!solids && *model->axisymmetric_type)
    return error_raise(ERROR_INPUT,
                       "elements of type %s are axisymmetric, and Octaflow is not; revolve them "
                       "into solids, or if the problem is plane, give them a CPS type",
                       model->axisymmetric_type);
  for (int32_t scope = 0; scope < (int32_t)model->scopes.count; scope++)
    if (!abaqus_scope(model, scope)->is_part)
      add_instance(assembly, abaqus_scope(model, scope), &mesh_scope(model, scope)->mesh);
  return 0;
}

static PetscErrorCode spend(Assembly *assembly, int64_t work) {
  const HexMesh *cells = assembly->cells;
  assembly->work_left -= work;
  if (assembly->work_left < 0)
    return error_raise(ERROR_INPUT, "the sets list the mesh too many times over, past the limit");
  return hex_mesh_check_counts(
      0, 0, cells->faces.count + cells->lines.count + cells->group_nodes.count / 4,
      cells->groups.count);
}

static PetscErrorCode open_group(Assembly *assembly) {
  if (assembly->group != NO_GROUP)
    return spend(assembly, 10);
  char joined[2 * NAME_SIZE], name[NAME_SIZE];
  snprintf(joined, sizeof joined, "%s%s%s", assembly->prefix ? assembly->prefix->name : "",
           assembly->prefix ? "." : "", assembly->set->name);
  PetscCall(abaqus_copy_name(joined, name));
  assembly->group = hex_mesh_add_group(assembly->cells, name, assembly->set->rank);
  return spend(assembly, 50);
}

/* The sides S1, S2 and so on. Each digit is one of the element's corners. */
static const char *const SIDES[CELL_KIND_COUNT][7] = {
    [CELL_TRIANGLE] = {"01", "12", "20"},
    [CELL_QUADRILATERAL] = {"01", "12", "23", "30"},
    [CELL_TETRAHEDRON] = {"012", "013", "123", "023"},
    [CELL_PRISM] = {"012", "345", "0143", "1254", "2035"},
    [CELL_HEXAHEDRON] = {"0123", "4567", "0154", "1265", "2376", "3047"}};

/* The boundary face or edge that the first `count` of these corners of an element make. */
static PetscErrorCode add_side(Assembly *assembly, CellKind kind, const int32_t *nodes,
                               const char *side, int count, int32_t first_node) {
  static const CellKind kinds[] = {[2] = CELL_LINE, CELL_TRIANGLE, CELL_QUADRILATERAL};
  ElementType type = {.kind = kinds[count], .order = 1, .node_count = count};
  int32_t corners[4];
  for (int corner = 0; corner < count; corner++) {
    type.places[corner] = (uint8_t)CORNER_PLACES[CELL_KINDS[type.kind].corners[corner]];
    corners[corner] =
        first_node + nodes[CORNER_PLACES[CELL_KINDS[kind].corners[side[corner] - '0']]];
  }
  PetscCall(open_group(assembly));
  return hex_mesh_add_element(assembly->cells, &type, 0, corners, assembly->group);
}

static PetscErrorCode add_member(Assembly *assembly, Range range, int32_t member) {
  const int32_t first_node = abaqus_scope(assembly->model, range.scope)->first_node;
  if (assembly->set->of_nodes) {
    PetscCall(open_group(assembly));
    *(GroupNode *)list_push(&assembly->cells->group_nodes) =
        (GroupNode){assembly->group, first_node + member};
    return 0;
  }
  HexMesh *mesh = &mesh_scope(assembly->model, range.scope)->mesh;
  const int dimension = member % 4;
  const Cell *cell = dimension == 3 ? &ITEMS(Cell, mesh->cells)[member / 4] : NULL;
  const Facet *facet = cell ? NULL : &ITEMS(Facet, *hex_mesh_facets(mesh, dimension))[member / 4];
  const int32_t *nodes = cell ? cell->nodes : facet->nodes;
  const CellKind kind = cell ? cell->form.kind : facet->form.kind;
  if (dimension == assembly->dimension - 1)
    return add_side(assembly, kind, nodes, "0123", CELL_KINDS[kind].corner_count, first_node);
  if (dimension != assembly->dimension || assembly->set->kind != NAME_SURFACE)
    return 0;
  if (range.face != ALL_FACES && !SIDES[kind][range.face])
    return error_raise(ERROR_INPUT,
                       "surface '%s' has side S%d of element %" PRId64 ", but that is a %s",
                       assembly->set->name, range.face + 1, cell ? cell->label : facet->label,
                       CELL_KINDS[kind].name);
  for (const char *const *side = SIDES[kind]; *side; side++)
    if (range.face == side - SIDES[kind] || range.face == ALL_FACES)
      PetscCall(add_side(assembly, kind, nodes, *side, (int)strlen(*side), first_node));
  return 0;
}

/* Goes through the range or through the numbers that exist, whichever is shorter. */
static PetscErrorCode add_range(Assembly *assembly, Range range) {
  const Scope *scope = mesh_scope(assembly->model, range.scope);
  const NumberMap *members = assembly->set->of_nodes ? &scope->nodes : &scope->elements;
  const int64_t length = (range.last - range.first) / range.step + 1;
  const int64_t count = PetscMin(length, number_map_count(members));
  PetscCall(spend(assembly, 1 + count));
  size_t cursor = 0;
  for (int64_t index = 0; index < count; index++) {
    int64_t number = range.first + index * range.step;
    const int32_t member = count < length ? number_map_next(members, &cursor, &number)
                                          : number_map_get(members, number);
    if (member != NOT_MAPPED && number >= range.first && number <= range.last &&
        (number - range.first) % range.step == 0)
      PetscCall(add_member(assembly, range, member));
  }
  return 0;
}

static PetscErrorCode add_set_in(Assembly *assembly, int32_t scope) {
  const Set *set = assembly->set;
  assembly->group = NO_GROUP;
  for (size_t index = 0; index < set->ranges.count; index++) {
    Range range = ITEMS(Range, set->ranges)[index];
    if (range.scope == set->scope)
      range.scope = scope;
    if (!abaqus_scope(assembly->model, range.scope)->is_part)
      PetscCall(add_range(assembly, range));
  }
  return spend(assembly, 1 + (int64_t)set->ranges.count);
}

/* A part's set is called Instance.Set if the part has several instances. */
static PetscErrorCode add_set(Assembly *assembly, const Set *set) {
  const AbaqusModel *model = assembly->model;
  const Scope *scope = abaqus_scope(model, set->scope);
  assembly->set = set;
  assembly->prefix = NULL;
  if (!scope->is_part)
    return add_set_in(assembly, set->scope);
  for (int32_t instance = scope->first_instance; instance != NO_SCOPE;
       instance = abaqus_scope(model, instance)->next_instance) {
    if (abaqus_scope(model, scope->first_instance)->next_instance != NO_SCOPE)
      assembly->prefix = abaqus_scope(model, instance);
    PetscCall(add_set_in(assembly, instance));
  }
  return 0;
}

/* The format has no last line, so a file that was cut between two elements shows only by what the
 * missing ones leave behind. */
static PetscErrorCode check_complete(const HexMesh *cells) {
  bool *used, has_loose_face = false, may_have_triangles = false;
  size_t unused = cells->nodes.count;
  PetscCall(PetscCalloc1(cells->nodes.count, &used));
  for (size_t index = 0; index < 27 * cells->cells.count; index++) {
    const int32_t node = ITEMS(Cell, cells->cells)[index / 27].nodes[index % 27];
    if (node != NO_NODE && !used[node]) {
      used[node] = true;
      unused--;
    }
  }
  for (size_t index = 0; index < cells->cells.count; index++)
    may_have_triangles |= ITEMS(Cell, cells->cells)[index].form.kind != CELL_HEXAHEDRON;
  for (size_t index = 0; index < 4 * cells->faces.count; index++) {
    const Facet *face = &ITEMS(Facet, cells->faces)[index / 4];
    const int32_t node = face->nodes[CORNER_PLACES[index % 4]];
    if (may_have_triangles || face->form.kind != CELL_TRIANGLE)
      has_loose_face |= node != NO_NODE && !used[node];
  }
  PetscCall(PetscFree(used));
  if (has_loose_face)
    return error_raise(ERROR_INPUT,
                       "the file seems truncated: it ends in a list of elements, and has faces of "
                       "cells that are not there. Copy or export it again");
  if (unused > 10 + cells->nodes.count / 100)
    log_warning("the file ends in a list of elements, and %zu nodes are in none: is it truncated?",
                unused);
  return 0;
}

PetscErrorCode abaqus_assemble(AbaqusModel *model, HexMesh *cells) {
  Assembly assembly = {.model = model, .cells = cells};
  PetscCall(add_instances(&assembly));
  for (int32_t set = 0; set < (int32_t)model->sets.count; set++)
    if (abaqus_set(model, set)->names_boundary)
      PetscCall(add_set(&assembly, abaqus_set(model, set)));
  return model->ends_in_elements && assembly.dimension == 3 ? check_complete(cells) : 0;
}
