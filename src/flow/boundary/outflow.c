#include "flow/boundary/outflow.h"

#include "fem/immersed/distance.h"
#include "flow/fields.h"

/* Entering fluid counts as part of an eddy up to this multiple of the fastest flow along the patch.
 */
static const double EDDY_SPEED_RATIO = 2;

static double *sum_at(const Outflow *outflow, int component, int32_t index) {
  return &outflow->sums[component]
                       [outflow->list.nodes[index] - outflow->space->levels[0].skeleton_start];
}

static void clear_sums(const Outflow *outflow, int count) {
  for (int l = 0; l < count; l++)
    for (int32_t i = 0; i < outflow->list.count; i++)
      *sum_at(outflow, l, i) = 0;
}

static PetscErrorCode find_batches(Outflow *outflow) {
  const Level *level = &outflow->space->levels[0];
  double *is_open = outflow->sums[0];
  for (int32_t i = 0; i < outflow->list.count; i++)
    is_open[outflow->list.nodes[i] - level->skeleton_start] = 1;
  PetscCall(PetscCalloc1(level->batches->count, &outflow->batches));
  for (int32_t batch = 0; batch < level->batches->count; batch++) {
    const int32_t *nodes = level->numbers + level_table_entry(level, batch * LANES, 0);
    for (int i = 0; i < level->surface_size * LANES && !outflow->batches[batch]; i++)
      outflow->batches[batch] = is_open[nodes[i]] != 0;
  }
  return 0;
}

static void find_rim(Outflow *outflow, const NodeList *prescribed) {
  const Level *level = &outflow->space->levels[0];
  double *is_held = outflow->sums[1], *takers = outflow->sums[2];
  for (int32_t i = 0; i < prescribed->count; i++)
    is_held[prescribed->nodes[i] - level->skeleton_start] = 1;
  for (int32_t i = 0; i < outflow->list.count; i++)
    if (distance_is_solid(outflow->space, outflow->list.nodes[i]))
      *sum_at(outflow, 1, i) = 1;
  for (int32_t index = 0; index < outflow->face_count; index++) {
    OpenFace *open = &outflow->faces[index];
    const Face *face = open->face;
    FaceValues held, totals;
    double total = 0;
    face_read_skeleton(face, is_held, held);
    for (int node = 0; node < face->count; node++) {
      total += open->shares[node] = held[node] == 0 ? face_node_weight(face, node) : 0;
      open->is_on_rim |= held[node] != 0;
    }
    for (int node = 0; node < face->count; node++)
      totals[node] = total;
    face_add_to_skeleton(face, totals, takers);
  }
  halo_combine(&level->halo, HALO_SUM, 1, &takers);
  for (int32_t i = 0; i < outflow->list.count; i++)
    outflow->portions[i] =
        *sum_at(outflow, 2, i) > 0 ? *sum_at(outflow, 1, i) / *sum_at(outflow, 2, i) : 0;
}

static bool is_open(const Patches *patches, const Face *face) {
  return patches->conditions[face->patch]->type == BOUNDARY_OUTFLOW;
}

PetscErrorCode outflow_prepare(const Space *space, const Patches *patches, const Faces *faces,
                               const NodeList *prescribed, Outflow *outflow) {
  outflow->space = space;
  outflow->patch_count = patches->count;
  int32_t count = 0;
  for (int32_t i = 0; i < faces->count; i++)
    count += is_open(patches, &faces->items[i]);
  const ptrdiff_t each = IN_FACE((ptrdiff_t)space->forest->degree + 1);
  PetscCall(PetscMalloc5(count, &outflow->faces, outflow->list.count, &outflow->arriving,
                         outflow->list.count, &outflow->portions, count * each, &outflow->normals,
                         count * each, &outflow->shares));
  for (const Face *face = faces->items; outflow->face_count < count; face++) {
    if (!is_open(patches, face))
      continue;
    const ptrdiff_t first = each * outflow->face_count;
    outflow->faces[outflow->face_count++] =
        (OpenFace){face, outflow->normals + first, outflow->shares + first, false};
    FaceShape shape;
    face_find_shape(face, &shape);
    for (int point = 0; point < face->count; point++)
      face_vector(*shape.normals, point, outflow->normals[first + point]);
  }
  const int32_t size = space->levels[0].skeleton_size;
  PetscCall(
      PetscCalloc3(size, &outflow->sums[0], size, &outflow->sums[1], size, &outflow->sums[2]));
  find_rim(outflow, prescribed);
  return find_batches(outflow);
}

