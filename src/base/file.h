/* Paths, and writes that leave either the old file or the whole new one. Nothing here is
 * collective: a failure is this rank's ERROR_WRITE, for error_agree to spread. */
#ifndef OCTAFLOW_BASE_FILE_H
#define OCTAFLOW_BASE_FILE_H

#include "base/error.h"
#include <limits.h>

/* Ends the name of a file until it is complete. */
#define FILE_PARTIAL ".partial"

typedef struct {
  char text[PATH_MAX + 1]; /* a path that was cut short is too long for the system as well */
} Path;

Path path_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* An ERROR_WRITE with the path and the cause in errno. */
PetscErrorCode file_write_error(const char *path);

bool file_exists(const char *path);
bool file_starts_with(const char *path, const char *text);

/* With its parents. It may exist already. */
PetscErrorCode file_make_folder(const char *path);

/* It may be gone already. */
PetscErrorCode file_remove(const char *path);

typedef struct {
  FILE *stream;
  Path path, partial;
} NewFile;

/* Write to the stream without checking; file_commit closes it and reports any failure. */
PetscErrorCode file_begin(NewFile *file, const char *path);
PetscErrorCode file_commit(NewFile *file);

/* Appends all of the bytes or none. */
PetscErrorCode file_append(const char *path, const void *bytes, size_t size);

/* Waits until the file is on the disk. */
PetscErrorCode file_sync(const char *path);

/* Has the next reads ask the server. NFS may otherwise keep what another host has replaced. */
void file_forget_cache(int descriptor);

/* Renames a file that is on the disk, and waits until the new name is too. */
PetscErrorCode file_publish(const char *partial, const char *path);

typedef struct {
  int count;
  char **names;
} FileList;

/* The names in a folder that match an extended regular expression, sorted. A missing folder has
 * none. */
PetscErrorCode file_list(const char *folder, const char *pattern, FileList *list);
void file_list_clear(FileList *list);

#endif
