#include "geometry/relax.h"

#include "base/list.h"
#include "geometry/coarse_geometry.h"
#include "geometry/measure.h"
#include "geometry/movable_corner.h"

/* A piece of a tetrahedron is poor below this quality, but only the worst tenth or so counts. Other
 * cells are thin or skewed on purpose, and move only to undo a tangle. */
static const double POOR_QUALITY = 0.3, MOST_POOR_SHARE = 0.1;

/* As shares of the mean volume around a corner: below the first, it aims for the second. */
static const double FLAT_VOLUME = 0.005, WANTED_VOLUME = 0.1;

enum { MOST_POOR = 2000, MOST_TANGLED = 20000 };
enum { MOST_SWEEPS = 60, MOST_SOUND_SWEEPS = 5, SEARCH_LEVELS = 9, MOST_MOVES = 8 };

/* A point of a tree at the corner in hand. */
typedef struct {
  Vector3 tangents[3];
  Vector3 pull; /* a step of the corner adds so many times itself to each tangent */
  int extruded_axis;
} Sample;

typedef struct {
  CoarseMesh *mesh;
  double *qualities; /* of each tree; negative if it is tangled, and 1 if it does not count */
  int *visits;       /* the last sweep that came to each joint of corners */
  bool *is_stale;    /* whether a tree has moved since its quality was found */
  bool has_tangles;
  List samples;
  double wanted_volume; /* at each sample, if one of them is nearly flat; else 0 */
} Relaxation;

static double find_quality(const CoarseMesh *mesh, int32_t tree) {
  const TreeGeometry *geometry = &mesh->geometry->trees[tree];
  const double quality = coarse_mesh_tree_worst(mesh, tree).quality;
  if ((geometry->lattice || geometry->bend_count || quality < 0.05) && tree_is_tangled(geometry))
    return -1;
  return geometry->is_of_tetrahedron ? quality : 1;
}

static void add_samples(Relaxation *relaxation, int32_t member) {
  const CoarseMesh *mesh = relaxation->mesh;
  const int32_t index = mesh->connectivity.corners.member_trees[member];
  const TreeGeometry *tree = &mesh->geometry->trees[index];
  TreeGeometry hat = {0};
  for (int corner = 0; corner < 8; corner++)
    hat.corners[corner][0] = corner_member_bits(mesh, member) >> corner & 1;
  const bool is_curved = tree->lattice || tree->bend_count;
  const int intervals = relaxation->qualities[index] < 0 ? 4 : is_curved ? 2 : 1;
  for (int place = 0; place < (intervals + 1) * (intervals + 1) * (intervals + 1); place++) {
    Vector3 at, slopes[3];
    lattice_reference(intervals, place, at);
    tree_tangents(&hat, at, slopes);
    Sample sample = {.pull = {slopes[0][0], slopes[1][0], slopes[2][0]},
                     .extruded_axis = coarse_mesh_extruded_axis(mesh, index)};
    if (vector3_norm(sample.pull) < 1e-9)
      continue;
    tree_tangents(tree, at, sample.tangents);
    *(Sample *)list_push(&relaxation->samples) = sample;
  }
}

/* The sum of 1/thickness^4, since the thinnest cell sets the step. That has a pole where a tree
 * folds over, so there the cost is the square of the volume that is lacking. */
static double cost_after(const Relaxation *relaxation, const double step[3]) {
  double cost = 0;
  for (size_t index = 0; index < relaxation->samples.count; index++) {
    Sample sample = ITEMS(Sample, relaxation->samples)[index];
    Vector3 *tangents = sample.tangents, normal;
    for (int axis = 0; axis < 3; axis++)
      point_move(tangents[axis], sample.pull[axis], step);
    const double volume = triple_product(tangents[0], tangents[1], tangents[2]);
    if (relaxation->wanted_volume > 0) {
      const double lack = fmax(0, relaxation->wanted_volume - volume);
      cost += lack * lack;
      continue;
    }
    if (!(volume > 0))
      return INFINITY;
    double sum = 0;
    for (int axis = 0; axis < 3; axis++) {
      vector3_cross(tangents[(axis + 1) % 3], tangents[(axis + 2) % 3], normal);
      if (axis != sample.extruded_axis)
        sum += vector3_dot(normal, normal);
    }
    sum /= volume * volume;
    cost += sum * sum;
  }
  return cost;
}

/* Sets the wanted volume, and returns the mean length of the edges at the corner. */
static double survey_samples(Relaxation *relaxation) {
  double least = INFINITY, volumes = 0, lengths = 0, pulls = 0;
  for (size_t index = 0; index < relaxation->samples.count; index++) {
    const Sample *sample = &ITEMS(Sample, relaxation->samples)[index];
    const Vector3 *tangents = sample->tangents;
    const double volume = triple_product(tangents[0], tangents[1], tangents[2]);
    least = fmin(least, volume);
    volumes += fabs(volume);
    for (int axis = 0; axis < 3; axis++) {
      lengths += fabs(sample->pull[axis]) * vector3_norm(tangents[axis]);
      pulls += fabs(sample->pull[axis]);
    }
  }
  const double mean = volumes / (double)relaxation->samples.count;
  relaxation->wanted_volume = least > FLAT_VOLUME * mean ? 0 : WANTED_VOLUME * mean;
  return lengths / pulls;
}

