/* Makes each velocity boundary deliver the flux of the velocity that the case gives.
 *
 * The nodes alone miss it: a wall takes those on an inlet's rim, and facets cut a round inlet
 * short. An opening is what one velocity patch has of one sheet. The velocities across it at its
 * own nodes are changed, each in proportion to its size, until the fluxes agree. */
#ifndef OCTAFLOW_FLOW_BOUNDARY_OPENINGS_H
#define OCTAFLOW_FLOW_BOUNDARY_OPENINGS_H

#include "flow/boundary/given_flux.h"
#include "flow/boundary/node_list.h"

typedef struct {
  FluxIntegrals given;
  double nodal;   /* the flux of the nodes' values */
  double movable; /* the flux in both directions at the nodes that may change */
  double area;
} OpeningSums;

typedef struct {
  Tile tile;
  int32_t opening;
  bool tests_points; /* a `where` draws its edge, and not the faces */
} OpeningTile;

typedef struct {
  const Space *space;
  const Patches *patches;
  const Faces *faces;
  int32_t count, tile_count;
  struct Opening {
    int patch;
    int32_t sheet;
    bool shares_sheet;
  } * items; /* of all ranks, sorted by sheet and patch; those of other types too */
  OpeningSums *sums;
  OpeningTile *tiles;
  int32_t *of_face;
  int32_t *of_node; /* for each prescribed node; negative if it may not change */
} Openings;

/* Collective. Borrows the first three. */
PetscErrorCode openings_create(const Space *space, const Patches *patches, const Faces *faces,
                               const NodeList *prescribed, Openings *openings);
void openings_destroy(Openings *openings);

/* Collective. Changes the list's values, which the velocity holds as well, but not the velocity. */
PetscErrorCode openings_meet_fluxes(Openings *openings, double time, double *const velocity[3],
                                    NodeList *prescribed);

/* The face's share of a flux that the nodes could not take up, as in a slot one cell wide. */
double openings_leftover(const Openings *openings, int32_t face);

/* The part of all given fluxes that the nodes had missed. */
double openings_added_share(const Openings *openings);

#endif
