/* octaflow mesh: what a mesh file holds. */
#include "base/log.h"
#include "base/ranks.h"
#include "cli/commands.h"
#include "cli/mesh_surface.h"
#include "cli/options.h"
#include "formats/stl/stl.h"
#include "geometry/coarse_mesh_create.h"
#include "geometry/measure.h"
#include <jansson.h>

typedef struct {
  int64_t faces;
  double area;
} BoundarySize;

/* The tree with the least or the most of something. */
typedef struct {
  double value;
  int32_t tree;
} Record;

typedef struct {
  double volume;
  Record stretch, quality, thickness;
  int32_t boxes;
  Vector3 min, max;
  BoundarySize *boundaries;
} MeshSummary;

static void add_tree(const CoarseMesh *mesh, int32_t tree, MeshSummary *summary) {
  Vector3 origin, size, points[27];
  summary->volume += coarse_mesh_tree_volume(mesh, tree);
  const double stretch = coarse_mesh_tree_stretch(mesh, tree);
  const TreeWorst worst = coarse_mesh_tree_worst(mesh, tree);
  if (stretch > summary->stretch.value)
    summary->stretch = (Record){stretch, tree};
  if (worst.quality < summary->quality.value)
    summary->quality = (Record){worst.quality, tree};
  if (worst.thickness < summary->thickness.value)
    summary->thickness = (Record){worst.thickness, tree};
  summary->boxes += coarse_mesh_tree_is_box(mesh, tree, origin, size);
  for (int face = 0; face < 6; face++) {
    const int boundary = mesh->face_boundary[tree][face];
    if (boundary == NO_BOUNDARY)
      continue;
    summary->boundaries[boundary].faces++;
    summary->boundaries[boundary].area += coarse_mesh_face_area(mesh, tree, face);
  }
  for (int point = 0; point < 27; point++)
    for (int axis = 0, rest = point; axis < 3; axis++, rest /= 3)
      points[point][axis] = 0.5 * (rest % 3);
  coarse_mesh_map(mesh, tree, 27, points, points);
  for (int point = 0; point < 27; point++)
    for (int axis = 0; axis < 3; axis++) {
      summary->min[axis] = PetscMin(summary->min[axis], points[point][axis]);
      summary->max[axis] = PetscMax(summary->max[axis], points[point][axis]);
    }
}

static void find_centre(const CoarseMesh *mesh, int32_t tree, Vector3 *centre) {
  coarse_mesh_map(mesh, tree, 1, &(Vector3){0.5, 0.5, 0.5}, centre);
}

static void print_record(const CoarseMesh *mesh, const char *before, Record record,
                         const char *after) {
  Vector3 centre;
  find_centre(mesh, record.tree, &centre);
  log_info("%s %.3g%s, in element %" PRId64 " at (%.4g, %.4g, %.4g)", before, record.value, after,
           coarse_mesh_tree_label(mesh, record.tree), centre[0], centre[1], centre[2]);
}

static void print_text(const CoarseMesh *mesh, const MeshSummary *summary) {
  log_info("cells       %d, of which %d are axis-aligned boxes", mesh->tree_count, summary->boxes);
  log_info("volume      %.10g", summary->volume);
  log_info("extent      (%g, %g, %g) to (%g, %g, %g)", summary->min[0], summary->min[1],
           summary->min[2], summary->max[0], summary->max[1], summary->max[2]);
  print_record(mesh, "worst cell  quality", summary->quality, " of 1");
  print_record(mesh, "thickness   down to", summary->thickness, "");
  print_record(mesh, "stretch     up to", summary->stretch, ":1");
  log_info("\n%10s  %-16s  %s", "faces", "area", "boundary");
  for (int boundary = 0; boundary < mesh->boundary_count; boundary++)
    log_info("%10" PRId64 "  %-16.10g  %s", summary->boundaries[boundary].faces,
             summary->boundaries[boundary].area, mesh->boundary_names[boundary]);
  for (const PeriodicGroup *group = mesh->periodic_groups;
       group < mesh->periodic_groups + mesh->periodic_group_count; group++)
    log_info("%10" PRId64 "  %-16.10g  %s (periodic)", group->faces, group->area, group->name);
}

static void add_faces(json_t *object, const char *name, int64_t faces, double area) {
  json_object_set_new(object, name, json_pack("{sI sf}", "faces", (json_int_t)faces, "area", area));
}

static json_t *record_json(const CoarseMesh *mesh, const char *name, Record record) {
  Vector3 centre;
  find_centre(mesh, record.tree, &centre);
  return json_pack("{sf sI s[fff]}", name, record.value, "element",
                   (json_int_t)coarse_mesh_tree_label(mesh, record.tree), "centre", centre[0],
                   centre[1], centre[2]);
}

