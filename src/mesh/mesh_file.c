#include "mesh/mesh_file.h"

#include "base/text_file.h"
#include "mesh/gmsh.h"
#include "mesh/reading.h"

static bool has_line(const char *text, const char *start) {
  for (const char *line = text; *line; line = strchrnul(line, '\n')) {
    line += strspn(line, " \t\n");
    if (strncasecmp(line, start, strlen(start)) == 0)
      return true;
  }
  return false;
}

static PetscErrorCode refuse_format(const char *path, const char *text) {
  const char *extension = strrchr(path, '.');
  const char first = text[strspn(text, " \t\n")];
  if (first == '\0')
    return error_raise(ERROR_INPUT, "%s: the file is empty", path);
  if (extension && strcasecmp(extension, ".geo") == 0)
    return error_raise(ERROR_INPUT,
                       "%s: this is Gmsh's source, not a mesh; make the .msh file with gmsh -3",
                       path);
  return error_raise(ERROR_INPUT, "%s: this is %s; Octaflow reads Gmsh's .msh and Abaqus's .inp",
                     path, first == '(' ? "Fluent's format" : "not a mesh in a known format");
}

PetscErrorCode mesh_file_parse(const char *path, char **bytes, size_t size, TextLoader load,
                               HexMesh *cells) {
  if (size >= 2 && memcmp(*bytes, "\x1f\x8b", 2) == 0)
    return error_raise(ERROR_INPUT, "%s: the file is compressed; unpack it with gunzip", path);
  if (gmsh_is_binary(*bytes, size))
    return gmsh_parse(path, *bytes, size, cells);
  PetscCall(text_file_decode(path, bytes, &size));
  const char first = (*bytes)[strspn(*bytes, " \t\n")];
  if (first == '$' || (first != '*' && has_line(*bytes, "$MeshFormat")))
    return gmsh_parse(path, *bytes, size, cells);
  if (first == '*' || has_line(*bytes, "*Node"))
    return abaqus_parse(path, *bytes, load, cells);
  return refuse_format(path, *bytes);
}

static PetscErrorCode read_here(const char *path, HexMesh *cells) {
  char *bytes;
  size_t size;
  PetscCall(text_file_read_bytes(path, MAX_MESH_FILE_SIZE, &bytes, &size));
  const PetscErrorCode code = mesh_file_parse(path, &bytes, size, text_file_read, cells);
  PetscCall(PetscFree(bytes));
  return code;
}

PetscErrorCode mesh_file_read(MPI_Comm comm, const char *path, HexMesh *cells) {
  int rank;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(error_agree(comm, rank == 0 ? read_here(path, cells) : 0));
  return hex_mesh_broadcast(comm, cells);
}
