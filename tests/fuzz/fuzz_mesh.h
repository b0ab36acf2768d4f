/* The target for both mesh readers: any bytes give a sound mesh, or a message that names the file.
 */
#ifndef OCTAFLOW_TESTS_FUZZ_MESH_H
#define OCTAFLOW_TESTS_FUZZ_MESH_H

#include "base/log.h"
#include "base/text_file.h"
#include "forest/forest_p4est.h"
#include "forest/p4est_library.h"
#include "formats/mesh_file.h"
#include "fuzz_require.h"
#include "geometry/cells/from_cells.h"
#include "geometry/measure.h"
#include <p8est_connectivity.h>

/* No input reaches the disk: every included file is this one, which includes itself if asked to. */
static PetscErrorCode load_fixed_text(const char *path, size_t limit, char **text, size_t *size) {
  (void)limit;
  PetscCall(PetscStrallocpy(
      strstr(path, "loop") ? "*Include, input=loop" : "901, 0, 0, 9\n*Nset, nset=n\n1", text));
  *size = strlen(*text);
  return 0;
}

static void check_mesh(const CoarseMesh *mesh) {
  p4est_library_start();
  p8est_connectivity_t links = forest_borrow_connectivity(mesh);
  require(p8est_connectivity_is_valid(&links), "p4est rejects the connectivity");
  for (int boundary = 0; boundary < mesh->boundary_count; boundary++)
    require(text_is_utf8(mesh->boundary_names[boundary]), "a name is not UTF-8");
  for (int32_t tree = 0; tree < mesh->tree_count; tree++) {
    const double volume = coarse_mesh_tree_volume(mesh, tree);
    require(volume > 0 && isfinite(volume), "a cell has no volume");
    require(isfinite(coarse_mesh_tree_stretch(mesh, tree)), "a cell is flat");
    require(coarse_mesh_tree_worst(mesh, tree).quality >= 0, "a cell has no quality");
  }
  (void)coarse_mesh_fingerprint(mesh);
}

/* The size of the input chooses what a case adds: nothing, a scale, a shape or a period. */
static CaseMesh choose_settings(size_t size) {
  static CaseShape shape = {"unnamed", SHAPE_CYLINDER, {0, 0, 0}, {0, 0, 1}, 1, "/case"};
  static CasePeriod period = {"start", "unnamed", .place = "/case"};
  return (CaseMesh){.file = "/meshes/a",
                    .scale = size % 8 == 1 ? 1e-3 : 0,
                    .shape_count = size % 8 == 2,
                    .shapes = &shape,
                    .period_count = size % 8 == 3,
                    .periods = &period};
}

static int fuzz_mesh(const uint8_t *data, size_t size) {
  log_set_quiet(true);
  char *bytes;
  require(PetscCalloc1(size + 1, &bytes) == 0, "no memory");
  memcpy(bytes, data, size);
  HexMesh cells;
  hex_mesh_init(&cells);
  CoarseMesh *mesh = NULL;
  PetscErrorCode code = mesh_file_parse("/meshes/a", &bytes, size, load_fixed_text, &cells);
  const CaseMesh settings = choose_settings(size);
  if (!code)
    code = coarse_mesh_from_cells(&cells, &settings, &mesh);
  if (code)
    require(code == ERROR_INPUT && error_message()[0] == '/', "the message names no file");
  else
    check_mesh(mesh);
  coarse_mesh_destroy(&mesh);
  hex_mesh_reset(&cells);
  require(PetscFree(bytes) == 0, "could not free");
  return 0;
}

#endif
