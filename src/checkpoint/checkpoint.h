/* One checkpoint file; doc/checkpoints.md describes the format. All calls are collective. */
#ifndef OCTAFLOW_CHECKPOINT_CHECKPOINT_H
#define OCTAFLOW_CHECKPOINT_CHECKPOINT_H

#include "base/file.h"
#include "checkpoint/series_list.h"
#include "flow/state.h"
#include <hdf5.h>

enum { CHECKPOINT_FORMAT = 2, CHECKPOINT_LEAF_COLUMNS = 5 };
_Static_assert(sizeof(Leaf) == CHECKPOINT_LEAF_COLUMNS * sizeof(int32_t), "a row is a Leaf");

/* The file's size, near enough. */
int64_t checkpoint_bytes(Flow *flow);

PetscErrorCode checkpoint_write(const char *path, const Case *settings, Flow *flow,
                                const SeriesList *snapshots);

/* A file that is open for reading. {0} is a closed one. */
typedef struct {
  MPI_Comm comm;
  Path path;
  hid_t file;
  int32_t format, degree, leaf_cells, mesh_depth;
  uint64_t mesh_fingerprint;
  int64_t leaf_count;
  double time;
  char *case_text;
  SeriesList snapshots;
} Checkpoint;

/* Checks the whole file and reads its small parts. Any fault is an ERROR_INPUT that names the file;
 * `format` then tells whether it is sound, but of a later release. Close it in either case. */
PetscErrorCode checkpoint_open(MPI_Comm comm, const char *path, Checkpoint *checkpoint);
void checkpoint_close(Checkpoint *checkpoint);

/* A case that names no scheme keeps a fixed one of the checkpoint's, as do its later checkpoints.
 */
PetscErrorCode checkpoint_keep_scheme(const Checkpoint *checkpoint, Case *settings);

/* Reports the settings that have changed. Another mesh, or an end before the checkpoint's time, is
 * an ERROR_INPUT. */
PetscErrorCode checkpoint_compare(const Checkpoint *checkpoint, const Case *settings,
                                  const CoarseMesh *mesh);

/* The forest as it was stored, whatever the degree of the case. */
PetscErrorCode checkpoint_read_forest(const Checkpoint *checkpoint, const CoarseMesh *mesh,
                                      const Case *settings, Forest **forest);

/* Fills the state of a new flow on that forest. A missing entry that the flow needs is an
 * ERROR_INPUT. */
PetscErrorCode checkpoint_read_state(const Checkpoint *checkpoint, const Flow *flow,
                                     const FlowState *state);

/* Does that for all of flow_state, and resumes the flow at the degree of its case. */
PetscErrorCode checkpoint_read_flow(const Checkpoint *checkpoint, const Case *settings, Flow *flow);

#endif
