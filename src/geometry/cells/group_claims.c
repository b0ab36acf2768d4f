#include "geometry/cells/group_claims.h"

#include "base/log.h"

typedef struct {
  int32_t group, side;
} Claim;

static void claim_facets(TreeFaces *faces, List *claims) {
  for (size_t index = 0; index < faces->cells->faces.count; index++) {
    const Facet *facet = &ITEMS(Facet, faces->cells->faces)[index];
    const int32_t nodes[4] = {facet->nodes[0], facet->nodes[2], facet->nodes[6], facet->nodes[8]};
    const int32_t side = facet->form.kind == CELL_TRIANGLE ? -1 : tree_faces_find(faces, nodes);
    if (side < 0 || !tree_faces_is_open(faces, side))
      continue;
    faces->never_periodic[side] |= facet->never_periodic;
    if (facet->group != NO_GROUP)
      *(Claim *)list_push(claims) = (Claim){facet->group, side};
  }
}

static bool all_marked(const int32_t *marks, const int32_t *nodes, int count, int32_t mark) {
  for (int node = 0; node < count; node++)
    if (marks[nodes[node]] != mark)
      return false;
  return true;
}

/* A set that holds the whole cell behind each of its faces is a volume, and claims nothing. */
static void claim_node_set(const TreeFaces *faces, const GroupNode *members, size_t count,
                           int32_t *marks, List *claims) {
  const int32_t group = members[0].group, mark = group + 1;
  const size_t earlier_claims = claims->count;
  bool is_volume = true;
  for (size_t member = 0; member < count; member++)
    marks[members[member].node] = mark;
  for (size_t member = 0; member < count; member++) {
    const int32_t *first = &faces->first_entry[members[member].node];
    for (const FaceEntry *entry = faces->entries + first[0]; entry < faces->entries + first[1];
         entry++)
      if (tree_faces_is_open(faces, entry->side) &&
          all_marked(marks, entry->other_nodes, 3, mark)) {
        *(Claim *)list_push(claims) = (Claim){group, entry->side};
        is_volume &= all_marked(marks, faces->corner_nodes[entry->side / 6], 8, mark);
      }
  }
  if (is_volume)
    list_resize(claims, earlier_claims);
}

static int compare_members(const void *first, const void *second) {
  const GroupNode *a = first, *b = second;
  return a->group != b->group ? a->group - b->group : a->node - b->node;
}

/* Returns how many are left. */
static size_t sort_without_repeats(GroupNode *members, size_t count) {
  qsort(members, count, sizeof *members, compare_members);
  size_t kept = 0;
  for (size_t index = 0; index < count; index++)
    if (kept == 0 || compare_members(&members[kept - 1], &members[index]) != 0)
      members[kept++] = members[index];
  return kept;
}

static PetscErrorCode claim_node_sets(const TreeFaces *faces, List *claims) {
  if (faces->cells->group_nodes.count == 0)
    return 0;
  int32_t *marks;
  PetscCall(PetscCalloc1(faces->cells->nodes.count, &marks));
  GroupNode *members;
  const size_t count = faces->cells->group_nodes.count;
  PetscCall(PetscMalloc1(count, &members));
  memcpy(members, faces->cells->group_nodes.items, count * sizeof *members);
  const size_t distinct = sort_without_repeats(members, count);
  for (size_t first = 0, end = 0; first < distinct; first = end) {
    while (end < distinct && members[end].group == members[first].group)
      end++;
    claim_node_set(faces, members + first, end - first, marks, claims);
  }
  PetscCall(PetscFree(members));
  return PetscFree(marks);
}

static bool outranks(const Group *groups, const int32_t *sizes, int32_t group, int32_t other) {
  if (groups[group].kind != groups[other].kind)
    return groups[group].kind < groups[other].kind;
  if (sizes[group] != sizes[other])
    return sizes[group] < sizes[other];
  return strverscmp(groups[group].name, groups[other].name) < 0;
}

static PetscErrorCode settle_claims(TreeFaces *faces, List *list) {
  const Group *groups = ITEMS(Group, faces->cells->groups);
  const Claim *claims = ITEMS(Claim, *list);
  int32_t *sizes;
  PetscCall(PetscCalloc1(faces->cells->groups.count + 1, &sizes));
  for (size_t index = 0; index < list->count; index++)
    sizes[claims[index].group]++;
  for (size_t index = 0; index < list->count; index++) {
    int32_t *owner = &faces->groups[claims[index].side];
    if (*owner == NO_GROUP || outranks(groups, sizes, claims[index].group, *owner))
      *owner = claims[index].group;
  }
  for (size_t index = 0; index < list->count; index++) {
    const Group *loser = &groups[claims[index].group],
                *owner = &groups[faces->groups[claims[index].side]];
    if (loser->kind == owner->kind && strcmp(loser->name, owner->name) != 0 &&
        sizes[claims[index].group]) {
      log_warning("faces that are in both '%s' and '%s' belong to '%s' alone", loser->name,
                  owner->name, owner->name);
      sizes[claims[index].group] = 0; /* once for each group */
    }
  }
  list_reset(list);
  return PetscFree(sizes);
}

PetscErrorCode group_claims_settle(TreeFaces *faces) {
  List claims = LIST_OF(Claim);
  claim_facets(faces, &claims);
  PetscCall(claim_node_sets(faces, &claims));
  return settle_claims(faces, &claims);
}
