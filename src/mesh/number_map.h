/* From a file's numbers, which may be large and have gaps, to indices. Starts zeroed. */
#ifndef OCTAFLOW_MESH_NUMBER_MAP_H
#define OCTAFLOW_MESH_NUMBER_MAP_H

#include <stddef.h>
#include <stdint.h>

enum { NOT_MAPPED = -1 };

typedef struct {
  int64_t number;
  int32_t index;
} NumberSlot;

typedef struct {
  NumberSlot *slots;
  size_t count, capacity;
} NumberMap;

int32_t number_map_get(const NumberMap *map, int64_t number);

/* The index may not be negative. */
void number_map_set(NumberMap *map, int64_t number, int32_t index);

void number_map_reset(NumberMap *map);

#endif
