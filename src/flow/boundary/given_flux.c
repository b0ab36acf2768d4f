/* Boole's rule along t of Boole's rule along s. Each halves its interval where the fourth
 * difference of its five values is large. */
#include "flow/boundary/given_flux.h"

#include "geometry/bodies/bodies.h"
#include <float.h>

/* Of the fourth difference times the interval's length, as a part of the speed. */
static const double TOLERANCE = 2e-3;

/* Samples keep this far from a tile's edges, on which a jump would be ambiguous. */
static const double INSET = 1e-9;

enum { LAST = TILE_POINTS - 1, DEPTH_OF_JUMP = 4, DEEPEST = 14 };

/* Enough for several jumps in a tile. Noise would take any number. */
enum { MOST_HALVINGS = 4000 };

static void differentiate(Vector3 *values, ptrdiff_t stride, int at, double derivative[3]) {
  static const double THIRDS[TILE_POINTS][TILE_POINTS] = {{-25, 48, -36, 16, -3},
                                                          {-3, -10, 18, -6, 1},
                                                          {1, -8, 0, 8, -1},
                                                          {-1, 6, -18, 10, 3},
                                                          {3, -16, 36, -48, 25}};
  for (int j = 0; j < 3; j++) {
    derivative[j] = 0;
    for (int i = 0; i < TILE_POINTS; i++)
      derivative[j] += THIRDS[at][i] / 3 * values[i * stride][j];
  }
}

/* Rounding must not lift a point off a plane such as x = 2, which a condition may test for. */
static bool is_constant_on(const Face *face, int axis) {
  for (int node = 1; node < face->count; node++)
    if (face->points[node][axis] != face->points[0][axis])
      return false;
  return true;
}

/* The map of a graded box has kinks, which no polynomial follows. The tile is a rectangle. */
static void space_evenly(Vector3 *points) {
  for (int t = 0; t < TILE_POINTS; t++)
    for (int s = 0; s < TILE_POINTS; s++)
      for (int j = 0; j < 3 && (s % LAST || t % LAST); j++)
        points[t * TILE_POINTS + s][j] =
            points[0][j] + (s * (points[LAST][j] - points[0][j]) +
                            t * (points[(ptrdiff_t)LAST * TILE_POINTS][j] - points[0][j])) /
                               LAST;
}

void tile_shape(const Space *space, const Face *first, int s_start, int t_start, int intervals,
                Tile *tile) {
  const Forest *forest = space->forest;
  Vector3 *points = tile->offsets[0];
  for (int i = 0; i < TILE_POINTS * TILE_POINTS; i++) {
    const int s = i % TILE_POINTS, t = i / TILE_POINTS;
    face_leaf_point(space, first, (s_start + (double)s * intervals / LAST) / forest->degree,
                    (t_start + (double)t * intervals / LAST) / forest->degree, points[i]);
  }
  forest_map_leaf(forest, &forest->leaves[first->leaf], TILE_POINTS * TILE_POINTS, points);
  if (coarse_mesh_tree_is_graded(forest->mesh, forest->leaves[first->leaf].tree))
    space_evenly(points);
  tile->intervals = intervals;
  FaceValues shares;
  tile->is_cut = first->is_by_solid && face_fluid_shares(space, first, shares) < first->count;
  for (int i = 0; tile->is_cut && i < TILE_POINTS * TILE_POINTS; i++)
    tile->distances[i / TILE_POINTS][i % TILE_POINTS] =
        bodies_sample(forest->mesh->bodies, points[i], INFINITY).distance;
  for (int j = 0; j < 3; j++) {
    const bool is_level = forest->mesh->sheets[first->sheet].is_flat && is_constant_on(first, j);
    tile->origin[j] = is_level ? first->points[0][j] : points[0][j];
    for (int i = 0; i < TILE_POINTS * TILE_POINTS; i++)
      points[i][j] = is_level ? 0 : points[i][j] - tile->origin[j];
  }
  for (int t = 0; t < TILE_POINTS; t++)
    for (int s = 0; s < TILE_POINTS; s++) {
      Vector3 along_s, along_t = {0, 0, face_depth_sign(first)};
      differentiate(points + t * TILE_POINTS, 1, s, along_s);
      if (DIM == 3)
        differentiate(points + s, TILE_POINTS, t, along_t);
      vector3_cross(along_s, along_t, tile->normals[t][s]);
    }
}

static void interpolation_weights(double at, double weights[TILE_POINTS]) {
  const double x = LAST * fmin(fmax(at, INSET), 1 - INSET);
  const double low = x * (x - 1), high = (x - 3) * (x - 4);
  weights[0] = (x - 1) * (x - 2) * high / 24;
  weights[1] = -x * (x - 2) * high / 6;
  weights[2] = low * high / 4;
  weights[3] = -low * (x - 2) * (x - 4) / 6;
  weights[4] = low * (x - 2) * (x - 3) / 24;
}

static void interpolate(const double weights[TILE_POINTS], const double *values, ptrdiff_t stride,
                        double result[3]) {
  for (int j = 0; j < 3; j++) {
    result[j] = 0;
    for (int i = 0; i < TILE_POINTS; i++)
      result[j] += weights[i] * values[3 * stride * i + j];
  }
}