void outflow_destroy(Outflow *outflow) {
  (void)PetscFree5(outflow->faces, outflow->arriving, outflow->portions, outflow->normals,
                   outflow->shares);
  (void)PetscFree3(outflow->sums[0], outflow->sums[1], outflow->sums[2]);
  (void)PetscFree(outflow->batches);
}

static double node_flux(const Outflow *outflow, double *const velocity[3], int32_t index) {
  Vector3 here;
  vector_at(velocity, outflow->list.nodes[index], here);
  return vector3_dot(here, outflow->list.normals[index]);
}

/* At the quadrature points: the flux of the carrier, times a factor at each node if one is given.
 */
static void find_fluxes(const OpenFace *open, FaceValues carrier[3], const double *factors,
                        FaceValues fluxes) {
  const int count = open->face->count;
  FaceValues values;
  for (int j = 0; j < DIM; j++) {
    for (int i = 0; i < count; i++)
      values[i] = factors ? factors[i] * carrier[j][i] : carrier[j][i];
    face_interpolate(open->face, values);
    for (int i = 0; i < count; i++)
      fluxes[i] = (j > 0 ? fluxes[i] : 0) + open->normals[i][j] * values[i];
  }
}

static void add_point_values(const Outflow *outflow, const OpenFace *open, FaceValues values,
                             int component) {
  face_share(open->face, values);
  face_add_to_skeleton(open->face, values, outflow->sums[component]);
}

/* The products are taken as in the volume, so that the two cancel in a parallel flow. Lumping them
 * would act as a viscosity of u h / 3, and as a negative one where fluid enters. */
static void add_momentum_flux(const Outflow *outflow, const OpenFace *open, ConvectionForm form,
                              double *const carrier[3], double *const velocity[3]) {
  const Face *face = open->face;
  FaceValues carriers[3], carried, fluxes;
  for (int j = 0; j < DIM; j++)
    face_read(face, carrier[j], carriers[j]);
  for (int l = 0; l < DIM; l++) {
    face_read(face, velocity[l], carried);
    find_fluxes(open, carriers, form == FORM_QUADRATURE ? NULL : carried, fluxes);
    if (form == FORM_QUADRATURE) {
      face_interpolate(face, carried);
      for (int i = 0; i < face->count; i++)
        fluxes[i] *= carried[i];
    }
    add_point_values(outflow, open, fluxes, l);
  }
}

void outflow_add_convection(const Outflow *outflow, ConvectionForm form, double *const carrier[3],
                            double *const velocity[3], double factor, const double *weights,
                            double *const target[3]) {
  clear_sums(outflow, DIM);
  for (int32_t i = 0; i < outflow->face_count; i++)
    add_momentum_flux(outflow, &outflow->faces[i], form, carrier, velocity);
  level_sum_vector(&outflow->space->levels[0], outflow->sums);
  for (int32_t i = 0; i < outflow->list.count; i++) {
    const int32_t node = outflow->list.nodes[i];
    const double *normal = outflow->list.normals[i];
    const double drag = 0.5 * PetscMax(-node_flux(outflow, carrier, i), 0);
    const double across = node_flux(outflow, velocity, i) / vector3_dot(normal, normal);
    for (int l = 0; l < DIM; l++)
      target[l][node] += factor * (weights ? weights[node] : 1) *
                         (form_boundary_share(form) * *sum_at(outflow, l, i) +
                          drag * (velocity[l][node] - across * normal[l]));
  }
}

/* A node where fluid enters also gets the inertia of what a step brings in. Without that, the
 * system is indefinite there at long steps. */
