/* One corner of a cell is its cube's centre. Once that is chosen for one cell, it follows for all
 * that can be reached from there. So there are only as many tries as corners. */
#include "geometry/cubes.h"

enum { NO_PLACE = -1 };

typedef struct {
  CubeSearch search;
  int size;          /* of a cube */
  int32_t count;     /* of the children so far */
  Member *children;  /* cube after cube */
  int32_t *place_of; /* each cell among those */
} Cubes;

static const Member UNTURNED = {0, {0, 1, 2, 3, 4, 5, 6, 7}};

static int32_t side_of(const Member *member, int face) {
  return 6 * member->cell + member_face(member, face);
}

/* The cell beyond a face, numbered in the member's axes. */
static Member step_across(const Connectivity *links, const Member *member, int face) {
  const int32_t side = side_of(member, face);
  const int bit = 1 << face / 2, own_bit = 1 << links->tree_to_face[side] % 6 / 2;
  Member next = {.cell = links->tree_to_tree[side]};
  for (int i = 0; i < 4; i++) {
    const int corner = FACE_CORNERS[face][i];
    const int met = connectivity_corner_across(links, side, member->corners[corner]);
    next.corners[corner ^ bit] = (uint8_t)met;
    next.corners[corner] = (uint8_t)(met ^ own_bit);
  }
  return next;
}

static int face_towards_centre(int position, int axis) {
  return 2 * axis + !(position >> axis & 1);
}

/* The cube takes the axes of the given cell. All ways from that to another child must agree. */
static bool add_cube(Cubes *cubes, int32_t cell, int position) {
  if (cubes->count + cubes->size > cubes->search.links->tree_count)
    return false;
  Member found[8] = {{0}};
  bool is_known[8] = {false};
  found[position] = UNTURNED;
  found[position].cell = cell;
  for (int offset = 0; offset < cubes->size; offset++)
    for (int axis = 0, from = position ^ offset; axis < cubes->search.dimensions; axis++) {
      const int face = face_towards_centre(from, axis), to = from ^ 1 << axis;
      if (offset >> axis & 1)
        continue;
      if (cubes->search.kinds[side_of(&found[from], face)] != 0)
        return false;
      const Member next = step_across(cubes->search.links, &found[from], face);
      if (is_known[to] && memcmp(&next, &found[to], sizeof next) != 0)
        return false;
      found[to] = next;
      is_known[to] = true;
    }
  for (int child = 0; child < cubes->size; child++) {
    if (cubes->place_of[found[child].cell] != NO_PLACE)
      return false;
    cubes->place_of[found[child].cell] = cubes->count;
    cubes->children[cubes->count++] = found[child];
  }
  return true;
}

/* The cube beyond a side, its face there, and which corners of that face meet those of this one. */
typedef struct {
  int32_t cube;
  int face, corners[4];
} Meeting;

static int face_in_cube(const Member *member, int own_face) {
  int face = 0;
  while (face < 5 && member_face(member, face) != own_face)
    face++;
  return face;
}

/* In 2D a child has two of the side's corners. */
static bool find_meeting(const Cubes *cubes, int32_t cube, int face, Meeting *meeting) {
  const Connectivity *links = cubes->search.links;
  const Member *children = cubes->children + (ptrdiff_t)cube * cubes->size;
  for (int i = 0; i < 4; i++) {
    const int corner = FACE_CORNERS[face][i];
    const Member *child = &children[corner % cubes->size];
    const int32_t side = side_of(child, face), place = cubes->place_of[links->tree_to_tree[side]];
    const int other_corner = place % cubes->size + (corner - corner % cubes->size);
    const int other_face = face_in_cube(&cubes->children[place], links->tree_to_face[side] % 6);
    if (cubes->children[place].corners[other_corner] !=
            connectivity_corner_across(links, side, child->corners[corner]) ||
        (i > 0 && (place / cubes->size != meeting->cube || other_face != meeting->face)))
      return false;
    meeting->cube = place / cubes->size;
    meeting->face = other_face;
    meeting->corners[i] = cube_corner_in_face(other_corner, other_face);
  }
  return true;
}

