#include "formats/gmsh/gmsh.h"

#include "formats/gmsh/gmsh_elements.h"
#include "formats/gmsh/gmsh_entities.h"
#include "formats/gmsh/gmsh_periodic.h"
#include "formats/gmsh/gmsh_types.h"

bool gmsh_is_binary(const char *bytes, size_t size) {
  static const char heading[] = "$MeshFormat";
  const char *found = memmem(bytes, PetscMin(size, 65536), heading, strlen(heading));
  if (!found)
    return false;
  Scanner scanner = {
      .path = "", .start = bytes, .next = found + strlen(heading), .end = bytes + size};
  scanner_real(&scanner);
  return scanner_integer(&scanner) == 1;
}

static void read_byte_order(Scanner *scanner) {
  size_t length;
  scanner_line(scanner, &length);
  scanner->binary = scanner->has_binary = true;
  scanner->swapped = false;
  const int64_t one = scanner_integer(scanner);
  scanner->swapped = one == 1 << 24;
  if (one != 1 && !scanner->swapped)
    scanner_fail(scanner, "the binary data is damaged; was the file copied or edited as text?");
}

static void read_format(GmshReader *reader) {
  Scanner *scanner = &reader->scanner;
  const double version = scanner_real(scanner);
  const int64_t file_type = scanner_integer(scanner), data_size = scanner_integer(scanner);
  if (version >= 2 && version < 3)
    reader->version = VERSION_2;
  else if (version == 4)
    reader->version = VERSION_4_0;
  else if (version == 4.1)
    reader->version = VERSION_4_1;
  else
    scanner_fail(scanner,
                 "version %g of Gmsh's format cannot be read; save with -format msh41 or msh22",
                 version);
  scanner->size_bytes = reader->version == VERSION_4_1 && data_size == 4 ? 4 : 8;
  if (file_type != 0 && (file_type != 1 || data_size != scanner->size_bytes))
    scanner_fail(scanner,
                 "file type %" PRId64 " with data size %" PRId64
                 " cannot be read; save the mesh as text",
                 file_type, data_size);
  if (file_type == 1 && !scanner->code)
    read_byte_order(scanner);
}

static const struct {
  const char *name;
  void (*read)(GmshReader *reader);
  GmshVersion since;
} SECTIONS[] = {{"MeshFormat", read_format, VERSION_NONE},
                {"PhysicalNames", gmsh_read_physical_names, VERSION_NONE},
                {"Entities", gmsh_read_entities, VERSION_4_0},
                {"PartitionedEntities", gmsh_read_partitioned_entities, VERSION_4_0},
                {"Nodes", gmsh_read_nodes, VERSION_2},
                {"ParametricNodes", gmsh_read_nodes, VERSION_2},
                {"Elements", gmsh_read_elements, VERSION_2},
                {"Periodic", gmsh_read_periodic, VERSION_2}};

static void read_section(GmshReader *reader) {
  Scanner *scanner = &reader->scanner;
  for (size_t index = 0; index < sizeof SECTIONS / sizeof *SECTIONS; index++)
    if (strcasecmp(scanner->section, SECTIONS[index].name) == 0 &&
        reader->version >= SECTIONS[index].since) {
      SECTIONS[index].read(reader);
      scanner_end_section(scanner);
      return;
    }
  if (reader->version == VERSION_NONE && strcasecmp(scanner->section, "NOD") == 0)
    scanner_fail(scanner,
                 "version 1 of Gmsh's format cannot be read; save with -format msh41 or msh22");
  else
    scanner_skip_section(scanner);
}

static PetscErrorCode finish(GmshReader *reader, bool has_elements) {
  if (reader->version == VERSION_NONE)
    return error_raise(ERROR_INPUT, "there is no $MeshFormat section, so this is not a Gmsh mesh");
  if (!has_elements)
    return error_raise(ERROR_INPUT, "there is no $Elements section: the file is truncated, or was "
                                    "saved before meshing. Copy or export it again");
  const int boundary_dimension = reader->cells->cells.count > 0 ? 2 : 1;
  gmsh_name_by_entities(reader, boundary_dimension);
  return gmsh_apply_periodic(reader, boundary_dimension);
}

PetscErrorCode gmsh_parse(const char *path, const char *bytes, size_t size, HexMesh *cells) {
  GmshReader reader = {
      .scanner = {.path = path, .start = bytes, .next = bytes, .end = bytes + size},
      .cells = cells,
      .type_number = GMSH_POINT};
  reader.entities = LIST_OF(Entity);
  reader.entity_groups = LIST_OF(int32_t);
  for (int index = 0; index < 2; index++) {
    reader.facet_entities[index] = LIST_OF(int32_t);
    reader.links[index].translations = LIST_OF(Vector3);
    reader.links[index].rotations = LIST_OF(Rotation);
  }
  bool has_elements = false;
  while (scanner_begin_section(&reader.scanner)) {
    has_elements |= strcasecmp(reader.scanner.section, "Elements") == 0;
    read_section(&reader);
  }
  PetscErrorCode code = reader.scanner.code;
  if (!code) {
    code = finish(&reader, has_elements);
    if (code)
      code = error_raise(code, "%s: %s", path, error_message());
  }
  number_map_reset(&reader.nodes);
  list_reset(&reader.entities);
  list_reset(&reader.entity_groups);
  for (int index = 0; index < 2; index++) {
    number_map_reset(&reader.entity_indices[index]);
    number_map_reset(&reader.group_indices[index]);
    list_reset(&reader.facet_entities[index]);
    list_reset(&reader.links[index].translations);
    list_reset(&reader.links[index].rotations);
  }
  return code;
}
