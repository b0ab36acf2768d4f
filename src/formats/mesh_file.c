#include "formats/mesh_file.h"

#include "formats/abaqus/abaqus.h"
#include "formats/gmsh/gmsh.h"
#include "formats/reading.h"
#include "formats/stl/stl.h"

static bool has_line(const char *text, const char *start) {
  for (const char *line = text; *line; line = strchrnul(line, '\n')) {
    line += strspn(line, " \t\n");
    if (strncasecmp(line, start, strlen(start)) == 0)
      return true;
  }
  return false;
}

static bool has_extension(const char *path, const char *extension) {
  const char *dot = strrchr(path, '.');
  return dot && strcasecmp(dot, extension) == 0;
}

static PetscErrorCode refuse_stl(const char *path) {
  return error_raise(ERROR_INPUT,
                     "%s: this is an STL file, which holds a surface of triangles and no volume "
                     "mesh. Give mesh.box, and the file as a body in it: bodies: {NAME: {file: "
                     "FILE}}",
                     path);
}

static PetscErrorCode refuse_format(const char *path, const char *text) {
  const char first = text[strspn(text, " \t\n")];
  if (first == '\0')
    return error_raise(ERROR_INPUT, "%s: the file is empty", path);
  if (has_extension(path, ".stl") || (has_line(text, "solid") && has_line(text, "facet")))
    return refuse_stl(path);
  if (has_extension(path, ".geo"))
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
  if (stl_is_binary(*bytes, size, size))
    return refuse_stl(path);
  const PetscErrorCode code = text_file_decode(path, bytes, &size);
  if (code)
    return code == ERROR_INPUT && has_extension(path, ".stl") ? refuse_stl(path) : code;
  const char first = (*bytes)[strspn(*bytes, " \t\n")];
  if (first == '$' || (first != '*' && has_line(*bytes, "$MeshFormat")))
    return gmsh_parse(path, *bytes, size, cells);
  if (first == '*' || has_line(*bytes, "*Nod"))
    return abaqus_parse(path, *bytes, load, cells);
  return refuse_format(path, *bytes);
}

PetscErrorCode mesh_file_read(const char *path, HexMesh *cells) {
  char *bytes;
  size_t size;
  PetscCall(text_file_read_bytes(path, MAX_MESH_FILE_SIZE, &bytes, &size));
  const PetscErrorCode code = mesh_file_parse(path, &bytes, size, text_file_read, cells);
  PetscCall(PetscFree(bytes));
  return code;
}
