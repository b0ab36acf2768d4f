/* What the momentum equation leaves over at a node is the force that holds the node in place. It
 * converges faster than a difference of velocities.
 *
 * On the rim between two patches the traction jumps, as from an inlet to a wall. There each face
 * first takes the traction of its other corners, and only the rest is shared by area. */
#include "flow/boundary/traction.h"

static void corner_areas(const Face *face, double areas[4]) {
  areas[0] = areas[1] = areas[2] = areas[3] = 0;
  for (int index = 0; index < 4; index++) {
    const FacePoint at = face_point(face, index);
    for (int corner = 0; corner < 4; corner++)
      areas[corner] += at.shape[corner] * vector3_norm(at.normal);
  }
}

static bool holds_velocity(const Traction *traction, const Face *face) {
  const BoundaryType type = patches_type(traction->boundary->patches, face->patch);
  return type == BOUNDARY_WALL || type == BOUNDARY_VELOCITY;
}

static PetscErrorCode sum_wall_areas(Traction *traction) {
  const Space *space = traction->operators->space;
  const Boundary *boundary = traction->boundary;
  const Level *level = &space->levels[0];
  for (int l = 0; l < 3; l++)
    PetscCall(space_new_field(space, &traction->values[l]));
  PetscCall(space_new_field(space, &traction->wall_area));
  for (int32_t i = 0; i < boundary->faces.count; i++) {
    const Face *face = &boundary->faces.items[i];
    double areas[4];
    if (!holds_velocity(traction, face))
      continue;
    corner_areas(face, areas);
    face_add(face, areas, traction->wall_area);
  }
  halo_combine(&level->halo, HALO_SUM, 1,
               (double *[]){traction->wall_area + level->skeleton_start});
  return 0;
}

/* A node is on a rim if the patches around it have a highest and a lowest number that differ. */
static void mark_rims(Traction *traction) {
  const Boundary *boundary = traction->boundary;
  const Level *level = &traction->operators->space->levels[0];
  const Faces *faces = &boundary->faces;
  const int count = boundary->patches->count;
  double *highest = traction->is_on_rim,
         *lowest = traction->operators->work; /* the second counted from the top */
  memset(lowest + level->skeleton_start, 0, sizeof(double) * level->skeleton_size);
  for (int32_t i = 0; i < faces->count; i++) {
    const Face *face = &faces->items[i];
    if (holds_velocity(traction, face)) {
      face_raise_skeleton(face, face->patch + 1, highest + level->skeleton_start);
      face_raise_skeleton(face, count - face->patch, lowest + level->skeleton_start);
    }
  }
  halo_combine(&level->halo, HALO_MAX, 2,
               (double *[]){highest + level->skeleton_start, lowest + level->skeleton_start});
  for (int32_t node = level->skeleton_start; node < level->size; node++)
    traction->is_on_rim[node] = highest[node] + lowest[node] > count + 1;
}

static PetscErrorCode find_rims(Traction *traction) {
  const Faces *faces = &traction->boundary->faces;
  PetscCall(space_new_field(traction->operators->space, &traction->is_on_rim));
  mark_rims(traction);
  PetscCall(PetscMalloc1(faces->count, &traction->rim_faces));
  for (int32_t i = 0; i < faces->count; i++) {
    double on_rim[4];
    face_read(&faces->items[i], traction->is_on_rim, on_rim);
    if (holds_velocity(traction, &faces->items[i]) &&
        on_rim[0] + on_rim[1] + on_rim[2] + on_rim[3] > 0) {
      RimFace *rim = &traction->rim_faces[traction->rim_face_count++];
      rim->index = i;
      corner_areas(&faces->items[i], rim->areas);
    }
  }
  return 0;
}

/* `given` is work space like the rates. */
static PetscErrorCode find_wall_acceleration(const Traction *traction, double step,
                                             double *const given[3], double *const rates[3]) {
  const Clock *clock = traction->clock;
  const Boundary *boundary = traction->boundary;
  const double interval = 1e-3 * step;
  PetscCall(boundary_evaluate(boundary, clock->time, given));
  PetscCall(boundary_evaluate(boundary, clock->time + interval, rates));
  for (int l = 0; l < 3; l++)
    for (int32_t i = 0; i < boundary->prescribed.count; i++)
      rates[l][i] = (rates[l][i] - given[l][i]) / interval;
  return 0;
}

/* The terms that an implicit scheme keeps out of its acceleration. */
static void apply_stiffness(Traction *traction, double *const velocity[3]) {
  for (int l = 0; l < 3; l++)
    operator_apply_to(&traction->operators->space->levels[0], OPERATOR_ROUGH_STIFFNESS, velocity[l],
                      sweep_store, &traction->values[l], NULL);
}

