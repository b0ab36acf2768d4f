#include "formats/number_map.h"

#include <petsc/private/hashmap.h>

/* Runs of numbers stay together, since neighbouring nodes are looked up together. */
static inline PetscHash_t hash_number(int64_t number) {
  enum { RUN = 16 };
  return PetscHash_UInt64((uint64_t)number / RUN) + (uint64_t)number % RUN;
}

/* PETSc's ready-made maps have keys of PetscInt, which may be too narrow. */
PETSC_HASH_MAP(HMapNumber, int64_t, int32_t, hash_number, PetscHashEqual, NOT_MAPPED)

int32_t number_map_get(const NumberMap *map, int64_t number) {
  int32_t index = NOT_MAPPED;
  if (map->table)
    PetscCallAbort(PETSC_COMM_WORLD, PetscHMapNumberGet(map->table, number, &index));
  return index;
}

void number_map_set(NumberMap *map, int64_t number, int32_t index) {
  PetscHMapNumber table = map->table;
  if (!table)
    PetscCallAbort(PETSC_COMM_WORLD, PetscHMapNumberCreate(&table));
  map->table = table;
  PetscCallAbort(PETSC_COMM_WORLD, PetscHMapNumberSet(table, number, index));
  /* An optimised PETSc does not report that the table could not grow. */
  if (number_map_get(map, number) != index)
    SETERRABORT(PETSC_COMM_WORLD, PETSC_ERR_MEM, "no memory for the numbers of the mesh");
}

int64_t number_map_count(const NumberMap *map) {
  PetscInt count = 0;
  if (map->table)
    PetscCallAbort(PETSC_COMM_WORLD, PetscHMapNumberGetSize(map->table, &count));
  return count;
}

int32_t number_map_next(const NumberMap *map, size_t *cursor, int64_t *number) {
  PetscHMapNumber table = map->table;
  PetscHashIter entry = (PetscHashIter)*cursor - 1;
  if (*cursor == 0)
    PetscHashIterBegin(table, entry);
  else
    PetscHashIterNext(table, entry);
  *cursor = (size_t)entry + 1;
  int32_t index;
  PetscHashIterGetKey(table, entry, *number);
  PetscHashIterGetVal(table, entry, index);
  return index;
}

void number_map_reset(NumberMap *map) {
  PetscHMapNumber table = map->table;
  PetscCallAbort(PETSC_COMM_WORLD, PetscHMapNumberDestroy(&table));
  map->table = NULL;
}
