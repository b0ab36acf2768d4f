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

static bool holds_velocity(const Flow *flow, const Face *face) {
  const BoundaryType type = flow_patch_type(flow, face->patch);
  return type == BOUNDARY_WALL || type == BOUNDARY_VELOCITY;
}

static PetscErrorCode sum_wall_areas(Flow *flow) {
  Discretisation *mesh = flow->mesh;
  const Level *level = &mesh->space->levels[0];
  for (int l = 0; l < 3; l++)
    PetscCall(space_new_field(mesh->space, &mesh->traction[l]));
  PetscCall(space_new_field(mesh->space, &mesh->wall_area));
  for (int32_t i = 0; i < mesh->boundary.faces.count; i++) {
    const Face *face = &mesh->boundary.faces.items[i];
    double areas[4];
    if (!holds_velocity(flow, face))
      continue;
    corner_areas(face, areas);
    face_add(face, areas, mesh->wall_area);
  }
  halo_combine(&level->halo, HALO_SUM, 1, (double *[]){mesh->wall_area + level->skeleton_start});
  return 0;
}

/* A node is on a rim if the patches around it have a highest and a lowest number that differ. */
static void mark_rims(Flow *flow) {
  Discretisation *mesh = flow->mesh;
  const Level *level = &mesh->space->levels[0];
  const Faces *faces = &mesh->boundary.faces;
  const int count = flow->patches.count;
  double *highest = mesh->is_on_rim, *lowest = mesh->work; /* the second counted from the top */
  memset(lowest + level->skeleton_start, 0, sizeof(double) * level->skeleton_size);
  for (const Face *face = faces->items; face < faces->items + faces->count; face++)
    if (holds_velocity(flow, face)) {
      face_raise_skeleton(face, face->patch + 1, highest + level->skeleton_start);
      face_raise_skeleton(face, count - face->patch, lowest + level->skeleton_start);
    }
  halo_combine(&level->halo, HALO_MAX, 2,
               (double *[]){highest + level->skeleton_start, lowest + level->skeleton_start});
  for (int32_t node = level->skeleton_start; node < level->size; node++)
    mesh->is_on_rim[node] = highest[node] + lowest[node] > count + 1;
}

static PetscErrorCode find_rims(Flow *flow) {
  Discretisation *mesh = flow->mesh;
  const Faces *faces = &mesh->boundary.faces;
  PetscCall(space_new_field(mesh->space, &mesh->is_on_rim));
  mark_rims(flow);
  PetscCall(PetscMalloc1(faces->count, &mesh->rim_faces));
  for (int32_t i = 0; i < faces->count; i++) {
    double on_rim[4];
    face_read(&faces->items[i], mesh->is_on_rim, on_rim);
    if (holds_velocity(flow, &faces->items[i]) &&
        on_rim[0] + on_rim[1] + on_rim[2] + on_rim[3] > 0) {
      RimFace *rim = &mesh->rim_faces[mesh->rim_face_count++];
      rim->index = i;
      corner_areas(&faces->items[i], rim->areas);
    }
  }
  return 0;
}

/* `given` is work space like the rates. */
static PetscErrorCode find_wall_acceleration(const Flow *flow, double *const given[3],
                                             double *const rates[3]) {
  const Boundary *boundary = &flow->mesh->boundary;
  const double interval = 1e-3 * step_control_wanted(flow);
  PetscCall(boundary_evaluate(boundary, flow->clock.time, given));
  PetscCall(boundary_evaluate(boundary, flow->clock.time + interval, rates));
  for (int l = 0; l < 3; l++)
    for (int32_t i = 0; i < boundary->prescribed.count; i++)
      rates[l][i] = (rates[l][i] - given[l][i]) / interval;
  return 0;
}

/* The terms that an implicit scheme keeps out of its acceleration. */
static void apply_stiffness(Discretisation *mesh, double *const velocity[3]) {
  for (int l = 0; l < 3; l++)
    operator_apply_to(&mesh->space->levels[0], OPERATOR_ROUGH_STIFFNESS, velocity[l], sweep_store,
                      &mesh->traction[l], NULL);
}

