#include "output/fields/vtu.h"

#include "base/file.h"
#include "base/ranks.h"
#include <stdlib.h>
#include <zlib.h>

enum { POINTS, CONNECTIVITY, OFFSETS, TYPES, FIRST_CELL_FIELD };
enum { BLOCK_BYTES = 1 << 18, VTK_FACET_TYPE = DIM == 3 ? 9 : 3 };

/* VTK's layout: the number of blocks, the sizes of a whole block and of the last one, the packed
 * size of each, then the blocks. */
static PetscErrorCode compress_array(const void *data, size_t size, int strategy, VtuArray *array) {
  const size_t blocks = (size + BLOCK_BYTES - 1) / BLOCK_BYTES;
  z_stream stream = {0};
  PetscCheck(deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS, 8, strategy) == Z_OK,
             PETSC_COMM_SELF, PETSC_ERR_MEM, "zlib cannot start");
  const size_t block_bound = deflateBound(&stream, BLOCK_BYTES);
  array->size = (3 + blocks) * sizeof(uint64_t);
  uint64_t *header = malloc(array->size + blocks * block_bound);
  array->bytes = (unsigned char *)header;
  PetscCheck(header, PETSC_COMM_SELF, PETSC_ERR_MEM, "no memory to compress the output");
  header[0] = blocks;
  header[1] = BLOCK_BYTES;
  header[2] = size % BLOCK_BYTES;
  for (size_t block = 0; block < blocks; block++) {
    deflateReset(&stream);
    stream.next_in = (Bytef *)data + block * BLOCK_BYTES;
    stream.avail_in = (uInt)PetscMin(BLOCK_BYTES, size - block * BLOCK_BYTES);
    stream.next_out = array->bytes + array->size;
    stream.avail_out = (uInt)block_bound;
    PetscCheck(deflate(&stream, Z_FINISH) == Z_STREAM_END, PETSC_COMM_SELF, PETSC_ERR_LIB,
               "zlib cannot compress the output");
    header[3 + block] = stream.total_out;
    array->size += stream.total_out;
  }
  deflateEnd(&stream);
  return 0;
}

static PetscErrorCode compress_grid(const SnapshotGrid *grid, VtuArray *arrays) {
  const size_t cells = (size_t)grid->cell_count;
  int32_t *offsets;
  PetscCall(compress_array(grid->points, grid->point_count * sizeof(Vector3), Z_DEFAULT_STRATEGY,
                           &arrays[POINTS]));
  PetscCall(compress_array(grid->cells, cells * grid->corner_count * sizeof *grid->cells,
                           Z_DEFAULT_STRATEGY, &arrays[CONNECTIVITY]));
  PetscCall(PetscMalloc1(cells + 1, &offsets));
  for (size_t cell = 0; cell < cells; cell++)
    offsets[cell] = (int32_t)(grid->corner_count * (cell + 1));
  PetscCall(compress_array(offsets, cells * sizeof *offsets, Z_HUFFMAN_ONLY, &arrays[OFFSETS]));
  unsigned char *types = memset(
      offsets, grid->corner_count == CORNERS ? SNAPSHOT_VTK_CELL_TYPE : VTK_FACET_TYPE, cells);
  PetscCall(compress_array(types, cells, Z_RLE, &arrays[TYPES]));
  PetscCall(PetscFree(offsets));
  for (int field = 0; field < SNAPSHOT_CELL_FIELDS; field++)
    PetscCall(compress_array(grid->cell_fields[field].values, cells * sizeof(int32_t),
                             Z_DEFAULT_STRATEGY, &arrays[FIRST_CELL_FIELD + field]));
  return 0;
}

/* A search for repeated strings finds little in a field and takes most of zlib's time. */
static PetscErrorCode compress_field(const Snapshot *snapshot, const SnapshotPointField *field,
                                     VtuArray *array) {
  const size_t count = (size_t)snapshot->grid.point_count * field->components;
  float *values;
  PetscCall(snapshot_single_precision(snapshot, field, &values));
  PetscCall(compress_array(values, count * sizeof *values, Z_RLE, array));
  PetscCall(PetscFree(values));
  return 0;
}

/* Describes arrays in a piece, or with the prefix "P" in the list of pieces. */
typedef struct {
  FILE *stream;
  const char *prefix;
  const VtuArray *next; /* NULL in the list of pieces */
  size_t offset;
} Description;

static void describe_array(Description *description, const char *type, const char *name,
                           int components) {
  fprintf(description->stream, "<%sDataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\"",
          description->prefix, type, name, components);
  if (description->next) {
    fprintf(description->stream, " format=\"appended\" offset=\"%zu\"", description->offset);
    description->offset += description->next++->size;
  }
  fputs("/>\n", description->stream);
}

