#include "fem/reference.h"

#include "support/suite.h"

enum { FINEST = 3 }; /* the deepest leaf level of the tests */

typedef struct {
  int block, side, extent; /* extent: the tree's edge in the finest cells */
  bool is_periodic;
  PetscInt *numbers, count;
} Lattice;

static int spacing(const Leaf *leaf) {
  return 1 << (FINEST - leaf->level);
}

static void place_of(const Lattice *lattice, const Leaf *leaf, int node, int place[3]) {
  for (int axis = 0; axis < 3; axis++, node /= lattice->side)
    place[axis] = (leaf->position[axis] * lattice->block + node % lattice->side) * spacing(leaf);
}

static bool holds(const Lattice *lattice, const Leaf *leaf, const int place[3]) {
  for (int axis = 0; axis < 3; axis++) {
    const int width = lattice->block * spacing(leaf);
    int offset = place[axis] - leaf->position[axis] * width;
    if (lattice->is_periodic)
      offset = (offset + lattice->extent) % lattice->extent;
    if (offset < 0 || offset > width)
      return false;
  }
  return true;
}

static PetscInt number_of(Lattice *lattice, const int place[3]) {
  size_t key = 0;
  for (int axis = 0; axis < 3; axis++)
    key = key * (lattice->extent + 1) +
          (lattice->is_periodic ? place[axis] % lattice->extent : place[axis]);
  if (lattice->numbers[key] == 0)
    lattice->numbers[key] = ++lattice->count;
  return lattice->numbers[key] - 1;
}

/* A node is the interpolant of the coarsest leaf that holds it. */
static int find_parents(const Reference *reference, Lattice *lattice, const int place[3],
                        int parents[8][3]) {
  int step = 1, count = 1;
  for (int i = 0; i < reference->leaf_count; i++)
    if (spacing(&reference->leaves[i]) > step && holds(lattice, &reference->leaves[i], place))
      step = spacing(&reference->leaves[i]);
  memcpy(parents[0], place, sizeof parents[0]);
  for (int axis = 0; axis < 3; axis++) {
    if (place[axis] % step == 0)
      continue;
    for (int i = 0; i < count; i++) {
      memcpy(parents[count + i], parents[i], sizeof parents[0]);
      parents[i][axis] -= step / 2;
      parents[count + i][axis] += step / 2;
    }
    count *= 2;
  }
  return count;
}

static void build_nodes(const Forest *forest, Lattice *lattice, Reference *reference) {
  const PetscInt rows = reference->leaf_count * reference->leaf_nodes;
  PetscInt(*columns)[5] = calloc((size_t)rows, sizeof *columns);
  reference->points = calloc((size_t)rows, sizeof(Vector3));
  for (PetscInt row = 0; row < rows; row++) {
    int place[3], parents[8][3];
    place_of(lattice, &reference->leaves[row / reference->leaf_nodes], row % reference->leaf_nodes,
             place);
    const int count = columns[row][4] = find_parents(reference, lattice, place, parents);
    reference->hanging_edges += count == 2;
    reference->hanging_faces += count == 4;
    for (int i = 0; i < count; i++) {
      Vector3 unit, point;
      for (int axis = 0; axis < 3; axis++)
        unit[axis] = (double)parents[i][axis] / lattice->extent;
      coarse_mesh_map(forest->mesh, 0, 1, &unit, &point);
      for (int axis = 0; axis < 3; axis++)
        reference->points[row][axis] += point[axis] / count;
      columns[row][i] = number_of(lattice, parents[i]);
    }
  }
  ck_ok(MatCreateSeqAIJ(PETSC_COMM_SELF, rows, lattice->count, 4, NULL, &reference->spread));
  for (PetscInt row = 0; row < rows; row++)
    for (int i = 0; i < columns[row][4]; i++)
      MatSetValue(reference->spread, row, columns[row][i], 1.0 / columns[row][4], ADD_VALUES);
  free(columns);
}

typedef struct {
  double weight, values[8], gradients[8][3];
} Quadrature;

static Quadrature at_gauss_point(const Reference *reference, const PetscInt nodes[8], int point) {
  Quadrature at;
  double slopes[8][3], jacobian[3][3] = {{0}}, inverse[3][3];
  for (int a = 0; a < 8; a++) {
    double factors[3];
    for (int axis = 0; axis < 3; axis++) {
      const double s = 0.5 + ((point >> axis & 1) - 0.5) / sqrt(3);
      factors[axis] = a >> axis & 1 ? s : 1 - s;
    }
    at.values[a] = factors[0] * factors[1] * factors[2];
    for (int axis = 0; axis < 3; axis++) {
      slopes[a][axis] = (a >> axis & 1 ? 1 : -1) * at.values[a] / factors[axis];
      for (int j = 0; j < 3; j++)
        jacobian[axis][j] += slopes[a][axis] * reference->points[nodes[a]][j];
    }
  }
  for (int axis = 0; axis < 3; axis++)
    vector3_cross(jacobian[(axis + 1) % 3], jacobian[(axis + 2) % 3], inverse[axis]);
  const double determinant = vector3_dot(jacobian[0], inverse[0]);
  at.weight = determinant / 8;
  for (int a = 0; a < 8; a++)
    for (int j = 0; j < 3; j++)
      at.gradients[a][j] = (slopes[a][0] * inverse[0][j] + slopes[a][1] * inverse[1][j] +
                            slopes[a][2] * inverse[2][j]) /
                           determinant;
  return at;
}

