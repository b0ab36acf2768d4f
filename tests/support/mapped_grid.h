/* Small structured meshes for tests, made in memory. */
#ifndef OCTAFLOW_TESTS_MAPPED_GRID_H
#define OCTAFLOW_TESTS_MAPPED_GRID_H

#include "formats/hex_mesh.h"
#include "geometry/coarse_mesh.h"

typedef struct {
  int counts[3];
  void (*map)(double point[3]); /* moves a point of the unit cube; NULL keeps the cube */
  bool second_order;
  bool periodic[3];  /* by the translation that the map gives */
  bool closed[3];    /* the two ends share their nodes, as around a ring */
  unsigned scramble; /* if not 0, seeds a shuffle of the cells and a turn or mirroring of each */
} MappedGrid;

/* Adds to an initialised mesh. The sides are named xmin ... zmax, after the unit cube's. */
void mapped_grid_add(const MappedGrid *grid, HexMesh *cells);

/* `settings` may be NULL, or give `refine` and shapes. */
PetscErrorCode mapped_grid_create(const MappedGrid *grid, const CaseMesh *settings,
                                  CoarseMesh **mesh);

#endif