/* Adds the cube beyond the side if that is new, and checks that the two fit. */
static bool cross_side(Cubes *cubes, int32_t cube, int face) {
  const Member *children = cubes->children + (ptrdiff_t)cube * cubes->size;
  const int position = FACE_CORNERS[face][0];
  const int32_t side = side_of(&children[position], face);
  for (int i = 1; i < cubes->size / 2; i++)
    if (cubes->search.kinds[side_of(&children[FACE_CORNERS[face][i]], face)] !=
        cubes->search.kinds[side])
      return false;
  if (connectivity_is_open(cubes->search.links, side))
    return true;
  const Member next = step_across(cubes->search.links, &children[position], face);
  if (cubes->place_of[next.cell] == NO_PLACE &&
      !add_cube(cubes, next.cell, next.corners[position ^ 1 << face / 2] % cubes->size))
    return false;
  Meeting meeting;
  return find_meeting(cubes, cube, face, &meeting);
}

static bool fill_part(Cubes *cubes, int32_t seed, int position) {
  const int32_t first = cubes->count;
  bool fits = add_cube(cubes, seed, position);
  for (int32_t cube = first / cubes->size; fits && cube < cubes->count / cubes->size; cube++)
    for (int face = 0; fits && face < 2 * cubes->search.dimensions; face++)
      fits = cross_side(cubes, cube, face);
  while (!fits && cubes->count > first)
    cubes->place_of[cubes->children[--cubes->count].cell] = NO_PLACE;
  return fits;
}

static bool fill_parts(Cubes *cubes) {
  for (int32_t seed = 0; seed < cubes->search.links->tree_count; seed++)
    for (int position = 0; cubes->place_of[seed] == NO_PLACE; position++)
      if (!fill_part(cubes, seed, position) && position == cubes->size - 1)
        return false;
  return true;
}

static PetscErrorCode sort_by_first_cell(Cubes *cubes) {
  Member *sorted;
  PetscCall(PetscMalloc1(cubes->count, &sorted));
  for (int32_t cell = 0, next = 0; cell < cubes->count; cell++) {
    const int32_t place = cubes->place_of[cell];
    for (int child = 0; place != NO_PLACE && child < cubes->size; child++) {
      sorted[next] = cubes->children[place - place % cubes->size + child];
      cubes->place_of[sorted[next++].cell] = NO_PLACE;
    }
  }
  PetscCall(PetscFree(cubes->children));
  cubes->children = sorted;
  for (int32_t place = 0; place < cubes->count; place++)
    cubes->place_of[sorted[place].cell] = place;
  return 0;
}

static void join_cubes(const Cubes *cubes, Connectivity *links) {
  for (int32_t side = 0; side < 6 * links->tree_count; side++) {
    const int face = side % 6;
    const Member *children = cubes->children + (ptrdiff_t)(side / 6) * cubes->size;
    Meeting meeting;
    if (face >= 2 * cubes->search.dimensions ||
        connectivity_is_open(cubes->search.links,
                             side_of(&children[FACE_CORNERS[face][0]], face)) ||
        !find_meeting(cubes, side / 6, face, &meeting))
      continue;
    int orientation = 0;
    while (orientation < 3 &&
           cube_meeting_corner(face, meeting.face, orientation, 0) != meeting.corners[0])
      orientation++;
    connectivity_join(links, side, 6 * meeting.cube + meeting.face, orientation);
  }
}

PetscErrorCode cubes_find(const CubeSearch *search, Member **children, Connectivity *links) {
  const int32_t count = search->links->tree_count;
  Cubes cubes = {.search = *search, .size = 1 << search->dimensions};
  *children = NULL;
  PetscCall(PetscMalloc1(count, &cubes.children));
  PetscCall(PetscMalloc1(count, &cubes.place_of));
  for (int32_t cell = 0; cell < count; cell++)
    cubes.place_of[cell] = NO_PLACE;
  if (fill_parts(&cubes)) {
    PetscCall(sort_by_first_cell(&cubes));
    PetscCall(connectivity_init(links, count / cubes.size));
    join_cubes(&cubes, links);
    *children = cubes.children;
  } else {
    PetscCall(PetscFree(cubes.children));
  }
  return PetscFree(cubes.place_of);
}