static PetscErrorCode find_residuals(Flow *flow) {
  Discretisation *mesh = flow->mesh;
  const NodeList *list = &mesh->boundary.prescribed;
  const Scheme *scheme = flow->scheme;
  double *rates[3], *given[3];
  PetscCall(PetscCalloc6(list->count, &rates[0], list->count, &rates[1], list->count, &rates[2],
                         list->count, &given[0], list->count, &given[1], list->count, &given[2]));
  PetscErrorCode code = 0;
  if (mesh->boundary.depends_on_time)
    code = error_agree(mesh->space->comm, find_wall_acceleration(flow, given, rates));
  if (scheme->has_implicit_viscosity)
    apply_stiffness(mesh, mesh->velocity);
  for (int32_t i = 0; i < list->count; i++) {
    const int32_t node = list->nodes[i];
    const Vector3 velocity = {list->values[0][i], list->values[1][i], list->values[2][i]};
    const double flux = form_boundary_share(flow->form) * vector3_dot(velocity, list->normals[i]);
    const double mass = 1 / mesh->space->inverse_mass[node], per_area = 1 / mesh->wall_area[node];
    for (int l = 0; l < 3; l++) {
      double rate =
          rates[l][i] - mesh->accelerations[0][l][node] + mesh->pressure_gradient[l][node];
      if (mesh->force[l])
        rate -= mesh->force[l][node];
      double residual = rate * mass + flux * velocity[l];
      if (scheme->has_implicit_viscosity)
        residual += flow->settings->viscosity * mesh->traction[l][node];
      mesh->traction[l][node] = residual * per_area;
    }
  }
  PetscCall(PetscFree6(rates[0], rates[1], rates[2], given[0], given[1], given[2]));
  return code;
}

/* The mean traction at the face's corners that are not on a rim, or zero. */
static double inner_traction(const Face *face, const double on_rim[4], const double *traction) {
  double corners[4], sum = 0;
  int count = 0;
  face_read(face, traction, corners);
  for (int corner = 0; corner < 4; corner++)
    if (on_rim[corner] == 0) {
      sum += corners[corner];
      count++;
    }
  return count > 0 ? sum / count : 0;
}

static void leave_the_rest_on_rims(Discretisation *mesh, double *traction) {
  const Level *level = &mesh->space->levels[0];
  const NodeList *list = &mesh->boundary.prescribed;
  double *taken = mesh->work;
  for (int32_t i = 0; i < list->count; i++)
    taken[list->nodes[i]] = 0;
  for (int32_t i = 0; i < mesh->rim_face_count; i++) {
    const Face *face = &mesh->boundary.faces.items[mesh->rim_faces[i].index];
    double on_rim[4], forces[4];
    face_read(face, mesh->is_on_rim, on_rim);
    const double inner = inner_traction(face, on_rim, traction);
    for (int corner = 0; corner < 4; corner++)
      forces[corner] = inner * mesh->rim_faces[i].areas[corner];
    face_add(face, forces, taken);
  }
  halo_combine(&level->halo, HALO_SUM, 1, (double *[]){taken + level->skeleton_start});
  for (int32_t i = 0; i < list->count; i++) {
    const int32_t node = list->nodes[i];
    if (mesh->is_on_rim[node] != 0)
      traction[node] -= taken[node] / mesh->wall_area[node];
  }
}

PetscErrorCode traction_update(Flow *flow) {
  Discretisation *mesh = flow->mesh;
  if (!mesh->wall_area) {
    PetscCall(sum_wall_areas(flow));
    PetscCall(find_rims(flow));
  }
  PetscCall(find_residuals(flow));
  for (int l = 0; l < 3; l++)
    leave_the_rest_on_rims(mesh, mesh->traction[l]);
  return 0;
}

void traction_on_face(const Flow *flow, const Face *face, double traction[3][4]) {
  const Discretisation *mesh = flow->mesh;
  double on_rim[4];
  memset(traction, 0, 3 * sizeof *traction);
  if (!holds_velocity(flow, face))
    return;
  face_read(face, mesh->is_on_rim, on_rim);
  const bool touches_rim = on_rim[0] + on_rim[1] + on_rim[2] + on_rim[3] > 0;
  for (int l = 0; l < 3; l++) {
    face_read(face, mesh->traction[l], traction[l]);
    const double inner = touches_rim ? inner_traction(face, on_rim, mesh->traction[l]) : 0;
    for (int corner = 0; corner < 4; corner++)
      traction[l][corner] += on_rim[corner] * inner;
  }
}
