#include "simulation/capacity.h"

#include "base/ranks.h"
#include "forest/forest_adapt.h"
#include "geometry/bodies/bodies.h"
#include "geometry/distribute.h"
#include "geometry/measure.h"
#include "linear/smoothing.h"
#include "simulation/memory_limits.h"
#include "simulation/quantities.h"

/* Fitted to the peaks that tests/bench/memory-estimate measures. A node counts once for each leaf
 * that has it, and p4est lists all trees on every rank. A gap is the space between neighbouring
 * nodes. */
static const double bytes_per_rank = 45e6, bytes_per_tree = 170;
static const double catalyst_bytes_per_rank = 320e6;
static const double building_bytes_per_tree = 880; /* more, on the first rank and for a while */
static const double bytes_per_leaf = DIM == 3 ? 1850 : 1010;
static const double bytes_per_gap[] = {[SCHEME_EXPLICIT_STAR] = DIM == 3 ? 215 : 246,
                                       [SCHEME_IMEX] = DIM == 3 ? 390 : 380,
                                       [SCHEME_EXPLICIT] = DIM == 3 ? 195 : 230,
                                       [SCHEME_IMPLICIT] = DIM == 3 ? 1490 : 790};
static const double bytes_per_node = DIM == 3 ? 120 : 25;
static const double output_bytes_per_node = DIM == 3 ? 170 : 155;
static const double curved_bytes_per_node[] = {[1] = 145, [2] = 100, [4] = 70, [8] = 70};
static const double line_bytes_per_gap = 100; /* while an implicit solve finds its lines */
static const double body_bytes_per_gap = 70;
static const double adaptation_factor = 1.45; /* the old mesh and the new exist side by side */

/* A vector also holds the boundary's nodes, ghosts and padding. */
static const double entries_per_gap = 1.25;

/* A hanging node's terms of a matrix go to each node that it hangs on. */
static const double hanging_terms_factor = 2;

/* The snapshot counts the corners of a rank's gaps in 32 bits. */
static const double max_gaps_per_rank = (double)INT32_MAX / 8;

static void add_leaves(const CoarseMesh *mesh, int32_t tree, double count, MeshSize *size) {
  Vector3 origin, extent;
  if (coarse_mesh_tree_is_graded(mesh, tree))
    size->graded_leaves += count;
  else if (!coarse_mesh_tree_is_box(mesh, tree, origin, extent))
    size->curved_leaves += count;
  if (coarse_mesh_tree_stretch(mesh, tree) > smoothing_even_stretch(size->degree))
    size->stretched_leaves += count;
}

MeshSize mesh_size_multiply(MeshSize size, double growth) {
  size.leaves *= growth;
  size.curved_leaves *= growth;
  size.graded_leaves *= growth;
  size.stretched_leaves *= growth;
  return size;
}

MeshSize mesh_size_uniform(const CoarseMesh *mesh, int degree, int leaf_cells) {
  const double leaves_per_tree = pow(ldexp(1, mesh->depth) / leaf_cells, DIM);
  MeshSize size = {degree,
                   degree * leaf_cells,
                   mesh->tree_count,
                   .leaves = leaves_per_tree * mesh->tree_count,
                   .coarse_bytes = coarse_mesh_bytes(mesh),
                   .surface_bytes = bodies_bytes(mesh->bodies)};
  for (int32_t tree = 0; tree < mesh->tree_count; tree++)
    add_leaves(mesh, tree, leaves_per_tree, &size);
  return size;
}

MeshSize mesh_size_of_forest(const Forest *forest) {
  MeshSize size = {forest->degree,
                   forest->block,
                   forest->mesh->tree_count,
                   .leaves = (double)forest->global_leaf_count,
                   .coarse_bytes = coarse_mesh_bytes(forest->mesh),
                   .surface_bytes = bodies_bytes(forest->mesh->bodies)};
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++)
    add_leaves(forest->mesh, forest->leaves[leaf].tree, 1, &size);
  MPI_Allreduce(MPI_IN_PLACE, &size.curved_leaves, 1, MPI_DOUBLE, MPI_SUM, forest->comm);
  MPI_Allreduce(MPI_IN_PLACE, &size.graded_leaves, 1, MPI_DOUBLE, MPI_SUM, forest->comm);
  MPI_Allreduce(MPI_IN_PLACE, &size.stretched_leaves, 1, MPI_DOUBLE, MPI_SUM, forest->comm);
  return size;
}

