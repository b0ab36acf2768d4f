#include "geometry/bodies/bodies.h"

static const double BYTES_PER_TRIANGLE = 80;

PetscErrorCode bodies_create(MPI_Comm comm, const Case *settings, const CoarseMesh *mesh,
                             Bodies **created) {
  *created = NULL;
  if (settings->body_count == 0)
    return 0;
  PetscCall(PetscNew(created));
  Bodies *bodies = *created;
  PetscCall(domain_of_mesh(mesh, settings->bodies[0].wall.place, &bodies->domain));
  PetscCall(PetscCalloc1(settings->body_count, &bodies->items));
  bodies->are_distances = true;
  while (bodies->count < settings->body_count) {
    const CaseBody *given = &settings->bodies[bodies->count];
    Body *body = &bodies->items[bodies->count++];
    PetscCall(body_create(comm, given, &bodies->domain, body));
    bodies->are_distances &= body->is_distance;
    bodies->has_files |= given->file != NULL;
  }
  return 0;
}

void bodies_destroy(Bodies **bodies) {
  if (!*bodies)
    return;
  for (int i = 0; i < (*bodies)->count; i++)
    body_destroy(&(*bodies)->items[i]);
  (void)PetscFree((*bodies)->items);
  (void)PetscFree(*bodies);
}

BodySample bodies_sample(const Bodies *bodies, const double point[3], double exact_within) {
  BodySample nearest[2] = {{.distance = INFINITY}, {.distance = INFINITY}};
  for (int i = 0; i < bodies->count; i++) {
    BodySample sample = {.body = i, .vessel = i};
    sample.distance = body_distance(&bodies->items[i], point, exact_within, &sample.image);
    if (isnan(sample.distance))
      return sample;
    BodySample *of_kind = &nearest[bodies->items[i].settings->holds_fluid];
    if (sample.distance < of_kind->distance)
      *of_kind = sample;
  }
  BodySample solid = nearest[0], vessel = nearest[1];
  if (isinf(vessel.distance))
    return solid;
  vessel.distance *= -1;
  solid.vessel = vessel.body;
  return solid.distance < vessel.distance ? solid : vessel;
}

double bodies_normal(const Bodies *bodies, const double point[3], double step, double normal[3]) {
  const double here = bodies_sample(bodies, point, INFINITY).distance;
  normal[2] = 0;
  for (int axis = 0; axis < (bodies->domain.dimensions == 2 ? 2 : 3); axis++) {
    Vector3 moved = {point[0], point[1], point[2]};
    moved[axis] += step;
    normal[axis] = (bodies_sample(bodies, moved, INFINITY).distance - here) / step;
  }
  return direction_normalize(normal);
}

double bodies_bytes(const Bodies *bodies) {
  double triangles = 0;
  for (int i = 0; bodies && i < bodies->count; i++)
    triangles += (double)bodies->items[i].shape.surface.facts.triangles;
  return BYTES_PER_TRIANGLE * triangles;
}
