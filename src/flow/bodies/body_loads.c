/* Let c be 1 at the solid nodes and 0 at the others. The momentum equation, tested with c times a
 * rigid motion, gives the load as a sum over the cut cells. Like a wall's, it converges as fast as
 * the velocity. Each node's share goes to its nearest body. */
#include "flow/bodies/body_loads.h"

#include "base/points.h"
#include "fem/operators.h"

struct BandWeights {
  double stiffness;         /* K c */
  Vector3 stiffness_moment; /* K (c x) */
  Vector3 normal, moment;   /* D c, which points into the body; and D (c x), crossed */
  double sliver;            /* the mass of c, less that of the true solid */
  Vector3 footprint;        /* the true solid's area on the domain's boundary, less that of c */
};

void body_loads_clear(BodyLoads *loads) {
  (void)PetscFree(loads->weights);
}

/* Of c times a coordinate, or with the axis -1 of c. */
static void add_weights(const Solid *solid, int axis, double *tested, double *const results[3],
                        BandWeights *weights) {
  const Level *level = &solid->space->levels[0];
  for (int32_t i = solid->near_count; i < solid->count; i++)
    tested[solid->nodes[i]] = axis < 0 ? 1 : solid->points[i][axis];
  operator_apply_to(level, OPERATOR_STIFFNESS, tested, sweep_store, (void *)results, NULL);
  for (int32_t i = 0; i < solid->near_count; i++)
    *(axis < 0 ? &weights[i].stiffness : &weights[i].stiffness_moment[axis]) =
        results[0][solid->nodes[i]];
  operator_apply_to(level, OPERATOR_GRADIENT, tested, sweep_store, (void *)results, NULL);
  for (int32_t i = 0; i < solid->band_count; i++) {
    Vector3 gradient;
    vector_at(results, solid->nodes[i], gradient);
    if (axis < 0) {
      memcpy(weights[i].normal, gradient, sizeof gradient);
      continue;
    }
    weights[i].moment[(axis + 2) % 3] += gradient[(axis + 1) % 3];
    weights[i].moment[(axis + 1) % 3] -= gradient[(axis + 2) % 3];
  }
}

static void add_footprint(const Space *space, const Face *face, double *const sums[3]) {
  FaceValues is_fluid, wetted, lacking;
  if (!face->is_by_solid || face_fluid_shares(space, face, is_fluid) == face->count)
    return;
  FaceShape shape;
  face_find_shape(face, &shape);
  face_wetted_shares(space, face, wetted);
  face_interpolate(face, is_fluid);
  for (int l = 0; l < DIM; l++) {
    for (int i = 0; i < face->count; i++)
      lacking[i] = is_fluid[i] * shape.normals[l][i];
    face_share(face, lacking);
    face_share(face, shape.normals[l]);
    for (int node = 0; node < face->count; node++)
      lacking[node] -= wetted[node] * shape.normals[l][node];
    face_add(face, lacking, sums[l]);
  }
}

static PetscErrorCode find_footprints(const Solid *solid, const Faces *faces, double *const sums[3],
                                      BandWeights *weights) {
  const Level *level = &solid->space->levels[0];
  double *skeletons[3] = {NULL};
  for (int l = 0; l < DIM; l++) {
    PetscCall(PetscArrayzero(sums[l], level->size));
    skeletons[l] = sums[l] + level->skeleton_start;
  }
  for (int32_t i = 0; i < faces->count; i++)
    add_footprint(solid->space, &faces->items[i], sums);
  halo_combine(&level->halo, HALO_SUM, DIM, skeletons);
  for (int32_t i = 0; i < solid->band_count; i++)
    vector_at(sums, solid->nodes[i], weights[i].footprint);
  return 0;
}

static PetscErrorCode find_weights(const Solid *solid, const Faces *faces, BandWeights **weights) {
  const Space *space = solid->space;
  VectorField results = {0};
  double *tested;
  PetscCall(PetscCalloc1(solid->band_count + 1, weights));
  PetscCall(space_new_field(space, &tested));
  for (int l = 0; l < DIM; l++)
    PetscCall(space_new_field(space, &results[l]));
  for (int axis = -1; axis < DIM; axis++)
    add_weights(solid, axis, tested, results, *weights);
  PetscCall(find_footprints(solid, faces, results, *weights));
  for (int32_t i = 0; i < solid->band_count; i++) {
    const int32_t node = solid->nodes[i];
    (*weights)[i].sliver =
        space->fluid_mass[node] - (i < solid->near_count ? space->owned_mass[node] : 0);
  }
  for (int l = 0; l < DIM; l++)
    free(results[l]);
  free(tested);
  return 0;
}

