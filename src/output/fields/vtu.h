/* A snapshot in VTK's XML format: a compressed piece from each rank, and a file that lists them. */
#ifndef OCTAFLOW_OUTPUT_FIELDS_VTU_H
#define OCTAFLOW_OUTPUT_FIELDS_VTU_H

#include "output/fields/snapshot.h"

enum { VTU_GRID_ARRAYS = 4 + SNAPSHOT_CELL_FIELDS };

typedef struct {
  size_t size;
  unsigned char *bytes;
} VtuArray;

/* Keeps the grid compressed for as long as the mesh stays the same. Start from {0}. */
typedef struct {
  bool has_grid;
  int64_t mesh_version;
  VtuArray grid[VTU_GRID_ARRAYS];
} VtuWriter;

/* Collective. Writes FOLDER/NAME.pvtu, and FOLDER/NAME-RANK.vtu for each rank. */
PetscErrorCode vtu_write(VtuWriter *writer, MPI_Comm comm, const Snapshot *snapshot,
                         const char *folder, const char *name);

void vtu_clear(VtuWriter *writer);

#endif
