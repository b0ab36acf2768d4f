/* The flux of a given velocity through the true surface, which does not depend on the cells. */
#ifndef OCTAFLOW_FLOW_BOUNDARY_GIVEN_FLUX_H
#define OCTAFLOW_FLOW_BOUNDARY_GIVEN_FLUX_H

#include "flow/boundary/faces.h"

/* Integrals of u.n, |u.n| and |u|. */
typedef struct {
  double net, both_ways, speed;
} FluxIntegrals;

static inline FluxIntegrals flux_sum(FluxIntegrals a, FluxIntegrals b) {
  return (FluxIntegrals){a.net + b.net, a.both_ways + b.both_ways, a.speed + b.speed};
}

enum { TILE_POINTS = 5, MAX_TILE_INTERVALS = 4 }; /* along an edge */

/* A square of a leaf's side, with evenly spaced points of its true surface. */
typedef struct {
  Vector3 origin, offsets[TILE_POINTS][TILE_POINTS]; /* by t, then s */
  Vector3 normals[TILE_POINTS][TILE_POINTS];         /* outward, and scaled by the area */
  int intervals;
  bool is_cut; /* by a body; it then counts only where these distances are positive */
  double distances[TILE_POINTS][TILE_POINTS];
} Tile;

/* The tile that starts so many intervals along s and t from a face's first corner. */
void tile_shape(const Space *space, const Face *first, int s_start, int t_start, int intervals,
                Tile *tile);

/* Says whether a point of a tile counts. */
typedef struct {
  bool (*holds)(const void *context, Vector3 *point);
  const void *context;
} PointTest;

/* Adds the tile's integrals; it follows jumps in the velocity, and the edge of the test, to a
 * thousandth of an interval. `test.holds` may be NULL. A value that is not finite counts as zero,
 * since the true surface may reach a little beyond a profile's rim. */
void tile_integrate(const Tile *tile, Expression *const velocity[3], double time, PointTest test,
                    FluxIntegrals *integrals);

#endif
