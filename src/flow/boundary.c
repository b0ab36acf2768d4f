/* Evaluates the boundary conditions and imposes them. */
#include "flow/boundary.h"

/* Facets and quadrature leave a net flux even where the given velocity has none. It is taken for
 * real above these parts of the flux in both directions, and of the speed times the area. */
static const double NET_PART_OF_FLUX = 0.01, NET_PART_OF_SPEED = 1e-3;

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

PetscErrorCode boundary_evaluate(const Boundary *boundary, double time, double *const values[3]) {
  for (int j = 0; j < 3; j++)
    PetscCall(evaluate_list(boundary, &boundary->prescribed, j, time, values[j]));
  return 0;
}

static bool is_velocity_face(const Boundary *boundary, const Face *face) {
  return boundary->patches->conditions[face->patch]->type == BOUNDARY_VELOCITY;
}

typedef struct {
  double net, both_ways, speed;
} FluxBalance;

static void add_to_balance(const double velocity[3], const double normal[3], FluxBalance *balance) {
  balance->net += vector3_dot(velocity, normal);
  balance->both_ways += fabs(vector3_dot(velocity, normal));
  balance->speed += vector3_norm(velocity) * vector3_norm(normal);
}

static bool sums_to_real_flux(MPI_Comm comm, FluxBalance *balance) {
  MPI_Allreduce(MPI_IN_PLACE, balance, 3, MPI_DOUBLE, MPI_SUM, comm);
  return fabs(balance->net) >
         NET_PART_OF_FLUX * balance->both_ways + NET_PART_OF_SPEED * balance->speed;
}

static PetscErrorCode integrate_given_flux(const Boundary *boundary, double time,
                                           FluxBalance *balance) {
  for (int32_t i = 0; i < boundary->faces.count; i++) {
    const Face *face = &boundary->faces.items[i];
    for (int index = 0; is_velocity_face(boundary, face) && index < 4; index++) {
      FacePoint at = face_point(face, index);
      Vector3 velocity;
      for (int j = 0; j < 3; j++)
        PetscCall(expression_evaluate(boundary->patches->conditions[face->patch]->velocity[j], time,
                                      1, &at.point, &velocity[j]));
      add_to_balance(velocity, at.normal, balance);
    }
  }
  return 0;
}

/* The nodes give a quick answer. Where it is bad, the expressions themselves get a hearing, since a
 * wall takes the nodes on the rim of an inlet. */
static PetscErrorCode check_closed_domain(const Boundary *boundary, double time) {
  const NodeList *list = &boundary->prescribed;
  MPI_Comm comm = boundary->space->comm;
  FluxBalance nodal = {0}, given = {0};
  for (int32_t i = 0; i < list->count; i++)
    if (boundary->space->owned_mass[list->nodes[i]] > 0)
      add_to_balance((Vector3){list->values[0][i], list->values[1][i], list->values[2][i]},
                     list->normals[i], &nodal);
  if (!sums_to_real_flux(comm, &nodal))
    return 0;
  PetscCall(error_agree(comm, integrate_given_flux(boundary, time, &given)));
  if (!sums_to_real_flux(comm, &given))
    return 0;
  return error_raise(ERROR_INPUT,
                     "%s: the domain is closed, but at t = %g the velocity boundaries give a net "
                     "flux of %.4g %s it. Add an outflow boundary, or balance the flux",
                     boundary->patches->settings->boundaries_place, time, fabs(given.net),
                     given.net < 0 ? "into" : "out of");
}

static void sum_fluxes(Boundary *boundary, double *const velocity[3], double *work) {
  const Level *level = &boundary->space->levels[0];
  const NodeList *list = &boundary->prescribed;
  for (int32_t i = 0; i < list->count; i++)
    work[list->nodes[i]] = 0;
  memset(boundary->patch_fluxes, 0, sizeof(double) * boundary->patches->count);
  for (int32_t i = 0; i < boundary->faces.count; i++) {
    const Face *face = &boundary->faces.items[i];
    double corners[4];
    if (!is_velocity_face(boundary, face))
      continue;
    face_fluxes(face, velocity, corners);
    face_add(face, corners, work);
    boundary->patch_fluxes[face->patch] += corners[0] + corners[1] + corners[2] + corners[3];
  }
  halo_combine(&level->halo, HALO_SUM, 1, (double *[]){work + level->skeleton_start});
  for (int32_t i = 0; i < list->count; i++)
    boundary->fluxes[i] = work[list->nodes[i]];
}

PetscErrorCode boundary_update(Boundary *boundary, double time, double *const velocity[3],
                               double *work) {
  if (boundary->patches->count == 0)
    return 0;
  PetscErrorCode code = boundary_evaluate(boundary, time, boundary->prescribed.values);
  if (!code)
    code = evaluate_list(boundary, &boundary->outflow, PRESSURE, time - boundary->pressure_lag,
                         boundary->outflow.values[0]);
  PetscCall(error_agree(boundary->space->comm, code));
  boundary_impose(boundary, velocity);
  sum_fluxes(boundary, velocity, work);
  return boundary->is_closed ? check_closed_domain(boundary, time) : 0;
}

static void project_slip(const Boundary *boundary, double *const vector[3]) {
  for (int32_t i = 0; i < boundary->slip_count; i++) {
    const SlipNode *slip = &boundary->slip[i];
    const Vector3 given = {vector[0][slip->node], vector[1][slip->node], vector[2][slip->node]};
    for (int j = 0; j < 3; j++)
      vector[j][slip->node] = vector3_dot(slip->keep[j], given);
  }
}

void boundary_impose(const Boundary *boundary, double *const velocity[3]) {
  const NodeList *list = &boundary->prescribed;
  for (int j = 0; j < 3; j++)
    for (int32_t i = 0; i < list->count; i++)
      velocity[j][list->nodes[i]] = list->values[j][i];
  project_slip(boundary, velocity);
}

void boundary_constrain(const void *boundary, double *const change[3]) {
  const NodeList *list = &((const Boundary *)boundary)->prescribed;
  for (int j = 0; j < 3; j++)
    for (int32_t i = 0; i < list->count; i++)
      change[j][list->nodes[i]] = 0;
  project_slip(boundary, change);
}

void boundary_impose_pressure(const Boundary *boundary, double *pressure) {
  for (int32_t i = 0; i < boundary->outflow.count; i++)
    pressure[boundary->outflow.nodes[i]] = boundary->outflow.values[0][i];
}
