#include "simulation/problem.h"

#include "base/log.h"
#include "base/ranks.h"
#include "case/case_file.h"
#include "forest/forest_adapt.h"
#include "forest/forest_create.h"
#include "geometry/bodies/bodies.h"
#include "geometry/coarse_mesh_create.h"
#include "geometry/distribute.h"
#include "geometry/merge_boxes.h"
#include "geometry/merge_patches.h"
#include "geometry/periods.h"
#include "simulation/capacity.h"

static PetscErrorCode check_capacity(const Problem *problem, MeshSize size) {
  PetscCall(capacity_check_indices(problem->comm, size, problem->settings));
  if (problem->skips_memory_check)
    return 0;
  return capacity_check_memory(problem->comm, size, problem->settings);
}

typedef struct {
  const Case *settings;
  double limit; /* of memory */
} Building;

static PetscErrorCode check_trees(const void *context, double trees) {
  const Building *building = context;
  return capacity_check_trees(building->limit, trees, building->settings);
}

PetscErrorCode problem_check_catalyst(const Problem *problem) {
  return problem->skips_memory_check ? 0
                                     : capacity_check_catalyst(problem->comm, problem->settings);
}

/* An index that overflows would end the run at the change of scheme. */
static PetscErrorCode limit_choice_of_scheme(const Problem *problem, MeshSize size) {
  Case with_imex = *problem->settings;
  with_imex.time.scheme = SCHEME_IMEX;
  if (!with_imex.time.chooses_scheme || !capacity_check_indices(problem->comm, size, &with_imex))
    return 0;
  log_warning("the run keeps to explicit-star. With imex, %s", error_message());
  return case_set_scheme(problem->settings, "explicit-star");
}

static bool fits_with_imex(const Problem *problem, MeshSize size) {
  Case with_imex = *problem->settings;
  with_imex.time.scheme = SCHEME_IMEX;
  if (capacity_check_indices(problem->comm, mesh_size_at_budget(size, &with_imex), &with_imex))
    return false;
  return problem->skips_memory_check || capacity_check_memory(problem->comm, size, &with_imex) == 0;
}

static PetscErrorCode build_forest(const Problem *problem, const Checkpoint *checkpoint,
                                   Forest **forest) {
  const Case *settings = problem->settings;
  if (checkpoint->file) {
    PetscCall(checkpoint_keep_scheme(checkpoint, problem->settings));
    PetscCall(checkpoint_compare(checkpoint, settings, problem->mesh));
    PetscCall(checkpoint_read_forest(checkpoint, problem->mesh, problem->settings, forest));
  } else {
    int block;
    PetscCall(forest_choose_block(problem->mesh, settings, &block));
    PetscCall(
        check_capacity(problem, mesh_size_uniform(problem->mesh, settings->mesh.degree, block)));
    PetscCall(forest_create(problem->comm, problem->mesh, settings, forest));
  }
  const MeshSize first = mesh_size_of_forest(*forest),
                 size = mesh_size_at_degree(first, &settings->mesh);
  if (first.degree > size.degree)
    PetscCall(check_capacity(problem, first));
  PetscCall(check_capacity(problem, size));
  PetscCall(limit_choice_of_scheme(problem, size));
  if (check_capacity(problem, mesh_size_at_budget(size, settings)))
    log_warning("the run may outgrow its limits; lower adapt.max_cells. %s", error_message());
  else if (settings->time.chooses_scheme && !fits_with_imex(problem, size))
    log_warning("the run outgrows its limits if it chooses imex; `time.scheme: explicit-star` "
                "prevents that. With imex, %s",
                error_message());
  return 0;
}

/* The depth up to which a file's cells are merged into larger trees. Local refinement acts on whole
 * leaves, so with it they grow only if the case asks for that. */