static PetscErrorCode find_residuals(Traction *traction, double step) {
  const Space *space = traction->operators->space;
  const Boundary *boundary = traction->boundary;
  const Force *force = traction->force;
  const Fields *fields = traction->fields;
  const NodeList *list = &boundary->prescribed;
  const Scheme *scheme = traction->method->scheme;
  double *rates[3], *given[3];
  PetscCall(PetscCalloc6(list->count, &rates[0], list->count, &rates[1], list->count, &rates[2],
                         list->count, &given[0], list->count, &given[1], list->count, &given[2]));
  PetscErrorCode code = 0;
  if (boundary->depends_on_time)
    code = error_agree(space->comm, find_wall_acceleration(traction, step, given, rates));
  if (scheme->has_implicit_viscosity)
    apply_stiffness(traction, fields->velocity);
  for (int32_t i = 0; i < list->count; i++) {
    const int32_t node = list->nodes[i];
    const Vector3 velocity = {list->values[0][i], list->values[1][i], list->values[2][i]};
    const double flux =
        form_boundary_share(traction->method->form) * vector3_dot(velocity, list->normals[i]);
    const double mass = 1 / space->inverse_mass[node], per_area = 1 / traction->wall_area[node];
    for (int l = 0; l < 3; l++) {
      double rate =
          rates[l][i] - fields->accelerations[0][l][node] + fields->pressure_gradient[l][node];
      if (force->values[l])
        rate -= force->values[l][node];
      double residual = rate * mass + flux * velocity[l];
      if (scheme->has_implicit_viscosity)
        residual += traction->method->settings->viscosity * traction->values[l][node];
      traction->values[l][node] = residual * per_area;
    }
  }
  PetscCall(PetscFree6(rates[0], rates[1], rates[2], given[0], given[1], given[2]));
  return code;
}

/* The mean traction at the face's corners that are not on a rim, or zero. */
static double inner_traction(const Face *face, const double on_rim[4], const double *values) {
  double corners[4], sum = 0;
  int count = 0;
  face_read(face, values, corners);
  for (int corner = 0; corner < 4; corner++)
    if (on_rim[corner] == 0) {
      sum += corners[corner];
      count++;
    }
  return count > 0 ? sum / count : 0;
}

static void leave_the_rest_on_rims(Traction *traction, double *values) {
  const Boundary *boundary = traction->boundary;
  const Level *level = &traction->operators->space->levels[0];
  const NodeList *list = &boundary->prescribed;
  double *taken = traction->operators->work;
  for (int32_t i = 0; i < list->count; i++)
    taken[list->nodes[i]] = 0;
  for (int32_t i = 0; i < traction->rim_face_count; i++) {
    const Face *face = &boundary->faces.items[traction->rim_faces[i].index];
    double on_rim[4], forces[4];
    face_read(face, traction->is_on_rim, on_rim);
    const double inner = inner_traction(face, on_rim, values);
    for (int corner = 0; corner < 4; corner++)
      forces[corner] = inner * traction->rim_faces[i].areas[corner];
    face_add(face, forces, taken);
  }
  halo_combine(&level->halo, HALO_SUM, 1, (double *[]){taken + level->skeleton_start});
  for (int32_t i = 0; i < list->count; i++) {
    const int32_t node = list->nodes[i];
    if (traction->is_on_rim[node] != 0)
      values[node] -= taken[node] / traction->wall_area[node];
  }
}

PetscErrorCode traction_update(Traction *traction, double step) {
  if (!traction->wall_area) {
    PetscCall(sum_wall_areas(traction));
    PetscCall(find_rims(traction));
  }
  PetscCall(find_residuals(traction, step));
  for (int l = 0; l < 3; l++)
    leave_the_rest_on_rims(traction, traction->values[l]);
  return 0;
}

void traction_clear(Traction *traction) {
  double **owned[] = {&traction->values[0], &traction->values[1], &traction->values[2],
                      &traction->wall_area, &traction->is_on_rim};
  for (size_t i = 0; i < sizeof owned / sizeof *owned; i++) {
    free(*owned[i]);
    *owned[i] = NULL;
  }
  (void)PetscFree(traction->rim_faces);
  traction->rim_face_count = 0;
}

void traction_on_face(const Traction *traction, const Face *face, double values[3][4]) {
  double on_rim[4];
  memset(values, 0, 3 * sizeof *values);
  if (!holds_velocity(traction, face))
    return;
  face_read(face, traction->is_on_rim, on_rim);
  const bool touches_rim = on_rim[0] + on_rim[1] + on_rim[2] + on_rim[3] > 0;
  for (int l = 0; l < 3; l++) {
    face_read(face, traction->values[l], values[l]);
    const double inner = touches_rim ? inner_traction(face, on_rim, traction->values[l]) : 0;
    for (int corner = 0; corner < 4; corner++)
      values[l][corner] += on_rim[corner] * inner;
  }
}
