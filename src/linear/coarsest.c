#include "linear/coarsest.h"

#include "linear/algebraic.h"

/* Up to this stretch, algebraic multigrid may coarsen as on even cells, which is cheaper. */
static const double THIN_FOR_ALGEBRAIC = 6.01;

/* A step's pressure is guessed by a parabola, which is stable if a solve leaves up to half. */
static const double ENOUGH_CONVERGENCE = 0.3;
enum { MOST_CYCLES = 4 };

static MatrixKind kind_of_cells(const Space *space) {
  if (space->stretch > THIN_FOR_ALGEBRAIC)
    return MATRIX_THIN_CELLS;
  return space->level_count > 1 ? MATRIX_EVEN_LEAVES : MATRIX_EVEN_CELLS;
}

/* A spring on one node of each closed part makes the matrix regular, and changes a solution by
 * constants only. */
static PetscErrorCode anchor_closed_parts(const Assembly *coarse, const bool *is_closed) {
  const Space *space = coarse->space;
  const Forest *forest = space->forest;
  double *first_rows;
  PetscCall(PetscMalloc1(space->part_count, &first_rows));
  for (int32_t part = 0; part < space->part_count; part++)
    first_rows[part] = INFINITY;
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++) {
    double *first = &first_rows[forest->mesh->part_of_tree[forest->leaves[leaf].tree]];
    NodeSources sources;
    level_node_sources(coarse->level, level_node_ref(coarse->level, leaf, 0), &sources);
    *first = fmin(*first, coarse->numbers[sources.entries[0]]);
  }
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, first_rows, space->part_count, MPI_DOUBLE, MPI_MIN, space->comm));
  PetscInt begin, end;
  PetscCall(MatGetOwnershipRange(coarse->matrix, &begin, &end));
  const double spring = ALONG_Z(cbrt(space->volume / (double)forest->global_leaf_count));
  for (int32_t part = 0; part < space->part_count; part++) {
    const PetscInt row = (PetscInt)first_rows[part];
    if (is_closed[part] && row >= begin && row < end)
      PetscCall(MatSetValue(coarse->matrix, row, row, spring, ADD_VALUES));
  }
  PetscCall(PetscFree(first_rows));
  PetscCall(MatAssemblyBegin(coarse->matrix, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(coarse->matrix, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode choose_solver(const Assembly *coarse, KSP ksp) {
  PC pc;
  PetscInt rows;
  const MatrixKind kind = kind_of_cells(coarse->space);
  PetscCall(KSPSetOptionsPrefix(ksp, "pressure_mg_coarse_"));
  PetscCall(KSPSetOperators(ksp, coarse->matrix, coarse->matrix));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(algebraic_choose(pc, coarse->matrix, kind));
  PetscCall(MatGetSize(coarse->matrix, &rows, NULL));
  if (rows <= algebraic_most_factored_rows(kind) || kind == MATRIX_EVEN_CELLS)
    return KSPSetType(ksp, KSPPREONLY);
  /* One algebraic cycle gains less than the geometric levels above it, and would hold them up. On
   * thin cells it gains too little by itself as well. */
  PetscCall(KSPSetType(ksp, KSPRICHARDSON));
  PetscCall(KSPSetNormType(ksp, KSP_NORM_NONE));
  return KSPSetTolerances(ksp, 0, 0, PETSC_DEFAULT, 2);
}

static PetscErrorCode connect_rows(Coarsest *coarsest) {
  const Assembly *assembly = &coarsest->assembly;
  const int32_t size = assembly->level->size;
  PetscInt *entries, *rows, count = 0;
  PetscLayout layout;
  PetscCall(PetscMalloc2(size, &entries, size, &rows));
  for (int32_t i = 0; i < size; i++)
    if (assembly->numbers[i] >= 0) {
      entries[count] = i;
      rows[count++] = (PetscInt)assembly->numbers[i];
    }
  PetscCall(MatGetLayouts(assembly->matrix, &layout, NULL));
  PetscCall(PetscSFCreate(assembly->space->comm, &coarsest->rows));
  PetscCall(PetscSFSetGraphLayout(coarsest->rows, layout, count, entries, PETSC_COPY_VALUES, rows));
  PetscCall(MatCreateVecs(assembly->matrix, &coarsest->x, &coarsest->b));
  return PetscFree2(entries, rows);
}

PetscErrorCode coarsest_solve(const Coarsest *coarsest, const double *shares, double *x) {
  double *b;
  const double *solution;
  PetscCall(VecZeroEntries(coarsest->b));
  PetscCall(VecGetArray(coarsest->b, &b));
  PetscCall(PetscSFReduceBegin(coarsest->rows, MPI_DOUBLE, shares, b, MPI_SUM));
  PetscCall(PetscSFReduceEnd(coarsest->rows, MPI_DOUBLE, shares, b, MPI_SUM));
  PetscCall(VecRestoreArray(coarsest->b, &b));
  PetscCall(KSPSolve(coarsest->ksp, coarsest->b, coarsest->x));
  PetscCall(PetscArrayzero(x, coarsest->assembly.level->size));
  PetscCall(VecGetArrayRead(coarsest->x, &solution));
  PetscCall(PetscSFBcastBegin(coarsest->rows, MPI_DOUBLE, solution, x, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(coarsest->rows, MPI_DOUBLE, solution, x, MPI_REPLACE));
  return VecRestoreArrayRead(coarsest->x, &solution);
}

static PetscErrorCode apply_shell(PC shell, Vec b, Vec x) {
  Coarsest *coarsest;
  const double *source;
  double *solution;
  PetscCall(PCShellGetContext(shell, &coarsest));
  PetscCall(VecGetArrayRead(b, &source));
  PetscCall(VecGetArray(x, &solution));
  PetscCall(coarsest_solve(coarsest, source, solution));
  level_clear_ghosts(coarsest->assembly.level, solution);
  PetscCall(VecRestoreArrayRead(b, &source));
  return VecRestoreArray(x, &solution);
}

static PetscErrorCode count_cycles(const Coarsest *coarsest) {
  PetscBool iterates;
  PC pc;
  double convergence;
  PetscCall(PetscObjectTypeCompare((PetscObject)coarsest->ksp, KSPRICHARDSON, &iterates));
  if (!iterates)
    return 0;
  PetscCall(KSPGetPC(coarsest->ksp, &pc));
  PetscCall(algebraic_measure_convergence(pc, coarsest->b, coarsest->x, &convergence));
  int cycles = 1;
  while (cycles < MOST_CYCLES && pow(convergence, cycles) > ENOUGH_CONVERGENCE)
    cycles++;
  PetscCallMPI(MPI_Bcast(&cycles, 1, MPI_INT, 0, coarsest->assembly.space->comm));
  return KSPSetTolerances(coarsest->ksp, 0, 0, PETSC_DEFAULT, cycles);
}

PetscErrorCode coarsest_set_up(Coarsest *coarsest, bool is_lean) {
  if (coarsest->is_set_up)
    return 0;
  coarsest->is_set_up = true;
  if (is_lean)
    PetscCall(count_cycles(coarsest));
  PetscCall(KSPSetFromOptions(coarsest->ksp));
  PetscCall(KSPSetUp(coarsest->ksp));
  return KSPSetUpOnBlocks(coarsest->ksp);
}

static PetscErrorCode set_shell_up(PC shell) {
  Coarsest *coarsest;
  PetscCall(PCShellGetContext(shell, &coarsest));
  return coarsest_set_up(coarsest, false);
}

static PetscErrorCode view_shell(PC shell, PetscViewer viewer) {
  Coarsest *coarsest;
  PetscCall(PCShellGetContext(shell, &coarsest));
  return KSPView(coarsest->ksp, viewer);
}

/* The options for the coarsest level pass this KSP by, and reach the one within. */
static PetscErrorCode set_shell(KSP outer, Coarsest *coarsest) {
  const Level *level = coarsest->assembly.level;
  PC pc;
  Mat shape;
  PetscCall(MatCreateShell(level->halo.comm, level->size, level->size, PETSC_DETERMINE,
                           PETSC_DETERMINE, NULL, &shape));
  PetscCall(KSPSetOptionsPrefix(outer, "pressure_mg_gathering_"));
  PetscCall(KSPSetOperators(outer, shape, shape));
  PetscCall(KSPSetType(outer, KSPPREONLY));
  PetscCall(KSPGetPC(outer, &pc));
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetName(pc, "gathered on fewer ranks"));
  PetscCall(PCShellSetContext(pc, coarsest));
  PetscCall(PCShellSetSetUp(pc, set_shell_up));
  PetscCall(PCShellSetApply(pc, apply_shell));
  PetscCall(PCShellSetView(pc, view_shell));
  return MatDestroy(&shape);
}

PetscErrorCode coarsest_create(PC multigrid, const Space *space, const double *is_free,
                               const bool *is_closed, Coarsest *coarsest) {
  const int depth = space->level_count - 1;
  Assembly *assembly = &coarsest->assembly;
  KSP outer;
  PetscCall(PCMGGetCoarseSolve(multigrid, &outer));
  if (depth == 0)
    PetscCall(assembly_create(space, depth, is_free, assembly));
  else
    PetscCall(assembly_create_gathered(
        space, depth, is_free, algebraic_most_factored_rows(kind_of_cells(space)), assembly));
  PetscCall(assembly_set_stiffness(assembly));
  PetscCall(anchor_closed_parts(assembly, is_closed));
  if (depth == 0)
    return choose_solver(assembly, outer);
  PetscCall(connect_rows(coarsest));
  PetscCall(KSPCreate(space->comm, &coarsest->ksp));
  PetscCall(choose_solver(assembly, coarsest->ksp));
  return set_shell(outer, coarsest);
}

void coarsest_destroy(Coarsest *coarsest) {
  (void)KSPDestroy(&coarsest->ksp);
  (void)PetscSFDestroy(&coarsest->rows);
  (void)VecDestroy(&coarsest->b);
  (void)VecDestroy(&coarsest->x);
  assembly_destroy(&coarsest->assembly);
}
