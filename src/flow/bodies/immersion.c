#include "flow/bodies/immersion.h"

/* A net flux into a chamber is taken for real above these parts of the boundary's flux in both
 * directions, of its speed times its area, and of the same for the sliding walls. */
static const double NET_PART_OF_FLUX = 0.0025, NET_PART_OF_SPEED = 1e-4, NET_PART_OF_SLIDING = 0.03;

/* As a part of the run. */
static const double INSTANT = 1e-8;

PetscErrorCode immersion_create(const Space *space, const Case *settings,
                                const NodeList *prescribed, const NodeList *outflow,
                                Immersion **created) {
  *created = NULL;
  if (!space->distance)
    return 0;
  PetscCall(PetscNew(created));
  Immersion *immersion = *created;
  immersion->settings = settings;
  bool slides = false;
  for (int i = 0; i < settings->body_count; i++) {
    const CaseBoundary *wall = &settings->bodies[i].wall;
    slides |= wall->type == BOUNDARY_VELOCITY;
    immersion->depends_on_time |= any_component(wall->velocity, expression_depends_on_time);
  }
  if (slides) {
    PetscCall(space_new_field(space, &immersion->sliding_mend));
    PetscCall(space_new_field(space, &immersion->sliding_inflow));
  }
  PetscCall(solid_create(space, settings->viscosity, slides, prescribed, &immersion->solid));
  PetscCall(shore_create(&immersion->solid, &immersion->shore));
  return chambers_create(&immersion->solid, outflow, &immersion->chambers);
}

void immersion_destroy(Immersion **destroyed) {
  Immersion *immersion = *destroyed;
  if (!immersion)
    return;
  free(immersion->sliding_mend);
  free(immersion->sliding_inflow);
  free(immersion->added_source);
  sliding_destroy(&immersion->sliding);
  chambers_destroy(&immersion->chambers);
  shore_destroy(&immersion->shore);
  solid_destroy(&immersion->solid);
  (void)PetscFree(*destroyed);
}

/* For each chamber and then the rest: what enters, and how much may. */
static PetscErrorCode sum_inflows(const Immersion *immersion, const NodeList *prescribed,
                                  const double *fluxes, double *nets, double *allowed) {
  const Solid *solid = &immersion->solid;
  const Space *space = solid->space;
  const int32_t *of_node = immersion->chambers.of_node, count = immersion->chambers.count;
  for (int32_t i = 0; i < prescribed->count; i++) {
    const int32_t node = prescribed->nodes[i];
    Vector3 velocity = {prescribed->values[0][i], prescribed->values[1][i],
                        prescribed->values[2][i]};
    if (space->owned_mass[node] == 0)
      continue;
    nets[of_node[node]] -= fluxes[i];
    allowed[of_node[node]] +=
        NET_PART_OF_FLUX * fabs(fluxes[i]) +
        NET_PART_OF_SPEED * vector3_norm(velocity) * vector3_norm(prescribed->normals[i]);
  }
  for (int32_t i = 0; solid->velocities && i < solid->band_count; i++) {
    const int32_t node = solid->nodes[i];
    const double mass = space->owned_mass[node];
    nets[of_node[node]] += immersion->sliding_inflow[node];
    if (i >= solid->near_count && mass > 0)
      allowed[of_node[node]] +=
          NET_PART_OF_SLIDING * vector3_norm(solid->velocities[i]) * mass / edge_of_volume(mass);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, nets, count, MPI_DOUBLE, MPI_SUM, space->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, allowed, count, MPI_DOUBLE, MPI_SUM, space->comm));
  return 0;
}

static PetscErrorCode check_inflows(Immersion *immersion, double time, const double *nets,
                                    const double *allowed, bool *is_balanced) {
  for (int32_t i = 0; i < immersion->chambers.count; i++) {
    immersion->largest_flux = fmax(immersion->largest_flux, allowed[i] / NET_PART_OF_FLUX);
    *is_balanced &= fabs(nets[i]) <= 1e-14 * immersion->largest_flux;
    if (fabs(nets[i]) > allowed[i] + 1e-9 * immersion->largest_flux)
      return error_raise(ERROR_INPUT,
                         "%s: the bodies close off %s of %.4g with no outflow, but at t = %g the "
                         "given velocities drive a net flux of %.4g %s it. Open a way to an "
                         "outflow, refine a passage that the cells miss, or balance the flux",
                         immersion->settings->bodies[0].wall.place,
                         DIM == 3 ? "a volume" : "an area", immersion->chambers.volumes[i], time,
                         fabs(nets[i]), nets[i] > 0 ? "into" : "out of");
  }
  return 0;
}

static PetscErrorCode set_added_source(Immersion *immersion, const double *nets) {
  const Space *space = immersion->solid.space;
  if (!immersion->added_source)
    PetscCall(space_new_field(space, &immersion->added_source));
  if (immersion->sliding_mend)
    PetscCall(PetscArraycpy(immersion->added_source, immersion->sliding_mend, space->size));
  else
    PetscCall(PetscArrayzero(immersion->added_source, space->size));
  if (immersion->chambers.count > 0)
    chambers_spread(&immersion->chambers, nets, immersion->added_source);
  space_share(space, 1, &immersion->added_source);
  return 0;
}

PetscErrorCode immersion_update(Immersion *immersion, double time, const NodeList *prescribed,
                                const double *fluxes) {
  Solid *solid = &immersion->solid;
  if (solid->velocities && (immersion->depends_on_time || !immersion->is_evaluated)) {
    PetscCall(
        error_agree(solid->space->comm, sliding_update(&immersion->sliding, solid, time,
                                                       INSTANT * immersion->settings->time.end)));
    PetscCall(sliding_find_sources(&immersion->sliding, solid, immersion->sliding_mend,
                                   immersion->sliding_inflow));
    immersion->is_evaluated = true;
  }
  const int32_t count = immersion->chambers.count;
  double *nets, *allowed;
  bool is_balanced = true;
  PetscCall(PetscCalloc2(count + 1, &nets, count + 1, &allowed));
  if (count > 0)
    PetscCall(sum_inflows(immersion, prescribed, fluxes, nets, allowed));
  PetscErrorCode code = check_inflows(immersion, time, nets, allowed, &is_balanced);
  if (!code && (!is_balanced || solid->velocities || immersion->added_source))
    code = set_added_source(immersion, nets);
  PetscCall(PetscFree2(nets, allowed));
  return code;
}

void immersion_begin_source(Immersion *immersion, double tau, double *const velocity[3],
                            double *const gradient[3]) {
  if (tau == 0)
    return;
  shore_add_gradient(&immersion->shore, tau, velocity);
  solid_clear(&immersion->solid, DIM, gradient);
}

void immersion_end_source(Immersion *immersion, double tau, double *const velocity[3],
                          double factor, double *source) {
  shore_mend_divergence(&immersion->shore, velocity, true, factor, source);
  shore_add_gradient(&immersion->shore, -tau, velocity);
  const double *added = immersion->added_source;
  for (int32_t i = 0, size = immersion->solid.space->size; added && i < size; i++)
    source[i] += factor * added[i];
}
