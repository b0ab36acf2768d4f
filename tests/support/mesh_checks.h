/* What the suites of the coarse mesh ask of any mesh. */
#ifndef OCTAFLOW_TESTS_MESH_CHECKS_H
#define OCTAFLOW_TESTS_MESH_CHECKS_H

#include "geometry/coarse_mesh.h"
#include "support/suite.h"

#define ck_refused(call, words)                                                                    \
  do {                                                                                             \
    ck_assert_int_eq((call), ERROR_INPUT);                                                         \
    ck_assert_msg(strstr(error_message(), words), "the message was: %s", error_message());         \
  } while (0)

PetscErrorCode mesh_from_bytes(const char *content, size_t size, CoarseMesh **mesh);

/* Reads the text with its first `old` replaced by `new`. */
PetscErrorCode mesh_from_text(const char *text, const char *old, const char *new,
                              CoarseMesh **mesh);

double total_volume(const CoarseMesh *mesh);

double boundary_area(const CoarseMesh *mesh, const char *name);

/* The widest gap between joined faces, apart from the shift of their centres by a period. */
double widest_gap(const CoarseMesh *mesh);

/* Collective. The nodes that p4est finds in a uniform forest of this level and degree. */
int64_t count_nodes(const CoarseMesh *mesh, int level, int degree);

#endif
