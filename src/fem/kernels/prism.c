#include "fem/kernels/prism.h"

#include "fem/kernels/cell.h"

/* In smaller blocks a cross-section's rows would outweigh the fields. */
enum { SMALLEST_BLOCK = 4 };

/* Of a leaf's thickness, as for a box. Gmsh's second-order nodes are off by about 1e-9. */
static const double TOLERANCE = 1e-7;

static Lanes layer_thickness(const Batch *batch, int block) {
  const ptrdiff_t side = block + 1, plane = side * side;
  const Lanes *heights = batch->points + 2 * side * plane;
  return (heights[block * plane] - heights[0]) / (double)block;
}

bool prism_is_extruded(const Batch *batch, const Basis *basis, int block) {
  const ptrdiff_t side = block + 1, plane = side * side;
  const Lanes thickness = layer_thickness(batch, block);
  for (int z = 0; z < side; z++) {
    const Lanes height = block * basis_place(basis, block, z) * thickness;
    Lanes worst = lanes_of(0);
    for (int j = 0; j < 3; j++) {
      const Lanes *base = batch->points + j * side * plane, *layer = base + z * plane;
      for (int node = 0; node < plane; node++) {
        const Lanes gap = layer[node] - (j == 2 ? base[0] + height : base[node]);
        worst = lanes_max(worst, lanes_max(gap, -gap));
      }
    }
    if (lanes_largest(worst - TOLERANCE * block * thickness) >= 0)
      return false;
  }
  return true;
}

/* A quadrilateral's four functions at one Gauss point. */
typedef struct {
  double values[4];
  Lanes gradients[4][2];
  Lanes area;
} Sample;

static Sample sample_cell(Lanes corners[2][4], int point) {
  Sample sample;
  double slopes[4][2];
  Lanes tangents[2][2] = {0};
  for (int corner = 0; corner < 4; corner++) {
    const int differs = corner ^ point;
    const double weights[2] = {differs & 1 ? GAUSS_OFFSET : 1 - GAUSS_OFFSET,
                               differs & 2 ? GAUSS_OFFSET : 1 - GAUSS_OFFSET};
    sample.values[corner] = weights[0] * weights[1];
    for (int axis = 0; axis < 2; axis++) {
      slopes[corner][axis] = (corner >> axis & 1 ? 1 : -1) * weights[1 - axis];
      for (int j = 0; j < 2; j++)
        tangents[axis][j] += slopes[corner][axis] * (corners[j][corner] - corners[j][0]);
    }
  }
  sample.area = tangents[0][0] * tangents[1][1] - tangents[0][1] * tangents[1][0];
  const Lanes inverse = 1 / sample.area;
  for (int corner = 0; corner < 4; corner++) {
    const double *slope = slopes[corner];
    sample.gradients[corner][0] = (slope[0] * tangents[1][1] - slope[1] * tangents[0][1]) * inverse;
    sample.gradients[corner][1] = (slope[1] * tangents[0][0] - slope[0] * tangents[1][0]) * inverse;
  }
  return sample;
}

static void add_sample(Prism *prism, const int nodes[4], const Sample *sample) {
  const Lanes weight = sample->area * prism->thickness * (0.25 / 6);
  for (int a = 0; a < 4; a++)
    for (int b = 0; b < 4; b++) {
      const int ahead = (b & 1) - (a & 1) + 3 * (b / 2 - a / 2);
      const Lanes *tested = sample->gradients[a], *tried = sample->gradients[b];
      for (int j = 0; j < 2; j++)
        prism->derivatives[nodes[a]].along[j][SECTION_CENTRE + ahead] +=
            weight * sample->values[a] * tried[j];
      if (ahead < 0)
        continue;
      SymmetricRow *row = &prism->symmetric[nodes[a]];
      row->mass[ahead] += weight * (sample->values[a] * sample->values[b]);
      row->stiffness[ahead] += weight * (tested[0] * tried[0] + tested[1] * tried[1]);
    }
}

static void integrate_section(const Batch *batch, int block, Prism *prism) {
  const int side = block + 1;
  for (int cell = 0; cell < block * block; cell++) {
    const int first = cell % block + cell / block * side;
    const int nodes[4] = {first, first + 1, first + side, first + side + 1};
    Lanes corners[2][4];
    for (int i = 0; i < 8; i++)
      corners[i / 4][i % 4] = batch->points[i / 4 * side * side * side + nodes[i % 4]];
    for (int point = 0; point < 4; point++) {
      const Sample sample = sample_cell(corners, point);
      add_sample(prism, nodes, &sample);
    }
  }
}

PetscErrorCode prism_detect(Batch *batch, int block) {
  if (block < SMALLEST_BLOCK || !prism_is_extruded(batch, basis_of_degree(1), block))
    return 0;
  const size_t side = (size_t)block + 1, margin = side + 1, rows = side * side + 2 * margin;
  const size_t head = (sizeof(Prism) / sizeof(Lanes) + 1) * sizeof(Lanes);
  PetscCall(
      lanes_allocate(head + rows * (sizeof(SymmetricRow) + sizeof(DerivativeRow)), &batch->prism));
  SymmetricRow *symmetric = (SymmetricRow *)((char *)batch->prism + head);
  *batch->prism = (Prism){.thickness = layer_thickness(batch, block),
                          .symmetric = symmetric + margin,
                          .derivatives = (DerivativeRow *)(symmetric + rows) + margin};
  integrate_section(batch, block, batch->prism);
  return 0;
}
