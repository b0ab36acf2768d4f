#include "simulation/scalar_report.h"

#include "base/log.h"
#include "flow/scalars/total.h"

static const double NOTABLE_OVERSHOOT = 0.05;

enum { MAX_LISTED = 8 };

void scalar_report_start(const Case *settings) {
  for (int i = 0; i < settings->scalar_count; i++) {
    const CaseScalar *scalar = &settings->scalars[i];
    const double buoyancy = vector3_norm(scalar->buoyancy);
    log_info("Scalar      %s: diffusivity %.6g%s%s", scalar->name, scalar->diffusivity,
             buoyancy > 0
                 ? path_format("; buoyancy %.6g about %.6g", buoyancy, scalar->reference).text
                 : "",
             scalar->is_bounded ? "; bounded" : "");
  }
}

void scalar_report_overshoots(const Case *settings, const FlowStatus *status) {
  for (int i = 0; i < settings->scalar_count; i++) {
    const ValueRange range = status->scalars[i].range, bounds = status->scalars[i].bounds,
                     seen = status->scalars[i].seen;
    const double overshoot = fmax(range.high - bounds.high, bounds.low - range.low);
    if (range_is_wide(seen) && overshoot > NOTABLE_OVERSHOOT * (seen.high - seen.low))
      log_warning("%s: ranges from %.4g to %.4g, which is %.3g beyond its initial and boundary "
                  "values. The cells are too coarse for it: refine them, or set bounded: true",
                  settings->scalars[i].place, range.low, range.high, overshoot);
  }
}

void scalar_report_ending(const Summary *summary) {
  const Flow *flow = summary->flow;
  for (int i = 0; i < flow_scalar_count(flow); i++) {
    const double *figures = monitors_scalar(summary->monitors, i),
                 *fluxes = figures + SCALAR_FLUXES;
    log_info("Scalar      %s: mean %.8g, from %.6g to %.6g", flow_scalar_name(flow, i),
             figures[SCALAR_MEAN], figures[SCALAR_MIN], figures[SCALAR_MAX]);
    for (int patch = 0, listed = 0; patch < flow_wall_count(flow) && listed < MAX_LISTED; patch++)
      if (fluxes[patch] != 0) {
        log_info("            %.6g %s through %s", fabs(fluxes[patch]),
                 fluxes[patch] > 0 ? "leaves" : "enters", flow_patch_name(flow, patch));
        listed++;
      }
    if (summary->has_scalar_errors[i])
      log_info("            L2 error %.4e", summary->scalar_errors[i]);
  }
}
