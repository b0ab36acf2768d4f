/* The space of a mapped grid, whole on every rank. It shares no code with the solver: its nodes are
 * the published Gauss-Lobatto points, matched by their place in the grid's unit cube, and a node
 * takes the polynomial of the coarsest leaf that holds it. */
#ifndef OCTAFLOW_TESTS_TEXTBOOK_H
#define OCTAFLOW_TESTS_TEXTBOOK_H

#include "support/grid_spaces.h"
#include <petscmat.h>

/* "Broken" arrays have a value for each node of each leaf. */
typedef struct {
  int degree, block, leaf_count, leaf_nodes, size;
  bool has_turned_trees;
  Mat spread; /* from the real nodes to the broken ones */
  Vector3 *points;
} Textbook;

Textbook textbook_create(const Forest *forest, const MappedGrid *grid);
void textbook_destroy(Textbook *textbook);

/* On [-1, 1]. */
const double *textbook_nodes(int degree);

/* Coefficients of the terms in a weak form, integrated at the nodes. */
typedef struct {
  double mass;
  double stiffness;
  double penalty; /* of (P d_j u, P d_j f), on boxes */
  double gradient[3];
  double divergence; /* of (carrier, grad f) */
  double advection;  /* of (carrier . grad u, f) */
  double flux;       /* of -(carrier u, grad f) */
  double damping;
} WeakForm;

/* Broken to broken. Pairs of cells of degree 1 count as one element of degree 2. */
void textbook_apply(const Textbook *textbook, WeakForm form, const double *u,
                    double *const carrier[3], double *sums);

#endif