typedef struct {
  const Tile *tile;
  Expression *const *velocity;
  double time;
  PointTest test;
  int least_depth, deepest, halvings_left;
  Vector3 offsets[TILE_POINTS], normals[TILE_POINTS]; /* on the present line along s */
  double distances[TILE_POINTS];
} Integrand;

typedef FluxIntegrals (*Sampler)(Integrand *integrand, double at);

static FluxIntegrals refine(Sampler sample, Integrand *integrand, double start, int depth,
                            double scale, const FluxIntegrals ends_and_middle[3]) {
  const double length = ldexp(1, -depth);
  integrand->deepest = PetscMax(integrand->deepest, depth);
  const FluxIntegrals values[TILE_POINTS] = {
      ends_and_middle[0], sample(integrand, start + length / 4), ends_and_middle[1],
      sample(integrand, start + 3 * length / 4), ends_and_middle[2]};
  static const double BOOLE[] = {7, 32, 12, 32, 7}, FOURTH_DIFFERENCE[] = {1, -4, 6, -4, 1};
  FluxIntegrals sum = {0, 0, 0};
  double roughness = 0;
  for (int i = 0; i < TILE_POINTS; i++) {
    const double weight = BOOLE[i] / 90 * length;
    sum = (FluxIntegrals){sum.net + weight * values[i].net,
                          sum.both_ways + weight * values[i].both_ways,
                          sum.speed + weight * values[i].speed};
    roughness += FOURTH_DIFFERENCE[i] * values[i].net;
    scale = fmax(scale, fmax(values[i].speed, values[i].both_ways));
  }
  const bool is_smooth = fabs(roughness) * length <= TOLERANCE * scale + DBL_MIN;
  if (depth >= integrand->least_depth &&
      (is_smooth || depth == DEEPEST || integrand->halvings_left-- <= 0))
    return sum;
  return flux_sum(refine(sample, integrand, start, depth + 1, scale, values),
                  refine(sample, integrand, start + length / 2, depth + 1, scale, values + 2));
}

static FluxIntegrals integrate(Sampler sample, Integrand *integrand) {
  const FluxIntegrals values[3] = {sample(integrand, 0), sample(integrand, 0.5),
                                   sample(integrand, 1)};
  return refine(sample, integrand, 0, 0, 0, values);
}

static FluxIntegrals sample_point(Integrand *integrand, double s) {
  double weights[TILE_POINTS];
  Vector3 point, normal, velocity;
  interpolation_weights(s, weights);
  double distance = 0;
  for (int i = 0; integrand->tile->is_cut && i < TILE_POINTS; i++)
    distance += weights[i] * integrand->distances[i];
  if (distance < 0)
    return (FluxIntegrals){0, 0, 0};
  interpolate(weights, integrand->offsets[0], 1, point);
  interpolate(weights, integrand->normals[0], 1, normal);
  for (int j = 0; j < 3; j++)
    point[j] += integrand->tile->origin[j];
  if (integrand->test.holds && !integrand->test.holds(integrand->test.context, &point))
    return (FluxIntegrals){0, 0, 0};
  for (int j = 0; j < 3; j++)
    if (expression_evaluate(integrand->velocity[j], integrand->time, 1, &point, &velocity[j]))
      velocity[j] = 0;
  const double flux = vector3_dot(velocity, normal);
  return (FluxIntegrals){flux, fabs(flux),
                         sqrt(vector3_dot(velocity, velocity) * vector3_dot(normal, normal))};
}

static FluxIntegrals sample_line(Integrand *integrand, double t) {
  double weights[TILE_POINTS];
  interpolation_weights(t, weights);
  for (int s = 0; s < TILE_POINTS; s++) {
    interpolate(weights, integrand->tile->offsets[0][s], TILE_POINTS, integrand->offsets[s]);
    interpolate(weights, integrand->tile->normals[0][s], TILE_POINTS, integrand->normals[s]);
    integrand->distances[s] = 0;
    for (int i = 0; integrand->tile->is_cut && i < TILE_POINTS; i++)
      integrand->distances[s] += weights[i] * integrand->tile->distances[i][s];
  }
  return integrate(sample_point, integrand);
}

static FluxIntegrals integrate_tile(Integrand *integrand) {
  return DIM == 3 ? integrate(sample_line, integrand) : sample_line(integrand, 0);
}

void tile_integrate(const Tile *tile, Expression *const velocity[3], double time, PointTest test,
                    FluxIntegrals *integrals) {
  const bool varies_in_space = any_component(velocity, expression_depends_on_space);
  const bool varies_in_time = any_component(velocity, expression_depends_on_time);
  Integrand integrand = {.tile = tile,
                         .velocity = velocity,
                         .time = time,
                         .test = test,
                         .halvings_left = MOST_HALVINGS};
  FluxIntegrals sum = integrate_tile(&integrand);
  /* A jet's edge may pass between the nodes. What changes in time is searched for that only near a
   * jump, since it is integrated at every step. */
  if (varies_in_space && (!varies_in_time || integrand.deepest >= DEPTH_OF_JUMP)) {
    integrand.least_depth = tile->intervals / 2 + (integrand.deepest >= DEPTH_OF_JUMP);
    integrand.halvings_left = MOST_HALVINGS;
    sum = integrate_tile(&integrand);
  }
  *integrals = flux_sum(*integrals, sum);
}