MeshSize mesh_size_at_degree(MeshSize size, const CaseMesh *settings) {
  const int before = size.block / size.degree, cells = forest_leaf_cells_for(before, settings);
  size.degree = settings->degree;
  size.block = settings->degree * cells;
  return mesh_size_multiply(size, pow((double)before / cells, DIM));
}

static double count_gaps(MeshSize size) {
  return size.leaves * pow(size.block, DIM);
}

static double count_cells(MeshSize size) {
  return count_gaps(size) / pow(size.degree, DIM);
}

MeshSize mesh_size_at_budget(MeshSize size, const Case *settings) {
  if (settings->adapt.every == 0)
    return size;
  const double growth = fmin((double)settings->adapt.max_cells / count_cells(size),
                             pow(CORNERS, settings->adapt.max_refine));
  return mesh_size_multiply(size, fmax(growth, 1));
}

/* For each node: the scalars' fields and solvers, the buoyancy, and the shapes of the boundary. */
static double scalar_bytes(const Case *settings, bool has_lines) {
  double fields = 0, shared = 0;
  for (int i = 0; i < settings->scalar_count; i++) {
    const CaseScalar *scalar = &settings->scalars[i];
    const bool is_solved = settings->time.scheme == SCHEME_IMEX && scalar->diffusivity > 0;
    fields += 6 + (scalar->source != NULL) + scalar->is_bounded + is_solved * (7 + 8 * has_lines);
    shared = fmax(shared, 2 + DIM * (vector3_norm(scalar->buoyancy) > 0));
  }
  return sizeof(double) * (fields + shared);
}

/* For each node of each leaf: the fields that only some cases have, and their copies in a snapshot.
 */
static double turbulence_bytes(MeshSize size, const Case *settings, bool has_snapshot) {
  const bool has_model = settings->turbulence.model != MODEL_NONE;
  const int means =
      settings->statistics.given ? DIM + 1 + DIM * (DIM + 1) / 2 + settings->scalar_count : 0;
  const int written =
      has_snapshot ? has_model + (10 + settings->scalar_count) * settings->statistics.given : 0;
  const double points = size.degree > 1 ? pow(1 + 1.0 / size.degree, DIM) : 1;
  return has_model * (sizeof(float) * points + sizeof(double)) +
         sizeof(double) * (means + 1.5 * written + settings->bulk.given * (DIM + 2) +
                           (settings->output.surface_count > 0) *
                               (means ? 2 * (DIM + settings->scalar_count) : DIM) +
                           (settings->monitors.integral_count > 0));
}

static bool has_catalyst(const Case *settings) {
  return settings->catalyst.script_count > 0 || settings->catalyst.live;
}

/* What each rank holds, however many there are. */
static double bytes_on_every_rank(double trees, const Case *settings) {
  return bytes_per_rank + trees * bytes_per_tree + has_catalyst(settings) * catalyst_bytes_per_rank;
}

double capacity_bytes(MeshSize size, const Case *settings, int ranks) {
  const double nodes = pow(size.block + 1, DIM);
  const bool has_snapshot = settings->output.format != FORMAT_NONE || has_catalyst(settings);
  const bool has_lines = size.stretched_leaves > 0 && (settings->time.scheme == SCHEME_IMEX ||
                                                       settings->time.scheme == SCHEME_IMPLICIT);
  const double flow_bytes = has_lines * count_gaps(size) * line_bytes_per_gap +
                            size.leaves * (bytes_per_leaf + nodes * bytes_per_node) +
                            size.leaves * nodes * scalar_bytes(settings, has_lines) +
                            size.leaves * nodes * turbulence_bytes(size, settings, has_snapshot) +
                            size.curved_leaves * nodes * curved_bytes_per_node[size.degree] +
                            size.graded_leaves * nodes * sizeof(Vector3) +
                            (settings->body_count > 0) * count_gaps(size) * body_bytes_per_gap +
                            count_gaps(size) * bytes_per_gap[settings->time.scheme];
  return ranks * (bytes_on_every_rank(size.trees, settings) + size.surface_bytes) +
         size.coarse_bytes + flow_bytes * (settings->adapt.every > 0 ? adaptation_factor : 1) +
         (has_snapshot
              ? size.leaves * nodes * (output_bytes_per_node + 12.0 * settings->scalar_count)
              : 0);
}

