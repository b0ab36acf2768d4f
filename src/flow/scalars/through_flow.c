#include "flow/scalars/through_flow.h"

#include "base/log.h"
#include "base/points.h"
#include "fem/spectral/line.h"
#include "flow/fields.h"

/* The facets of a turning wall let a little through in both directions. An inlet has a net or a
 * gross inflow above these parts of its speed. */
static const double NET_PART_OF_SPEED = 1e-4, GROSS_PART_OF_SPEED = 0.05;

/* Backflow at an outflow is notable above these parts of the volume, over the time so far, and of
 * what leaves there. */
static const double PART_OF_VOLUME = 1e-3, PART_OF_LEAVING = 0.1;

static BoundaryType type_of(const ThroughFlow *flow, int patch) {
  return patches_type(flow->table->boundary->patches, patch);
}

static int count_patches(const ThroughFlow *flow) {
  return flow->table->boundary->patches->count;
}

PetscErrorCode through_flow_create(const FaceTable *table, ThroughFlow *flow) {
  *flow = (ThroughFlow){.table = table};
  const int count = count_patches(flow);
  const int32_t faces = table->boundary->faces.count;
  bool *is_open;
  PetscCall(PetscCalloc1(count + 1, &is_open));
  for (int patch = 0; patch < count; patch++)
    flow->has_flow |= is_open[patch] =
        type_of(flow, patch) == BOUNDARY_VELOCITY || type_of(flow, patch) == BOUNDARY_OUTFLOW;
  PetscCall(face_table_find_nodes(table, is_open, &flow->open));
  PetscCall(PetscCalloc6(faces, &flow->faces, (size_t)faces * table->each, &flow->face_fluxes,
                         flow->open.count, &flow->node_fluxes, count, &flow->patches, count,
                         &flow->sliding_rates, count, &flow->returning));
  for (int32_t i = 0; i < faces; i++)
    if (is_open[table->boundary->faces.items[i].patch])
      flow->faces[flow->face_count++] = &table->boundary->faces.items[i];
  return PetscFree(is_open);
}

void through_flow_destroy(ThroughFlow *flow) {
  (void)PetscFree(flow->open.nodes);
  (void)PetscFree6(flow->faces, flow->face_fluxes, flow->node_fluxes, flow->patches,
                   flow->sliding_rates, flow->returning);
}

/* The flux of the velocity, times a factor at each node if one is given, shared among the nodes. */
static void find_fluxes(const FaceTable *table, const Face *face, double *const velocity[3],
                        const double *factors, double *fluxes) {
  Vector3 *normals = table->normals + face_table_start(table, face);
  FaceValues values;
  for (int j = 0; j < DIM; j++) {
    face_read(face, velocity[j], values);
    for (int i = 0; factors && i < face->count; i++)
      values[i] *= factors[i];
    face_interpolate(face, values);
    for (int i = 0; i < face->count; i++)
      fluxes[i] = (j > 0 ? fluxes[i] : 0) + normals[i][j] * values[i];
  }
  face_share(face, fluxes);
}

/* The velocity's own limit leaves out the nodes where it is given. A scalar may be free there. */
static double sliding_rate(const Face *face, const Vector3 velocity) {
  const int degree = face_degree(face);
  double rate = 0;
  for (int axis = 0, reach = degree; axis < DIM - 1; axis++, reach *= degree + 1) {
    Vector3 edge;
    point_difference(face->points[reach], face->points[0], edge);
    rate += fabs(vector3_dot(velocity, edge)) / vector3_dot(edge, edge);
  }
  return degree > 1 ? rate * line_operators(degree)->convective_rate : rate;
}

/* Returns the integral of the speed. */
static double survey_given_face(const ThroughFlow *flow, const Face *face,
                                double *const velocity[3]) {
  const double *areas = flow->table->areas + face_table_start(flow->table, face);
  FaceValues values[3];
  Vector3 mean = {0};
  for (int j = 0; j < DIM; j++) {
    face_read(face, velocity[j], values[j]);
    for (int i = 0; i < face->count; i++)
      mean[j] += areas[i] * values[j][i] / face->area;
  }
  flow->sliding_rates[face->patch] =
      fmax(flow->sliding_rates[face->patch], sliding_rate(face, mean));
  return face->area * vector3_norm(mean);
}

static double leftover_of(const ThroughFlow *flow, const Face *face) {
  const Boundary *boundary = flow->table->boundary;
  return type_of(flow, face->patch) == BOUNDARY_VELOCITY
             ? openings_leftover(&boundary->openings, (int32_t)(face - boundary->faces.items))
             : 0;
}