void outflow_add_implicit_diagonal(const Outflow *outflow, double *const carrier[3],
                                   double *const old_velocity[3], double *diagonal,
                                   double *const source[3]) {
  for (int32_t i = 0; i < outflow->list.count; i++) {
    const int32_t node = outflow->list.nodes[i];
    if (outflow->space->owned_mass[node] == 0)
      continue;
    const double flux = node_flux(outflow, carrier, i), inertia = fmax(-flux, 0);
    diagonal[node] += flux + inertia;
    for (int l = 0; l < DIM; l++)
      source[l][node] += inertia * old_velocity[l][node];
  }
}

void outflow_add_implicit_rest(const Outflow *outflow, double *const carrier[3],
                               double *const velocity[3], double *const target[3]) {
  outflow_add_convection(outflow, FORM_QUADRATURE, carrier, velocity, 1, NULL, target);
  for (int32_t i = 0; i < outflow->list.count; i++) {
    const int32_t node = outflow->list.nodes[i];
    const double flux = node_flux(outflow, carrier, i);
    for (int l = 0; l < DIM; l++)
      target[l][node] -= flux * velocity[l][node];
  }
}

/* An outflow node has half a cell's mass and no neighbour downstream, so there convection has a
 * real eigenvalue: about 2 u / h in the skew form. Above degree 1, runs turn unstable when the step
 * allows for less than 0.3 of the node's flux over its mass. */
double outflow_decay_share(const Space *space) {
  return space && space->forest->degree > 1 ? 0.45 : 1;
}

double outflow_decay_rate(const Outflow *outflow, ConvectionForm form, double *const carrier[3]) {
  double fastest = 0;
  for (int32_t i = 0; i < outflow->list.count; i++)
    fastest = PetscMax(fastest, fabs(node_flux(outflow, carrier, i)) *
                                    outflow->space->inverse_mass[outflow->list.nodes[i]]);
  return outflow_decay_share(outflow->space) * fastest * (1 + form_boundary_share(form)) / 1.5;
}

void outflow_impose_given_pressure(const Outflow *outflow, double *pressure) {
  for (int32_t i = 0; i < outflow->list.count; i++)
    pressure[outflow->list.nodes[i]] = outflow->list.values[0][i];
}

static double squared_speed_across(const Outflow *outflow, double flux, int32_t index) {
  const double *normal = outflow->list.normals[index];
  return flux * flux / vector3_dot(normal, normal);
}

/* For each patch: the flux out and the flux in, and the largest squared speed along it. */
static PetscErrorCode survey_patches(const Outflow *outflow, double *const velocity[3],
                                     double (*fluxes)[2], double *swirls) {
  const NodeList *list = &outflow->list;
  for (int patch = 0; patch < outflow->patch_count; patch++)
    for (int32_t i = list->patch_starts[patch]; i < list->patch_starts[patch + 1]; i++) {
      const int32_t node = list->nodes[i];
      Vector3 here;
      vector_at(velocity, node, here);
      const double flux = vector3_dot(here, list->normals[i]);
      fluxes[patch][flux < 0] += outflow->space->owned_mass[node] > 0 ? fabs(flux) : 0;
      swirls[patch] =
          PetscMax(swirls[patch], vector3_dot(here, here) - squared_speed_across(outflow, flux, i));
    }
  MPI_Comm comm = outflow->space->comm;
  const int count = outflow->patch_count;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, fluxes, 2 * count, MPI_DOUBLE, MPI_SUM, comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, swirls, count, MPI_DOUBLE, MPI_MAX, comm));
  return 0;
}

