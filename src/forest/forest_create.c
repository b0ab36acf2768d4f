#include "forest/forest_create.h"

#include "forest/forest_adapt.h"
#include "forest/forest_bodies.h"
#include "forest/forest_p4est.h"

/* Large blocks are faster, but refinement and the partition need enough leaves to work with. */
enum { FEWEST_LEAVES = 24, LARGEST_BLOCK_IF_REFINED = 8 /* intervals */ };

PetscErrorCode forest_choose_block(const CoarseMesh *mesh, const Case *settings, int *block) {
  const int degree = settings->mesh.degree;
  const int largest = 1 << PetscMin(mesh->depth, SC_LOG2_32(MAX_BLOCK / degree));
  *block = settings->mesh.block;
  if (*block > largest)
    return error_raise(ERROR_INPUT,
                       "%s: a block of %d cells does not divide this mesh; the largest that does "
                       "is %d. Lower mesh.block or raise mesh.refine",
                       settings->mesh.place, *block, largest);
  /* At degree 1 the damping acts on pairs of cells. */
  const int smallest = degree == 1 && settings->time.damping > 0 ? 2 : 1;
  if ((*block > 0 ? *block : largest) < smallest)
    return error_raise(ERROR_INPUT,
                       "%s: time.damping at degree 1 needs blocks of at least 2 cells. Raise "
                       "mesh.block or mesh.refine, or use mesh.degree: 2",
                       settings->mesh.place);
  if (*block > 0)
    return 0;
  const bool refined = settings->mesh.region_count > 0 || settings->adapt.every > 0 ||
                       case_bodies_refine(settings) > 0;
  const double cells = ldexp(mesh->tree_count, DIM * mesh->depth);
  *block = refined ? PetscMin(largest, LARGEST_BLOCK_IF_REFINED / degree) : largest;
  while (*block > smallest && cells / pow(*block, DIM) < FEWEST_LEAVES)
    *block /= 2;
  return 0;
}

static PetscErrorCode region_holds_leaf(const Forest *forest, const CaseRegion *region,
                                        int boundary, const Leaf *leaf, bool *holds) {
  *holds = false;
  if (!region->where) {
    for (int face = 0; face < SIDES; face++)
      *holds |= forest_leaf_boundary(forest, leaf, face) == boundary;
    return 0;
  }
  Vector3 centres[IN_BLOCK(MAX_BLOCK)];
  double inside[IN_BLOCK(MAX_BLOCK)];
  const int count = IN_BLOCK(forest_leaf_cells(forest));
  forest_cell_centres(forest, leaf, centres);
  PetscCall(expression_evaluate(region->where, 0, (size_t)count, centres, inside));
  for (int cell = 0; cell < count && !*holds; cell++)
    *holds = inside[cell] != 0;
  return 0;
}

PetscErrorCode forest_regions_split(const Forest *forest, const CaseMesh *settings,
                                    const Leaf *leaf, bool *splits) {
  *splits = false;
  for (int i = 0; i < settings->region_count && !*splits; i++) {
    const CaseRegion *region = &settings->regions[i];
    int boundary = NO_BOUNDARY;
    if (region->boundary)
      PetscCall(
          coarse_mesh_find_boundary(forest->mesh, region->boundary, region->place, &boundary));
    if (leaf->level < forest->base_level + region->refine)
      PetscCall(region_holds_leaf(forest, region, boundary, leaf, splits));
  }
  *splits = *splits ? !forest_bodies_bury(forest, leaf) : forest_bodies_split(forest, leaf);
  return 0;
}

static PetscErrorCode mark_regions(const Forest *forest, const CaseMesh *settings, int8_t *marks,
                                   int64_t *marked) {
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++) {
    bool splits;
    PetscCall(forest_regions_split(forest, settings, &forest->leaves[leaf], &splits));
    marks[leaf] = (int8_t)splits;
    *marked += splits;
  }
  return 0;
}

/* Regions are found by refining, so their size is not known before memory is taken. */
static PetscErrorCode check_growth(const Forest *forest, const CaseMesh *settings, int64_t marked) {
  const double cells = (double)(forest->global_leaf_count + (CORNERS - 1) * marked) *
                       pow(forest_leaf_cells(forest), DIM);
  const double nodes = cells * pow((forest->block + 1.0) / forest_leaf_cells(forest), DIM);
  if (nodes / forest->p4est->mpisize < 1e8)
    return 0;
  return error_raise(ERROR_INPUT,
                     "%s: the %s make more than %.3g cells, too many for %d ranks. Refine "
                     "less or use more ranks",
                     settings->place, forest->mesh->bodies ? "regions and bodies" : "regions",
                     cells, forest->p4est->mpisize);
}

static PetscErrorCode refine_regions(Forest *forest, const CaseMesh *settings) {
  PetscErrorCode code = 0;
  for (int64_t marked = settings->region_count + (forest->mesh->bodies != NULL);
       marked > 0 && !code;) {
    int8_t *marks;
    PetscCall(PetscMalloc1(forest->leaf_count, &marks));
    marked = 0;
    code = error_agree(forest->comm, mark_regions(forest, settings, marks, &marked));
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &marked, 1, MPI_INT64_T, MPI_SUM, forest->comm));
    if (!code)
      code = check_growth(forest, settings, marked);
    if (!code && marked > 0)
      code = forest_refine(forest, marks);
    PetscCall(PetscFree(marks));
  }
  return code;
}

static PetscErrorCode check_levels(const Case *settings, int base_level) {
  int deepest = settings->adapt.every > 0 ? settings->adapt.max_refine : 0;
  deepest = PetscMax(deepest, case_bodies_refine(settings));
  for (int i = 0; i < settings->mesh.region_count; i++)
    deepest = PetscMax(deepest, settings->mesh.regions[i].refine);
  if (base_level + deepest > MAX_LEAF_LEVEL)
    return error_raise(ERROR_INPUT, "%s: the mesh would need %d levels of leaves; the limit is %d",
                       settings->mesh.place, base_level + deepest, MAX_LEAF_LEVEL);
  return 0;
}

PetscErrorCode forest_create(MPI_Comm comm, const CoarseMesh *mesh, const Case *settings,
                             Forest **forest) {
  *forest = NULL;
  int block;
  PetscCall(forest_choose_block(mesh, settings, &block));
  const int level = mesh->depth - SC_LOG2_32(block);
  PetscCall(check_levels(settings, level));
  PetscCall(
      forest_allocate(comm, mesh, settings->mesh.degree, block, settings->adapt.every > 0, forest));
  (*forest)->p4est = p4est_new_ext(comm, (*forest)->connectivity, 0, level, 1, 0, NULL, NULL);
  PetscCall(forest_settle(*forest));
  const PetscErrorCode code = refine_regions(*forest, &settings->mesh);
  if (code)
    forest_destroy(forest);
  return code;
}
