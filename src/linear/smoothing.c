#include "linear/smoothing.h"

/* The intervals within an element of high degree are uneven, which stretches them further. */
static const double UNEVENNESS[] = {[1] = 1, [2] = 1, [4] = 1.5, [8] = 3.3};

/* The stretch that each degree of the polynomial copes with, in about ten iterations to 1e-8. For
 * lines that is the stretch across them. Not round, so that rounding decides nothing. */
static const double POINT_REACH[] = {[1] = 1.111, [2] = 0.888, [4] = 0.611, [8] = 0.411};
static const double LINE_REACH[] = {[1] = 1.111, [2] = 1.011, [4] = 0.888, [8] = 0.611};

/* For each node, beside a sweep over boxes. */
static const double CURVED_SWEEP_COST = 4, LINE_COST = 1, PLANE_COST = 30, COARSEST_COST = 200;

/* On even cells a step needs no second cycle. */
static const double EVEN_SWEEP_COST = 0.75;

enum { HIGH_DEGREE = 5 }; /* of the polynomial */

double smoothing_even_stretch(int degree) {
  return fmax(2.22 / UNEVENNESS[degree], 1.11);
}

bool smoothing_sees_stretch(const Space *space) {
  return space->stretch > smoothing_even_stretch(space->forest->degree);
}

/* Halving a high degree leaves the smoother more of the spectrum than doubling a cell does. */
static double lowest_mode(const Space *space, int degree, double usual) {
  return (space->forest->degree < 4 ? usual : 0.65) / (degree * degree);
}

Smoothing smoothing_for_even_cells(const Space *space) {
  const double stretch = space->stretch * UNEVENNESS[space->forest->degree];
  const int degree = (int)fmin(fmax(round(0.65 * stretch + 0.6), 2), MAX_SMOOTHER_DEGREE);
  return (Smoothing){.degree = degree,
                     .lowest = lowest_mode(space, degree, 1.2),
                     .cost = EVEN_SWEEP_COST * degree + COARSEST_COST / pow(space->block, DIM)};
}

static Smoothing polynomial(const Space *space, int degree, bool has_lines) {
  const double reach = degree * LINE_REACH[space->forest->degree];
  return (Smoothing){.degree = degree,
                     .lowest = lowest_mode(space, degree, 1.1),
                     .has_lines = has_lines,
                     .rule = {.plane_ratio = reach * reach}};
}

/* Counts of elements. */
typedef struct {
  double all, curved;
  double in_planes[MAX_SMOOTHER_DEGREE + 1]; /* with each degree of the polynomial */
} Census;

static Census take_census(const Conductivities *conductivities) {
  const Space *space = conductivities->space;
  const int cells = forest_leaf_cells(space->forest), edge = space->forest->degree;
  NetworkRule rules[MAX_SMOOTHER_DEGREE + 1];
  for (int degree = 2; degree <= MAX_SMOOTHER_DEGREE; degree++)
    rules[degree] = polynomial(space, degree, true).rule;
  Census census = {0};
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++)
    for (int i = 0; i < IN_BLOCK(cells); i++) {
      const int first[3] = {i % cells * edge, i / cells % cells * edge, i / cells / cells * edge};
      const RankedAxes ranked = conductivities_rank(conductivities, leaf, first);
      census.all++;
      const Batch *batch = &space->batches.items[space->batches.slot_of_leaf[leaf] / LANES];
      census.curved += batch->is_curved && !batch->is_graded;
      for (int degree = 2; degree <= MAX_SMOOTHER_DEGREE; degree++)
        census.in_planes[degree] += network_strong_axes(&ranked, rules[degree]) == 2;
    }
  MPI_Allreduce(MPI_IN_PLACE, &census, sizeof census / sizeof(double), MPI_DOUBLE, MPI_SUM,
                space->comm);
  return census;
}

/* A skewed cell is stretched along a diagonal, which no line follows. */
static int least_degree(const Conductivities *conductivities) {
  const Space *space = conductivities->space;
  double cosine;
  MPI_Allreduce(&conductivities->skew, &cosine, 1, MPI_DOUBLE, MPI_MAX, space->comm);
  const double stretch = sqrt((1 + cosine) / (1 - cosine));
  return (int)fmax(2, fmin(ceil(stretch / LINE_REACH[space->forest->degree]), MAX_SMOOTHER_DEGREE));
}

Smoothing smoothing_for_stretched_cells(const Conductivities *conductivities) {
  const Space *space = conductivities->space;
  const Census census = take_census(conductivities);
  const double sweep = 1 + (CURVED_SWEEP_COST - 1) * census.curved / census.all;
  Smoothing best = {0};
  double least = INFINITY;
  const int for_skew = least_degree(conductivities);
  for (int degree = for_skew; degree <= MAX_SMOOTHER_DEGREE; degree++)
    for (int has_lines = space->stretch > degree * POINT_REACH[space->forest->degree] ? 1 : 0;
         has_lines < 2; has_lines++) {
      const double solve = LINE_COST + PLANE_COST * census.in_planes[degree] / census.all;
      const double cost = degree * (sweep + has_lines * solve);
      if (cost < least) {
        least = cost;
        best = polynomial(space, degree, has_lines);
      }
    }
  /* A step's one iteration gains nothing from the last degrees. */
  const Smoothing plain = smoothing_for_even_cells(space);
  if (space->forest->degree == 1 && !best.has_lines && plain.degree < best.degree)
    best = plain;
  best.is_for_skew = space->forest->degree > 1 && for_skew >= HIGH_DEGREE;
  best.cost = least + COARSEST_COST / pow(space->block, DIM);
  return best;
}
