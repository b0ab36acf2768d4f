#include "geometry/distribute.h"

#include "base/ranks.h"
#include "geometry/coarse_geometry.h"

enum { MOST_ARRAYS = 27 + PACKED_LISTS, ALIGNMENT = 64 };

/* What is broadcast before the arrays. The pointers in it are the first rank's. */
typedef struct {
  CoarseMesh mesh;
  CoarseGeometry geometry;
  struct Members members;
  size_t sizes[MOST_ARRAYS];
  char *names; /* of the boundaries and then the periodic groups, each with its zero */
} Header;

/* Goes through the arrays, either to note where the first rank has them or to point to the block.
 */
typedef struct {
  Header *header;
  int count;
  const void *sources[MOST_ARRAYS];
  char *next; /* in the block; NULL while noting */
} Walk;

static size_t padded(size_t size) {
  return (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

/* Returns where the array is from now on. `size` counts only while noting. */
static void *visit(Walk *walk, void *array, size_t size) {
  const int index = walk->count++;
  if (!walk->next) {
    walk->sources[index] = array;
    walk->header->sizes[index] = array ? size : 0;
    return array;
  }
  char *start = walk->next;
  walk->next += padded(walk->header->sizes[index]);
  return array ? start : NULL;
}

#define VISIT(walk, array, count) ((array) = visit(walk, array, (size_t)(count) * sizeof *(array)))

static void visit_joints(Walk *walk, int32_t tree_count, Joints *joints) {
  const int32_t members =
      joints->first_member && !walk->next ? joints->first_member[joints->count] : 0;
  VISIT(walk, joints->of_tree, joints->per_tree * tree_count);
  VISIT(walk, joints->first_member, joints->count + 1);
  VISIT(walk, joints->member_trees, members);
  VISIT(walk, joints->member_codes, members);
}

static void visit_links(Walk *walk, int faces, Connectivity *links) {
  VISIT(walk, links->tree_to_tree, faces * links->tree_count);
  VISIT(walk, links->tree_to_face, faces * links->tree_count);
  visit_joints(walk, links->tree_count, &links->edges);
  visit_joints(walk, links->tree_count, &links->corners);
}

static void visit_arrays(Walk *walk, const List packed[PACKED_LISTS], size_t names_size) {
  Header *header = walk->header;
  CoarseMesh *mesh = &header->mesh;
  walk->count = 0;
  VISIT(walk, header->names, names_size);
  VISIT(walk, mesh->periodic_groups, mesh->periodic_group_count);
  VISIT(walk, mesh->face_boundary, mesh->tree_count);
  VISIT(walk, mesh->face_sheet, mesh->tree_count);
  VISIT(walk, mesh->part_of_tree, mesh->tree_count);
  VISIT(walk, mesh->sheets, mesh->sheet_count);
  VISIT(walk, header->members.items, header->members.cell_count);
  visit_links(walk, 6, &mesh->connectivity);
  visit_links(walk, 4, &mesh->in_plane);
  for (int list = 0; list < PACKED_LISTS; list++)
    header->geometry.packed[list] =
        visit(walk, header->geometry.packed[list], packed[list].count * packed[list].item_size);
}

static void add_name(List *names, const char *name) {
  do
    *(char *)list_push(names) = *name;
  while (*name++);
}

static void fill_header(CoarseMesh *mesh, List packed[PACKED_LISTS], List *names, Header *header) {
  CoarseGeometry *geometry = mesh->geometry;
  const uint64_t fingerprint = coarse_mesh_fingerprint(mesh);
  const bool is_graded = coarse_mesh_is_graded(mesh);
  packing_start(packed);
  trees_pack(mesh->tree_count, geometry->trees, packed);
  if (geometry->members)
    trees_pack(geometry->members->cell_count, geometry->members->cells, packed);
  geometry_release_trees(geometry, mesh->tree_count);
  *header = (Header){.mesh = *mesh, .geometry = *geometry};
  if (geometry->members)
    header->members = *geometry->members;
  header->geometry.first_cell = mesh->tree_count;
  header->geometry.fingerprint = fingerprint;
  header->geometry.is_graded = is_graded;
  for (int list = 0; list < PACKED_LISTS; list++)
    header->geometry.packed[list] = packed[list].items;
  for (int boundary = 0; boundary < mesh->boundary_count; boundary++)
    add_name(names, mesh->boundary_names[boundary]);
  for (int group = 0; group < mesh->periodic_group_count; group++)
    add_name(names, mesh->periodic_groups[group].name);
  header->names = names->items;
  if (mesh->dimensions == 2) /* the forest has those of the plane */
    header->mesh.connectivity.edges = header->mesh.connectivity.corners = (Joints){0};
}

/* The names are each rank's own, since they are reached through pointers. */
static PetscErrorCode adopt(const Header *header, CoarseMesh **adopted) {
  PetscCall(PetscNew(adopted));
  CoarseMesh *mesh = *adopted;
  *mesh = header->mesh;
  PetscCall(PetscNew(&mesh->geometry));
  *mesh->geometry = header->geometry;
  if (header->geometry.members) {
    PetscCall(PetscNew(&mesh->geometry->members));
    *mesh->geometry->members = header->members;
  }
  PetscCall(PetscCalloc1(mesh->boundary_count + 1, &mesh->boundary_names));
  PetscCall(PetscCalloc1(mesh->periodic_group_count + 1, &mesh->periodic_groups));
  const char *name = header->names;
  for (int boundary = 0; boundary < mesh->boundary_count; boundary++, name += strlen(name) + 1)
    PetscCall(PetscStrallocpy(name, &mesh->boundary_names[boundary]));
  for (int group = 0; group < mesh->periodic_group_count; group++, name += strlen(name) + 1) {
    mesh->periodic_groups[group] = header->mesh.periodic_groups[group];
    PetscCall(PetscStrallocpy(name, &mesh->periodic_groups[group].name));
  }
  return 0;
}

PetscErrorCode coarse_mesh_distribute(MPI_Comm comm, CoarseMesh **mesh) {
  Header header = {0};
  Walk walk = {.header = &header};
  List packed[PACKED_LISTS] = {0}, names = LIST_OF(char);
  if (rank_of(comm) == 0) {
    fill_header(*mesh, packed, &names, &header);
    visit_arrays(&walk, packed, names.count);
  }
  PetscCallMPI(MPI_Bcast(&header, sizeof header, MPI_BYTE, 0, comm));
  size_t size = 0;
  for (int array = 0; array < MOST_ARRAYS; array++)
    size += padded(header.sizes[array]);
  SharedBlock *block = &header.geometry.block;
  PetscCall(shared_block_create(comm, size, block));
  size_t start = 0;
  for (int array = 0; array < walk.count; start += padded(header.sizes[array++]))
    if (walk.sources[array])
      memcpy(block->bytes + start, walk.sources[array], header.sizes[array]);
  coarse_mesh_destroy(mesh);
  list_reset(&names);
  for (int list = 0; list < PACKED_LISTS; list++)
    list_reset(&packed[list]);
  PetscCall(shared_block_publish(comm, block));
  walk.next = block->bytes;
  visit_arrays(&walk, packed, 0);
  return adopt(&header, mesh);
}

double coarse_mesh_bytes(const CoarseMesh *mesh) {
  return (double)mesh->geometry->block.size * mesh->geometry->block.copies;
}
