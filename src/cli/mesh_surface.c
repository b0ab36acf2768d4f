#include "cli/mesh_surface.h"

#include "base/log.h"
#include "geometry/bodies/enclosure.h"
#include "geometry/bodies/surface.h"
#include <jansson.h>

static PetscErrorCode print_json(const SurfaceFacts *facts) {
  const double *min = facts->extent.min, *max = facts->extent.max;
  json_t *root =
      json_pack("{sI si sI sf s[fff] s[fff]}", "triangles", (json_int_t)facts->triangles, "shells",
                facts->shells, "open_edges", (json_int_t)facts->open_edges, "volume", facts->volume,
                "min", min[0], min[1], min[2], "max", max[0], max[1], max[2]);
  const bool written = json_dumpf(root, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(15)) == 0 &&
                       putchar('\n') != EOF && fflush(stdout) == 0;
  json_decref(root);
  return written ? 0 : error_raise(ERROR_WRITE, "cannot write to standard output");
}

static void print_text(const SurfaceFacts *facts) {
  const double *min = facts->extent.min, *max = facts->extent.max;
  log_info("triangles   %" PRId64, facts->triangles);
  log_info("shells      %d", facts->shells);
  log_info("open edges  %" PRId64, facts->open_edges);
  log_info("volume      %.10g", facts->volume);
  log_info("extent      (%g, %g, %g) to (%g, %g, %g)", min[0], min[1], min[2], max[0], max[1],
           max[2]);
  log_info("\nThis is a surface. A case takes it as bodies: {NAME: {file: FILE}}.");
}

static PetscErrorCode warn_if_open(const char *path, const TriangleSurface *surface) {
  Enclosure whole;
  PetscCall(enclosure_create(&surface->points, &surface->triangles, &whole));
  const double openness = enclosure_openness(&whole);
  enclosure_destroy(&whole);
  if (openness > SURFACE_MOST_OPENNESS)
    log_warning("%s: the surface is too open to have an inside: its holes are %.0f%% of it. It can "
                "be a body only if they are ends in or beyond the domain's sides",
                path, 100 * openness);
  return 0;
}

PetscErrorCode mesh_describe_surface(const char *path, bool as_json) {
  TriangleSurface surface;
  PetscErrorCode code = triangle_surface_read(PETSC_COMM_SELF, path, &surface);
  if (!code && surface.facts.open_edges > 0)
    code = warn_if_open(path, &surface);
  if (!code && as_json)
    code = print_json(&surface.facts);
  else if (!code)
    print_text(&surface.facts);
  triangle_surface_destroy(&surface);
  return code;
}
