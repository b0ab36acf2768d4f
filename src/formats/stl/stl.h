/* The triangles of an STL file, text or binary. The stored normals and the names of the solids
 * are too often wrong to be of use. Nothing here is collective. */
#ifndef OCTAFLOW_FORMATS_STL_STL_H
#define OCTAFLOW_FORMATS_STL_STL_H

#include "base/error.h"
#include "base/list.h"
#include "base/vector3.h"

enum { STL_MAX_TRIANGLES = 50000000 };

typedef struct {
  Vector3 corners[3];
} StlTriangle;

/* Whether a file of `size` bytes that starts with these is as long as its header says. */
bool stl_is_binary(const char *start, size_t length, size_t size);

/* Whether the file is meant as one, by its first bytes or else by its name. */
bool stl_file_is_one(const char *path);

/* Fills a list of StlTriangle. The bytes end in a zero, and may be replaced as by text_file_decode.
 * Any fault is an ERROR_INPUT that starts with the path. */
PetscErrorCode stl_parse(const char *path, char **bytes, size_t size, List *triangles);
PetscErrorCode stl_read(const char *path, List *triangles);

#endif
