#include "geometry/bodies/surface.h"

#include "base/ranks.h"
#include "base/sets.h"
#include "formats/stl/stl.h"
#include "geometry/bodies/enclosure.h"
#include "geometry/bodies/weld.h"
#include "geometry/bodies/winding.h"

/* Comparing all pairs of more parts would take too long. They then share a layer, as do those for
 * which none is free, and only the depth within their overlaps suffers. */
enum { MOST_LAYERS = 8, MOST_COMPARED_PARTS = 5000, NONE = -1 };

enum { CAVITY_LOOKS = 32 };

void triangle_surface_select(const TriangleSurface *surface, int32_t part, List *triangles) {
  for (size_t i = 0; i < surface->triangles.count; i++)
    if (ITEMS(Triangle, surface->triangles)[i].part == part)
      *(Triangle *)list_push(triangles) = ITEMS(Triangle, surface->triangles)[i];
}

static bool lies_within(const TriangleSurface *surface, int32_t part, const Enclosure *outer) {
  List triangles = LIST_OF(Triangle);
  triangle_surface_select(surface, part, &triangles);
  bool is_within = true;
  for (size_t i = 0; i < triangles.count && is_within; i += triangles.count / CAVITY_LOOKS + 1) {
    const int32_t vertex = ITEMS(Triangle, triangles)[i].vertices[0];
    is_within = enclosure_holds(outer, ITEMS(Vector3, surface->points)[vertex]);
  }
  list_reset(&triangles);
  return is_within;
}

/* A cavity lies within a part that the file winds the other way. */
static PetscErrorCode find_cavities(const TriangleSurface *surface, const List *parts,
                                    int32_t outer, int32_t *containers) {
  const SurfacePart *items = parts->items;
  Enclosure enclosure = {0};
  for (int32_t inner = 0; inner < (int32_t)parts->count; inner++) {
    if (items[inner].was_inward == items[outer].was_inward ||
        !(items[inner].volume < items[outer].volume) ||
        !extent_holds(&items[outer].extent, &items[inner].extent))
      continue;
    if (enclosure.tree.count == 0) {
      List triangles = LIST_OF(Triangle);
      triangle_surface_select(surface, outer, &triangles);
      PetscCall(enclosure_create(&surface->points, &triangles, &enclosure));
      list_reset(&triangles);
    }
    if (lies_within(surface, inner, &enclosure))
      containers[inner] = outer;
  }
  enclosure_destroy(&enclosure);
  return 0;
}

static int32_t free_layer(const SurfacePart *parts, const int32_t *layers, int32_t count,
                          int32_t part) {
  bool is_taken[MOST_LAYERS] = {false};
  for (int32_t other = 0; other < count; other++)
    if (layers[other] != NONE && extents_meet(&parts[part].extent, &parts[other].extent, 0))
      is_taken[layers[other]] = true;
  int32_t layer = 0;
  while (layer < MOST_LAYERS - 1 && is_taken[layer])
    layer++;
  return layer;
}

/* Large parts come first, so that what lies in a cavity is solid again. */
static PetscErrorCode arrange_parts(TriangleSurface *surface, const List *parts) {
  const SurfacePart *items = parts->items;
  const int32_t count = (int32_t)parts->count;
  int32_t *containers, *layers;
  PetscInt *order;
  double *volumes;
  PetscCall(PetscCalloc4(count, &containers, count, &layers, count, &order, count, &volumes));
  for (int32_t part = 0; part < count; part++) {
    containers[part] = layers[part] = NONE;
    volumes[order[part] = part] = -items[part].volume;
  }
  const bool compares = count <= MOST_COMPARED_PARTS;
  if (compares)
    PetscCall(PetscSortRealWithPermutation(count, volumes, order));
  for (int32_t i = 0; i < count; i++) {
    const int32_t part = (int32_t)order[i];
    const bool is_cavity = containers[part] != NONE;
    if (!is_cavity && compares)
      PetscCall(find_cavities(surface, parts, part, containers));
    layers[part] = is_cavity  ? layers[containers[part]]
                   : compares ? free_layer(items, layers, count, part)
                              : 0;
    surface->facts.layers = PetscMax(surface->facts.layers, layers[part] + 1);
    surface->facts.volume += is_cavity ? -items[part].volume : items[part].volume;
  }
  for (size_t i = 0; i < surface->triangles.count; i++) {
    Triangle *triangle = &ITEMS(Triangle, surface->triangles)[i];
    if (containers[triangle->part] != NONE)
      triangle_flip(triangle);
    triangle->part = layers[triangle->part];
  }
  return PetscFree4(containers, layers, order, volumes);
}

