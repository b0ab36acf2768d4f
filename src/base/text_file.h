/* Reads text as people save it. None of this is collective. Faults are ERROR_INPUT and name the
 * file. Buffers end in a zero byte that `size` does not count; free them with PetscFree. */
#ifndef OCTAFLOW_BASE_TEXT_FILE_H
#define OCTAFLOW_BASE_TEXT_FILE_H

#include "base/error.h"

/* The bytes as they are. Refuses a file of more than `limit` bytes. */
PetscErrorCode text_file_read_bytes(const char *path, size_t limit, char **bytes, size_t *size);

/* Turns the buffer into UTF-8 with "\n" line ends and no byte-order mark; it may be replaced, and
 * stays the caller's after a fault. Takes UTF-8, UTF-16 and UTF-32, marked or not. Bytes that are
 * not UTF-8 are read as Windows-1252, which includes Latin-1. Refuses binary data. */
PetscErrorCode text_file_decode(const char *path, char **text, size_t *size);

/* Both of the above. Leaves NULL after a fault. */
PetscErrorCode text_file_read(const char *path, size_t limit, char **text, size_t *size);

/* Gets the text of a file, as text_file_read does. */
typedef PetscErrorCode (*TextLoader)(const char *path, size_t limit, char **text, size_t *size);

bool text_is_utf8(const char *text);

#endif
