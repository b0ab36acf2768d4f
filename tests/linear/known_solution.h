/* Pressure solves from a zero guess, against a known rough solution. Failures end the test. */
#ifndef OCTAFLOW_TESTS_KNOWN_SOLUTION_H
#define OCTAFLOW_TESTS_KNOWN_SOLUTION_H

#include "linear/pressure_solver.h"
#include "support/meshes.h"

typedef struct {
  Case *settings;
  TestSpace test;
} MeshedSpace;

/* `mesh` is that key's value, and may use `cells` as n. */
MeshedSpace meshed_space_create(const char *mesh, int cells);
void meshed_space_destroy(MeshedSpace *meshed);

/* Zero at x = 0, where the outflow is. */
double rough(const double point[3], double time, int component);

/* Both are to be released with free. */
double *field_of(const Space *space, ExpressionFunction function);
double *solve_for(const Space *space, const double *exact, bool has_outflow, StoppingRule rule,
                  SolveReport *report);

void expect_equal(const Space *space, const double *first, const double *second);

/* To 1e-8. */
int count_iterations(const Space *space, bool has_outflow);

/* With an outflow and without. */
void expect_iterations(const char *mesh, int cells, int most);

/* The same by V-cycles, also on a box that would be diagonalised. */
void expect_cycles(const char *mesh, int cells, int most);

#endif
