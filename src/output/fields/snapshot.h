/* This rank's part of the mesh and the flow as an unstructured grid of hexahedra, or in 2D of
 * quadrilaterals: what the field files hold, and what Catalyst is given. The geometry is built
 * again only when the mesh has changed, and the fields only when the flow has. */
#ifndef OCTAFLOW_OUTPUT_FIELDS_SNAPSHOT_H
#define OCTAFLOW_OUTPUT_FIELDS_SNAPSHOT_H

#include "flow/flow.h"

enum { SNAPSHOT_CELL_FIELDS = 2, SNAPSHOT_VTK_CELL_TYPE = DIM == 3 ? 12 : 9 };

typedef struct {
  char name[FLOW_NAME_SIZE];
  int components;
  double *values; /* point by point, the components together */
} SnapshotPointField;

typedef struct {
  const char *name;
  int32_t *values;
} SnapshotCellField;

typedef struct {
  int64_t mesh_version;            /* of the flow when this was built */
  int32_t point_count, cell_count; /* both 0 on an empty rank */
  Vector3 *points;                 /* a point that leaves share stands once */
  int corner_count;                /* of a cell; half as many on a surface */
  int32_t *cells;                  /* their corners, in VTK's order */
  SnapshotCellField cell_fields[SNAPSHOT_CELL_FIELDS];
  const Level *level; /* borrowed; valid as long as the mesh version */
  NodeRef *entries;   /* of each point */
} SnapshotGrid;

/* Start from {0}. The arrays stay where they are until grid.mesh_version changes. */
typedef struct {
  bool has_grid, has_fields;
  SnapshotGrid grid;
  int64_t step; /* of the fields */
  int point_field_count;
  SnapshotPointField point_fields[FLOW_MAX_FIELDS];
} Snapshot;

/* Collective. Brings the grid and the fields up to the flow's present step. */
PetscErrorCode snapshot_update(Snapshot *snapshot, Flow *flow);

/* A copy of a field as the files hold it, to be released with PetscFree. */
PetscErrorCode snapshot_single_precision(const Snapshot *snapshot, const SnapshotPointField *field,
                                         float **values);

/* Releases the arrays, and leaves {0}. */
void snapshot_clear(Snapshot *snapshot);

#endif
