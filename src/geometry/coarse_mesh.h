/* The coarse mesh: one hexahedron for each tree of the forest. Every rank holds all of it.
 * Corners and faces are numbered as in cube.h: corner x + 2y + 4z; faces -x, +x, -y, +y, -z, +z.
 *
 * A 2D mesh is kept as one layer of prisms along z, so that one geometry serves both. Its faces -z
 * and +z are on no boundary, its map ends in the plane z = 0, and its measures are per unit depth.
 */
#ifndef OCTAFLOW_GEOMETRY_COARSE_MESH_H
#define OCTAFLOW_GEOMETRY_COARSE_MESH_H

#include "base/rotation.h"
#include "case/case.h"
#include "geometry/connectivity.h"

enum { NO_BOUNDARY = -1 };

typedef struct CoarseGeometry CoarseGeometry;
typedef struct Bodies Bodies;

/* A named group of a file whose faces were joined across a period, and so are no boundary. */
typedef struct {
  char *name;
  int64_t faces;
  double area;
} PeriodicGroup;

/* A connected piece of one boundary, with no sharp edge in it. */
typedef struct {
  int32_t boundary, part;
  bool is_flat;
} Sheet;

enum { MAX_SECTOR_ANGLES = 32 };

/* The rotations by which a mesh is periodic; see sector.h. */
typedef struct {
  Axis axis;
  int angle_count; /* 0 if there are none */
  double angles[MAX_SECTOR_ANGLES];
} Sector;

typedef struct {
  int dimensions;
  int32_t tree_count;
  int depth; /* before any local refinement, a tree has 2^depth cells along each edge */
  int boundary_count;
  char **boundary_names;
  int32_t (*face_boundary)[6]; /* of each tree; NO_BOUNDARY on inner and periodic faces */
  int slab_sides;              /* the boundary that extruding 2D cells to 3D made, or NO_BOUNDARY */
  double slab_thickness;       /* 0 unless the mesh is such a slab */
  int32_t part_count, *part_of_tree; /* a part is a volume that touches no other */
  int32_t sheet_count;
  Sheet *sheets;
  int32_t (*face_sheet)[6]; /* like face_boundary */
  int periodic_group_count;
  PeriodicGroup *periodic_groups;
  Sector sector;
  Connectivity connectivity;
  Connectivity in_plane; /* of a 2D mesh: the same for its quadrilaterals */
  CoarseGeometry *geometry;
  const Bodies *bodies; /* immersed in it; borrowed, and NULL if there are none */
} CoarseMesh;

/* A 3D mesh with zeroed trees, no boundaries and all sides open. */
PetscErrorCode coarse_mesh_allocate(int32_t tree_count, CoarseMesh **mesh);

/* Call after the last join. */
PetscErrorCode coarse_mesh_find_joints(CoarseMesh *mesh);

void coarse_mesh_destroy(CoarseMesh **mesh);

/* Takes points of the unit cube into space; the two arrays may be the same. Trees agree on the
 * faces and edges that they share. */
void coarse_mesh_map(const CoarseMesh *mesh, int32_t tree, size_t count, Vector3 *reference,
                     Vector3 *points);

/* Whether the tree's map is origin + size * reference, axis by axis, with positive sizes. */
bool coarse_mesh_tree_is_box(const CoarseMesh *mesh, int32_t tree, double origin[3],
                             double size[3]);

/* Whether it is such a box but for the unequal widths of its cells. It then counts as none. */
bool coarse_mesh_tree_is_graded(const CoarseMesh *mesh, int32_t tree);

/* Whether it is a box with a grading, or was merged from boxes of unequal sizes. Its trees may
 * still be even. */
bool coarse_mesh_is_graded(const CoarseMesh *mesh);

/* The tree's axis across the slab of an extruded mesh, or -1. */
static inline int coarse_mesh_slab_axis(const CoarseMesh *mesh, int32_t tree) {
  for (int face = 0; face < 6 && mesh->slab_sides != NO_BOUNDARY; face++)
    if (mesh->face_boundary[tree][face] == mesh->slab_sides)
      return face / 2;
  return -1;
}

/* An unknown name is an ERROR_INPUT that starts with `place` and lists the real names. */
PetscErrorCode coarse_mesh_find_boundary(const CoarseMesh *mesh, const char *name,
                                         const char *place, int *boundary);

/* The cell's number in its file, for messages. */
int64_t coarse_mesh_tree_label(const CoarseMesh *mesh, int32_t tree);

/* The same at a point of the tree's unit cube, for a tree may hold many cells; 0 if it is not
 * known. */
int64_t coarse_mesh_label_at(const CoarseMesh *mesh, int32_t tree, const double reference[3]);

/* Whether the trees were merged from cells of any shape. Their maps have kinks between those. */
bool coarse_mesh_has_patches(const CoarseMesh *mesh);

/* A hash of the trees, their shapes and their neighbours, the same on every machine. */
uint64_t coarse_mesh_fingerprint(const CoarseMesh *mesh);

#endif
