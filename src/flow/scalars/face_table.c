#include "flow/scalars/face_table.h"

PetscErrorCode face_table_create(const Boundary *boundary, FaceTable *table) {
  *table = (FaceTable){.boundary = boundary, .each = IN_FACE(boundary->space->forest->degree + 1)};
  const size_t count = (size_t)boundary->faces.count * table->each;
  const int32_t size = face_table_level(table)->skeleton_size;
  PetscCall(PetscCalloc5(count, &table->points, count, &table->normals, count, &table->areas, size,
                         &table->work[0], size, &table->work[1]));
  for (int32_t index = 0; index < boundary->faces.count; index++) {
    const Face *face = &boundary->faces.items[index];
    const ptrdiff_t start = face_table_start(table, face);
    FaceShape shape;
    face_find_shape(face, &shape);
    for (int i = 0; i < face->count; i++) {
      face_vector(*shape.points, i, table->points[start + i]);
      face_vector(*shape.normals, i, table->normals[start + i]);
      table->areas[start + i] = vector3_norm(table->normals[start + i]);
    }
    face_share(face, table->areas + start);
  }
  return 0;
}

void face_table_destroy(FaceTable *table) {
  (void)PetscFree5(table->points, table->normals, table->areas, table->work[0], table->work[1]);
}

PetscErrorCode face_table_find_nodes(const FaceTable *table, const bool *is_chosen, NodeSet *set) {
  const Level *level = face_table_level(table);
  const Faces *faces = &table->boundary->faces;
  double *marks = table->work[0];
  PetscCall(PetscArrayzero(marks, level->skeleton_size));
  for (int32_t i = 0; i < faces->count; i++)
    if (is_chosen[faces->items[i].patch])
      face_raise_skeleton(&faces->items[i], 1, marks);
  halo_combine(&level->halo, HALO_MAX, 1, &marks);
  int32_t count = 0;
  for (int32_t i = 0; i < level->skeleton_size; i++)
    count += marks[i] > 0;
  *set = (NodeSet){0};
  PetscCall(PetscMalloc1(count, &set->nodes));
  for (int32_t i = 0; set->count < count; i++)
    if (marks[i] > 0)
      set->nodes[set->count++] = i;
  return 0;
}
