/* Evaluates the boundary conditions and imposes them. */
#include "flow/boundary/boundary.h"

/* A net flux into a closed part is taken for real above these parts of the flux in both directions,
 * and of the speed times the area. */
static const double NET_PART_OF_FLUX = 0.0025, NET_PART_OF_SPEED = 1e-4;

enum { PRESSURE = 3 };

static PetscErrorCode evaluate_list(const Boundary *boundary, const NodeList *list, int component,
                                    double time, double *values) {
  for (int patch = 0; patch < boundary->patches->count; patch++) {
    const int32_t first = list->patch_starts[patch], count = list->patch_starts[patch + 1] - first;
    const CaseBoundary *condition = boundary->patches->conditions[patch];
    if (count > 0)
      PetscCall(expression_evaluate(component == PRESSURE ? condition->pressure
                                                          : condition->velocity[component],
                                    time, (size_t)count, list->points + first, values + first));
  }
  return 0;
}

/* A profile need not be finite within a body, whose nodes carry no flux. */
static PetscErrorCode evaluate_in_fluid(const Boundary *boundary, double time,
                                        double *const values[3]) {
  const NodeList *list = &boundary->prescribed;
  for (int patch = 0; patch < boundary->patches->count; patch++)
    for (int32_t i = list->patch_starts[patch]; i < list->patch_starts[patch + 1]; i++) {
      const bool is_solid = distance_is_solid(boundary->space, list->nodes[i]);
      for (int j = 0; j < DIM; j++)
        PetscCall(
            expression_evaluate(is_solid ? NULL : boundary->patches->conditions[patch]->velocity[j],
                                time, 1, &list->points[i], &values[j][i]));
    }
  return 0;
}

PetscErrorCode boundary_evaluate(const Boundary *boundary, double time, double *const values[3]) {
  if (boundary->immersion)
    return evaluate_in_fluid(boundary, time, values);
  for (int j = 0; j < DIM; j++)
    PetscCall(evaluate_list(boundary, &boundary->prescribed, j, time, values[j]));
  return 0;
}

static bool is_velocity_face(const Boundary *boundary, const Face *face) {
  return boundary->patches->conditions[face->patch]->type == BOUNDARY_VELOCITY;
}

typedef struct {
  FluxIntegrals given;
  bool is_open;
} PartBalance;

static PetscErrorCode refuse_net_flux(const Boundary *boundary, int32_t part, double time,
                                      double net) {
  const CoarseMesh *mesh = boundary->space->forest->mesh;
  char subject[80] = "the domain";
  int32_t tree = 0;
  while (mesh->part_of_tree[tree] != part)
    tree++;
  if (mesh->part_count > 1)
    snprintf(subject, sizeof subject, "the volume that holds %s %lld", CELL_WORD,
             (long long)coarse_mesh_tree_label(mesh, tree));
  return error_raise(ERROR_INPUT,
                     "%s: %s is closed, but at t = %g the velocity boundaries give a net "
                     "flux of %.4g %s it. Add an outflow boundary, or balance the flux",
                     boundary->patches->settings->boundaries_place, subject, time, fabs(net),
                     net < 0 ? "into" : "out of");
}

static PetscErrorCode check_closed_parts(Boundary *boundary, double time) {
  const Openings *openings = &boundary->openings;
  const CoarseMesh *mesh = boundary->space->forest->mesh;
  PartBalance *balances;
  PetscCall(PetscCalloc1(mesh->part_count, &balances));
  for (int32_t i = 0; i < openings->count; i++) {
    PartBalance *balance = &balances[mesh->sheets[openings->items[i].sheet].part];
    balance->given = flux_sum(balance->given, openings->sums[i].given);
    balance->is_open |=
        boundary->patches->conditions[openings->items[i].patch]->type == BOUNDARY_OUTFLOW;
  }
  PetscErrorCode code = 0;
  for (int32_t part = 0; part < mesh->part_count && !code; part++) {
    const FluxIntegrals given = balances[part].given;
    if (balances[part].is_open)
      continue;
    /* Where all fluxes pass through zero, only their rounding is left. */
    boundary->largest_flux = fmax(boundary->largest_flux, given.both_ways);
    if (fabs(given.net) > NET_PART_OF_FLUX * given.both_ways + NET_PART_OF_SPEED * given.speed +
                              1e-9 * boundary->largest_flux)
      code = refuse_net_flux(boundary, part, time, given.net);
  }
  PetscCall(PetscFree(balances));
  return code;
}

