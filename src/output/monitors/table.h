/* A CSV file that grows by whole rows, each of which starts with a step and a time. Rows wait in
 * memory until they are flushed. For use on one rank. */
#ifndef OCTAFLOW_OUTPUT_MONITORS_TABLE_H
#define OCTAFLOW_OUTPUT_MONITORS_TABLE_H

#include "base/file.h"
#include <stdint.h>

#define TABLE_FIRST_COLUMNS "step,time"

/* {0} is a closed table, on which all calls but table_open do nothing. */
typedef struct {
  Path path;
  FILE *rows;
  char *pending;
  size_t pending_size;
} Table;

/* Continues the file after `last_step`, dropping later and incomplete rows. A file with other
 * columns is kept as NAME.until-step-N.csv. `stem` is the path without ".csv", and `columns` are
 * those after the first two, each behind its comma. */
PetscErrorCode table_open(Table *table, const char *stem, const char *columns, int64_t last_step);

void table_add_row(Table *table, int64_t step, double time, int count, const double *values);

/* With `to_disk`, the rows survive a power failure too. */
PetscErrorCode table_flush(Table *table, bool to_disk);

/* Drops the rows that were not flushed. */
void table_close(Table *table);

void table_print_row(FILE *stream, int64_t step, double time, int count, const double *values);

#endif
