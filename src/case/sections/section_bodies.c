#include "case/sections/section_bodies.h"

#include "base/points.h"
#include "case/sections/values.h"

/* In 2D too, a file's surface may be turned and moved in space before the plane cuts it. */
static bool read_spatial(Document *document, const Node *node, Vector3 vector) {
  const bool is_2d = document->is_2d;
  document->is_2d &= !(node_is(node, NODE_LIST) && node->count == 3);
  const bool is_read = value_point(document, node, vector);
  document->is_2d = is_2d;
  return is_read;
}

static void read_rotation(Document *document, Node *rotate, CaseBody *body) {
  value_number(document, entry_required(document, rotate, "degrees"), &body->degrees);
  const Node *axis = document->is_2d ? entry_or_default(document, rotate, "axis", "[0, 0, 1]")
                                     : entry_required(document, rotate, "axis");
  if (read_spatial(document, axis, body->axis) && !isnormal(direction_normalize(body->axis)))
    node_complain(document, axis, "must be a direction, but has no length");
}

static void read_body(Document *document, Node *node, CaseBody *body) {
  static const char *const insides[] = {"solid", "fluid", NULL};
  body->wall.name = case_copy_text(node->key);
  body->wall.place = value_place(document, node);
  require_one_of(document, node, "file", "distance");
  body->file = value_path(document, node_find(node, "file"));
  const Node *distance = node_find(node, "distance");
  if (value_expression(document, distance, &body->distance)) {
    if (expression_depends_on_time(body->distance))
      node_complain(document, distance,
                    "a body is at rest, so this cannot use t; `velocity` lets its surface slide");
    else if (!expression_depends_on_space(body->distance))
      node_complain(document, distance, "must depend on x, y or z, and be negative inside");
  }
  body->holds_fluid =
      value_choice(document, entry_or_default(document, node, "inside", insides[0]), insides) == 1;
  value_positive(document, entry_or_default(document, node, "scale", "1"), &body->scale);
  read_rotation(document, node_find(node, "rotate"), body);
  read_spatial(document, node_find(node, "translate"), body->translation);
  value_integer(document, entry_or_default(document, node, "refine", "0"), 0, CASE_MAX_REFINE,
                &body->refine);
  Expression **velocity = body->wall.velocity;
  value_vector_field(document, node_find(node, "velocity"), velocity);
  body->wall.type = velocity[0] || velocity[1] || velocity[2] ? BOUNDARY_VELOCITY : BOUNDARY_WALL;
}

void section_read_bodies(Document *document, Case *settings) {
  Node *section = node_find(document->root, "bodies");
  if (!node_is(section, NODE_MAP))
    return;
  if (section->count > CASE_MAX_BODIES) {
    node_complain(document, section,
                  "%d bodies are over the limit of %d; one file may hold any number of parts",
                  section->count, CASE_MAX_BODIES);
    return;
  }
  settings->bodies = case_allocate(section->count, sizeof *settings->bodies);
  for (Node *node = section->first; node; node = node->next) {
    if (node->kind == NODE_EMPTY && node->line != LINE_OF_OVERRIDE)
      node_complain(document, node, "the body has no shape; give one such as {file: hull.stl}");
    if (node->kind == NODE_MAP)
      read_body(document, node, &settings->bodies[settings->body_count++]);
  }
  if (settings->body_count > 0 && settings->mesh.degree > 1)
    node_complain(document, section,
                  "bodies work at mesh.degree 1 only, but it is %d. The velocity has a kink at "
                  "their walls, so larger elements would be less accurate; use `refine` instead",
                  settings->mesh.degree);
}
