#include "geometry/cells/middles.h"

static int compare_by_node(const void *first, const void *second) {
  const GroupNode *a = first, *b = second;
  return a->node != b->node ? a->node - b->node : a->group - b->group;
}

Middles middles_start(HexMesh *cells) {
  if (cells->group_nodes.count > 0)
    qsort(cells->group_nodes.items, cells->group_nodes.count, sizeof(GroupNode), compare_by_node);
  return (Middles){cells, cells->group_nodes.count};
}

/* The node's first group from `least` on, or NO_GROUP. */
static int32_t next_group(const Middles *middles, int32_t node, int32_t least) {
  const GroupNode *listed = ITEMS(GroupNode, middles->cells->group_nodes), wanted = {least, node};
  size_t low = 0;
  for (size_t high = middles->listed_count; low < high;) {
    const size_t centre = low + (high - low) / 2;
    if (compare_by_node(&listed[centre], &wanted) < 0)
      low = centre + 1;
    else
      high = centre;
  }
  return low < middles->listed_count && listed[low].node == node ? listed[low].group : NO_GROUP;
}

static void inherit_groups(const Middles *middles, int count, const int32_t *corners,
                           int32_t middle) {
  int32_t group = 0;
  for (int corner = 0, holders = 0;; corner = (corner + 1) % count) {
    const int32_t next = next_group(middles, corners[corner], group);
    if (next == NO_GROUP)
      return;
    holders = next == group ? holders + 1 : 1;
    group = next;
    if (holders == count) {
      *(GroupNode *)list_push(&middles->cells->group_nodes) = (GroupNode){group++, middle};
      holders = 0;
    }
  }
}

int32_t middles_add(const Middles *middles, int count, const int32_t *corners,
                    const double point[3]) {
  const int32_t middle = hex_mesh_add_node(middles->cells, point);
  Node *nodes = ITEMS(Node, middles->cells->nodes);
  nodes[middle].is_middle = nodes[middle].periodic = true;
  for (int corner = 0; corner < count; corner++)
    nodes[middle].periodic &= nodes[corners[corner]].periodic;
  inherit_groups(middles, count, corners, middle);
  return middle;
}
