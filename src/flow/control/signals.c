/* Points and times are drawn at random, from a fixed seed: no periodic signal can hide between
 * them. doc/method.md states what they can miss. */
#include "flow/control/signals.h"

#include "geometry/bodies/bodies.h"

/* Many candidates get a few looks each. Those that see the most change become the witnesses. */
enum { CANDIDATES = 1 << 14, LOOKS_AT_CANDIDATE = 16, MOST_WITNESSES = 256 };

/* A boundary that `where` picks may be a small part of the faces that are tried. */
enum { MOST_TRIES = 8 * CANDIDATES };

/* The witnesses share these looks. Early times get more, since time.end may lie far beyond all
 * that happens: so many for each factor of e in t, from this part of the run on. */
static const double LOOKS_IN_RUN = 1 << 17, LOOKS_IN_E_FOLD = 1 << 12, EARLIEST = 1e-6;

static const double NOISE_IN_VALUES = 1e-13, ACTIVE_PART_OF_RANGE = 1e-3;

typedef struct {
  const CoarseMesh *mesh;
  const Patches *patches;
  double end;
  uint64_t random_state;
} Surveyor;

/* In (0, 1), by SplitMix64. */
static double draw(Surveyor *surveyor) {
  uint64_t bits = surveyor->random_state += 0x9E3779B97F4A7C15U;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
  return ((double)((bits ^ (bits >> 31)) >> 12) + 0.5) * 0x1p-52;
}

/* A negative face stands for the whole tree. */
static void draw_point(Surveyor *surveyor, int32_t tree, int face, Vector3 *point) {
  for (int axis = 0; axis < 3; axis++)
    (*point)[axis] = draw(surveyor);
  if (face >= 0)
    (*point)[face / 2] = face % 2;
  coarse_mesh_map(surveyor->mesh, tree, 1, point, point);
}

typedef struct {
  int count;
  Vector3 *points; /* room for all candidates */
} Places;

static void draw_in_volume(Surveyor *surveyor, Places *places) {
  for (places->count = 0; places->count < CANDIDATES; places->count++)
    draw_point(surveyor, (int32_t)(draw(surveyor) * surveyor->mesh->tree_count), -1,
               &places->points[places->count]);
}

/* Moves points of the volume to the body's wall. */
static void draw_on_body(Surveyor *surveyor, int body, Places *places) {
  enum { DRAWN = 2048, PROJECTIONS = 4 };
  const Bodies *bodies = surveyor->mesh->bodies;
  const Body *own = &bodies->items[body];
  Bodies alone = *bodies;
  alone.count = 1;
  alone.items = (Body *)own;
  for (places->count = 0; places->count < DRAWN; places->count++) {
    double *point = places->points[places->count];
    draw_point(surveyor, (int32_t)(draw(surveyor) * surveyor->mesh->tree_count), -1,
               &places->points[places->count]);
    for (int turn = 0; turn < (own->is_distance ? 1 : PROJECTIONS); turn++) {
      Vector3 normal;
      const double slope = bodies_normal(&alone, point, 1e-6 * own->far, normal);
      if (slope > 0)
        point_move(point, -bodies_sample(&alone, point, INFINITY).distance / slope, normal);
    }
    point_move(point, -1, own->images[bodies_sample(&alone, point, INFINITY).image]);
  }
}

static int body_of(const Case *settings, const CaseBoundary *condition) {
  for (int i = 0; i < settings->body_count; i++)
    if (&settings->bodies[i].wall == condition)
      return i;
  return -1;
}

static PetscErrorCode draw_on_boundary(Surveyor *surveyor, const CaseBoundary *condition,
                                       Places *places) {
  const CoarseMesh *mesh = surveyor->mesh;
  const CaseBoundary **conditions = surveyor->patches->conditions;
  int32_t face_count = 0, *faces;
  PetscCall(PetscMalloc1(6 * (size_t)mesh->tree_count, &faces));
  for (int32_t face = 0; face < 6 * mesh->tree_count; face++) {
    const int patch = mesh->face_boundary[face / 6][face % 6];
    if (patch != NO_BOUNDARY && (condition->where || conditions[patch] == condition))
      faces[face_count++] = face;
  }
  places->count = 0;
  for (int tries = 0; face_count > 0 && tries < MOST_TRIES && places->count < CANDIDATES; tries++) {
    const int32_t face = faces[(int32_t)(draw(surveyor) * face_count)];
    int patch = mesh->face_boundary[face / 6][face % 6];
    Vector3 *point = &places->points[places->count];
    draw_point(surveyor, face / 6, face % 6, point);
    /* A `where` need be finite only at the faces' centres. */
    if (!patches_pick(surveyor->patches, 1, point, &patch) && conditions[patch] == condition)
      places->count++;
  }
  return PetscFree(faces);
}

