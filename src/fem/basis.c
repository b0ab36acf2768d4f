#include "fem/basis.h"

#include <assert.h>
#include <petscdt.h>

/* The product over all nodes but `own` and `skipped`, which is 1 at `own`. */
static double partial_product(const Basis *basis, int own, int skipped, double x) {
  double product = 1;
  for (int other = 0; other <= basis->degree; other++)
    if (other != own && other != skipped)
      product *= (x - basis->nodes[other]) / (basis->nodes[own] - basis->nodes[other]);
  return product;
}

void basis_values(const Basis *basis, double x, double values[MAX_LINE_NODES]) {
  for (int own = 0; own <= basis->degree; own++)
    values[own] = partial_product(basis, own, own, x);
}

void basis_slopes(const Basis *basis, double x, double slopes[MAX_LINE_NODES]) {
  for (int own = 0; own <= basis->degree; own++) {
    slopes[own] = 0;
    for (int other = 0; other <= basis->degree; other++)
      if (other != own)
        slopes[own] +=
            partial_product(basis, own, other, x) / (basis->nodes[own] - basis->nodes[other]);
  }
}

static void fill_basis(int degree, Basis *basis) {
  PetscReal nodes[MAX_LINE_NODES], weights[MAX_LINE_NODES];
  PetscCallAbort(PETSC_COMM_SELF,
                 PetscDTGaussLobattoLegendreQuadrature(
                     degree + 1, PETSCGAUSSLOBATTOLEGENDRE_VIA_NEWTON, nodes, weights));
  basis->degree = degree;
  /* Exactly symmetric, so that a neighbour that is turned round agrees. */
  for (int i = 0; i <= degree; i++) {
    basis->nodes[i] = 0.5 + (nodes[i] - nodes[degree - i]) / 4;
    basis->weights[i] = (weights[i] + weights[degree - i]) / 4;
  }
  for (int i = 0; i <= degree; i++)
    basis_slopes(basis, basis->nodes[i], basis->derivative[i]);
  for (int i = 0; i <= 2 * degree; i++)
    basis_values(basis, basis_place(basis, 2 * degree, i), basis->halves[i]);
}

const Basis *basis_of_degree(int degree) {
  static Basis bases[MAX_DEGREE + 1];
  assert(degree >= 1 && degree <= MAX_DEGREE);
  if (bases[degree].degree == 0)
    fill_basis(degree, &bases[degree]);
  return &bases[degree];
}
