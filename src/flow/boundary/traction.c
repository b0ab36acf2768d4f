/* What the momentum equation leaves over at a node is the force that holds the node in place. It
 * converges faster than a difference of velocities.
 *
 * On the rim between two patches the traction jumps, as from an inlet to a wall. There each face
 * first takes the traction of its other nodes, and only the rest is shared by area. */
#include "flow/boundary/traction.h"

#include "flow/boundary/rim.h"

static bool holds_velocity(const Traction *traction, const Face *face) {
  const BoundaryType type = patches_type(traction->boundary->patches, face->patch);
  return type == BOUNDARY_WALL || type == BOUNDARY_VELOCITY;
}

static PetscErrorCode sum_wall_areas(Traction *traction) {
  const Space *space = traction->operators->space;
  const Boundary *boundary = traction->boundary;
  const Level *level = &space->levels[0];
  for (int l = 0; l < DIM; l++)
    PetscCall(space_new_field(space, &traction->values[l]));
  PetscCall(space_new_field(space, &traction->wall_area));
  for (int32_t i = 0; i < boundary->faces.count; i++) {
    const Face *face = &boundary->faces.items[i];
    FaceValues areas;
    if (!holds_velocity(traction, face))
      continue;
    face_node_areas(face, areas);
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

/* A hanging node may be on the rim in part. */
static bool read_rim(const Traction *traction, const Face *face, FaceValues on_rim) {
  face_read(face, traction->is_on_rim, on_rim);
  for (int node = 0; node < face->count; node++)
    if (on_rim[node] != 0)
      return true;
  return false;
}

static PetscErrorCode find_rims(Traction *traction) {
  const Faces *faces = &traction->boundary->faces;
  PetscCall(space_new_field(traction->operators->space, &traction->is_on_rim));
  mark_rims(traction);
  PetscCall(PetscMalloc1(faces->count, &traction->rim_faces));
  PetscCall(PetscCalloc1((size_t)DIM * traction->operators->space->levels[0].skeleton_size,
                         &traction->taken));
  FaceValues on_rim;
  for (int32_t i = 0; i < faces->count; i++)
    if (holds_velocity(traction, &faces->items[i]) && read_rim(traction, &faces->items[i], on_rim))
      traction->rim_faces[traction->rim_face_count++] = &faces->items[i];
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
  for (int l = 0; l < DIM; l++)
    for (int32_t i = 0; i < boundary->prescribed.count; i++)
      rates[l][i] = (rates[l][i] - given[l][i]) / interval;
  return 0;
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
  if (scheme->has_implicit_viscosity) /* it keeps this term out of its acceleration */
    operator_apply_to_components(&space->levels[0], OPERATOR_VISCOUS, fields->velocity,
                                 traction->values);
  for (int32_t i = 0; i < list->count; i++) {
    const int32_t node = list->nodes[i];
    const Vector3 velocity = {list->values[0][i], list->values[1][i], list->values[2][i]};
    const double flux =
        form_boundary_share(traction->method->form) * vector3_dot(velocity, list->normals[i]);
    const double mass = 1 / space->inverse_mass[node], per_area = 1 / traction->wall_area[node];
    for (int l = 0; l < DIM; l++) {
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

static void take_from_rims(const Traction *traction, const double *values, double *taken) {
  for (int32_t i = 0; i < traction->rim_face_count; i++) {
    const Face *face = traction->rim_faces[i];
    FaceValues on_rim, known, areas, forces;
    read_rim(traction, face, on_rim);
    face_read(face, values, known);
    face_node_areas(face, areas);
    rim_guess(face, on_rim, known, forces);
    for (int node = 0; node < face->count; node++)
      forces[node] *= areas[node];
    face_add_to_skeleton(face, forces, taken);
  }
}

static void leave_the_rest_on_rims(Traction *traction) {
  const Level *level = &traction->operators->space->levels[0];
  const NodeList *list = &traction->boundary->prescribed;
  double *taken[DIM];
  for (int l = 0; l < DIM; l++) {
    taken[l] = traction->taken + (ptrdiff_t)l * level->skeleton_size;
    for (int32_t i = 0; i < list->count; i++)
      taken[l][list->nodes[i] - level->skeleton_start] = 0;
    take_from_rims(traction, traction->values[l], taken[l]);
  }
  level_sum_vector(level, taken);
  for (int32_t i = 0; i < list->count; i++) {
    const int32_t node = list->nodes[i];
    for (int l = 0; l < DIM && traction->is_on_rim[node] != 0; l++)
      traction->values[l][node] -=
          taken[l][node - level->skeleton_start] / traction->wall_area[node];
  }
}

static PetscErrorCode prepare(Traction *traction) {
  if (!traction->wall_area) {
    PetscCall(sum_wall_areas(traction));
    PetscCall(find_rims(traction));
  }
  return 0;
}

PetscErrorCode traction_find_residuals(Traction *traction, double step) {
  PetscCall(prepare(traction));
  return find_residuals(traction, step);
}

PetscErrorCode traction_update(Traction *traction, double step) {
  PetscCall(traction_find_residuals(traction, step));
  leave_the_rest_on_rims(traction);
  return 0;
}

PetscErrorCode traction_adopt(Traction *traction, double *const residuals[3]) {
  PetscCall(prepare(traction));
  for (int l = 0; l < DIM; l++)
    PetscCall(PetscArraycpy(traction->values[l], residuals[l], traction->operators->space->size));
  leave_the_rest_on_rims(traction);
  return 0;
}

void traction_clear(Traction *traction) {
  double **owned[] = {&traction->values[0], &traction->values[1], &traction->values[2],
                      &traction->wall_area, &traction->is_on_rim};
  for (size_t i = 0; i < sizeof owned / sizeof *owned; i++) {
    free(*owned[i]);
    *owned[i] = NULL;
  }
  (void)PetscFree(traction->taken);
  (void)PetscFree(traction->rim_faces);
  traction->rim_face_count = 0;
}

void traction_on_face(const Traction *traction, const Face *face, FaceValues values[3]) {
  FaceValues on_rim, guesses;
  const bool is_held = holds_velocity(traction, face);
  const bool touches_rim = is_held && read_rim(traction, face, on_rim);
  for (int l = 0; l < 3; l++) {
    if (is_held)
      face_read(face, traction->values[l], values[l]);
    else
      memset(values[l], 0, face->count * sizeof(double));
    if (!touches_rim)
      continue;
    rim_guess(face, on_rim, values[l], guesses);
    for (int node = 0; node < face->count; node++)
      values[l][node] += on_rim[node] * guesses[node];
  }
}
