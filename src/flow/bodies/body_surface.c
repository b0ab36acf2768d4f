/* Each point of the surface lies between a fluid node and a solid one. The fluid node's excess over
 * the wall's value, over its distance, is the slope halfway between the two. The profile's
 * curvature, which follows from the Laplacian there, takes that slope to the wall. */
#include "flow/bodies/body_surface.h"

#include "base/points.h"
#include "fem/immersed/wall_piece.h"

/* A node without a drag does not follow the wall, however close it is. In parts of its cell. */
static const double LEAST_FREE_HEIGHT = 0.3;

typedef struct {
  const ListedCell *cell;
  WallVertex vertex;
  double halfway; /* the distance there */
} Site;

/* Fields that are zero in the solid. */
typedef struct {
  const Solid *solid;
  double *heights, *bends; /* the distance, and its Laplacian */
  double *excess, *laplacian;
  List sites;
} Slopes;

/* At the near nodes that no boundary holds. */
static void find_laplacian(const Solid *solid, const double *field, double *result) {
  const Space *space = solid->space;
  operator_apply_to(&space->levels[0], OPERATOR_STIFFNESS, field, sweep_store, &result, NULL);
  for (int32_t i = 0; i < solid->near_count; i++) {
    const int32_t node = solid->nodes[i];
    result[node] = solid->drags[i] > 0 ? -result[node] * space->inverse_mass[node] : 0;
  }
  solid_clear(solid, 1, &result);
}

/* Of the field that was taken last. */
static double slope_at(const Slopes *slopes, const Site *site) {
  const Level *level = &slopes->solid->space->levels[0];
  const NodeRef node = site->cell->corners[site->vertex.fluid];
  const double slope = level_node_value(level, node, slopes->excess) /
                       level_node_value(level, node, slopes->heights);
  const double curvature = level_node_value(level, node, slopes->laplacian) -
                           level_node_value(level, node, slopes->bends) * slope;
  return slope - site->halfway * curvature;
}

static PetscErrorCode create_slopes(const Solid *solid, Slopes *slopes) {
  const Space *space = solid->space;
  *slopes = (Slopes){.solid = solid, .sites = LIST_OF(Site)};
  PetscCall(space_new_field(space, &slopes->heights));
  PetscCall(space_new_field(space, &slopes->bends));
  PetscCall(space_new_field(space, &slopes->excess));
  PetscCall(space_new_field(space, &slopes->laplacian));
  for (int32_t i = 0; i < solid->near_count; i++) {
    const int32_t node = solid->nodes[i];
    const double least = LEAST_FREE_HEIGHT * edge_of_volume(1 / space->inverse_mass[node]);
    slopes->heights[node] = fmax(space->distance[node], solid->drags[i] > 0 ? 0 : least);
  }
  find_laplacian(solid, space->distance, slopes->bends);
  return 0;
}

static void destroy_slopes(Slopes *slopes) {
  free(slopes->heights);
  free(slopes->bends);
  free(slopes->excess);
  free(slopes->laplacian);
  list_reset(&slopes->sites);
}

/* `walls` has the wall's value for each near node, a stride apart, or is NULL for zeros. */
static void take_field(Slopes *slopes, const double *field, const double *walls, ptrdiff_t stride) {
  const Solid *solid = slopes->solid;
  const Space *space = solid->space;
  find_laplacian(solid, field, slopes->laplacian);
  for (int32_t i = 0; i < solid->near_count; i++) {
    const int32_t node = solid->nodes[i];
    slopes->excess[node] = field[node] - (walls ? walls[i * stride] : 0);
    if (solid->drags[i] > 0)
      slopes->laplacian[node] -=
          solid->conductances[i] * slopes->excess[node] * space->inverse_mass[node];
  }
}

static void add_piece(const SurfaceFlow *flow, const ListedCell *cell, const WallPiece *piece,
                      int surface, List *sites, SurfaceMesh *mesh) {
  const Space *space = flow->traction->operators->space;
  for (int i = 0; i < piece->facet_count; i++) {
    SurfaceFacet *facet = list_push(&mesh->facets);
    facet->surface = surface;
    for (int corner = 0; corner < CORNERS / 2; corner++)
      facet->corners[corner] =
          (int32_t)mesh->points.count + piece->facets[i][PetscMin(corner, DIM - 1)];
  }
  Vector3 corners[CORNERS];
  cell_find_points(space, cell, corners);
  for (const WallVertex *vertex = piece->vertices; vertex < piece->vertices + piece->vertex_count;
       vertex++) {
    SurfacePoint *point = list_push(&mesh->points);
    *point = (SurfacePoint){.area = vertex->area};
    point->pressure = wall_vertex_value(&space->levels[0], cell, vertex, flow->pressure);
    point_move(point->position, 1, vertex->point);
    point_move(point->normal, 1 / vertex->area, vertex->normal);
    for (int axis = 0; axis < DIM; axis++) {
      Vector3 edge;
      point_difference(corners[1 << axis], corners[0], edge);
      point->height = hypot(point->height, vector3_dot(edge, point->normal));
    }
    *(Site *)list_push(sites) = (Site){
        cell, *vertex, (piece->distances[vertex->fluid] + piece->distances[vertex->solid]) / 2};
  }
}

