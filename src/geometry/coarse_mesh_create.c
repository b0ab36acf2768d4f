#include "geometry/coarse_mesh_create.h"

#include "formats/mesh_file.h"
#include "geometry/box.h"
#include "geometry/cells/from_cells.h"
#include "geometry/pieces.h"

static PetscErrorCode create_from_file(MPI_Comm comm, const CaseMesh *settings, CoarseMesh **mesh) {
  HexMesh cells;
  hex_mesh_init(&cells);
  PetscErrorCode code = mesh_file_read(comm, settings->file, &cells);
  if (!code)
    code = error_agree(comm, coarse_mesh_from_cells(&cells, settings, mesh));
  hex_mesh_reset(&cells);
  return code;
}

PetscErrorCode coarse_mesh_create(MPI_Comm comm, const CaseMesh *settings, CoarseMesh **mesh) {
  *mesh = NULL;
  if (settings->file)
    return create_from_file(comm, settings, mesh);
  if (settings->shape_count > 0)
    return error_raise(ERROR_INPUT, "%s: shapes need a mesh from a file; a box has only flat sides",
                       settings->shapes[0].place);
  PetscCall(box_create(settings, mesh));
  (*mesh)->depth += settings->refine;
  return pieces_find(*mesh);
}