PetscErrorCode outflow_impose_pressure(const Outflow *outflow, double *const velocity[3],
                                       double *pressure) {
  const NodeList *list = &outflow->list;
  double(*fluxes)[2], *swirls;
  PetscCall(PetscCalloc2(outflow->patch_count, &fluxes, outflow->patch_count, &swirls));
  PetscCall(survey_patches(outflow, velocity, fluxes, swirls));
  outflow_impose_given_pressure(outflow, pressure);
  for (int patch = 0; patch < outflow->patch_count; patch++) {
    if (fluxes[patch][1] == 0)
      continue;
    /* A patch through which nothing leaves is an inlet, and has no eddies to fear. */
    const double share = fmin(fluxes[patch][0] / fluxes[patch][1], 1);
    const double most = EDDY_SPEED_RATIO * EDDY_SPEED_RATIO * swirls[patch];
    for (int32_t i = list->patch_starts[patch]; i < list->patch_starts[patch + 1]; i++) {
      const double entering = fmin(node_flux(outflow, velocity, i), 0);
      pressure[list->nodes[i]] -=
          0.5 * share * fmin(squared_speed_across(outflow, entering, i), most);
    }
  }
  return PetscFree2(fluxes, swirls);
}

static void sum_fluxes(const Outflow *outflow, double *const velocity[3]) {
  clear_sums(outflow, 1);
  for (int32_t i = 0; i < outflow->face_count; i++) {
    const OpenFace *open = &outflow->faces[i];
    FaceValues values[3], fluxes;
    for (int j = 0; j < DIM; j++)
      face_read(open->face, velocity[j], values[j]);
    find_fluxes(open, values, NULL, fluxes);
    add_point_values(outflow, open, fluxes, 0);
  }
  halo_combine(&outflow->space->levels[0].halo, HALO_SUM, 1, outflow->sums);
}

void outflow_begin_step(Outflow *outflow, double kept, double *const velocity[3]) {
  if (kept > 0)
    sum_fluxes(outflow, velocity);
  for (int32_t i = 0; i < outflow->list.count; i++)
    outflow->arriving[i] = kept > 0 ? kept * *sum_at(outflow, 0, i) : 0;
}

void outflow_note_source(Outflow *outflow, double step, const double *source) {
  for (int32_t i = 0; i < outflow->list.count; i++)
    outflow->arriving[i] += step * source[outflow->list.nodes[i]];
}

static void store_on_skeleton(const NodeRun *run, void *context) {
  const Outflow *outflow = context;
  if (!run->is_inner)
    memcpy(outflow->sums[1] + (run->first * LANES - outflow->space->levels[0].skeleton_start),
           run->sums[0], run->count * sizeof(Lanes));
}

/* What a wall's node cannot let through goes to the free nodes beside it, as the first sums. */
static void hand_on_from_rim(const Outflow *outflow, const double *missing) {
  const Level *level = &outflow->space->levels[0];
  for (int32_t i = 0; i < outflow->list.count; i++)
    *sum_at(outflow, 1, i) = outflow->portions[i] * missing[i];
  clear_sums(outflow, 1);
  for (int32_t index = 0; index < outflow->face_count; index++) {
    const OpenFace *open = &outflow->faces[index];
    FaceValues values;
    if (!open->is_on_rim)
      continue;
    face_read_skeleton(open->face, outflow->sums[1], values);
    const double portion = face_sum(open->face, values);
    for (int node = 0; node < open->face->count; node++)
      values[node] = open->shares[node] * portion;
    face_add_to_skeleton(open->face, values, outflow->sums[0]);
  }
  halo_combine(&level->halo, HALO_SUM, 1, outflow->sums);
}

void outflow_pass_flux(Outflow *outflow, double step, const double *pressure,
                       double *const velocity[3]) {
  operator_apply(&outflow->space->levels[0], OPERATOR_STIFFNESS,
                 (Sweep){.inputs = {pressure},
                         .batches = outflow->batches,
                         .finish = store_on_skeleton,
                         .finish_context = outflow});
  sum_fluxes(outflow, velocity);
  double *missing = outflow->arriving;
  for (int32_t i = 0; i < outflow->list.count; i++)
    missing[i] -= step * *sum_at(outflow, 1, i) + *sum_at(outflow, 0, i);
  hand_on_from_rim(outflow, missing);
  for (int32_t i = 0; i < outflow->list.count; i++) {
    const double *normal = outflow->list.normals[i];
    const double scale = (missing[i] + *sum_at(outflow, 0, i)) / vector3_dot(normal, normal);
    for (int l = 0; l < DIM; l++)
      velocity[l][outflow->list.nodes[i]] += scale * normal[l];
  }
}
