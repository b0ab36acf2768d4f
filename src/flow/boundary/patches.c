#include "flow/boundary/patches.h"

#include "base/nearest_name.h"

static const CaseBoundary SLAB_SIDES = {.type = BOUNDARY_SLIP};

static int index_of(int count, const char *const *names, const char *name) {
  for (int i = 0; i < count; i++)
    if (strcmp(names[i], name) == 0)
      return i;
  return -1;
}

static PetscErrorCode assign(const CoarseMesh *mesh, const CaseBoundary *condition,
                             Patches *patches) {
  int patch = patches->count;
  if (!condition->where) {
    PetscCall(coarse_mesh_find_boundary(mesh, condition->name, condition->place, &patch));
  } else if (index_of(patches->count, patches->names, condition->name) >= 0) {
    return error_raise(ERROR_INPUT,
                       "%s: the mesh already has a boundary named %s. Give the faces that 'where' "
                       "picks a name of their own",
                       condition->place, condition->name);
  } else {
    patches->names[patches->count++] = condition->name;
  }
  patches->conditions[patch] = condition;
  return 0;
}

PetscErrorCode patches_create(const CoarseMesh *mesh, const Case *settings, Patches *patches) {
  const int most = mesh->boundary_count + settings->boundary_count + settings->body_count;
  *patches = (Patches){.count = mesh->boundary_count, .settings = settings};
  PetscCall(PetscCalloc2(most, &patches->names, most, &patches->conditions));
  for (int i = 0; i < mesh->boundary_count; i++)
    patches->names[i] = mesh->boundary_names[i];
  if (mesh->slab_sides != NO_BOUNDARY)
    patches->conditions[mesh->slab_sides] = &SLAB_SIDES;
  const CaseBoundary *fallback = NULL;
  for (int i = 0; i < settings->boundary_count; i++) {
    const CaseBoundary *condition = &settings->boundaries[i];
    if (!condition->where && strcmp(condition->name, "default") == 0)
      fallback = condition;
    else
      PetscCall(assign(mesh, condition, patches));
  }
  for (int i = 0; i < patches->count; i++)
    if (!patches->conditions[i])
      patches->conditions[i] = fallback;
  for (int i = 0; i < settings->body_count; i++) {
    const CaseBoundary *wall = &settings->bodies[i].wall;
    if (index_of(patches->count, patches->names, wall->name) >= 0)
      return error_raise(ERROR_INPUT, "%s: a boundary is named %s too. Give the body another name",
                         wall->place, wall->name);
    patches->names[patches->count + i] = wall->name;
    patches->conditions[patches->count + i] = wall;
  }
  return 0;
}

void patches_destroy(Patches *patches) {
  (void)PetscFree2(patches->names, patches->conditions);
}

static bool is_picked_by_place(const Patches *patches, int patch) {
  return patches->conditions[patch] && patches->conditions[patch]->where;
}

/* The first `where` that picks a face keeps it. A slab has no sides to the user. */
static bool can_be_picked(const Patches *patches, int patch) {
  const CaseBoundary *condition = patches->conditions[patch];
  return condition != &SLAB_SIDES && !is_picked_by_place(patches, patch);
}

PetscErrorCode patches_pick(const Patches *patches, size_t count, Vector3 *centres, int *patch) {
  double picked[MAX_PICKED_FACES];
  for (int candidate = 0; candidate < patches->count; candidate++) {
    if (!is_picked_by_place(patches, candidate))
      continue;
    PetscCall(
        expression_evaluate(patches->conditions[candidate]->where, 0, count, centres, picked));
    for (size_t i = 0; i < count; i++)
      if (picked[i] != 0 && can_be_picked(patches, patch[i]))
        patch[i] = candidate;
  }
  return 0;
}

int patches_priority(const Patches *patches, int patch) {
  const CaseBoundary *condition = patches->conditions[patch];
  const int entries = patches->settings->boundary_count + 1;
  const int entry =
      condition == &SLAB_SIDES ? entries - 1 : (int)(condition - patches->settings->boundaries);
  return (BOUNDARY_OUTFLOW + 1 - (int)condition->type) * entries - entry;
}

int patches_of_priority(const Patches *patches, int priority) {
  for (int patch = 0; patch < patches->count; patch++)
    if (patches->conditions[patch] && patches_priority(patches, patch) == priority)
      return patch;
  return -1;
}

PetscErrorCode patches_find(const Patches *patches, const char *name, const char *place,
                            int *patch) {
  const int count = patches->count + patches->settings->body_count;
  *patch = index_of(count, patches->names, name);
  if (*patch >= 0)
    return 0;
  char list[2048] = "";
  for (int i = 0; i < count; i++)
    snprintf(list + strlen(list), sizeof list - strlen(list), i ? ", %s" : "%s", patches->names[i]);
  const char *nearest = nearest_name(name, count, patches->names);
  return error_raise(ERROR_INPUT, "%s: there is no boundary named %s%s%s%s. The boundaries are: %s",
                     place, name, nearest ? " (did you mean " : "", nearest ? nearest : "",
                     nearest ? "?)" : "", count ? list : "none");
}
