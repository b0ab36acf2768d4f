#include "geometry/coarse_mesh_create.h"

#include "base/ranks.h"
#include "formats/mesh_file.h"
#include "geometry/box.h"
#include "geometry/cells/from_cells.h"
#include "geometry/cells/split.h"
#include "geometry/distribute.h"
#include "geometry/pieces.h"

static PetscErrorCode create_from_file(const CaseMesh *settings, TreeCheck check,
                                       const void *context, CoarseMesh **mesh) {
  HexMesh cells;
  hex_mesh_init(&cells);
  PetscErrorCode code = mesh_file_read(settings->file, &cells);
  if (!code && check)
    code = check(context, (double)split_count_results(&cells));
  if (!code)
    code = coarse_mesh_from_cells(&cells, settings, mesh);
  hex_mesh_reset(&cells);
  return code;
}

PetscErrorCode coarse_mesh_build(const CaseMesh *settings, TreeCheck check, const void *context,
                                 CoarseMesh **mesh) {
  *mesh = NULL;
  if (settings->file)
    return create_from_file(settings, check, context, mesh);
  if (settings->shape_count > 0)
    return error_raise(ERROR_INPUT, "%s: shapes need a mesh from a file; a box has only flat sides",
                       settings->shapes[0].place);
  /* Beyond the limit, the box has the better message. */
  if (check && box_count_trees(settings) <= MAX_TREES)
    PetscCall(check(context, box_count_trees(settings)));
  PetscCall(box_create(settings, mesh));
  (*mesh)->depth += settings->refine;
  return pieces_find(*mesh);
}

PetscErrorCode coarse_mesh_create(MPI_Comm comm, const CaseMesh *settings, CoarseMesh **mesh) {
  *mesh = NULL;
  PetscCall(ON_FIRST_RANK(comm, coarse_mesh_build(settings, NULL, NULL, mesh)));
  return coarse_mesh_distribute(comm, mesh);
}
