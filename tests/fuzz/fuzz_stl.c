/* Any bytes give a surface with finite distances, in 2D and 3D, or a message that names the file.
 */
#include "formats/stl/stl.h"
#include "fuzz_require.h"
#include "geometry/bodies/stl_shape.h"

enum { QUERIES = 8 };

/* The domain is the surface's own extent, so that triangles and holes lie in its sides. */
static PetscErrorCode query(const List *loose, int dimensions) {
  StlShape shape = {0};
  const PetscErrorCode code = triangle_surface_create("/a.stl", loose, &shape.surface);
  Domain domain = {dimensions, shape.surface.facts.extent, .period_count = 0};
  if (dimensions == 2)
    domain.extent.min[2] = domain.extent.max[2] = 0;
  if (!code) {
    require(isfinite(shape.surface.facts.volume), "the volume is not finite");
    require(stl_shape_create(shape.surface, &domain, &shape) == 0, "no shape");
    require(shape.openness >= 0 && shape.openness <= 1, "the openness is no share");
  }
  for (int i = 0; i < QUERIES && !code; i++) {
    Vector3 point;
    domain_sample(&domain, i, point);
    require(isfinite(stl_shape_distance(&shape, point, (Vector3){0, 0, 0}, 1e31, i)),
            "a distance is not finite");
  }
  stl_shape_destroy(&shape);
  return code;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  char *bytes;
  require(PetscCalloc1(size + 1, &bytes) == 0, "no memory");
  memcpy(bytes, data, size);
  List loose = LIST_OF(StlTriangle);
  PetscErrorCode code = stl_parse("/a.stl", &bytes, size, &loose);
  for (int dimensions = 2; dimensions <= 3 && !code; dimensions++)
    code = query(&loose, dimensions);
  require(!code || (code == ERROR_INPUT && error_message()[0] == '/'), "the message names no file");
  list_reset(&loose);
  require(PetscFree(bytes) == 0, "could not free");
  return 0;
}
