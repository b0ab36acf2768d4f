/* The operators of a one-tree forest as plain PETSc matrices, whole on every rank. They share no
 * code with the solver: nodes are matched by their place, hanging nodes found by searching the
 * leaves, and the integrals taken by a textbook loop. */
#ifndef OCTAFLOW_TESTS_REFERENCE_H
#define OCTAFLOW_TESTS_REFERENCE_H

#include "fem/space.h"
#include <petscmat.h>

/* "Broken" vectors have a value for each node of each leaf, the others one for each real node. */
typedef struct {
  PetscInt leaf_nodes, hanging_faces, hanging_edges; /* counts of hanging nodes */
  Mat spread;                                        /* real to broken */
  Mat stiffness, derivative[3];                      /* broken to broken */
  Vec mass;                                          /* broken */
  int leaf_count;
  Leaf *leaves;
  Vector3 *points; /* broken */
} Reference;

Reference reference_create(const Forest *forest, bool is_periodic);
void reference_destroy(Reference *reference);

/* Adds c(carrier, carrier, f) of the paper, for one component, to a broken vector. */
void reference_add_convection(const Reference *reference, Vec carrier[3], int component, Vec sums);

#endif
