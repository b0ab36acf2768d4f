/* The fingerprints of the immersed bodies' shapes, which a restart must keep. */
#ifndef OCTAFLOW_CHECKPOINT_BODY_PRINTS_H
#define OCTAFLOW_CHECKPOINT_BODY_PRINTS_H

#include "base/hdf_writer.h"
#include "geometry/coarse_mesh.h"

/* Writes nothing without bodies. */
void body_prints_write(HdfWriter *file, const CoarseMesh *mesh);

/* Not collective. Other bodies than those of the checkpoint at `path` are an ERROR_INPUT. */
PetscErrorCode body_prints_compare(hid_t file, const char *path, const Case *settings,
                                   const CoarseMesh *mesh);

#endif