static void describe_arrays(Description description, const Snapshot *snapshot) {
  FILE *stream = description.stream;
  const char *prefix = description.prefix;
  fprintf(stream, "<%sPoints>\n", prefix);
  describe_array(&description, "Float64", "Points", 3);
  fprintf(stream, "</%sPoints>\n", prefix);
  if (description.next) {
    fputs("<Cells>\n", stream);
    describe_array(&description, "Int32", "connectivity", 1);
    describe_array(&description, "Int32", "offsets", 1);
    describe_array(&description, "UInt8", "types", 1);
    fputs("</Cells>\n", stream);
  }
  fprintf(stream, "<%sCellData>\n", prefix);
  for (int field = 0; field < SNAPSHOT_CELL_FIELDS; field++)
    describe_array(&description, "Int32", snapshot->grid.cell_fields[field].name, 1);
  fprintf(stream, "</%sCellData>\n<%sPointData Vectors=\"%s\">\n", prefix, prefix,
          snapshot->point_fields[0].name);
  for (int field = 0; field < snapshot->point_field_count; field++)
    describe_array(&description, "Float32", snapshot->point_fields[field].name,
                   snapshot->point_fields[field].components);
  fprintf(stream, "</%sPointData>\n", prefix);
}

static void begin_document(FILE *stream, const char *type) {
  fprintf(stream,
          "<?xml version=\"1.0\"?>\n<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"%sEndian\" "
          "header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n",
          type, PetscBinaryBigEndian() ? "Big" : "Little");
}

static PetscErrorCode write_piece(const char *path, const Snapshot *snapshot, int array_count,
                                  const VtuArray *arrays) {
  NewFile file;
  PetscCall(file_begin(&file, path));
  begin_document(file.stream, "UnstructuredGrid");
  fprintf(file.stream, "<UnstructuredGrid>\n<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n",
          snapshot->grid.point_count, snapshot->grid.cell_count);
  describe_arrays((Description){file.stream, "", arrays, 0}, snapshot);
  fputs("</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_", file.stream);
  for (int array = 0; array < array_count; array++)
    fwrite(arrays[array].bytes, 1, arrays[array].size, file.stream);
  fputs("\n</AppendedData>\n</VTKFile>\n", file.stream);
  return file_commit(&file);
}

static PetscErrorCode write_piece_list(const char *folder, const char *name, int pieces,
                                       const Snapshot *snapshot) {
  NewFile file;
  PetscCall(file_begin(&file, path_format("%s/%s.pvtu", folder, name).text));
  begin_document(file.stream, "PUnstructuredGrid");
  fputs("<PUnstructuredGrid GhostLevel=\"0\">\n", file.stream);
  describe_arrays((Description){file.stream, "P", NULL, 0}, snapshot);
  for (int piece = 0; piece < pieces; piece++)
    fprintf(file.stream, "<Piece Source=\"%s-%d.vtu\"/>\n", name, piece);
  fputs("</PUnstructuredGrid>\n</VTKFile>\n", file.stream);
  return file_commit(&file);
}

PetscErrorCode vtu_write(VtuWriter *writer, MPI_Comm comm, const Snapshot *snapshot,
                         const char *folder, const char *name) {
  if (!writer->has_grid || writer->mesh_version != snapshot->grid.mesh_version) {
    vtu_clear(writer);
    PetscCall(compress_grid(&snapshot->grid, writer->grid));
    writer->mesh_version = snapshot->grid.mesh_version;
    writer->has_grid = true;
  }
  VtuArray arrays[VTU_GRID_ARRAYS + FLOW_MAX_FIELDS], *fields = arrays + VTU_GRID_ARRAYS;
  memcpy(arrays, writer->grid, sizeof writer->grid);
  for (int field = 0; field < snapshot->point_field_count; field++)
    PetscCall(compress_field(snapshot, &snapshot->point_fields[field], &fields[field]));
  const Path piece = path_format("%s/%s-%d.vtu", folder, name, rank_of(comm));
  const PetscErrorCode code =
      write_piece(piece.text, snapshot, VTU_GRID_ARRAYS + snapshot->point_field_count, arrays);
  for (int field = 0; field < snapshot->point_field_count; field++)
    free(fields[field].bytes);
  PetscCall(error_agree(comm, code));
  return ON_FIRST_RANK(comm, write_piece_list(folder, name, rank_count(comm), snapshot));
}

void vtu_clear(VtuWriter *writer) {
  for (int array = 0; array < VTU_GRID_ARRAYS; array++)
    free(writer->grid[array].bytes);
  *writer = (VtuWriter){0};
}
