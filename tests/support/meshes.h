/* Small meshes, forests and flows for the solver's suites. Failures end the test. */
#ifndef OCTAFLOW_TESTS_MESHES_H
#define OCTAFLOW_TESTS_MESHES_H

#include "flow/flow.h"

typedef enum {
  SHAPE_BOX,
  SHAPE_PERIODIC_BOX,
  SHAPE_GRADED,
  SHAPE_BENT,
  SHAPE_EXTRUDED,
  TEST_SHAPES
} TestShape;

/* One tree, split in eight, and then at random. */
typedef struct {
  CoarseMesh *mesh;
  Forest *forest;
  Space *space;
} TestSpace;

TestSpace test_space_create(MPI_Comm comm, TestShape shape, int block, int rounds, unsigned seed);
void test_space_destroy(TestSpace *test);

/* Planes that cut the length into cells of random widths, within a factor of five. */
void test_planes(int cells, double length, uint64_t seed, double *planes);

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

/* The largest difference of a node's velocity from the case's exact one, in one component. */
double test_flow_nodal_error(const TestFlow *test, int component);

/* The flux out through a boundary. */
double test_flow_flux(const TestFlow *test, const char *name);

/* Entries of `time` for each scheme. */
enum { TEST_SCHEME_COUNT = 5 };
extern const char *const TEST_SCHEMES[TEST_SCHEME_COUNT];

/* The entries of `mesh`, but for `refine`, for the shipped pipe and annulus with their shapes. */
const char *test_pipe_mesh(void);
const char *test_annulus_mesh(void);

#endif
