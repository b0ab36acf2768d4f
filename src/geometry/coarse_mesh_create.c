#include "geometry/coarse_mesh_create.h"

#include "formats/mesh_file.h"
#include "geometry/box.h"
#include "geometry/cells/from_cells.h"
#include "geometry/cells/split.h"
#include "geometry/pieces.h"

static double count_trees(MPI_Comm comm, const HexMesh *cells) {
  double trees = (double)split_count_results(cells);
  MPI_Bcast(&trees, 1, MPI_DOUBLE, 0, comm);
  return trees;
}

static PetscErrorCode create_from_file(MPI_Comm comm, const CaseMesh *settings, TreeCheck check,
                                       const void *context, CoarseMesh **mesh) {
  HexMesh cells;
  hex_mesh_init(&cells);
  PetscErrorCode code = mesh_file_read(comm, settings->file, &cells);
  if (!code && check)
    code = check(context, count_trees(comm, &cells));
  if (!code)
    code = hex_mesh_broadcast(comm, &cells);
  if (!code)
    code = error_agree(comm, coarse_mesh_from_cells(&cells, settings, mesh));
  hex_mesh_reset(&cells);
  return code;
}

PetscErrorCode coarse_mesh_create(MPI_Comm comm, const CaseMesh *settings, CoarseMesh **mesh) {
  return coarse_mesh_create_checked(comm, settings, NULL, NULL, mesh);
}

PetscErrorCode coarse_mesh_create_checked(MPI_Comm comm, const CaseMesh *settings, TreeCheck check,
                                          const void *context, CoarseMesh **mesh) {
  *mesh = NULL;
  if (settings->file)
    return create_from_file(comm, settings, check, context, mesh);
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
