#include "geometry/bodies/body.h"

enum { SAMPLES = 2048, SLOPE_SAMPLES = 64, NEWTON_STEPS = 30 };

/* Of differences, as a part of the domain; and the most by which a distance's slope is not 1. */
static const double DIFFERENCE_STEP = 1e-7, SLOPE_TOLERANCE = 0.01;

/* An image must be this part of the domain nearer to count. */
static const double IMAGE_PREFERENCE = 1e-12;

static const Vector3 NO_SHIFT = {0, 0, 0};

/* Rodrigues' formula. Right angles are exact, so that a face stays in its plane. */
static void find_rotation(const CaseBody *settings, Vector3 rotation[3]) {
  const double *axis = settings->axis, angle = settings->degrees * (M_PI / 180);
  const bool is_right = fmod(settings->degrees, 90) == 0;
  const double sine = is_right ? round(sin(angle)) : sin(angle);
  const double cosine = is_right ? round(cos(angle)) : cos(angle);
  for (int i = 0; i < 3; i++) {
    for (int j = 0; j < 3; j++)
      rotation[i][j] = (1 - cosine) * axis[i] * axis[j] + (i == j) * cosine;
    rotation[i][(i + 1) % 3] -= sine * axis[(i + 2) % 3];
    rotation[i][(i + 2) % 3] += sine * axis[(i + 1) % 3];
  }
}

static double expression_at(const Body *body, const double point[3], const double shift[3]) {
  const CaseBody *settings = body->settings;
  Vector3 given = {0, 0, 0};
  for (int axis = 0; axis < 3; axis++)
    point_move(given, (point[axis] - shift[axis] - settings->translation[axis]) / settings->scale,
               body->rotation[axis]);
  return body->factor * expression_value(settings->distance, 0, given);
}

double body_distance(const Body *body, const double point[3], double exact_within, int *image) {
  double least = body->far;
  *image = 0;
  for (int i = 0; i < body->image_count; i++) {
    const double distance =
        body->settings->file
            ? stl_shape_distance(&body->shape, point, body->images[i], least, exact_within)
            : expression_at(body, point, body->images[i]);
    if (i == 0 && !isfinite(distance))
      return NAN;
    if (i == 0 || distance < least - IMAGE_PREFERENCE * body->far) {
      least = distance;
      *image = i;
    }
  }
  return least;
}

static double find_slope(const Body *body, const double point[3], double gradient[3]) {
  const double step = DIFFERENCE_STEP * body->far;
  for (int axis = 0; axis < 3; axis++) {
    Vector3 ahead = {0, 0, 0}, behind = {0, 0, 0};
    ahead[axis] = -step;
    behind[axis] = step;
    gradient[axis] =
        axis < body->dimensions
            ? (expression_at(body, point, ahead) - expression_at(body, point, behind)) / (2 * step)
            : 0;
  }
  return vector3_norm(gradient);
}

/* Where Newton's method finds the surface from this point; NaN if it does not. */
static double slope_at_surface(const Body *body, double point[3]) {
  for (int step = 0; step < NEWTON_STEPS; step++) {
    Vector3 gradient;
    const double slope = find_slope(body, point, gradient);
    const double distance = expression_at(body, point, NO_SHIFT) / slope;
    if (fabs(distance) < DIFFERENCE_STEP * body->far)
      return slope;
    point_move(point, -distance / slope, gradient);
  }
  return NAN;
}

/* Any function will do that is negative inside. Its median slope at the surface scales it. */
static PetscErrorCode measure_expression(const Domain *domain, Body *body) {
  double slopes[SLOPE_SAMPLES];
  int found = 0;
  Vector3 point, gradient;
  body->factor = body->settings->scale;
  for (int i = 0; i < SLOPE_SAMPLES; i++) {
    domain_sample(domain, i, point);
    slopes[found] = slope_at_surface(body, point);
    found += isnormal(slopes[found]) ? 1 : 0;
  }
  PetscCall(PetscSortReal(found, slopes));
  if (found > 0 && fabs(slopes[found / 2] - 1) > SLOPE_TOLERANCE)
    body->factor /= slopes[found / 2];
  body->is_distance = found > 0;
  for (int i = 0; i < SAMPLES; i++) {
    domain_sample(domain, i, point);
    body->is_distance &= fabs(find_slope(body, point, gradient) - 1) <= SLOPE_TOLERANCE;
    int exponent;
    const double digits =
        frexp(expression_at(body, point, NO_SHIFT) / body->factor, &exponent) * 0x1p20;
    body->fingerprint = fingerprint_add(body->fingerprint, isfinite(digits) ? round(digits) : 0);
  }
  return 0;
}

