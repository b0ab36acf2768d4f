#include "simulation/mesh_advice.h"

#include "base/log.h"
#include "base/ranks.h"
#include "geometry/measure.h"
#include "simulation/capacity.h"
#include "simulation/quantities.h"

enum { BEST_DEGREE = 4, MANY_LEAVES = 2000 };

/* Fewer intervals than this across a domain resolve few flows. */
static const double FEWEST_INTERVALS_ACROSS = DIM == 3 ? 32 : 128;

void mesh_advice_on_blocks(const Case *settings, const Space *space) {
  const Forest *forest = space->forest;
  if (forest->block >= 4 || forest->global_leaf_count <= MANY_LEAVES)
    return;
  if (settings->mesh.file && settings->mesh.block == 0 && settings->mesh.refine == 0)
    log_info(
        "            Blocks this small are slow. A file with cells %d times as long has as many "
        "nodes at mesh.degree: 4, and is faster and as a rule more accurate.",
        BEST_DEGREE / forest->degree);
  else
    log_info("            Blocks this small are slow. Box cell counts that divide by 8, or a "
             "coarser mesh file with mesh.refine: 3, allow larger ones.");
}

void mesh_advice_on_tetrahedra(const Case *settings, const Space *space) {
  const CaseMesh *mesh = &settings->mesh;
  if (mesh->degree == 2 && mesh->refine == 0 &&
      coarse_mesh_split_count(space->forest->mesh, CELL_TETRAHEDRON) > 0)
    log_warning("%s: on coarse tetrahedra, degree 2 can be over 10%% off in a force. Check the "
                "result with mesh.degree: 4",
                mesh->place);
}

/* Refinement and a higher degree follow the file's faces, so they converge to its facets. */
static void advise_on_facets(const CoarseMesh *mesh) {
  for (int boundary = 0; boundary < mesh->boundary_count; boundary++)
    if (coarse_mesh_boundary_is_faceted(mesh, boundary))
      log_info(
          "Advice      '%s' is made of flat facets, which no degree or refinement rounds. If it "
          "is a curved wall, use second-order cells (Mesh.ElementOrder = 2 in Gmsh) or "
          "mesh.shapes",
          mesh->boundary_names[boundary]);
}

/* At the best degree, with each interval halved so many times. */
static Quantity memory_after(const Case *settings, const Space *space, MeshSize size,
                             int halvings) {
  const int intervals = size.block << halvings;
  size.degree = BEST_DEGREE;
  size.block = PetscClipInterval(intervals, BEST_DEGREE, MAX_BLOCK);
  size = mesh_size_multiply(size, pow((double)intervals / size.block, DIM));
  return quantity_bytes(capacity_bytes(size, settings, rank_count(space->comm)));
}

/* Tells whether it advises to put more nodes into the cells. */
static bool advise_on_degree(const Case *settings, const Space *space, MeshSize size) {
  const double nodes = (double)space->global_node_count, enough = pow(FEWEST_INTERVALS_ACROSS, DIM);
  const int degree = settings->mesh.degree;
  const int refine =
      settings->mesh.refine - __builtin_ctz(BEST_DEGREE / degree); /* as many nodes */
  const bool is_coarse = nodes < enough && settings->adapt.every == 0;
  int halvings = PetscMax(-refine, 0);
  while (is_coarse && ldexp(size.leaves * IN_BLOCK(size.block), DIM * halvings) < enough)
    halvings++;
  const Quantity memory = memory_after(settings, space, size, halvings);
  const double growth = ldexp(1, DIM * halvings);
  if (halvings == 0)
    log_info(
        "Advice      `mesh.degree: 4` with `mesh.refine: %d` has as many nodes. It takes two to "
        "four times the steps, and on a smooth flow has a tenth of the error or less",
        refine);
  else if (is_coarse)
    log_info(
        "Advice      %s nodes resolve only simple flows. `mesh.degree: 4` with `mesh.refine: %d` "
        "has about %.0f times as many, and needs %s",
        quantity_count(nodes).text, refine + halvings, growth, memory.text);
  else
    log_info("Advice      degree %d suits a file this fine: `mesh.degree: 4` would have about %.0f "
             "times the nodes, and need %s",
             degree, growth, memory.text);
  return is_coarse;
}

void mesh_advice_on_resolution(const Case *settings, const Space *space) {
  const CaseMesh *mesh = &settings->mesh;
  if (!mesh->file)
    return;
  const bool needs_degree_1 =
      settings->time.scheme == SCHEME_EXPLICIT || settings->time.scheme == SCHEME_IMPLICIT;
  bool adds_nodes =
      mesh->degree > 1 || mesh->refine > 0 || mesh->region_count > 0 || settings->adapt.every > 0;
  if (mesh->degree < BEST_DEGREE && !needs_degree_1)
    adds_nodes |= advise_on_degree(settings, space, mesh_size_of_forest(space->forest));
  if (adds_nodes)
    advise_on_facets(space->forest->mesh);
}