static PetscErrorCode count_shells(const TriangleSurface *surface, int32_t *count) {
  const Triangle *triangles = surface->triangles.items;
  int32_t *sets;
  bool *is_counted;
  PetscCall(sets_create((int32_t)surface->points.count, &sets));
  PetscCall(PetscCalloc1(surface->points.count, &is_counted));
  for (size_t i = 0; i < 3 * surface->triangles.count; i++)
    sets_join(sets, triangles[i / 3].vertices[0], triangles[i / 3].vertices[i % 3]);
  for (size_t i = 0; i < surface->triangles.count; i++) {
    const int32_t shell = sets_find(sets, triangles[i].vertices[0]);
    *count += !is_counted[shell];
    is_counted[shell] = true;
  }
  PetscCall(PetscFree(is_counted));
  return PetscFree(sets);
}

static TriangleSurface empty_surface(void) {
  return (TriangleSurface){{.extent = EMPTY_EXTENT}, LIST_OF(Vector3), LIST_OF(Triangle)};
}

PetscErrorCode triangle_surface_create(const char *path, const List *loose,
                                       TriangleSurface *surface) {
  *surface = empty_surface();
  SurfaceFacts *facts = &surface->facts;
  facts->triangles = (int64_t)loose->count;
  for (size_t i = 0; i < 3 * loose->count; i++) {
    const double *corner = ITEMS(StlTriangle, *loose)[i / 3].corners[i % 3];
    extent_add(&facts->extent, corner);
    for (int axis = 0; axis < 3; axis++)
      facts->fingerprint = fingerprint_add(facts->fingerprint, corner[axis]);
  }
  PetscCall(weld_triangles(loose, &surface->points, &surface->triangles, &facts->open_edges));
  if (surface->triangles.count == 0)
    return error_raise(ERROR_INPUT, "%s: none of its triangles has an area", path);
  PetscCall(weld_remove_doubles(surface->points.count, &surface->triangles));
  List parts = LIST_OF(SurfacePart);
  PetscCall(winding_mend(&surface->points, &surface->triangles, &parts));
  PetscCall(count_shells(surface, &facts->shells));
  PetscCall(arrange_parts(surface, &parts));
  list_reset(&parts);
  return 0;
}

static PetscErrorCode read_here(const char *path, TriangleSurface *surface) {
  List loose = LIST_OF(StlTriangle);
  PetscErrorCode code = stl_read(path, &loose);
  if (!code)
    code = triangle_surface_create(path, &loose, surface);
  list_reset(&loose);
  return code;
}

static PetscErrorCode broadcast_list(MPI_Comm comm, List *list) {
  uint64_t count = list->count;
  PetscCallMPI(MPI_Bcast(&count, 1, MPI_UINT64_T, 0, comm));
  list_resize(list, count);
  PetscCallMPI(MPI_Bcast(list->items, (int)(count * list->item_size / sizeof(int32_t)), MPI_INT32_T,
                         0, comm));
  return 0;
}

PetscErrorCode triangle_surface_read(MPI_Comm comm, const char *path, TriangleSurface *surface) {
  *surface = empty_surface();
  PetscCall(ON_FIRST_RANK(comm, read_here(path, surface)));
  PetscCallMPI(MPI_Bcast(&surface->facts, sizeof surface->facts, MPI_BYTE, 0, comm));
  PetscCall(broadcast_list(comm, &surface->points));
  return broadcast_list(comm, &surface->triangles);
}

void triangle_surface_destroy(TriangleSurface *surface) {
  list_reset(&surface->points);
  list_reset(&surface->triangles);
}