/* `limit` continues the sentence that gives the estimate. */
static PetscErrorCode refuse(MPI_Comm comm, MeshSize size, const Case *settings,
                             const char *limit) {
  return error_raise(ERROR_INPUT, "%s: %s need about %s of memory, %s", settings->mesh.place,
                     quantity_cells(count_cells(size), size.degree).text,
                     quantity_bytes(capacity_bytes(size, settings, rank_count(comm))).text, limit);
}

/* The implicit solves keep all components in one vector. */
static double count_entries(MeshSize size, SchemeKind scheme) {
  const bool is_solved = scheme == SCHEME_IMEX || scheme == SCHEME_IMPLICIT;
  return (is_solved ? DIM : 1) * entries_per_gap * count_gaps(size);
}

/* Of the largest matrix that is assembled: the momentum's, or that of the coarsest level. */
static double count_matrix_terms(MeshSize size, SchemeKind scheme) {
  const int block = scheme == SCHEME_IMPLICIT ? size.block : 1;
  return hanging_terms_factor * size.leaves * pow(3 * block + 1, DIM);
}

PetscErrorCode capacity_check_indices(MPI_Comm comm, MeshSize size, const Case *settings) {
  const double gaps = count_gaps(size);
  const double max_index = ldexp(1, CHAR_BIT * sizeof(PetscInt) - 1);
  if (count_entries(size, settings->time.scheme) >= max_index)
    return refuse(comm, size, settings,
                  "and have more unknowns than the 32-bit indices of this PETSc can count. Coarsen "
                  "the mesh, or build against a PETSc configured --with-64-bit-indices");
  if (gaps > max_gaps_per_rank * rank_count(comm))
    return refuse(comm, size, settings,
                  "and a rank can index only 268 million nodes. Use more ranks, or coarsen the "
                  "mesh");
  if (count_matrix_terms(size, settings->time.scheme) >= max_index * rank_count(comm))
    return refuse(comm, size, settings,
                  "and a rank's part of their matrix has more terms than the 32-bit indices of "
                  "this PETSc can count. Use more ranks, or coarsen the mesh");
  return 0;
}

/* `who` begins a sentence, and `remedy` another. */
static PetscErrorCode check_rank(double limit, double needed, const char *place, const char *who,
                                 const char *remedy) {
  if (needed <= limit)
    return 0;
  return error_raise(ERROR_INPUT,
                     "%s: %s needs about %s of memory, but can have only %s. %s more memory for "
                     "each rank; --no-memory-check tries all the same",
                     place, who, quantity_bytes(needed).text, quantity_bytes(fmax(limit, 0)).text,
                     remedy);
}

PetscErrorCode capacity_check_catalyst(MPI_Comm comm, const Case *settings) {
  if (!has_catalyst(settings))
    return 0;
  return check_rank(memory_limit_per_rank(comm), bytes_on_every_rank(0, settings),
                    settings->catalyst.place, "every rank loads ParaView and", "Ask for");
}

double capacity_for_building(MPI_Comm comm) {
  MPI_Comm machine;
  MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const int waiting = memory_has_ulimit() ? 0 : rank_count(machine) - 1;
  MPI_Comm_free(&machine);
  const double share = memory_limit_per_rank(comm);
  return share + waiting * fmax(share - bytes_per_rank, 0);
}

PetscErrorCode capacity_check_trees(double limit, double trees, const Case *settings) {
  const bool is_file = settings->mesh.file != NULL;
  char who[160];
  snprintf(who, sizeof who, "one rank builds all %s cells of the coarse mesh and",
           quantity_count(trees).text);
  return check_rank(limit, bytes_on_every_rank(trees, settings) + trees * building_bytes_per_tree,
                    settings->mesh.place, who,
                    is_file ? "Mesh more coarsely and raise mesh.refine, or ask for"
                            : "Choose cell counts that a higher power of two divides, or ask for");
}

PetscErrorCode capacity_check_memory(MPI_Comm comm, MeshSize size, const Case *settings) {
  const double needed = capacity_bytes(size, settings, rank_count(comm));
  const double available = memory_limit_per_rank(comm) * rank_count(comm);
  if (needed <= available)
    return 0;
  char limit[200];
  snprintf(limit, sizeof limit,
           "but this job can have only %s. Coarsen the mesh, or run on more machines; "
           "--no-memory-check tries all the same",
           quantity_bytes(available).text);
  return refuse(comm, size, settings, limit);
}