/* Whether a cell starts at this broken node; if so, gives its nodes. */
static bool cell_at(const Reference *reference, PetscInt first, PetscInt nodes[8]) {
  const PetscInt side = (PetscInt)lround(cbrt(reference->leaf_nodes));
  const PetscInt node = first % reference->leaf_nodes;
  for (int a = 0; a < 8; a++)
    nodes[a] = first + (a & 1) + side * ((a >> 1 & 1) + side * (a >> 2));
  return node % side < side - 1 && node / side % side < side - 1 && node / side / side < side - 1;
}

static void integrate(Reference *reference) {
  const PetscInt rows = reference->leaf_count * reference->leaf_nodes;
  Mat *const matrices[4] = {&reference->derivative[0], &reference->derivative[1],
                            &reference->derivative[2], &reference->stiffness};
  for (int i = 0; i < 4; i++)
    ck_ok(MatCreateSeqAIJ(PETSC_COMM_SELF, rows, rows, PetscMin(27, rows), NULL, matrices[i]));
  ck_ok(VecCreateSeq(PETSC_COMM_SELF, rows, &reference->mass));
  for (PetscInt first = 0, nodes[8]; first < rows; first++) {
    if (!cell_at(reference, first, nodes))
      continue;
    double entries[4][64] = {{0}}, masses[8] = {0};
    for (int point = 0; point < 8; point++) {
      const Quadrature at = at_gauss_point(reference, nodes, point);
      for (int i = 0; i < 64; i++) {
        for (int j = 0; j < 3; j++)
          entries[j][i] += at.weight * at.values[i / 8] * at.gradients[i % 8][j];
        entries[3][i] += at.weight * vector3_dot(at.gradients[i / 8], at.gradients[i % 8]);
        masses[i / 8] += at.weight * at.values[i / 8] * at.values[i % 8];
      }
    }
    for (int i = 0; i < 4; i++)
      MatSetValues(*matrices[i], 8, nodes, 8, nodes, entries[i], ADD_VALUES);
    VecSetValues(reference->mass, 8, nodes, masses, ADD_VALUES);
  }
  for (int i = 0; i < 5; i++) {
    ck_ok(MatAssemblyBegin(i < 4 ? *matrices[i] : reference->spread, MAT_FINAL_ASSEMBLY));
    ck_ok(MatAssemblyEnd(i < 4 ? *matrices[i] : reference->spread, MAT_FINAL_ASSEMBLY));
  }
}

Reference reference_create(const Forest *forest, bool is_periodic) {
  const int side = forest->block + 1, extent = forest->block << FINEST;
  Reference reference = {.leaf_nodes = side * side * side,
                         .leaf_count = (int)forest->global_leaf_count};
  reference.leaves = calloc((size_t)reference.leaf_count, sizeof(Leaf));
  for (int32_t i = 0; i < forest->leaf_count; i++)
    reference.leaves[forest->first_leaf + i] = forest->leaves[i];
  MPI_Allreduce(MPI_IN_PLACE, reference.leaves, reference.leaf_count * (int)sizeof(Leaf), MPI_BYTE,
                MPI_BOR, forest->comm);
  Lattice lattice = {forest->block, side, extent, is_periodic, NULL, 0};
  lattice.numbers = calloc((size_t)pow(extent + 1, 3), sizeof(PetscInt));
  build_nodes(forest, &lattice, &reference);
  free(lattice.numbers);
  integrate(&reference);
  return reference;
}

void reference_destroy(Reference *reference) {
  MatDestroy(&reference->spread);
  MatDestroy(&reference->stiffness);
  for (int j = 0; j < 3; j++)
    MatDestroy(&reference->derivative[j]);
  VecDestroy(&reference->mass);
  free(reference->leaves);
  free(reference->points);
}

void reference_add_convection(const Reference *reference, Vec carrier[3], int component, Vec sums) {
  const PetscInt rows = reference->leaf_count * reference->leaf_nodes;
  for (PetscInt first = 0, nodes[8]; first < rows; first++) {
    if (!cell_at(reference, first, nodes))
      continue;
    double corners[3][8], entries[8] = {0};
    for (int j = 0; j < 3; j++)
      VecGetValues(carrier[j], 8, nodes, corners[j]);
    for (int point = 0; point < 8; point++) {
      const Quadrature at = at_gauss_point(reference, nodes, point);
      double velocity[3] = {0, 0, 0}, divergence = 0;
      for (int i = 0; i < 24; i++) {
        velocity[i / 8] += at.values[i % 8] * corners[i / 8][i % 8];
        divergence += at.gradients[i % 8][i / 8] * corners[i / 8][i % 8];
      }
      for (int a = 0; a < 8; a++)
        entries[a] -= at.weight * velocity[component] *
                      (vector3_dot(velocity, at.gradients[a]) + divergence * at.values[a] / 2);
    }
    VecSetValues(sums, 8, nodes, entries, ADD_VALUES);
  }
}
