/* The faces on one side of a leaf share their points. Other faces do not, so the values may jump at
 * edges and between patches. */
#include "flow/boundary/patch_surface.h"

#include "flow/statistics/scalar_means.h"

enum { NO_POINT = -1 };

/* The integrals of each node's function over a face. */
typedef struct {
  FaceValues areas, normals[3], shear[3];
} NodeShares;

/* loads.c explains the part that comes from the face's rate of change. */
static void share_face(const SurfaceFlow *flow, const Face *face, NodeShares *shares) {
  const Traction *traction = flow->traction;
  const BoundaryType type = patches_type(traction->boundary->patches, face->patch);
  const bool holds_velocity = type == BOUNDARY_WALL || type == BOUNDARY_VELOCITY;
  const double viscosity = holds_velocity ? traction->method->settings->viscosity : 0;
  FaceShape shape;
  FaceValues viscous[3];
  face_find_shape(face, &shape);
  face_node_areas(face, shares->areas);
  face_area_rates(face, &shape, flow->velocity, shares->shear);
  traction_on_face(traction, face, viscous);
  for (int l = 0; l < 3; l++) {
    memcpy(shares->normals[l], shape.normals[l], sizeof(double) * face->count);
    face_share(face, shares->normals[l]);
    face_share(face, shares->shear[l]);
    for (int i = 0; i < face->count; i++)
      shares->shear[l][i] = viscosity * shares->shear[l][i] - viscous[l][i] * shares->areas[i];
  }
}

/* The traction at a solid node counts for its body. */
static void leave_out_bodies(const Space *space, const Face *face, NodeShares *shares) {
  FaceValues is_fluid;
  face_fluid_shares(space, face, is_fluid);
  for (int i = 0; i < 3 * face->count; i++)
    shares->shear[i % 3][i / 3] *= is_fluid[i / 3];
}

static double height_times_area(const Space *space, const Face *face, int node,
                                const NodeShares *shares) {
  const int side = space->block + 1, strides[3] = {1, side, side * side};
  const int inwards = (face->side % 2 ? -1 : 1) * strides[face->side / 2];
  Vector3 above, normal;
  space_node_point(space, face->leaf, face_leaf_node(face, node) + inwards, above);
  face_vector(*shares->normals, node, normal);
  for (int l = 0; l < 3; l++)
    above[l] -= face->points[node][l];
  return fabs(vector3_dot(above, normal));
}

static void add_scalar(const SurfaceFlow *flow, int index, const Face *face, const FaceValues areas,
                       const int32_t *point_of_node, SurfaceMesh *mesh) {
  const Scalar *scalar = &flow->scalars->items[index];
  FaceValues values, leaving;
  face_read(face, flow->is_mean ? scalar->fields->mean : scalar->fields->values, values);
  if (flow->is_mean)
    scalar_means_flux_on_face(scalar, face, leaving);
  else
    wall_flux_on_face(&scalar->wall_flux, &scalar->conditions, scalar->fields->values, face,
                      leaving);
  for (int node = 0; node < face->count; node++) {
    SurfacePoint *point =
        ITEMS(SurfacePoint, mesh->points) + point_of_node[face_leaf_node(face, node)];
    point->scalars[index] = values[node];
    point->fluxes[index] += areas[node] * leaving[node];
  }
}

/* Until the last face is in, a point holds the integrals of its normal, height, shear and fluxes.
 */
static void add_points(const SurfaceFlow *flow, const Face *face, int32_t *point_of_node,
                       SurfaceMesh *mesh) {
  NodeShares shares;
  FaceValues pressure;
  share_face(flow, face, &shares);
  if (face->is_by_solid)
    leave_out_bodies(flow->traction->operators->space, face, &shares);
  face_read(face, flow->pressure, pressure);
  for (int node = 0; node < face->count; node++) {
    int32_t *index = &point_of_node[face_leaf_node(face, node)];
    if (*index == NO_POINT) {
      *index = (int32_t)mesh->points.count;
      *(SurfacePoint *)list_push(&mesh->points) = (SurfacePoint){.pressure = pressure[node]};
    }
    SurfacePoint *point = ITEMS(SurfacePoint, mesh->points) + *index;
    point->area += shares.areas[node];
    point->height += height_times_area(flow->traction->operators->space, face, node, &shares);
    for (int l = 0; l < 3; l++) {
      point->position[l] = face->points[node][l];
      point->normal[l] += shares.normals[l][node];
      point->shear[l] += shares.shear[l][node];
    }
  }
  for (int index = 0; index < flow->scalars->count; index++)
    add_scalar(flow, index, face, shares.areas, point_of_node, mesh);
}

static void add_facets(const Face *face, const int32_t *point_of_node, int surface,
                       SurfaceMesh *mesh) {
  const int degree = face_degree(face), n = degree + 1, around[4] = {0, 1, n + 1, n};
  for (int t = 0; t < ALONG_Z(degree); t++)
    for (int s = 0; s < degree; s++) {
      SurfaceFacet *facet = list_push(&mesh->facets);
      facet->surface = surface;
      for (int i = 0; i < CORNERS / 2; i++)
        facet->corners[i] = point_of_node[face_leaf_node(face, s + n * t + around[i])];
    }
}

/* A rigid wall has no viscous stress across it. What the traction has there is the error of the
 * nodes' pressure, and so goes to that. */
static void complete_point(SurfacePoint *point) {
  point->height /= point->area;
  for (int i = 0; i < CASE_MAX_SCALARS; i++)
    point->fluxes[i] /= point->area;
  for (int l = 0; l < 3; l++) {
    point->normal[l] /= point->area;
    point->shear[l] /= point->area;
  }
  const double across =
      vector3_dot(point->shear, point->normal) / vector3_dot(point->normal, point->normal);
  point->pressure += across;
  for (int l = 0; l < 3; l++)
    point->shear[l] -= across * point->normal[l];
}

PetscErrorCode patch_surface_add(const SurfaceFlow *flow, int patch, int surface,
                                 SurfaceMesh *mesh) {
  const Faces *faces = &flow->traction->boundary->faces;
  const int nodes = flow->traction->operators->space->leaf_nodes;
  const size_t first = mesh->points.count;
  const Face *previous = NULL;
  int32_t *point_of_node;
  PetscCall(PetscMalloc1(nodes, &point_of_node));
  for (int32_t i = faces->patch_starts[patch]; i < faces->patch_starts[patch + 1]; i++) {
    const Face *face = &faces->items[faces->by_patch[i]];
    if (!previous || previous->leaf != face->leaf || previous->side != face->side)
      for (int node = 0; node < nodes; node++)
        point_of_node[node] = NO_POINT;
    add_points(flow, face, point_of_node, mesh);
    add_facets(face, point_of_node, surface, mesh);
    previous = face;
  }
  for (size_t i = first; i < mesh->points.count; i++)
    complete_point(ITEMS(SurfacePoint, mesh->points) + i);
  return PetscFree(point_of_node);
}