/* Returns whether anything crosses the face. */
static bool measure_face(const ThroughFlow *flow, const Face *face, double *const velocity[3]) {
  double *fluxes = flow->face_fluxes + face_table_start(flow->table, face), crossing = 0;
  PatchFlow *patch = &flow->patches[face->patch];
  find_fluxes(flow->table, face, velocity, NULL, fluxes);
  for (int i = 0; i < face->count; i++)
    crossing += fabs(fluxes[i]);
  const double leftover = leftover_of(flow, face), net = face_sum(face, fluxes) + leftover;
  patch->leaving += fmax(net, 0);
  patch->entering += fmax(-net, 0);
  const double speed =
      type_of(flow, face->patch) == BOUNDARY_VELOCITY ? survey_given_face(flow, face, velocity) : 0;
  patch->speed += speed;
  return crossing + fabs(leftover) > 1e-13 * speed;
}

PetscErrorCode through_flow_update(ThroughFlow *flow, double *const velocity[3]) {
  const Boundary *boundary = flow->table->boundary;
  if (!flow->has_flow || (flow->is_known && boundary->is_closed && !boundary->depends_on_time))
    return 0;
  PetscCall(PetscArrayzero(flow->patches, count_patches(flow)));
  if (boundary->depends_on_time)
    PetscCall(PetscArrayzero(flow->sliding_rates, count_patches(flow)));
  double *sums = flow->table->work[0];
  node_set_clear(flow->open, sums);
  int32_t kept = 0;
  for (int32_t i = 0; i < flow->face_count; i++) {
    const Face *face = flow->faces[i];
    const bool is_crossed = measure_face(flow, face, velocity);
    if (!is_crossed && !boundary->depends_on_time &&
        type_of(flow, face->patch) == BOUNDARY_VELOCITY)
      continue; /* a lid, which stays one */
    flow->faces[kept++] = face;
    face_add_to_skeleton(face, flow->face_fluxes + face_table_start(flow->table, face), sums);
  }
  flow->face_count = kept;
  flow->is_known = true;
  halo_combine(&face_table_level(flow->table)->halo, HALO_SUM, 1, &sums);
  for (int32_t i = 0; i < flow->open.count; i++)
    flow->node_fluxes[i] = sums[flow->open.nodes[i]];
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, flow->patches, 3 * count_patches(flow), MPI_DOUBLE,
                             MPI_SUM, boundary->space->comm));
  return 0;
}

void through_flow_subtract_fluxes(const ThroughFlow *flow, double *field) {
  double *skeleton = field + face_table_level(flow->table)->skeleton_start;
  for (int32_t i = 0; i < flow->open.count; i++)
    skeleton[flow->open.nodes[i]] -= flow->node_fluxes[i];
}

static bool gives_entering_value(const ScalarConditions *conditions, int patch) {
  const ScalarConditionKind kind = conditions_of_patch(conditions, patch)->kind;
  return kind == SCALAR_VALUE || kind == SCALAR_TRANSFER;
}

static bool takes_fluid_back(const ThroughFlow *flow, const ScalarConditions *conditions,
                             int patch) {
  return type_of(flow, patch) == BOUNDARY_OUTFLOW && !gives_entering_value(conditions, patch) &&
         flow->patches[patch].entering > 0 && flow->patches[patch].leaving > 0;
}

/* The mean of what leaves through each outflow that takes fluid back. */
static PetscErrorCode find_returning(const ThroughFlow *flow, const ScalarConditions *conditions,
                                     const double *values) {
  bool is_needed = false;
  for (int patch = 0; patch < count_patches(flow); patch++) {
    is_needed |= takes_fluid_back(flow, conditions, patch);
    flow->returning[patch] = 0;
  }
  if (!is_needed)
    return 0;
  for (int32_t index = 0; index < flow->face_count; index++) {
    const Face *face = flow->faces[index];
    const double net = face_sum(face, flow->face_fluxes + face_table_start(flow->table, face));
    FaceValues own;
    if (net <= 0 || !takes_fluid_back(flow, conditions, face->patch))
      continue;
    face_read(face, values, own);
    for (int i = 0; i < face->count; i++)
      flow->returning[face->patch] +=
          net / flow->patches[face->patch].leaving * face_node_weight(face, i) * own[i];
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, flow->returning, count_patches(flow), MPI_DOUBLE,
                             MPI_SUM, conditions->space->comm));
  return 0;
}

/* Fluid that enters brings the ambient value, or else the returning one. */
static void add_entering(const ThroughFlow *flow, const ScalarConditions *conditions,
                         const Face *face, const FaceValues own, FaceValues gains,
                         Carriage *carriage) {
  const bool has_ambient = conditions_of_patch(conditions, face->patch)->kind == SCALAR_TRANSFER;
  if (!has_ambient && !takes_fluid_back(flow, conditions, face->patch))
    return;
  const ptrdiff_t start = face_table_start(flow->table, face);
  for (int i = 0; i < face->count; i++) {
    const double brought =
        has_ambient ? conditions->face_ambients[start + i] : flow->returning[face->patch];
    const double gain = fmax(-flow->face_fluxes[start + i], 0) * (brought - own[i]);
    gains[i] += gain;
    carriage->by_patch[face->patch] -= gain;
  }
}