/* A body that is still there two periods on has no end, or repeats by itself. Its images would add
 * nothing, or would fill the fluid. */
static bool ends_along(const Body *body, const Domain *domain, const double period[3]) {
  for (int i = 0; i < SAMPLES; i++) {
    Vector3 point, shift = {0, 0, 0};
    domain_sample(domain, i, point);
    point_move(shift, i % 2 ? 2 : -2, period);
    if (expression_at(body, point, shift) <= 0)
      return false;
  }
  return true;
}

/* Whether an image of a file's surface comes into the domain, or near. */
static bool matters(const Body *body, const Domain *domain, const double shift[3]) {
  Extent moved = body->shape.extent;
  point_move(moved.min, 1, shift);
  point_move(moved.max, 1, shift);
  return extents_meet(&moved, &domain->extent, 0.1 * extent_diagonal(&domain->extent));
}

static PetscErrorCode find_images(const Domain *domain, Body *body) {
  const int most_periods = body->settings->file ? 4 : 1;
  PetscCall(PetscCalloc1(BODY_MAX_IMAGES, &body->images));
  int count = 1;
  for (int i = 0; i < domain->period_count; i++) {
    if (!body->settings->file && !ends_along(body, domain, domain->periods[i]))
      continue;
    for (int turn = 0, before = count; turn < 2 * most_periods; turn++)
      for (int image = 0; image < before; image++, count++) {
        const int periods = turn % 2 ? turn / 2 + 1 : -turn / 2 - 1;
        memcpy(body->images[count], body->images[image], sizeof(Vector3));
        point_move(body->images[count], periods, domain->periods[i]);
      }
  }
  body->image_count = 1;
  for (int image = 1; image < count; image++)
    if (!body->settings->file || matters(body, domain, body->images[image]))
      memmove(body->images[body->image_count++], body->images[image], sizeof(Vector3));
  return 0;
}

static PetscErrorCode place_surface(const Body *body, TriangleSurface *surface) {
  const CaseBody *settings = body->settings;
  for (size_t i = 0; i < surface->points.count; i++) {
    double *point = ITEMS(Vector3, surface->points)[i];
    const Vector3 given = {point[0], point[1], point[2]};
    for (int axis = 0; axis < 3; axis++)
      point[axis] =
          settings->scale * vector3_dot(body->rotation[axis], given) + settings->translation[axis];
    if (!(vector3_norm(point) < 1e31))
      return error_raise(ERROR_INPUT, "%s: scale and translate take the body beyond 1e30",
                         settings->wall.place);
  }
  return 0;
}

static PetscErrorCode load_file(MPI_Comm comm, const Domain *domain, Body *body) {
  const CaseBody *settings = body->settings;
  PetscCall(triangle_surface_read(comm, settings->file, &body->shape.surface));
  PetscCall(place_surface(body, &body->shape.surface));
  PetscCall(stl_shape_create(body->shape.surface, domain, &body->shape));
  const SurfaceFacts *facts = &body->shape.surface.facts;
  if (body->shape.openness > SURFACE_MOST_OPENNESS)
    return error_raise(ERROR_INPUT,
                       "%s: the surface in %s is too open to have an inside: it has %lld open "
                       "edges, and its holes are %.0f%% of it, where the limit is %.0f%%. Close "
                       "them, or give a sheet a thickness. Only an end in or beyond a side of the "
                       "domain may stay open",
                       settings->wall.place, settings->file, (long long)facts->open_edges,
                       100 * body->shape.openness, 100 * SURFACE_MOST_OPENNESS);
  body->is_distance = true;
  body->fingerprint = fingerprint_add(facts->fingerprint, settings->scale);
  body->fingerprint = fingerprint_add(body->fingerprint, settings->degrees);
  for (int axis = 0; axis < 3; axis++)
    body->fingerprint = fingerprint_add(fingerprint_add(body->fingerprint, settings->axis[axis]),
                                        settings->translation[axis]);
  return 0;
}

PetscErrorCode body_create(MPI_Comm comm, const CaseBody *settings, const Domain *domain,
                           Body *body) {
  *body = (Body){.settings = settings,
                 .dimensions = domain->dimensions,
                 .far = extent_diagonal(&domain->extent)};
  find_rotation(settings, body->rotation);
  PetscCall(settings->file ? load_file(comm, domain, body) : measure_expression(domain, body));
  body->fingerprint =
      fingerprint_add(body->fingerprint, 2 * settings->refine + settings->holds_fluid);
  return find_images(domain, body);
}

void body_destroy(Body *body) {
  stl_shape_destroy(&body->shape);
  (void)PetscFree(body->images);
}