typedef struct {
  double values[2], times[2]; /* of the lowest and the highest */
} Extremes;

static const Extremes NO_EXTREMES = {.values = {INFINITY, -INFINITY}};

static void look(const Signal *signal, const Witness *witness, double time, Extremes *extremes) {
  const double value = signal_value(signal, witness, time);
  const bool is_extreme[2] = {value < extremes->values[0], extremes->values[1] < value};
  for (int side = 0; side < 2; side++)
    if (is_extreme[side]) {
      extremes->values[side] = value;
      extremes->times[side] = time;
    }
}

static double range_of(const Extremes *extremes) {
  return fmax(extremes->values[1] - extremes->values[0], 0);
}

typedef struct {
  Witness witness;
  Extremes extremes;
  double priority;
  int number;
} Candidate;

static int compare_candidates(const void *first, const void *second) {
  const Candidate *a = first, *b = second;
  return a->priority != b->priority ? (a->priority < b->priority ? 1 : -1) : a->number - b->number;
}

/* Dividing by a random number chooses in proportion to the change, so a weak spot counts too. */
static void rank_candidates(Surveyor *surveyor, const Signal *signal, const Places *places,
                            Candidate *candidates) {
  for (int i = 0; i < places->count; i++) {
    Candidate *candidate = &candidates[i];
    *candidate = (Candidate){.extremes = NO_EXTREMES, .number = i};
    memcpy(candidate->witness.point, places->points[i], sizeof(Vector3));
    for (int turn = 0; turn < LOOKS_AT_CANDIDATE; turn++) {
      const double part = turn % 4 ? draw(surveyor) : pow(EARLIEST, draw(surveyor));
      look(signal, &candidate->witness, part * surveyor->end, &candidate->extremes);
    }
    candidate->priority = range_of(&candidate->extremes) / draw(surveyor);
  }
  qsort(candidates, (size_t)places->count, sizeof *candidates, compare_candidates);
}

int witness_next_time(const Witness *witness, double time) {
  int low = 0, high = witness->time_count;
  while (low < high) {
    const int middle = (low + high) / 2;
    if (witness->times[middle] > time)
      high = middle;
    else
      low = middle + 1;
  }
  return low;
}

static void insert_time(Witness *witness, double time) {
  const int index = witness_next_time(witness, time), later = witness->time_count++ - index;
  memmove(witness->times + index + 1, witness->times + index, (size_t)later * sizeof(double));
  witness->times[index] = time;
}

/* The witness keeps the times of its extremes, which it might not meet again. */
static PetscErrorCode appoint(Surveyor *surveyor, const Candidate *candidate, int witness_count,
                              Witness *witness) {
  *witness = candidate->witness;
  const double looks = (LOOKS_IN_RUN + LOOKS_IN_E_FOLD * (1 - log(EARLIEST))) / witness_count;
  PetscCall(PetscMalloc1((size_t)(2 * looks) + 8, &witness->times));
  for (double part = 0; part < 1;) {
    witness->times[witness->time_count++] = part * surveyor->end;
    const double gap = fmin(1 / LOOKS_IN_RUN, fmax(part, EARLIEST) / LOOKS_IN_E_FOLD);
    part += gap * witness_count * (0.5 + draw(surveyor));
  }
  insert_time(witness, surveyor->end);
  for (int side = 0; side < 2; side++)
    insert_time(witness, candidate->extremes.times[side]);
  return 0;
}

static void measure(Signal *signal) {
  double ranges[MOST_WITNESSES];
  for (int i = 0; i < signal->witness_count; i++) {
    const Witness *witness = &signal->witnesses[i];
    Extremes extremes = NO_EXTREMES;
    for (int index = 0; index < witness->time_count; index++)
      look(signal, witness, witness->times[index], &extremes);
    ranges[i] = range_of(&extremes);
    signal->range = fmax(signal->range, ranges[i]);
    if (ranges[i] > 0)
      signal->noise =
          fmax(signal->noise, NOISE_IN_VALUES * fmax(-extremes.values[0], extremes.values[1]));
  }
  for (int i = 0; i < signal->witness_count; i++)
    signal->active_count += ranges[i] > ACTIVE_PART_OF_RANGE * signal->range;
}