/* A compass search. Its steps are powers of two, so rounding that differs between machines does not
 * reach the mesh, and a checkpoint still fits it. */
static bool find_step(Relaxation *relaxation, int count, Vector3 directions[3], double best[3]) {
  double length = ldexp(1, ilogb(0.2345 * survey_samples(relaxation)));
  best[0] = best[1] = best[2] = 0;
  const double first_cost = cost_after(relaxation, best);
  double cost = first_cost;
  for (int level = 0, moves = 0; level < SEARCH_LEVELS && moves < MOST_MOVES;) {
    const double before = cost;
    for (int way = 0; way < 2 * count; way++) {
      Vector3 step = {best[0], best[1], best[2]};
      point_move(step, way % 2 ? -length : length, directions[way / 2]);
      const double new_cost = cost_after(relaxation, step);
      if (new_cost < 0.99 * cost) {
        cost = new_cost;
        memcpy(best, step, sizeof step);
        way |= 1;
      }
    }
    moves += cost < before;
    level += cost == before;
    length /= cost == before ? 2 : 1;
  }
  return cost < first_cost;
}

static bool relax_corner(Relaxation *relaxation, int32_t joint) {
  const Joints *joints = &relaxation->mesh->connectivity.corners;
  const int32_t first = joints->first_member[joint], end = joints->first_member[joint + 1];
  for (int32_t member = first; member < end && !relaxation->has_tangles; member++)
    if (!relaxation->mesh->geometry->trees[joints->member_trees[member]].is_of_tetrahedron)
      return false;
  Vector3 directions[3], step;
  const int count = corner_directions(relaxation->mesh, joint, directions);
  if (count == 0)
    return false;
  list_resize(&relaxation->samples, 0);
  for (int32_t member = first; member < end; member++)
    add_samples(relaxation, member);
  if (!find_step(relaxation, count, directions, step))
    return false;
  corner_move(relaxation->mesh, joint, step);
  for (int32_t member = first; member < end; member++)
    relaxation->is_stale[joints->member_trees[member]] = true;
  return true;
}

static bool relax_below(Relaxation *relaxation, double quality, int sweep) {
  const CoarseMesh *mesh = relaxation->mesh;
  bool has_moved = false;
  for (int32_t index = 0; index < 8 * mesh->tree_count; index++) {
    const int32_t joint = mesh->connectivity.corners.of_tree[index];
    if (relaxation->qualities[index / 8] < quality && joint != NO_JOINT &&
        relaxation->visits[joint] != sweep) {
      relaxation->visits[joint] = sweep;
      has_moved |= relax_corner(relaxation, joint);
    }
  }
  return has_moved;
}

/* Returns how many trees are tangled, and one of them. */
static int32_t update_qualities(Relaxation *relaxation, int32_t *tangled) {
  int32_t count = 0;
  *tangled = -1;
  for (int32_t tree = 0; tree < relaxation->mesh->tree_count; tree++) {
    if (relaxation->is_stale[tree])
      relaxation->qualities[tree] = find_quality(relaxation->mesh, tree);
    relaxation->is_stale[tree] = false;
    if (relaxation->qualities[tree] < 0 && count++ == 0)
      *tangled = tree;
  }
  relaxation->has_tangles = count > 0;
  return count;
}

static PetscErrorCode choose_threshold(const Relaxation *relaxation, double *threshold) {
  List poor = LIST_OF(PetscReal);
  for (int32_t tree = 0; tree < relaxation->mesh->tree_count; tree++)
    if (relaxation->qualities[tree] > 0 && relaxation->qualities[tree] < POOR_QUALITY)
      *(PetscReal *)list_push(&poor) = relaxation->qualities[tree];
  const size_t most = (size_t)fmin(MOST_POOR, 8 + MOST_POOR_SHARE * relaxation->mesh->tree_count);
  *threshold = POOR_QUALITY;
  if (poor.count > most) {
    PetscCall(PetscSortReal((PetscInt)poor.count, poor.items));
    *threshold = 0.99 * ITEMS(PetscReal, poor)[most]; /* clear of trees that are alike */
  }
  list_reset(&poor);
  return 0;
}

PetscErrorCode relax_trees(CoarseMesh *mesh, int32_t *tangled) {
  Relaxation relaxation = {.mesh = mesh, .samples = LIST_OF(Sample)};
  PetscCall(PetscCalloc3(mesh->tree_count, &relaxation.qualities, mesh->connectivity.corners.count,
                         &relaxation.visits, mesh->tree_count, &relaxation.is_stale));
  memset(relaxation.is_stale, true, (size_t)mesh->tree_count);
  int32_t count = update_qualities(&relaxation, tangled);
  double threshold;
  PetscCall(choose_threshold(&relaxation, &threshold));
  for (int sweep = 1, sound = 0; sweep <= MOST_SWEEPS && sound < MOST_SOUND_SWEEPS; sweep++) {
    if (count > MOST_TANGLED || !relax_below(&relaxation, threshold, sweep))
      break;
    count = update_qualities(&relaxation, tangled);
    sound = count == 0 ? sound + 1 : 0;
  }
  list_reset(&relaxation.samples);
  return PetscFree3(relaxation.qualities, relaxation.visits, relaxation.is_stale);
}
