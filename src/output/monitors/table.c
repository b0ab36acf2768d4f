#include "output/monitors/table.h"

#include "base/log.h"
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

static bool is_header(const char *line, const char *columns) {
  const size_t first = strlen(TABLE_FIRST_COLUMNS), rest = strlen(columns);
  return strncmp(line, TABLE_FIRST_COLUMNS, first) == 0 &&
         strncmp(line + first, columns, rest) == 0 && strchr("\r\n", line[first + rest]);
}

typedef struct {
  bool has_columns, has_rows;
  off_t size;
} KeptPart;

static KeptPart find_kept_part(FILE *stream, const char *columns, int64_t last_step) {
  KeptPart kept = {0};
  char *line = NULL;
  size_t capacity = 0;
  for (ssize_t length; (length = getline(&line, &capacity, stream)) > 0; kept.size += length) {
    if (line[length - 1] != '\n')
      break;
    if (kept.size == 0)
      kept.has_columns = is_header(line, columns);
    else if (strtoll(line, NULL, 10) <= last_step)
      kept.has_rows = true;
    else
      break;
  }
  free(line);
  return kept;
}

PetscErrorCode table_open(Table *table, const char *stem, const char *columns, int64_t last_step) {
  table->path = path_format("%s.csv", stem);
  const char *path = table->path.text;
  KeptPart kept = {0};
  FILE *old = fopen(path, "rb");
  if (old) {
    kept = find_kept_part(old, columns, last_step);
    fclose(old);
    if (truncate(path, kept.has_rows ? kept.size : 0) != 0)
      return file_write_error(path);
  } else if (errno != ENOENT) {
    return file_write_error(path);
  }
  if (kept.has_rows && !kept.has_columns) {
    const Path aside = path_format("%s.until-step-%" PRId64 ".csv", stem, last_step);
    PetscCall(file_publish(path, aside.text));
    log_warning("the columns of %s have changed; its rows so far are in %s", path, aside.text);
  }
  table->rows = open_memstream(&table->pending, &table->pending_size);
  PetscCheck(table->rows, PETSC_COMM_SELF, PETSC_ERR_MEM, "no memory for the rows of %s", path);
  if (!kept.has_rows || !kept.has_columns)
    fprintf(table->rows, TABLE_FIRST_COLUMNS "%s\n", columns);
  return table_flush(table, false);
}

void table_print_row(FILE *stream, int64_t step, double time, int count, const double *values) {
  fprintf(stream, "%" PRId64 ",%.13g", step, time);
  for (int index = 0; index < count; index++)
    fprintf(stream, ",%.14g", values[index]);
  fputc('\n', stream);
}

void table_add_row(Table *table, int64_t step, double time, int count, const double *values) {
  if (table->rows)
    table_print_row(table->rows, step, time, count, values);
}

PetscErrorCode table_flush(Table *table, bool to_disk) {
  if (!table->rows)
    return 0;
  if (fflush(table->rows) != 0)
    return file_write_error(table->path.text);
  if (table->pending_size > 0)
    PetscCall(file_append(table->path.text, table->pending, table->pending_size));
  rewind(table->rows);
  return to_disk ? file_sync(table->path.text) : 0;
}

void table_close(Table *table) {
  if (table->rows)
    fclose(table->rows);
  free(table->pending);
  *table = (Table){0};
}
