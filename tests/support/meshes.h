/* Small meshes, forests and flows for the solver's suites. Failures end the test. */
#ifndef OCTAFLOW_TESTS_MESHES_H
#define OCTAFLOW_TESTS_MESHES_H

#include "flow/flow.h"

typedef enum { SHAPE_BOX, SHAPE_PERIODIC_BOX, SHAPE_BENT, SHAPE_EXTRUDED, TEST_SHAPES } TestShape;

/* One tree, split in eight, and then at random. */
typedef struct {
  CoarseMesh *mesh;
  Forest *forest;
  Space *space;
} TestSpace;

TestSpace test_space_create(MPI_Comm comm, TestShape shape, int block, int rounds, unsigned seed);
void test_space_destroy(TestSpace *test);

/* In [-1, 1), and the same for the same arguments everywhere. */
double test_random(uint64_t seed, uint64_t key);

typedef struct {
  Case *settings;
  CoarseMesh *mesh;
  Flow *flow;
} TestFlow;

/* A started flow, from the text of a case file. */
TestFlow test_flow_create(MPI_Comm comm, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void test_flow_run(const TestFlow *test);
void test_flow_destroy(TestFlow *test);

#endif
