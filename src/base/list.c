#include "base/list.h"

#include <petscsys.h>

void list_resize(List *list, size_t count) {
  if (count > list->capacity) {
    list->capacity = PetscMax(count, 2 * list->capacity);
    void *items = realloc(list->items, list->capacity * list->item_size);
    if (!items)
      SETERRABORT(PETSC_COMM_WORLD, PETSC_ERR_MEM, "no memory for a list of %zu items", count);
    list->items = items;
  }
  list->count = count;
}

void *list_push(List *list) {
  list_resize(list, list->count + 1);
  return (char *)list->items + (list->count - 1) * list->item_size;
}

void list_reset(List *list) {
  free(list->items);
  *list = (List){.item_size = list->item_size};
}
