#include "case/document/document_write.h"

#include <yaml.h>

static bool emit_text(yaml_emitter_t *emitter, const char *text, bool quoted) {
  yaml_event_t event;
  const yaml_scalar_style_t style =
      quoted ? YAML_DOUBLE_QUOTED_SCALAR_STYLE : YAML_ANY_SCALAR_STYLE;
  return yaml_scalar_event_initialize(&event, NULL, NULL, (yaml_char_t *)text, -1, 1, 1, style) &&
         yaml_emitter_emit(emitter, &event);
}

static bool holds_only_text(const Node *list) {
  for (const Node *item = list->first; item; item = item->next)
    if (item->kind != NODE_TEXT)
      return false;
  return true;
}

static bool emit_node(yaml_emitter_t *emitter, const Node *node) {
  if (node->kind == NODE_TEXT)
    return emit_text(emitter, node->text, node->quoted);
  yaml_event_t event;
  const bool is_map = node->kind == NODE_MAP;
  if (is_map)
    yaml_mapping_start_event_initialize(&event, NULL, NULL, 1, YAML_BLOCK_MAPPING_STYLE);
  else
    yaml_sequence_start_event_initialize(&event, NULL, NULL, 1,
                                         holds_only_text(node) ? YAML_FLOW_SEQUENCE_STYLE
                                                               : YAML_BLOCK_SEQUENCE_STYLE);
  if (!yaml_emitter_emit(emitter, &event))
    return false;
  for (const Node *child = node->first; child; child = child->next)
    if (child->kind != NODE_EMPTY &&
        !((!is_map || emit_text(emitter, child->key, false)) && emit_node(emitter, child)))
      return false;
  if (is_map)
    yaml_mapping_end_event_initialize(&event);
  else
    yaml_sequence_end_event_initialize(&event);
  return yaml_emitter_emit(emitter, &event);
}

static bool holds(const Node *node, const char *part) {
  if (node->kind == NODE_EMPTY)
    return false;
  bool found = (node->key && strstr(node->key, part)) || (node->text && strstr(node->text, part));
  for (const Node *child = node->first; child && !found; child = child->next)
    found = holds(child, part);
  return found;
}

static bool emit_document(const Node *root, FILE *stream) {
  yaml_emitter_t emitter;
  yaml_event_t event;
  if (!yaml_emitter_initialize(&emitter))
    return false;
  yaml_emitter_set_output_file(&emitter, stream);
  /* Only as an escape does a no-break space survive the next reading. */
  yaml_emitter_set_unicode(&emitter, !holds(root, NO_BREAK_SPACE));
  yaml_emitter_set_width(&emitter, -1);
  const bool written = yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING) &&
                       yaml_emitter_emit(&emitter, &event) &&
                       yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1) &&
                       yaml_emitter_emit(&emitter, &event) && emit_node(&emitter, root) &&
                       yaml_document_end_event_initialize(&event, 1) &&
                       yaml_emitter_emit(&emitter, &event) && yaml_emitter_flush(&emitter);
  yaml_emitter_delete(&emitter);
  return written;
}

PetscErrorCode document_write(const Document *document, char **text) {
  char *buffer = NULL;
  size_t size;
  FILE *stream = open_memstream(&buffer, &size);
  PetscCheck(stream, PETSC_COMM_SELF, PETSC_ERR_MEM, "no memory for the text of the case");
  bool written = emit_document(document->root, stream);
  written = fclose(stream) == 0 && written;
  const PetscErrorCode code = written ? PetscStrallocpy(buffer, text) : PETSC_ERR_LIB;
  free(buffer);
  PetscCheck(!code, PETSC_COMM_SELF, code, "could not write the case as YAML");
  return 0;
}
