#include "linear/lines/junctions.h"

#include "linear/algebraic.h"

/* Gives a field with the row of each junction plus one, and zeros elsewhere. */
static PetscErrorCode number_rows(Junctions *junctions, PetscInt *owned, double **numbers) {
  const Level *level = junctions->level;
  PetscCall(level_new_field(level, numbers));
  for (int32_t i = 0; i < junctions->count; i++)
    if (junctions->vertices[i] < level->size)
      (*numbers)[junctions->vertices[i]] = 1;
  level_clear_ghosts(level, *numbers);
  *owned = 0;
  for (int32_t i = 0; i < junctions->count; i++) {
    const int32_t vertex = junctions->vertices[i];
    junctions->is_owned[i] = vertex < level->size && (*numbers)[vertex] != 0;
    *owned += junctions->is_owned[i];
  }
  PetscInt row;
  PetscCallMPI(MPI_Scan(owned, &row, 1, MPIU_INT, MPI_SUM, level->halo.comm));
  row -= *owned;
  for (int32_t i = 0; i < junctions->count; i++)
    if (junctions->is_owned[i])
      (*numbers)[junctions->vertices[i]] = (double)++row;
  level_fill_ghosts(level, 1, numbers);
  return 0;
}

typedef struct {
  List rows, columns, values; /* the rows count from this rank's first */
} Terms;

static void add_term(Terms *terms, PetscInt row, PetscInt column, double value) {
  *(PetscInt *)list_push(&terms->rows) = row;
  *(PetscInt *)list_push(&terms->columns) = column;
  *(double *)list_push(&terms->values) = value;
}

/* Uses the terms up. */
static PetscErrorCode assemble(MPI_Comm comm, PetscInt rows, PetscInt columns, Terms *terms,
                               Mat *matrix) {
  PetscCall(MatCreate(comm, matrix));
  PetscCall(MatSetSizes(*matrix, rows, columns, PETSC_DETERMINE, PETSC_DETERMINE));
  PetscCall(MatSetType(*matrix, MATAIJ));
  PetscCall(MatSetPreallocationCOO(*matrix, (PetscCount)terms->rows.count, terms->rows.items,
                                   terms->columns.items));
  PetscCall(MatSetValuesCOO(*matrix, terms->values.items, INSERT_VALUES));
  list_reset(&terms->rows);
  list_reset(&terms->columns);
  list_reset(&terms->values);
  return 0;
}

/* A fixed source has no row, and counts as zero. */
static void list_sources(const Junctions *junctions, PetscInt first, const double *numbers,
                         Terms *terms) {
  for (int32_t i = 0; i < junctions->count; i++) {
    NodeSources sources;
    level_node_sources(junctions->level, network_node(junctions->level, junctions->vertices[i]),
                       &sources);
    for (int j = 0; j < sources.count; j++)
      if (numbers[sources.entries[j]] > 0)
        add_term(terms, first + i, (PetscInt)numbers[sources.entries[j]] - 1, sources.weights[j]);
  }
}

static void list_conductances(const Junctions *junctions, PetscInt first, const Graph *graph,
                              const double *ground, Terms *terms) {
  for (int32_t i = 0; i < junctions->count; i++)
    add_term(terms, first + i, first + i, ground[junctions->vertices[i]]);
  const Edge *edges = ITEMS(Edge, graph->junction_edges);
  for (size_t i = 0; i < graph->junction_edges.count; i++)
    for (int row = 0; row < 2; row++)
      for (int column = 0; column < 2; column++)
        add_term(terms, first + edges[i].ends[row], first + edges[i].ends[column],
                 row == column ? edges[i].conductance : -edges[i].conductance);
}

static PetscErrorCode create_matrix(Junctions *junctions, const Graph *graph, const double *ground,
                                    Mat *matrix) {
  MPI_Comm comm = junctions->level->halo.comm;
  const PetscInt count = junctions->count;
  PetscInt owned, first;
  double *numbers;
  Mat local;
  PetscCall(VecCreateMPIWithArray(comm, 1, count, PETSC_DECIDE, junctions->values + 1,
                                  &junctions->local));
  PetscCall(VecGetOwnershipRange(junctions->local, &first, NULL));
  PetscCall(number_rows(junctions, &owned, &numbers));
  Terms terms = {LIST_OF(PetscInt), LIST_OF(PetscInt), LIST_OF(double)};
  list_sources(junctions, first, numbers, &terms);
  free(numbers);
  PetscCall(assemble(comm, count, owned, &terms, &junctions->spread));
  list_conductances(junctions, first, graph, ground, &terms);
  PetscCall(assemble(comm, count, count, &terms, &local));
  PetscCall(MatPtAP(local, junctions->spread, MAT_INITIAL_MATRIX, PETSC_DEFAULT, matrix));
  PetscCall(MatProductClear(*matrix));
  return MatDestroy(&local);
}

PetscErrorCode junctions_create(const Level *level, const Graph *graph, const double *ground,
                                const char *prefix, Junctions *junctions) {
  const int32_t count = (int32_t)graph->junctions.count;
  *junctions = (Junctions){.level = level, .count = count};
  PetscCall(PetscCalloc3(count, &junctions->vertices, count, &junctions->is_owned, count + 1,
                         &junctions->values));
  PetscCall(PetscArraycpy(junctions->vertices, ITEMS(int32_t, graph->junctions), count));
  int exists[2] = {count > 0, false}; /* any junction, and one that hangs */
  for (int32_t i = 0; i < count; i++)
    exists[1] |= junctions->vertices[i] >= level->size;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, exists, 2, MPI_INT, MPI_LOR, level->halo.comm));
  if (!exists[0])
    return 0;
  Mat matrix;
  PetscCall(create_matrix(junctions, graph, ground, &matrix));
  PetscCall(MatCreateVecs(matrix, &junctions->x, &junctions->b));
  PetscCall(PCCreate(level->halo.comm, &junctions->solver));
  PetscCall(PCSetOptionsPrefix(junctions->solver, prefix));
  PetscCall(algebraic_choose(junctions->solver, matrix,
                             exists[1] ? MATRIX_HANGING_NETWORK : MATRIX_NETWORK));
  PetscCall(PCSetFromOptions(junctions->solver));
  PetscCall(PCSetUp(junctions->solver));
  return MatDestroy(&matrix);
}

void junctions_destroy(Junctions *junctions) {
  (void)PCDestroy(&junctions->solver);
  (void)MatDestroy(&junctions->spread);
  (void)VecDestroy(&junctions->local);
  (void)VecDestroy(&junctions->b);
  (void)VecDestroy(&junctions->x);
  (void)PetscFree3(junctions->vertices, junctions->is_owned, junctions->values);
}

double *junctions_load(const Junctions *junctions, const double *b) {
  double *values = junctions->values + 1;
  for (int32_t i = 0; i < junctions->count; i++)
    values[i] = junctions->is_owned[i] ? b[junctions->vertices[i]] : 0;
  return values;
}

PetscErrorCode junctions_solve(const Junctions *junctions, double factor, double *x) {
  if (!junctions->solver)
    return 0;
  PetscCall(MatMultTranspose(junctions->spread, junctions->local, junctions->b));
  PetscCall(PCApply(junctions->solver, junctions->b, junctions->x));
  PetscCall(MatMult(junctions->spread, junctions->x, junctions->local));
  for (int32_t i = 0; i < junctions->count; i++)
    if (junctions->vertices[i] < junctions->level->size)
      x[junctions->vertices[i]] += factor * junctions->values[i + 1];
  return 0;
}
