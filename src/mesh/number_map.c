/* Open addressing: libsc's chained tables allocate a link for each of the millions of nodes. */
#include "mesh/number_map.h"

#include <sc.h>

static NumberSlot *find_slot(const NumberMap *map, int64_t number) {
  /* Runs of four numbers stay together, since neighbouring nodes are looked up together. */
  uint64_t hash = ((uint64_t)number >> 2) * 0x9e3779b97f4a7c15U;
  hash = (hash ^ hash >> 32) * 0xd6e8feb86659fd93U;
  for (size_t slot = (hash >> 32 << 2) + ((uint64_t)number & 3);; slot++) {
    NumberSlot *found = &map->slots[slot & (map->capacity - 1)];
    if (found->index == NOT_MAPPED || found->number == number)
      return found;
  }
}

int32_t number_map_get(const NumberMap *map, int64_t number) {
  return map->capacity ? find_slot(map, number)->index : NOT_MAPPED;
}

static void grow(NumberMap *map) {
  const NumberMap old = *map;
  map->capacity = old.capacity ? 2 * old.capacity : 16;
  map->slots = SC_ALLOC(NumberSlot, map->capacity);
  for (size_t slot = 0; slot < map->capacity; slot++)
    map->slots[slot] = (NumberSlot){0, NOT_MAPPED};
  for (size_t slot = 0; slot < old.capacity; slot++)
    if (old.slots[slot].index != NOT_MAPPED)
      *find_slot(map, old.slots[slot].number) = old.slots[slot];
  SC_FREE(old.slots);
}

void number_map_set(NumberMap *map, int64_t number, int32_t index) {
  if (2 * map->count >= map->capacity)
    grow(map);
  NumberSlot *slot = find_slot(map, number);
  map->count += slot->index == NOT_MAPPED;
  *slot = (NumberSlot){number, index};
}

void number_map_reset(NumberMap *map) {
  SC_FREE(map->slots);
  *map = (NumberMap){0};
}