static void sum_fluxes(Boundary *boundary, double *const velocity[3], double *work) {
  const Level *level = &boundary->space->levels[0];
  const NodeList *list = &boundary->prescribed;
  for (int32_t i = 0; i < list->count; i++)
    work[list->nodes[i]] = 0;
  memset(boundary->patch_fluxes, 0, sizeof(double) * boundary->patches->count);
  for (int32_t i = 0; i < boundary->faces.count; i++) {
    const Face *face = &boundary->faces.items[i];
    FaceValues fluxes;
    if (!is_velocity_face(boundary, face))
      continue;
    face_fluxes(face, velocity, fluxes);
    const double leftover =
        boundary->keeps_given_values ? 0 : openings_leftover(&boundary->openings, i);
    for (int node = 0; node < face->count; node++)
      fluxes[node] += leftover * face_node_weight(face, node);
    face_add(face, fluxes, work);
    boundary->patch_fluxes[face->patch] += face_sum(face, fluxes);
  }
  halo_combine(&level->halo, HALO_SUM, 1, (double *[]){work + level->skeleton_start});
  for (int32_t i = 0; i < list->count; i++)
    boundary->fluxes[i] = work[list->nodes[i]];
}

static void impose_on_patches(const Boundary *boundary, double *const velocity[3]) {
  const NodeList *list = &boundary->prescribed;
  for (int32_t i = 0; i < list->count; i++) {
    UNROLLED for (int j = 0; j < DIM; j++) velocity[j][list->nodes[i]] = list->values[j][i];
  }
  slip_project(&boundary->slip, velocity);
}

static PetscErrorCode update_patches(Boundary *boundary, double time, double *const velocity[3],
                                     double *work) {
  if (boundary->patches->count == 0)
    return 0;
  PetscErrorCode code = boundary_evaluate(boundary, time, boundary->prescribed.values);
  if (!code)
    code = evaluate_list(boundary, &boundary->outflow.list, PRESSURE, time - boundary->pressure_lag,
                         boundary->outflow.list.values[0]);
  PetscCall(error_agree(boundary->space->comm, code));
  impose_on_patches(boundary, velocity);
  if (!boundary->keeps_given_values) {
    PetscCall(openings_meet_fluxes(&boundary->openings, time, velocity, &boundary->prescribed));
    PetscCall(check_closed_parts(boundary, time));
    impose_on_patches(boundary, velocity);
  }
  sum_fluxes(boundary, velocity, work);
  return 0;
}

PetscErrorCode boundary_update(Boundary *boundary, double time, double *const velocity[3],
                               double *work) {
  PetscCall(update_patches(boundary, time, velocity, work));
  if (!boundary->immersion)
    return 0;
  PetscCall(immersion_update(boundary->immersion, time, &boundary->prescribed, boundary->fluxes));
  solid_impose(&boundary->immersion->solid, velocity);
  return 0;
}

void boundary_impose(const Boundary *boundary, double *const velocity[3]) {
  impose_on_patches(boundary, velocity);
  if (boundary->immersion)
    solid_impose(&boundary->immersion->solid, velocity);
}

void boundary_constrain(const Boundary *boundary, double *const change[3]) {
  const NodeList *list = &boundary->prescribed;
  for (int j = 0; j < DIM; j++)
    for (int32_t i = 0; i < list->count; i++)
      change[j][list->nodes[i]] = 0;
  slip_project(&boundary->slip, change);
  if (boundary->immersion)
    solid_clear(&boundary->immersion->solid, DIM, change);
}
