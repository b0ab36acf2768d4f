#include "linear/algebraic.h"

#include "forest/dimension.h"
#include "linear/algebraic_cycle.h"
#include "linear/factorisation.h"

/* Above this many rows, factoring the matrix costs more than multigrid. A network is
 * made of lines and planes, whose factors stay sparse, as do all in 2D. Hanging nodes tie its lines
 * together in a way that algebraic multigrid takes five times the iterations for. */
static const PetscInt LARGEST_DIRECT_SOLVE[] = {[MATRIX_EVEN_CELLS] = 2500,
                                                [MATRIX_EVEN_LEAVES] = 2500,
                                                [MATRIX_THIN_CELLS] = 2500,
                                                [MATRIX_NETWORK] = 20000,
                                                [MATRIX_HANGING_NETWORK] = 300000};

PetscInt algebraic_most_factored_rows(MatrixKind kind) {
  return LARGEST_DIRECT_SOLVE[DIM == 2 && kind != MATRIX_HANGING_NETWORK ? MATRIX_NETWORK : kind];
}

/* PETSc sets hypre up by options alone. These have a table of their own, so the user's still win.
 */
static PetscErrorCode set_defaults(PC pc, const char *defaults) {
  PetscOptions options;
  const char *prefix;
  PetscCall(PCGetOptionsPrefix(pc, &prefix));
  PetscCall(PetscOptionsCreate(&options));
  PetscCall(PetscOptionsPrefixPush(options, prefix));
  PetscCall(PetscOptionsInsertString(options, defaults));
  PetscCall(PetscOptionsPrefixPop(options));
  PetscCall(PetscObjectSetOptions((PetscObject)pc, options));
  PetscCall(PCSetFromOptions(pc));
  PetscCall(PetscObjectSetOptions((PetscObject)pc, NULL));
  return PetscOptionsDestroy(&options);
}

static const char GAMG_ALONG_STRONG_COUPLINGS[] = "-pc_type gamg -pc_gamg_threshold 0.08";

/* Thin trilinear cells couple their diagonals by a quarter or a half of their short edges, which
 * must not count as strong. With four sources for a row, a cycle gains ever less on large matrices;
 * with twelve it gains the same on all, and has fewer levels. */
static const char *coarsening_of_cells(MatrixKind kind) {
  if (!PetscDefined(HAVE_HYPRE))
    return kind == MATRIX_THIN_CELLS ? GAMG_ALONG_STRONG_COUPLINGS : "-pc_type gamg";
#define HYPRE(coarsening, sources, threshold)                                                      \
  "-pc_type hypre -pc_hypre_boomeramg_interp_type ext+i "                                          \
  "-pc_hypre_boomeramg_coarsen_type " #coarsening " -pc_hypre_boomeramg_P_max " #sources           \
  " -pc_hypre_boomeramg_strong_threshold " #threshold
  if (kind == MATRIX_EVEN_LEAVES)
    return HYPRE(PMIS, 12, 0.3);
  return kind == MATRIX_EVEN_CELLS ? HYPRE(HMIS, 4, 0.3) : HYPRE(HMIS, 4, 0.6);
}

static PetscErrorCode cycle_on_cells(PC pc, Mat matrix, MatrixKind kind) {
  PC coarsener;
  const char *prefix;
  PetscCall(PCGetOptionsPrefix(pc, &prefix));
  PetscCall(PCCreate(PetscObjectComm((PetscObject)pc), &coarsener));
  PetscCall(PCSetOptionsPrefix(coarsener, prefix));
  PetscCall(PCAppendOptionsPrefix(coarsener, "coarsener_"));
  PetscCall(PCSetOperators(coarsener, matrix, matrix));
  PetscCall(set_defaults(coarsener, coarsening_of_cells(kind)));
  PetscCall(PCSetFromOptions(coarsener));
  return algebraic_cycle_set(pc, coarsener);
}

PetscErrorCode algebraic_choose(PC pc, Mat matrix, MatrixKind kind) {
  const bool is_network = kind == MATRIX_NETWORK || kind == MATRIX_HANGING_NETWORK;
  PetscInt rows;
  PetscCall(MatGetSize(matrix, &rows, NULL));
  PetscCall(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
  PetscCall(PCSetOperators(pc, matrix, matrix));
  if (rows <= algebraic_most_factored_rows(kind))
    return factorisation_set(pc, DIM == 2 || is_network);
  if (!is_network)
    return cycle_on_cells(pc, matrix, kind);
  return set_defaults(pc, PetscDefined(HAVE_HYPRE)
                              ? "-pc_type hypre -pc_hypre_boomeramg_max_row_sum 1"
                              : GAMG_ALONG_STRONG_COUPLINGS);
}

/* Conjugate gradients find the spectrum of the preconditioned matrix, which ends at one. */
PetscErrorCode algebraic_measure_convergence(PC pc, Vec b, Vec x, double *convergence) {
  enum { ITERATIONS = 8 };
  KSP ksp;
  Mat matrix;
  PetscInt first, end;
  PetscReal largest, smallest;
  double *values;
  PetscCall(PCGetOperators(pc, &matrix, NULL));
  PetscCall(VecGetOwnershipRange(x, &first, &end));
  PetscCall(VecGetArray(x, &values));
  for (PetscInt row = first; row < end; row++)
    values[row - first] = sin((double)row * row);
  PetscCall(VecRestoreArray(x, &values));
  PetscCall(MatMult(matrix, x, b));
  PetscCall(KSPCreate(PetscObjectComm((PetscObject)pc), &ksp));
  PetscCall(KSPSetPC(ksp, pc));
  PetscCall(KSPSetType(ksp, KSPCG));
  PetscCall(KSPSetTolerances(ksp, 1e-12, 0, PETSC_DEFAULT, ITERATIONS));
  PetscCall(KSPSetComputeSingularValues(ksp, PETSC_TRUE));
  PetscCall(KSPSolve(ksp, b, x));
  PetscCall(KSPComputeExtremeSingularValues(ksp, &largest, &smallest));
  *convergence = 1 - smallest;
  return KSPDestroy(&ksp);
}