/* The skew form leaves out half of (u.n) c, with the products taken as in the volume. */
static void carry_through_face(const ThroughFlow *flow, const ScalarConditions *conditions,
                               const Face *face, double *const velocity[3], const double *values,
                               Carriage *carriage) {
  const double *fluxes = flow->face_fluxes + face_table_start(flow->table, face);
  const double leftover = leftover_of(flow, face);
  FaceValues own, gains;
  face_read(face, values, own);
  if (face_degree(face) == 1)
    find_fluxes(flow->table, face, velocity, own, gains);
  for (int i = 0; i < face->count; i++) {
    const double flux = fluxes[i] + leftover * face_node_weight(face, i);
    gains[i] = -0.5 * (face_degree(face) == 1 ? gains[i] : fluxes[i] * own[i]);
    carriage->by_patch[face->patch] += flux * own[i];
    carriage->left_inside += flux * own[i] + gains[i] + 0.5 * fluxes[i] * own[i];
    carriage->volume += flux;
  }
  add_entering(flow, conditions, face, own, gains, carriage);
  face_add_to_skeleton(face, gains, flow->table->work[0]);
}

PetscErrorCode through_flow_carry(const ThroughFlow *flow, const ScalarConditions *conditions,
                                  double *const velocity[3], const double *values, double *rate,
                                  Carriage *carriage) {
  const Space *space = conditions->space;
  const Level *level = &space->levels[0];
  *carriage = (Carriage){.by_patch = carriage->by_patch};
  PetscCall(PetscArrayzero(carriage->by_patch, count_patches(flow)));
  bool is_crossed = false;
  for (int patch = 0; patch < count_patches(flow); patch++) {
    is_crossed |= flow->patches[patch].leaving + flow->patches[patch].entering > 0;
    if (conditions_of_patch(conditions, patch)->kind != SCALAR_VALUE)
      carriage->rate = fmax(carriage->rate, flow->sliding_rates[patch]);
  }
  if (!is_crossed)
    return 0;
  PetscCall(find_returning(flow, conditions, values));
  double *gains = flow->table->work[0];
  node_set_clear(flow->open, gains);
  for (int32_t i = 0; i < flow->face_count; i++)
    carry_through_face(flow, conditions, flow->faces[i], velocity, values, carriage);
  halo_combine(&level->halo, HALO_SUM, 1, &gains);
  for (int32_t i = 0; i < flow->open.count; i++) {
    const int32_t at = flow->open.nodes[i], node = level->skeleton_start + at;
    rate[node] +=
        space->inverse_mass[node] * (gains[at] + 0.5 * flow->node_fluxes[i] * values[node]);
    if (!conditions->is_fixed[at])
      carriage->decay =
          PetscMax(carriage->decay, fabs(flow->node_fluxes[i]) * space->inverse_mass[node]);
  }
  carriage->decay *= outflow_decay_share(space);
  return 0;
}

static bool is_inlet(const ThroughFlow *flow, int patch, double time) {
  const PatchFlow *own = &flow->patches[patch];
  const double net = own->entering - own->leaving;
  if (type_of(flow, patch) == BOUNDARY_VELOCITY)
    return net > NET_PART_OF_SPEED * own->speed + 1e-9 * own->entering ||
           own->entering > GROSS_PART_OF_SPEED * own->speed + 1e-9 * own->leaving;
  double all = 0;
  for (int other = 0; other < count_patches(flow); other++)
    all += flow->patches[other].entering;
  return net > all / 2 && net * time > PART_OF_VOLUME * flow->table->boundary->space->volume;
}

PetscErrorCode through_flow_check_inlets(const ThroughFlow *flow,
                                         const ScalarConditions *conditions, double time,
                                         bool *has_warned) {
  const Patches *patches = flow->table->boundary->patches;
  const char *name = patches->settings->scalars[conditions->index].name;
  for (int patch = 0; patch < patches->count; patch++) {
    const PatchFlow *own = &flow->patches[patch];
    if (own->entering == 0 || gives_entering_value(conditions, patch))
      continue;
    const bool is_outflow = type_of(flow, patch) == BOUNDARY_OUTFLOW;
    const char *place = patches->conditions[patch]->place;
    if (is_inlet(flow, patch, time))
      return error_raise(ERROR_INPUT,
                         "%s: fluid enters through this inlet at t = %g, but it has no value for "
                         "the scalar %s. Add scalars: {%s: {value: NUMBER}}%s",
                         place, time, name, name,
                         is_outflow ? ", or {ambient: NUMBER} to set only what enters" : "");
    if (*has_warned || !is_outflow || own->entering < PART_OF_LEAVING * own->leaving ||
        own->entering * time < PART_OF_VOLUME * conditions->space->volume)
      continue;
    log_warning("%s: fluid enters through this outflow at t = %g, and brings back the mean %s that "
                "leaves there. To give it a value, add scalars: {%s: {ambient: NUMBER}}",
                place, time, name, name);
    *has_warned = true;
  }
  return 0;
}
