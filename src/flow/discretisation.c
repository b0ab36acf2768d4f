#include "flow/flow_private.h"

#include "fem/space_create.h"
#include "linear/laplacian.h"

enum { MOST_FIELDS = 48 };

typedef struct {
  int count;
  double **fields[MOST_FIELDS];
} FieldList;

static void list_if(bool is_wanted, int count, double **fields, FieldList *list) {
  for (int i = 0; is_wanted && i < count; i++)
    list->fields[list->count++] = &fields[i];
}

/* With no flow, lists every field that there could be. */
static FieldList list_fields(const Flow *flow, Discretisation *mesh) {
  const Scheme *scheme = flow ? flow->scheme : NULL;
  const Case *settings = flow ? flow->settings : NULL;
  FieldList list = {0};
  list_if(true, 3, mesh->velocity, &list);
  list_if(!flow || settings->time.scheme == SCHEME_IMEX || settings->time.steady > 0, 3,
          mesh->previous_velocity, &list);
  list_if(!flow || scheme->transports_predictor, 3, mesh->predictor, &list);
  for (int age = 0; age < HISTORY; age++)
    list_if(!flow || age < scheme->accelerations, 3, mesh->accelerations[age], &list);
  list_if(true, HISTORY, mesh->pressures, &list);
  list_if(true, 3, mesh->pressure_gradient, &list);
  list_if(!flow || settings->force[0] || settings->force[1] || settings->force[2], 3, mesh->force,
          &list);
  list_if(!flow || scheme->has_implicit_viscosity, 3, mesh->momentum_source, &list);
  list_if(true, 1, &mesh->work, &list);
  list_if(!flow, 1, &mesh->present_pressure, &list);
  list_if(!flow, 1, &mesh->resting_pressure, &list);
  list_if(!flow, 1, &mesh->force_stabilisation, &list);
  list_if(!flow, 3, mesh->traction, &list);
  list_if(!flow, 1, &mesh->wall_area, &list);
  list_if(!flow, 1, &mesh->is_on_rim, &list);
  list_if(true, 1, &mesh->divergence, &list);
  return list;
}

static PetscErrorCode bound_eigenvalues(Discretisation *mesh) {
  const Space *space = mesh->space;
  laplacian_bound(&space->levels[0], mesh->work);
  Lanes largest = lanes_of(0);
  for (int32_t i = 0; i < space->size / LANES; i++)
    largest = lanes_max(largest, ((Lanes *)mesh->work)[i] * ((Lanes *)space->inverse_mass)[i]);
  mesh->largest_eigenvalue = lanes_largest(largest);
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, &mesh->largest_eigenvalue, 1, MPI_DOUBLE, MPI_MAX, space->comm));
  return 0;
}

static PetscErrorCode create_solvers(const Flow *flow, Discretisation *mesh) {
  const Scheme *scheme = flow->scheme;
  const Boundary *boundary = &mesh->boundary;
  double *is_fixed = boundary->is_closed ? NULL : mesh->work;
  for (int32_t i = 0; i < boundary->outflow.list.count; i++)
    mesh->work[boundary->outflow.list.nodes[i]] = 1;
  PetscCall(pressure_solver_create(mesh->space, is_fixed, &mesh->pressure_solver));
  if (!scheme->has_implicit_viscosity)
    return 0;
  /* The guess of imex is extrapolated, and so nearer. A tight pressure tolerance tightens this too.
   */
  const double usual = scheme->has_implicit_convection ? 1e-5 : 1e-3;
  const double asked = flow->settings->pressure_tolerance;
  return momentum_solver_create(mesh->space, scheme->has_implicit_convection,
                                asked > 0 ? fmin(asked, usual) : usual, &mesh->momentum_solver);
}

static PetscErrorCode build(const Flow *flow, const Discretisation *old, Discretisation *mesh) {
  PetscCall(space_create_after(old ? old->space : NULL, mesh->forest, &mesh->space));
  PetscCall(boundary_create(mesh->space, &flow->patches, &mesh->boundary));
  const FieldList list = list_fields(flow, mesh);
  for (int i = 0; i < list.count; i++)
    PetscCall(space_new_field(mesh->space, list.fields[i]));
  PetscCall(create_solvers(flow, mesh));
  return bound_eigenvalues(mesh);
}

PetscErrorCode discretisation_create(const Flow *flow, const Discretisation *old, Forest *forest,
                                     Discretisation **mesh) {
  PetscCall(PetscNew(mesh));
  (*mesh)->forest = forest;
  const PetscErrorCode code = build(flow, old, *mesh);
  if (code)
    discretisation_destroy(mesh);
  return code;
}

void discretisation_release_solvers(Discretisation *mesh) {
  momentum_solver_destroy(&mesh->momentum_solver);
  pressure_solver_destroy(&mesh->pressure_solver);
}

void discretisation_destroy(Discretisation **destroyed) {
  Discretisation *mesh = *destroyed;
  if (!mesh)
    return;
  const FieldList list = list_fields(NULL, mesh);
  for (int i = 0; i < list.count; i++)
    free(*list.fields[i]);
  (void)PetscFree(mesh->rim_faces);
  discretisation_release_solvers(mesh);
  boundary_destroy(&mesh->boundary);
  space_destroy(&mesh->space);
  forest_destroy(&mesh->forest);
  (void)PetscFree(*destroyed);
}
