/* An array that grows. Its items move when it does. Running out of memory ends the job. */
#ifndef OCTAFLOW_BASE_LIST_H
#define OCTAFLOW_BASE_LIST_H

#include <stddef.h>

typedef struct {
  size_t item_size, count, capacity;
  void *items;
} List;

#define LIST_OF(Type) ((List){.item_size = sizeof(Type)})
#define ITEMS(Type, list) ((Type *)(list).items)

/* New items are not initialised. */
void list_resize(List *list, size_t count);

/* Returns the new last item. */
void *list_push(List *list);

/* Frees the items, and leaves an empty list of the same type. */
void list_reset(List *list);

#endif
