#include "geometry/cells/from_cells.h"

#include "base/error.h"
#include "base/log.h"
#include "geometry/cells/boundary_names.h"
#include "geometry/cells/contact.h"
#include "geometry/cells/extrude.h"
#include "geometry/cells/group_claims.h"
#include "geometry/cells/orient.h"
#include "geometry/cells/split.h"
#include "geometry/cells/tree_order.h"
#include "geometry/measure.h"
#include "geometry/pieces.h"
#include "geometry/relax.h"
#include "geometry/sector.h"
#include "geometry/shapes.h"

static PetscErrorCode check_defined(const HexMesh *cells, int64_t label, ElementForm form,
                                    const int32_t *own_nodes) {
  const int32_t *nodes = hex_mesh_lattice(cells, form, own_nodes);
  for (int place = 0; place < element_place_count(form); place++) {
    if (nodes[place] == NO_NODE)
      continue;
    const Node *node = &ITEMS(Node, cells->nodes)[nodes[place]];
    if (isnan(node->point[0]))
      return error_raise(ERROR_INPUT,
                         "element %" PRId64 " uses node %" PRId64 ", which is not defined", label,
                         node->label);
  }
  return 0;
}

static PetscErrorCode check_nodes(const HexMesh *cells) {
  const Cell *solids = ITEMS(Cell, cells->cells);
  const Facet *flats = ITEMS(Facet, cells->faces);
  for (size_t index = 0; index < cells->cells.count; index++)
    PetscCall(check_defined(cells, solids[index].label, solids[index].form, solids[index].nodes));
  for (size_t index = 0; cells->cells.count == 0 && index < cells->faces.count; index++)
    PetscCall(check_defined(cells, flats[index].label, flats[index].form, flats[index].nodes));
  return 0;
}

/* A file lists a 2D cell once for each group that it is in. */
static void drop_repeated_faces(HexMesh *cells) {
  Facet *faces = ITEMS(Facet, cells->faces), previous = faces[0];
  size_t kept = 1;
  for (size_t index = 1; index < cells->faces.count; index++) {
    const Facet face = faces[index];
    if (face.group == previous.group || memcmp(face.nodes, previous.nodes, sizeof face.nodes) != 0)
      faces[kept++] = face;
    previous = face;
  }
  list_resize(&cells->faces, kept);
}

/* The pieces of a straight tetrahedron are sound unless it is flat, which their corners show. */
static bool is_tangled(const CoarseMesh *mesh, int32_t index) {
  const TreeGeometry *tree = &mesh->geometry->trees[index];
  if (tree->is_of_tetrahedron && !tree->lattice &&
      coarse_mesh_tree_worst(mesh, index).quality > 1e-3)
    return false;
  return !tree->is_box && tree_is_tangled(tree);
}

static PetscErrorCode make_trees(TreeFaces *faces) {
  const HexMesh *cells = faces->cells;
  int32_t *order, mended = 0;
  PetscCall(PetscMalloc1(faces->mesh->tree_count, &order));
  PetscErrorCode code = tree_order_find(cells, order);
  for (int32_t tree = 0; !code && tree < faces->mesh->tree_count; tree++) {
    bool was_left_handed = false;
    code = orient_cell(cells, &ITEMS(Cell, cells->cells)[order[tree]],
                       &faces->mesh->geometry->trees[tree], faces->corner_nodes[tree],
                       &was_left_handed);
    mended += was_left_handed;
    const TreeGeometry *made = &faces->mesh->geometry->trees[tree];
    if (code || !is_tangled(faces->mesh, tree))
      continue;
    if (made->middle_corners && made->lattice)
      faces->has_tangles = true;
    else
      code = orient_refuse_tangled(made);
  }
  PetscCall(PetscFree(order));
  if (!code && mended && faces->mesh->slab_thickness == 0)
    log_info("Mended %d left-handed cell%s.", mended, mended == 1 ? "" : "s");
  return code;
}

/* Takes the slab's sides out of the list of boundaries. */
static PetscErrorCode flatten(CoarseMesh *mesh) {
  const int sides = mesh->slab_sides;
  for (int32_t tree = 0; tree < mesh->tree_count; tree++) {
    const TreeGeometry *geometry = &mesh->geometry->trees[tree];
    if (geometry->corners[4][2] - geometry->corners[0][2] < (1 - 1e-9) * mesh->slab_thickness)
      return error_raise(
          ERROR_INPUT,
          "with mesh.dimensions: 2 the cells must lie in the x-y plane, or parallel to it. "
          "Turn the mesh, or leave that key out to solve it as a slab");
    for (int32_t *face = mesh->face_boundary[tree]; face < mesh->face_boundary[tree] + 6; face++)
      *face = *face == sides ? NO_BOUNDARY : *face - (*face > sides);
  }
  PetscCall(PetscFree(mesh->boundary_names[sides]));
  memmove(mesh->boundary_names + sides, mesh->boundary_names + sides + 1,
          (size_t)(--mesh->boundary_count - sides) * sizeof(char *));
  mesh->slab_sides = NO_BOUNDARY;
  mesh->slab_thickness = 0;
  mesh->dimensions = 2;
  return 0;
}