/* A sliding wall has a strain of its own. */
static void add_strain(const Immersion *immersion, int l, Slopes *slopes, SurfacePoint *points) {
  const Solid *solid = &immersion->solid;
  const Site *sites = slopes->sites.items;
  for (int j = 0; j < DIM; j++) {
    for (int32_t i = 0; i < solid->band_count; i++) {
      const SlidingSlopes *own = &immersion->sliding.slopes[i];
      slopes->laplacian[solid->nodes[i]] = own->gradient[l][j] + own->gradient[j][l];
    }
    for (size_t i = 0; i < slopes->sites.count; i++)
      points[i].shear[l] -= immersion->settings->viscosity * points[i].normal[j] *
                            wall_vertex_value(&solid->space->levels[0], sites[i].cell,
                                              &sites[i].vertex, slopes->laplacian);
  }
}

static void find_shear(const SurfaceFlow *flow, Slopes *slopes, SurfacePoint *points) {
  const Immersion *immersion = flow->traction->boundary->immersion;
  Vector3 *walls = immersion->solid.velocities;
  for (int l = 0; l < DIM; l++) {
    take_field(slopes, flow->velocity[l], walls ? &walls[0][l] : NULL, 3);
    for (size_t i = 0; i < slopes->sites.count; i++)
      points[i].shear[l] =
          immersion->settings->viscosity * slope_at(slopes, &ITEMS(Site, slopes->sites)[i]);
    if (walls)
      add_strain(immersion, l, slopes, points);
  }
  for (SurfacePoint *point = points; point < points + slopes->sites.count; point++)
    point_move(point->shear,
               -vector3_dot(point->shear, point->normal) /
                   vector3_dot(point->normal, point->normal),
               point->normal);
}

static void find_scalar(const SurfaceFlow *flow, int index, int body, Slopes *slopes,
                        SurfacePoint *points) {
  const Scalar *scalar = &flow->scalars->items[index];
  const BodyConditions *conditions = scalar->conditions.bodies;
  const Level *level = &slopes->solid->space->levels[0];
  const double *values = flow->is_mean ? scalar->fields->mean : scalar->fields->values;
  const bool has_value = body_conditions_of(conditions, body)->kind == SCALAR_VALUE;
  if (has_value)
    take_field(slopes, values, conditions->values, 1);
  for (size_t i = 0; i < slopes->sites.count; i++) {
    const Site *site = &ITEMS(Site, slopes->sites)[i];
    const ptrdiff_t cell = site->cell - conditions->cells->listed;
    double *value = &points[i].scalars[index];
    *value = wall_vertex_value(level, site->cell, &site->vertex, values);
    if (has_value)
      *value -= wall_vertex_value(level, site->cell, &site->vertex, slopes->excess);
    points[i].fluxes[index] =
        has_value ? conditions->diffusivity * slope_at(slopes, site)
                  : (conditions->cell_conductances[cell] * *value - conditions->cell_loads[cell]) /
                        conditions->cells->items[cell].area;
  }
}

PetscErrorCode body_surface_add(const SurfaceFlow *flow, int body, int surface, SurfaceMesh *mesh) {
  const Solid *solid = &flow->traction->boundary->immersion->solid;
  const List *cells = &solid->space->cut_cells;
  const size_t first = mesh->points.count;
  Slopes slopes;
  PetscCall(create_slopes(solid, &slopes));
  for (size_t i = 0; i < cells->count; i++) {
    WallPiece piece;
    wall_piece_find(solid->space, &ITEMS(ListedCell, *cells)[i], &piece);
    if (piece.label.body == body)
      add_piece(flow, &ITEMS(ListedCell, *cells)[i], &piece, surface, &slopes.sites, mesh);
  }
  SurfacePoint none = {0};
  SurfacePoint *points = slopes.sites.count > 0 ? ITEMS(SurfacePoint, mesh->points) + first : &none;
  if (flow->has_samples)
    find_shear(flow, &slopes, points);
  for (int i = 0; i < flow->scalars->count; i++)
    if (!flow->is_mean || flow->scalars->items[i].status->mean_weight > 0)
      find_scalar(flow, i, body, &slopes, points);
  destroy_slopes(&slopes);
  return 0;
}
