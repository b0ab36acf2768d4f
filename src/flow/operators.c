#include "flow/operators.h"

#include "fem/space_create.h"
#include "linear/spectrum.h"

PetscErrorCode operators_create(const Space *old, Forest *forest, Operators *operators) {
  *operators = (Operators){.forest = forest};
  PetscCall(space_create_after(old, forest, &operators->space));
  operators->fluid_share = operators->space->fluid_share;
  return space_new_field(operators->space, &operators->work);
}

/* The guess of imex is extrapolated, and so nearer. A tight pressure tolerance tightens this too.
 */
static double momentum_tolerance(const Method *method) {
  const double usual = method->scheme->has_implicit_convection ? 1e-5 : 1e-3;
  const double asked = method->settings->pressure_tolerance;
  return asked > 0 ? fmin(asked, usual) : usual;
}

PetscErrorCode operators_fit_scheme(Operators *operators, const Method *method) {
  momentum_solver_destroy(&operators->momentum_solver);
  /* A restart only passes through the checkpoint's degree, at which the scheme may not work. */
  const bool takes_steps = operators->forest->degree == method->settings->mesh.degree;
  if (method->scheme->has_implicit_viscosity && takes_steps)
    PetscCall(momentum_solver_create(operators->space, method->scheme->has_implicit_convection,
                                     momentum_tolerance(method), &operators->momentum_solver));
  return 0;
}

PetscErrorCode operators_create_solvers(Operators *operators, const Method *method,
                                        const Boundary *boundary) {
  double *is_fixed = boundary->is_closed ? NULL : operators->work;
  for (int32_t i = 0; i < boundary->outflow.list.count; i++)
    operators->work[boundary->outflow.list.nodes[i]] = 1;
  PetscCall(pressure_solver_create(operators->space, is_fixed, &operators->pressure_solver));
  PetscCall(operators_fit_scheme(operators, method));
  PetscCall(eddy_create(operators->space, &method->settings->turbulence, &operators->eddy));
  return spectrum_find_top(operators->space, boundary->prescribed.count, boundary->prescribed.nodes,
                           operators->work, &operators->eigenvalue_bound,
                           &operators->largest_eigenvalue);
}

void operators_destroy_solvers(Operators *operators) {
  momentum_solver_destroy(&operators->momentum_solver);
  eddy_destroy(&operators->eddy);
  pressure_solver_destroy(&operators->pressure_solver);
}

void operators_destroy(Operators *operators) {
  operators_destroy_solvers(operators);
  free(operators->work);
  space_destroy(&operators->space);
  forest_destroy(&operators->forest);
  *operators = (Operators){0};
}