static PetscErrorCode relax_pieces(TreeFaces *faces, int32_t slab_group) {
  int32_t tangled;
  PetscCall(relax_trees(faces->mesh, &tangled));
  if (tangled >= 0)
    return orient_refuse_tangled(&faces->mesh->geometry->trees[tangled]);
  return faces->has_tangles ? contact_check(faces, slab_group) : 0;
}

static PetscErrorCode connect_trees(TreeFaces *faces, HexMesh *cells, const CaseMesh *settings) {
  CoarseMesh *mesh = faces->mesh;
  const bool is_slab = mesh->slab_thickness > 0;
  const int32_t slab_group = is_slab ? (int32_t)faces->cells->groups.count - 1 : NO_GROUP;
  PetscCall(make_trees(faces));
  list_reset(&cells->cells);
  list_reset(&cells->lattices);
  PetscCall(tree_faces_join_by_nodes(faces));
  PetscCall(group_claims_settle(faces));
  PetscCall(PetscFree(faces->entries));
  PetscCall(contact_resolve(faces, slab_group));
  PetscCall(boundary_names_create(faces));
  if (is_slab)
    PetscCall(coarse_mesh_find_boundary(mesh, SLAB_SIDES_NAME, "mesh", &mesh->slab_sides));
  if (settings->is_2d)
    PetscCall(flatten(mesh));
  else if (is_slab)
    log_info("The mesh is 2D: it was extruded to a slab %g thick, with slip on '" SLAB_SIDES_NAME
             "'. Forces and fluxes are those of the whole slab. `mesh.dimensions: 2` solves it in "
             "true 2D, "
             "which is faster and gives them per unit depth.",
             mesh->slab_thickness);
  PetscCall(sector_check_periods(mesh));
  PetscCall(coarse_mesh_find_joints(mesh));
  /* Shapes relax the trees too, after they have bent them. */
  const bool can_wait = settings->shape_count > 0 && !faces->has_tangles;
  return geometry_was_split(mesh->geometry) && !can_wait ? relax_pieces(faces, slab_group) : 0;
}

static PetscErrorCode build(HexMesh *cells, const CaseMesh *settings, CoarseMesh **mesh) {
  const bool is_2d = settings->is_2d;
  double thickness = 0;
  if (cells->cells.count == 0 && cells->faces.count == 0)
    return error_raise(
        ERROR_INPUT,
        "there are no cells, neither 3D nor 2D ones. Run gmsh with -3, or -2 for a 2D mesh, and "
        "put "
        "the domain in a physical group: once there are physical groups, Gmsh saves nothing else");
  if (is_2d && cells->cells.count > 0)
    return error_raise(
        ERROR_INPUT,
        "mesh.dimensions is 2, but the file has 3D cells. Leave that key out, or run gmsh with -2");
  PetscCall(check_nodes(cells));
  if (settings->scale > 0)
    PetscCall(hex_mesh_scale(cells, settings->scale));
  if (cells->cells.count == 0)
    drop_repeated_faces(cells);
  int32_t split_counts[CELL_KIND_COUNT];
  PetscCall(split_cells(cells, settings->shape_count, settings->shapes, split_counts));
  if (cells->cells.count == 0)
    PetscCall(extrude_to_slab(cells, &thickness));
  PetscCall(hex_mesh_check_counts(0, cells->cells.count, 0, 0));
  PetscCall(coarse_mesh_allocate((int32_t)cells->cells.count, mesh));
  (*mesh)->slab_thickness = thickness;
  memcpy((*mesh)->geometry->split_counts, split_counts, sizeof split_counts);
  split_report(split_counts, (*mesh)->tree_count);
  TreeFaces faces;
  PetscCall(tree_faces_init(&faces, *mesh, cells));
  faces.period_count = settings->period_count;
  faces.periods = settings->periods;
  const PetscErrorCode code = connect_trees(&faces, cells, settings);
  tree_faces_reset(&faces);
  return code;
}

PetscErrorCode coarse_mesh_from_cells(HexMesh *cells, const CaseMesh *settings, CoarseMesh **mesh) {
  *mesh = NULL;
  PetscErrorCode code = build(cells, settings ? settings : &(CaseMesh){0}, mesh);
  if (code == ERROR_INPUT && settings && settings->file)
    code = error_raise(code, "%s: %s", settings->file, error_message());
  if (!code && *mesh && settings) {
    (*mesh)->depth = settings->refine;
    code = shapes_apply(*mesh, settings->shape_count, settings->shapes);
  }
  if (!code && *mesh)
    code = pieces_find(*mesh);
  if (code)
    coarse_mesh_destroy(mesh);
  return code;
}
