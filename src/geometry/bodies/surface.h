/* The surface of an STL file, mended: welded, without doubles, and facing away from the solid. */
#ifndef OCTAFLOW_GEOMETRY_BODIES_SURFACE_H
#define OCTAFLOW_GEOMETRY_BODIES_SURFACE_H

#include "geometry/bodies/triangles.h"

/* Beyond this enclosure_openness a surface has no inside. */
static const double SURFACE_MOST_OPENNESS = 0.1;

typedef struct {
  int64_t triangles, open_edges; /* as the file has them, but welded */
  int32_t shells;                /* pieces that share no vertex */
  int32_t layers;
  double volume; /* where parts overlap, each counts */
  Extent extent;
  uint64_t fingerprint; /* of the coordinates */
} SurfaceFacts;

/* Parts that may overlap are kept in separate layers. A triangle's `part` is here its layer. */
typedef struct {
  SurfaceFacts facts;
  List points, triangles; /* of Vector3 and of Triangle */
} TriangleSurface;

/* From a list of StlTriangle. A fault is an ERROR_INPUT that starts with the path. Destroy the
 * surface after a failure too. */
PetscErrorCode triangle_surface_create(const char *path, const List *loose,
                                       TriangleSurface *surface);

/* Collective. The same for a file, which the first rank reads. */
PetscErrorCode triangle_surface_read(MPI_Comm comm, const char *path, TriangleSurface *surface);

void triangle_surface_destroy(TriangleSurface *surface);

/* Fills a list of Triangle with those that have this `part`. */
void triangle_surface_select(const TriangleSurface *surface, int32_t part, List *triangles);

static inline uint64_t fingerprint_add(uint64_t hash, double value) {
  uint64_t bits;
  value += 0.0;
  memcpy(&bits, &value, sizeof bits);
  hash = (hash ^ bits) * 0x9e3779b97f4a7c15U + 1;
  return hash ^ hash >> 31;
}

#endif