static void release(Signal *signal) {
  for (int i = 0; i < signal->witness_count; i++)
    (void)PetscFree(signal->witnesses[i].times);
  (void)PetscFree(signal->witnesses);
}

static PetscErrorCode survey(Surveyor *surveyor, Places places, Signal *signal) {
  if (!expression_depends_on_space(signal->expression))
    places.count = PetscMin(places.count, 1);
  Candidate *candidates;
  PetscCall(PetscMalloc1(CANDIDATES, &candidates));
  rank_candidates(surveyor, signal, &places, candidates);
  signal->witness_count = PetscMin(places.count, MOST_WITNESSES);
  PetscCall(PetscCalloc1(signal->witness_count, &signal->witnesses));
  for (int i = 0; i < signal->witness_count; i++)
    PetscCall(appoint(surveyor, &candidates[i], signal->witness_count, &signal->witnesses[i]));
  measure(signal);
  return PetscFree(candidates);
}

/* Adds the components of a boundary's value or, without a condition, of the force or a source. */
static PetscErrorCode add_signals(Surveyor *surveyor, const CaseBoundary *condition,
                                  SignalKind kind, Expression *const *components,
                                  Signals *signals) {
  Signal found[3];
  int count = 0;
  bool needs_places = false;
  for (int l = 0; l < (kind == SIGNAL_PRESSURE || kind == SIGNAL_SCALAR ? 1 : 3); l++)
    if (expression_depends_on_time(components[l])) {
      found[count++] = (Signal){.expression = components[l], .kind = kind};
      needs_places |= expression_depends_on_space(components[l]);
    }
  if (count == 0)
    return 0;
  Places places = {.count = 1};
  PetscCall(PetscCalloc1(CANDIDATES, &places.points));
  const int body = body_of(surveyor->patches->settings, condition);
  if (needs_places && body >= 0)
    draw_on_body(surveyor, body, &places);
  else if (needs_places && condition)
    PetscCall(draw_on_boundary(surveyor, condition, &places));
  else if (needs_places)
    draw_in_volume(surveyor, &places);
  double noise = 0;
  for (int i = 0; i < count; i++) {
    PetscCall(survey(surveyor, places, &found[i]));
    noise = fmax(noise, found[i].noise);
  }
  for (int i = 0; i < count; i++)
    if (found[i].range > noise)
      signals->items[signals->count++] = found[i];
    else
      release(&found[i]);
  return PetscFree(places.points);
}

static bool is_first_use(const Patches *patches, int patch) {
  for (int earlier = 0; earlier < patch; earlier++)
    if (patches->conditions[earlier] == patches->conditions[patch])
      return false;
  return patches->conditions[patch] != NULL;
}

PetscErrorCode signals_create(const CoarseMesh *mesh, const Patches *patches, Signals *signals) {
  const Case *settings = patches->settings;
  Surveyor surveyor = {.mesh = mesh, .patches = patches, .end = settings->time.end};
  *signals = (Signals){0};
  PetscCall(PetscMalloc1((3 + 2 * (size_t)settings->scalar_count) *
                             ((size_t)patches->count + settings->body_count + 1),
                         &signals->items));
  PetscCall(add_signals(&surveyor, NULL, SIGNAL_FORCE, settings->force, signals));
  for (int i = 0; i < settings->scalar_count; i++)
    PetscCall(add_signals(&surveyor, NULL, SIGNAL_SCALAR, &settings->scalars[i].source, signals));
  for (int patch = 0; patch < patches->count + settings->body_count; patch++) {
    const CaseBoundary *condition = patches->conditions[patch];
    if (!is_first_use(patches, patch))
      continue;
    PetscCall(add_signals(&surveyor, condition, SIGNAL_VELOCITY, condition->velocity, signals));
    PetscCall(add_signals(&surveyor, condition, SIGNAL_PRESSURE, &condition->pressure, signals));
    for (int i = 0; i < settings->scalar_count; i++) {
      const CaseScalarCondition *own = &condition->scalars[i];
      PetscCall(add_signals(&surveyor, condition, SIGNAL_SCALAR, &own->given, signals));
      PetscCall(add_signals(&surveyor, condition, SIGNAL_SCALAR, &own->ambient, signals));
    }
  }
  return 0;
}

void signals_destroy(Signals *signals) {
  for (int i = 0; i < signals->count; i++)
    release(&signals->items[i]);
  (void)PetscFree(signals->items);
  signals->count = 0;
}