static int wanted_depth(const Case *settings, const Checkpoint *checkpoint) {
  const CaseMesh *mesh = &settings->mesh;
  if (checkpoint->file)
    return PetscClipInterval(checkpoint->mesh_depth, 0, __builtin_ctz(MAX_BLOCK));
  if (mesh->block > 0)
    return __builtin_ctz((unsigned)mesh->block);
  const bool is_refined =
      mesh->region_count > 0 || settings->adapt.every > 0 || case_bodies_refine(settings) > 0;
  return is_refined ? 0 : __builtin_ctz((unsigned)(MAX_BLOCK / mesh->degree));
}

/* Unless their size is given, curved blocks grow only as far as that pays: boxes in a cube with
 * curved cells lose their fast kernels. */
static PetscErrorCode merge_cells(const Case *settings, const Checkpoint *checkpoint,
                                  CoarseMesh **mesh) {
  enum { USEFUL_BLOCK = 8 /* intervals */, FEWEST_TREES = 64 };
  const int depth = wanted_depth(settings, checkpoint), before = (*mesh)->depth;
  PetscCall(merge_boxes(mesh, depth));
  if ((*mesh)->depth > before)
    return 0;
  if (checkpoint->file || settings->mesh.block > 0)
    return merge_patches(*mesh, depth, 1);
  const int useful = __builtin_ctz((unsigned)(USEFUL_BLOCK / settings->mesh.degree));
  return merge_patches(*mesh, PetscMin(depth, useful), FEWEST_TREES);
}

/* At degree 1 the damping needs pairs of cells. A case that did not ask for it must still run. */
static void drop_impossible_damping(const Problem *problem, const Checkpoint *checkpoint) {
  CaseTime *time = &problem->settings->time;
  const CaseMesh *mesh = &problem->settings->mesh;
  const bool has_pairs = checkpoint->file ? forest_leaf_cells_for(checkpoint->leaf_cells, mesh) > 1
                                          : problem->mesh->depth > 0 && mesh->block != 1;
  if (mesh->degree > 1 || has_pairs || !time->damping_is_auto || time->damping == 0)
    return;
  time->damping = 0;
  log_warning(
      "%s: blocks of one cell cannot be damped at degree 1, so zigzags may run upstream "
      "from obstacles. Use mesh.refine or mesh.degree: 2, or accept that with time.damping: 0",
      mesh->place);
}

static PetscErrorCode build_mesh(Problem *problem, const Checkpoint *checkpoint, double limit) {
  PetscCall(coarse_mesh_build(&problem->settings->mesh,
                              problem->skips_memory_check ? NULL : check_trees,
                              &(Building){problem->settings, limit}, &problem->mesh));
  if (problem->settings->mesh.file)
    PetscCall(merge_cells(problem->settings, checkpoint, &problem->mesh));
  return 0;
}

PetscErrorCode problem_build(Problem *problem, const Checkpoint *checkpoint) {
  Forest *forest = NULL;
  const double limit = capacity_for_building(problem->comm);
  PetscCall(ON_FIRST_RANK(problem->comm, build_mesh(problem, checkpoint, limit)));
  PetscCall(coarse_mesh_distribute(problem->comm, &problem->mesh));
  if (point_noise_is_used()) {
    const Periods periods = periods_find(problem->mesh);
    point_noise_set_periods(&periods);
  }
  PetscCall(bodies_create(problem->comm, problem->settings, problem->mesh, &problem->bodies));
  problem->mesh->bodies = problem->bodies;
  drop_impossible_damping(problem, checkpoint);
  const PetscErrorCode code = build_forest(problem, checkpoint, &forest);
  if (code) {
    forest_destroy(&forest);
    return code;
  }
  PetscCall(flow_create(problem->settings, forest, &problem->flow));
  return checkpoint->file ? checkpoint_read_flow(checkpoint, problem->settings, problem->flow)
                          : flow_start(problem->flow);
}

void problem_clear(Problem *problem) {
  flow_destroy(&problem->flow);
  bodies_destroy(&problem->bodies);
  coarse_mesh_destroy(&problem->mesh);
  case_destroy(&problem->settings);
}
