#include "geometry/cells/boundary_names.h"

#include "geometry/measure.h"

typedef struct {
  const char *name;
  int32_t slot; /* the group + 1, so that NO_GROUP has one */
} UsedGroup;

static int compare_names(const void *first, const void *second) {
  return strverscmp(((const UsedGroup *)first)->name, ((const UsedGroup *)second)->name);
}

/* Only a period joins sides that have a group. */
static bool is_periodic(const TreeFaces *faces, int32_t side) {
  return !tree_faces_is_open(faces, side) && faces->groups[side] != NO_GROUP;
}

/* Numbers the names of the chosen sides' groups in their order, and sets each slot's number. */
static int number_names(const TreeFaces *faces, bool (*chosen)(const TreeFaces *, int32_t),
                        int32_t *numbers, UsedGroup *used) {
  int used_count = 0, name_count = 0;
  memset(numbers, 0, (faces->cells->groups.count + 1) * sizeof *numbers);
  for (int32_t side = 0; side < 6 * faces->mesh->tree_count; side++) {
    const int32_t group = faces->groups[side];
    if (chosen(faces, side) && numbers[group + 1]++ == 0)
      used[used_count++] = (UsedGroup){tree_faces_name(faces, side), group + 1};
  }
  qsort(used, (size_t)used_count, sizeof *used, compare_names);
  for (int index = 0; index < used_count; index++) {
    if (name_count == 0 || compare_names(&used[name_count - 1], &used[index]) != 0)
      used[name_count++] = used[index];
    numbers[used[index].slot] = name_count - 1;
  }
  return name_count;
}

static PetscErrorCode list_periodic_groups(const TreeFaces *faces, int32_t *numbers,
                                           UsedGroup *used) {
  CoarseMesh *mesh = faces->mesh;
  mesh->periodic_group_count = number_names(faces, is_periodic, numbers, used);
  PetscCall(PetscCalloc1(mesh->periodic_group_count + 1, &mesh->periodic_groups));
  for (int group = 0; group < mesh->periodic_group_count; group++)
    PetscCall(PetscStrallocpy(used[group].name, &mesh->periodic_groups[group].name));
  for (int32_t side = 0; side < 6 * mesh->tree_count; side++)
    if (is_periodic(faces, side)) {
      PeriodicGroup *group = &mesh->periodic_groups[numbers[faces->groups[side] + 1]];
      group->faces++;
      group->area += coarse_mesh_face_area(mesh, side / 6, side % 6);
    }
  return 0;
}

PetscErrorCode boundary_names_create(const TreeFaces *faces) {
  CoarseMesh *mesh = faces->mesh;
  const size_t slot_count = faces->cells->groups.count + 1;
  int32_t *numbers;
  UsedGroup *used;
  PetscCall(PetscMalloc2(slot_count, &numbers, slot_count, &used));
  mesh->boundary_count = number_names(faces, tree_faces_is_open, numbers, used);
  PetscCall(PetscCalloc1(mesh->boundary_count + 1, &mesh->boundary_names));
  for (int boundary = 0; boundary < mesh->boundary_count; boundary++)
    PetscCall(PetscStrallocpy(used[boundary].name, &mesh->boundary_names[boundary]));
  for (int32_t side = 0; side < 6 * mesh->tree_count; side++)
    mesh->face_boundary[side / 6][side % 6] =
        tree_faces_is_open(faces, side) ? numbers[faces->groups[side] + 1] : NO_BOUNDARY;
  PetscCall(list_periodic_groups(faces, numbers, used));
  return PetscFree2(numbers, used);
}
