#include "linear/algebraic.h"

#include "forest/dimension.h"
#include "linear/algebraic_cycle.h"
#include "linear/factorisation.h"

/* Above this many rows, factoring the matrix costs more than multigrid. A network is
 * made of lines and planes, whose factors stay sparse, as do all in 2D. Hanging nodes tie its lines
 * together in a way that algebraic multigrid takes five times the iterations for. */
static const PetscInt LARGEST_DIRECT_SOLVE[] = {[MATRIX_EVEN_CELLS] = 2500,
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
 * must not count as strong. */
static const char *coarsening_of_cells(MatrixKind kind) {
  if (!PetscDefined(HAVE_HYPRE))
    return kind == MATRIX_EVEN_CELLS ? "-pc_type gamg" : GAMG_ALONG_STRONG_COUPLINGS;
#define SPARSE_LEVELS                                                                              \
  "-pc_type hypre -pc_hypre_boomeramg_coarsen_type HMIS -pc_hypre_boomeramg_interp_type ext+i "    \
  "-pc_hypre_boomeramg_P_max 4 -pc_hypre_boomeramg_strong_threshold "
  return kind == MATRIX_EVEN_CELLS ? SPARSE_LEVELS "0.3" : SPARSE_LEVELS "0.6";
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
  PetscInt rows;
  PetscCall(MatGetSize(matrix, &rows, NULL));
  PetscCall(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
  PetscCall(PCSetOperators(pc, matrix, matrix));
  if (rows <= algebraic_most_factored_rows(kind))
    return factorisation_set(pc,
                             DIM == 2 || kind == MATRIX_NETWORK || kind == MATRIX_HANGING_NETWORK);
  if (kind == MATRIX_EVEN_CELLS || kind == MATRIX_THIN_CELLS)
    return cycle_on_cells(pc, matrix, kind);
  return set_defaults(pc, PetscDefined(HAVE_HYPRE)
                              ? "-pc_type hypre -pc_hypre_boomeramg_max_row_sum 1"
                              : GAMG_ALONG_STRONG_COUPLINGS);
}
