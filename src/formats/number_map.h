/* From numbers that may be large and have gaps, such as a file's, to indices. Starts zeroed. */
#ifndef OCTAFLOW_FORMATS_NUMBER_MAP_H
#define OCTAFLOW_FORMATS_NUMBER_MAP_H

#include <stddef.h>
#include <stdint.h>

enum { NOT_MAPPED = -1 };

typedef struct {
  void *table;
} NumberMap;

int32_t number_map_get(const NumberMap *map, int64_t number);

/* The index may not be negative. */
void number_map_set(NumberMap *map, int64_t number, int32_t index);

int64_t number_map_count(const NumberMap *map);

/* Gives a further number and returns its index, in no particular order. The cursor starts at 0, and
 * serves for number_map_count calls. */
int32_t number_map_next(const NumberMap *map, size_t *cursor, int64_t *number);

void number_map_reset(NumberMap *map);

#endif