static json_t *split_json(const CoarseMesh *mesh) {
  json_t *counts = json_object();
  for (int kind = 0; kind < CELL_KIND_COUNT; kind++)
    if (coarse_mesh_split_count(mesh, kind) > 0)
      json_object_set_new(counts, CELL_KINDS[kind].plural,
                          json_integer(coarse_mesh_split_count(mesh, kind)));
  return counts;
}

static PetscErrorCode print_json(const CoarseMesh *mesh, const MeshSummary *summary) {
  json_t *boundaries = json_object(), *periodic = json_object();
  for (int boundary = 0; boundary < mesh->boundary_count; boundary++)
    add_faces(boundaries, mesh->boundary_names[boundary], summary->boundaries[boundary].faces,
              summary->boundaries[boundary].area);
  for (const PeriodicGroup *group = mesh->periodic_groups;
       group < mesh->periodic_groups + mesh->periodic_group_count; group++)
    add_faces(periodic, group->name, group->faces, group->area);
  json_t *root = json_pack("{si sf so so si sf s[fff] s[fff]}", "cells", mesh->tree_count, "volume",
                           summary->volume, "boundaries", boundaries, "periodic", periodic, "boxes",
                           summary->boxes, "stretch", summary->stretch.value, "min",
                           summary->min[0], summary->min[1], summary->min[2], "max",
                           summary->max[0], summary->max[1], summary->max[2]);
  json_object_set_new(root, "split", split_json(mesh));
  json_object_set_new(root, "worst_cell", record_json(mesh, "quality", summary->quality));
  json_object_set_new(root, "thinnest_cell", record_json(mesh, "thickness", summary->thickness));
  if (mesh->slab_sides != NO_BOUNDARY)
    json_object_set_new(root, "slab_thickness", json_real(mesh->slab_thickness));
  const bool written = json_dumpf(root, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(15)) == 0 &&
                       putchar('\n') != EOF && fflush(stdout) == 0;
  json_decref(root);
  return written ? 0 : error_raise(ERROR_WRITE, "cannot write to standard output");
}

static PetscErrorCode describe(const CoarseMesh *mesh, bool as_json) {
  MeshSummary summary = {.quality = {INFINITY, 0},
                         .thickness = {INFINITY, 0},
                         .min = {INFINITY, INFINITY, INFINITY},
                         .max = {-INFINITY, -INFINITY, -INFINITY}};
  PetscCall(PetscCalloc1(mesh->boundary_count + 1, &summary.boundaries));
  for (int32_t tree = 0; tree < mesh->tree_count; tree++)
    add_tree(mesh, tree, &summary);
  PetscErrorCode code = 0;
  if (as_json)
    code = print_json(mesh, &summary);
  else
    print_text(mesh, &summary);
  PetscCall(PetscFree(summary.boundaries));
  return code;
}

static PetscErrorCode describe_file(const char *path, bool as_json) {
  CoarseMesh *mesh;
  PetscCall(coarse_mesh_build(&(CaseMesh){.file = (char *)path}, NULL, NULL, &mesh));
  const PetscErrorCode code = describe(mesh, as_json);
  coarse_mesh_destroy(&mesh);
  return code;
}

PetscErrorCode command_mesh(int argc, char **argv, int *exit_status) {
  (void)exit_status;
  bool as_json = false;
  const Option options[] = {{.name = "--json", .help = "print the same as JSON", .flag = &as_json},
                            {0}};
  CommandLine line = {
      .usage = "mesh FILE [--json]",
      .description =
          "Checks a Gmsh .msh or Abaqus .inp file, and prints its "
          "cells, the worst of them, its volume and its boundaries.\n"
          "Of an STL file it prints the triangles, shells, open edges, volume and extent.",
      .options = options,
      .min_operands = 1,
      .max_operands = 1};
  PetscCall(options_parse(&line, argc, argv));
  if (line.helped)
    return 0;
  log_set_quiet(as_json);
  bool is_surface = stl_file_is_one(line.operands[0]);
  PetscCallMPI(MPI_Bcast(&is_surface, 1, MPI_C_BOOL, 0, PETSC_COMM_WORLD));
  if (is_surface)
    return ON_FIRST_RANK(PETSC_COMM_WORLD, mesh_describe_surface(line.operands[0], as_json));
  return ON_FIRST_RANK(PETSC_COMM_WORLD, describe_file(line.operands[0], as_json));
}
