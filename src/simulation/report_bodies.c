#include "simulation/report_bodies.h"

#include "base/log.h"
#include "flow/bodies/body_survey.h"
#include "geometry/bodies/bodies.h"
#include "simulation/quantities.h"

/* Every sharp edge is thin, and so is the fluid where two walls meet. More than these parts of a
 * wall are no longer that. */
static const double NOTABLE_SHARES[THIN_KINDS] = {[THIN_SOLID] = 0.03, [THIN_FLUID] = 0.1};

/* Of a file's surface, in sizes of the domain. */
static const double SUSPICIOUS_SIZE = 50;

static void report_file(const Bodies *bodies, const Body *body) {
  const SurfaceFacts *facts = &body->shape.surface.facts;
  const double *min = body->shape.extent.min, *max = body->shape.extent.max;
  log_info("              %s triangles, from (%.4g, %.4g, %.4g) to (%.4g, %.4g, %.4g)",
           quantity_count((double)facts->triangles).text, min[0], min[1], min[2], max[0], max[1],
           max[2]);
  if (body->shape.openness > 0)
    log_info("              %s open edges; the holes, %.2g%% of the surface, count as closed",
             quantity_count((double)facts->open_edges).text, 100 * body->shape.openness);
  Extent seen = body->shape.extent;
  if (DIM == 2)
    seen.min[2] = seen.max[2] = 0;
  const double size = extent_diagonal(&seen) / extent_diagonal(&bodies->domain.extent);
  if (size > SUSPICIOUS_SIZE)
    log_warning("%s: the body is %.0f times as large as the domain. If its file is in millimetres, "
                "give scale: 0.001",
                body->settings->wall.place, size);
}

static void warn_of_thin_parts(const Body *body, const BodyThinness *thinness) {
  static const char *const FAULTS[THIN_KINDS][2] = {
      [THIN_SOLID] = {"the body is thinner", "The mesh may miss such parts, or fluid leak through"},
      [THIN_FLUID] = {"the fluid is a gap thinner", "The mesh may choke or close such gaps"}};
  for (int kind = 0; kind < THIN_KINDS; kind++) {
    const double *place = thinness->places[kind];
    if (thinness->shares[kind] > NOTABLE_SHARES[kind])
      log_warning("%s: at %.0f%% of its wall %s than two cells, as near (%.4g, %.4g, %.4g). %s. "
                  "Raise its `refine`",
                  body->settings->wall.place, 100 * thinness->shares[kind], FAULTS[kind][0],
                  place[0], place[1], place[2], FAULTS[kind][1]);
  }
}

static void warn_of_covered_openings(const Case *settings, const Flow *flow) {
  for (int i = 0; i < settings->boundary_count; i++) {
    const CaseBoundary *given = &settings->boundaries[i];
    for (int patch = 0; patch < flow_patch_count(flow); patch++)
      if ((given->type == BOUNDARY_VELOCITY || given->type == BOUNDARY_OUTFLOW) &&
          strcmp(given->name, flow_patch_name(flow, patch)) == 0 &&
          flow_patch_area(flow, patch) == 0)
        log_warning("%s: no fluid touches this boundary, so nothing passes through it. A body "
                    "with `inside: fluid` must reach the domain's side, or beyond",
                    given->place);
  }
}

PetscErrorCode report_bodies(const Case *settings, const Flow *flow) {
  const Space *space = flow_space(flow);
  const Bodies *bodies = space->forest->mesh->bodies;
  if (!bodies)
    return 0;
  BodySize sizes[CASE_MAX_BODIES];
  BodyThinness thinness[CASE_MAX_BODIES];
  PetscCall(body_survey_sizes(space, sizes));
  PetscCall(body_survey_thinness(space, thinness));
  const char *measure = DIM == 3 ? "volume" : "area";
  for (int i = 0; i < bodies->count; i++) {
    const Body *body = &bodies->items[i];
    log_info("%-11s %s: %s of %s %.6g as the mesh sees it; cells of %.3g at its wall",
             i == 0 ? "Bodies" : "", body->settings->wall.name,
             body->settings->holds_fluid ? "holds fluid" : "solid", measure, sizes[i].volume,
             sizes[i].cell);
    if (body->settings->file)
      report_file(bodies, body);
    warn_of_thin_parts(body, &thinness[i]);
  }
  log_info("            The fluid's %s is %.6g. To see the bodies, run with --set time.end=0 and\n"
           "            contour the field `distance` at 0.",
           measure, space->fluid_volume);
  warn_of_covered_openings(settings, flow);
  return 0;
}