/* Adds a force, and the torque of a vector at an arm. */
static void add_load(double factor, const double arm[3], const double vector[3], FlowLoad *load) {
  Vector3 torque;
  vector3_cross(arm, vector, torque);
  point_move(load->force, factor, vector);
  point_move(load->torque, 1, torque);
}

/* The stress of the velocity relative to the body's is K's. The body's own has the rest, in which
 * the divergence stands for the relative flow's across the wall. */
static void add_sliding(const SlidingSlopes *slopes, const BandWeights *weights, double viscosity,
                        double force[3]) {
  const Vector3 *gradient = slopes->gradient;
  for (int l = 0; l < DIM; l++) {
    force[l] -= weights->sliver * slopes->rate[l];
    for (int j = 0; j < DIM; j++)
      force[l] -= viscosity * ((gradient[l][j] + gradient[j][l]) * weights->normal[j] -
                               gradient[j][j] * weights->normal[l]);
  }
}

static void add_near_node(const LoadedFlow *flow, int32_t index, const BandWeights *weights,
                          double force[3], FlowLoad *load) {
  const Solid *solid = &flow->immersion->solid;
  const double viscosity = flow->immersion->settings->viscosity;
  Vector3 velocity, wall, slip, arm = {0, 0, 0};
  vector_at(flow->velocity, solid->nodes[index], velocity);
  for (int l = 0; l < 3; l++)
    wall[l] = solid_velocity(solid, index, l);
  point_difference(velocity, wall, slip);
  point_move(arm, -viscosity, weights->stiffness_moment);
  add_load(-viscosity * weights->stiffness, arm, slip, load);
  /* An outflow changes its nodes' velocity after the drag has acted. */
  point_move(force, solid->drags[index], solid->slips[index]);
  point_move(force, form_boundary_share(flow->form) * vector3_dot(slip, weights->normal), velocity);
  point_move(force, vector3_dot(wall, weights->normal), slip);
}

static void add_node(const LoadedFlow *flow, int32_t index, const BandWeights *weights,
                     FlowLoad *load) {
  const Immersion *immersion = flow->immersion;
  const Solid *solid = &immersion->solid;
  const int32_t node = solid->nodes[index];
  Vector3 force = {0, 0, 0};
  point_move(load->force, flow->pressure[node], weights->normal);
  point_move(load->torque, flow->pressure[node], weights->moment);
  for (int l = 0; l < DIM && flow->force[l]; l++)
    force[l] = weights->sliver * flow->force[l][node];
  point_move(force, flow->pressure[node], weights->footprint);
  if (solid->velocities)
    add_sliding(&immersion->sliding.slopes[index], weights, immersion->settings->viscosity, force);
  if (index < solid->near_count)
    add_near_node(flow, index, weights, force, load);
  add_load(1, solid->points[index], force, load);
}

PetscErrorCode body_loads_sum(BodyLoads *loads, const LoadedFlow *flow, FlowLoad *of_bodies) {
  Solid *solid = &flow->immersion->solid;
  const Space *space = solid->space;
  const int count = flow->immersion->settings->body_count;
  if (!loads->weights)
    PetscCall(find_weights(solid, flow->faces, &loads->weights));
  if (!solid->knows_slips)
    solid_note_slips(solid, flow->velocity);
  PetscCall(PetscArrayzero(of_bodies, count));
  for (int32_t i = 0; i < solid->band_count; i++) {
    const int32_t node = solid->nodes[i];
    if (node < space->levels[0].skeleton_start || space->owned_mass[node] > 0)
      add_node(flow, i, &loads->weights[i],
               &of_bodies[count > 1 ? distance_label(space, node).body : 0]);
  }
  for (int32_t i = solid->near_count; solid->term_rates && i < solid->count; i++) {
    Vector3 force = {0, 0, 0};
    point_move(force, space->owned_mass[solid->nodes[i]], solid->term_rates[i]);
    add_load(1, solid->points[i], force, &of_bodies[distance_label(space, solid->nodes[i]).body]);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, of_bodies, 6 * count, MPI_DOUBLE, MPI_SUM, space->comm));
  return 0;
}
