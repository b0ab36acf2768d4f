#include "case/document/document_load.h"

#include <strings.h>
#include <yaml.h>

typedef struct {
  const char *name;
  const Node *node;
} Anchor;

typedef struct {
  Document *document;
  const char *text;
  const Node *top;
  bool is_override;
  yaml_parser_t parser;
  yaml_event_t event;
  size_t previous_end;
  int anchor_count, alias_count;
  Anchor anchors[CASE_MAX_ALIASES];
} Loader;

static int line_of(const Loader *loader, yaml_mark_t mark) {
  return loader->is_override ? LINE_OF_OVERRIDE : (int)mark.line + 1;
}

static bool stop(Loader *loader, int line, const char *cause) {
  node_complain(loader->document, loader->is_override ? loader->top : &(Node){.line = line}, "%s",
                cause);
  return false;
}

static bool stop_at_limit(Loader *loader, const char *what, int limit) {
  return stop(loader, line_of(loader, loader->event.start_mark),
              document_format(loader->document, "over the limit of %d %s", limit, what));
}

static const char *find_line(const char *text, size_t number) {
  for (; number > 0 && strchr(text, '\n'); number--)
    text = strchr(text, '\n') + 1;
  return text;
}

static const char *advise_on_syntax(const char *line, const char *problem) {
  const size_t length = strcspn(line, "\n#");
  if (memchr(line, '\t', strspn(line, " \t-")))
    return "a tab is used as indentation; YAML needs spaces";
  if (line[0] == '`')
    return "remove the Markdown fence around the case";
  if (memchr(line, '?', length))
    return "put an expression with ? and : in quotes";
  if (memchr(line, '\\', length))
    return "write a path with /, or put it in single quotes";
  if (strstr(problem, "mapping values") || strstr(problem, "expected key") ||
      strstr(problem, "expected ':'"))
    return "check the indentation, and that a colon and a space follow each key";
  return "check the brackets, commas and quotes";
}

static bool stop_at_syntax(Loader *loader) {
  const yaml_parser_t *parser = &loader->parser;
  yaml_mark_t mark = parser->problem_mark;
  if (parser->error == YAML_READER_ERROR) {
    mark.line = 0;
    for (size_t i = 0; i < parser->problem_offset && loader->text[i]; i++)
      mark.line += loader->text[i] == '\n';
    return stop(loader, line_of(loader, mark), "a control character or a broken encoding");
  }
  const char *problem = parser->problem ? parser->problem : "out of memory";
  if (strstr(problem, "expected ':'"))
    mark = parser->context_mark;
  const char *context = "";
  if (parser->context && parser->context_mark.line != mark.line && !loader->is_override)
    context = document_format(loader->document, " %s that starts on line %d", parser->context,
                              line_of(loader, parser->context_mark));
  const char *advice = advise_on_syntax(find_line(loader->text, mark.line), problem);
  return stop(loader, line_of(loader, mark),
              document_format(loader->document, "%s (%s%s)", advice, problem, context));
}

static bool advance(Loader *loader) {
  loader->previous_end = loader->event.end_mark.index;
  yaml_event_delete(&loader->event);
  return yaml_parser_parse(&loader->parser, &loader->event) || stop_at_syntax(loader);
}

static bool within_limits(Loader *loader, const Node *node, int depth) {
  if (depth > CASE_MAX_NESTING)
    return stop_at_limit(loader, "levels of nesting", CASE_MAX_NESTING);
  if (node->index >= CASE_MAX_ENTRIES)
    return stop_at_limit(loader, "entries in one list or mapping", CASE_MAX_ENTRIES);
  if (loader->document->allocated_bytes > CASE_MAX_EXPANDED_BYTES)
    return stop_at_limit(loader, "MiB for the case in memory, with its aliases expanded",
                         CASE_MAX_EXPANDED_BYTES >> 20);
  return true;
}

static bool copy_value(Loader *loader, const Node *source, Node *target, int depth) {
  if (!within_limits(loader, target, depth))
    return false;
  target->kind = source->kind;
  target->quoted = source->quoted;
  target->bracketed = source->bracketed;
  if (source->text)
    target->text = document_format(loader->document, "%s", source->text);
  for (const Node *child = source->first; child; child = child->next) {
    Node *copy = node_append(loader->document, target, child->key, child->line);
    copy->touches_comma = child->touches_comma;
    if (!copy_value(loader, child, copy, depth + 1))
      return false;
  }
  return true;
}

static bool load_alias(Loader *loader, Node *target, int depth) {
  const char *name = (const char *)loader->event.data.alias.anchor;
  if (++loader->alias_count > CASE_MAX_ALIASES)
    return stop_at_limit(loader, "aliases", CASE_MAX_ALIASES);
  for (int i = loader->anchor_count - 1; i >= 0; i--)
    if (strcmp(loader->anchors[i].name, name) == 0)
      return copy_value(loader, loader->anchors[i].node, target, depth);
  node_complain(loader->document, target, "the alias *%s follows no complete anchor &%s", name,
                name);
  target->kind = NODE_FAULTY;
  return true;
}

static const char *take_scalar(Loader *loader) {
  const char *value = (const char *)loader->event.data.scalar.value;
  if (strlen(value) == loader->event.data.scalar.length)
    return document_format(loader->document, "%s", value);
  stop(loader, line_of(loader, loader->event.start_mark), "a text holds a zero character");
  return NULL;
}

static bool load_scalar(Loader *loader, Node *target) {
  target->text = take_scalar(loader);
  if (!target->text)
    return false;
  target->quoted = loader->event.data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
  const bool is_null =
      !target->text[0] || strcmp(target->text, "~") == 0 || strcasecmp(target->text, "null") == 0;
  target->kind = is_null && !target->quoted ? NODE_EMPTY : NODE_TEXT;
  /* YAML would drop the "!" of an expression in silence, as a tag. */
  const char *tag = (const char *)loader->event.data.scalar.tag;
  if (tag && tag[0] == '!') {
    node_complain(loader->document, target, "a value cannot start with '!'");
    target->kind = NODE_FAULTY;
  }
  return true;
}

/* YAML's merge key: "<<: *other" adds the entries that the mapping lacks. */
static bool merge_into(Loader *loader, const Node *source, Node *map, int depth) {
  if (source->kind != NODE_MAP && source->kind != NODE_LIST)
    return stop(loader, source->line, "'<<' takes a mapping or a list of mappings");
  for (const Node *entry = source->first; entry; entry = entry->next) {
    if (source->kind == NODE_LIST) {
      if (!merge_into(loader, entry, map, depth))
        return false;
    } else if (!node_entry(map, entry->key)) {
      Node *copy = node_append(loader->document, map, entry->key, entry->line);
      if (!copy_value(loader, entry, copy, depth + 1))
        return false;
    }
  }
  return true;
}

static const char *load_key(Loader *loader) {
  if (loader->event.type != YAML_SCALAR_EVENT) {
    stop(loader, line_of(loader, loader->event.start_mark), "a key must be a name");
    return NULL;
  }
  if (loader->event.data.scalar.length > CASE_MAX_NAME_BYTES) {
    stop_at_limit(loader, "bytes in a key", CASE_MAX_NAME_BYTES);
    return NULL;
  }
  const char *key = take_scalar(loader);
  return key && advance(loader) ? key : NULL;
}

static bool load_value(Loader *loader, Node *target, int depth);

static bool load_entries(Loader *loader, Node *target, int depth) {
  Node *merged = NULL;
  while (advance(loader)) {
    const yaml_event_t *event = &loader->event;
    if (event->type == YAML_SEQUENCE_END_EVENT || event->type == YAML_MAPPING_END_EVENT)
      return !merged || merge_into(loader, merged, target, depth);
    const int line = line_of(loader, event->start_mark);
    const bool touches_comma =
        target->bracketed && target->last && event->start_mark.index == loader->previous_end + 1;
    const char *key = target->kind == NODE_MAP ? load_key(loader) : NULL;
    if (target->kind == NODE_MAP && !key)
      return false;
    const bool merges = key && strcmp(key, "<<") == 0;
    if (merges && merged)
      return stop(loader, line, "the key '<<' is repeated; give it a list");
    Node *entry = node_append(loader->document, merges ? NULL : target, key, line);
    entry->touches_comma = touches_comma;
    if (merges)
      merged = entry;
    if (!load_value(loader, entry, depth + 1))
      return false;
  }
  return false;
}

static bool load_value(Loader *loader, Node *target, int depth) {
  const yaml_event_t *event = &loader->event;
  if (!within_limits(loader, target, depth))
    return false;
  if (event->type == YAML_ALIAS_EVENT)
    return load_alias(loader, target, depth);
  const yaml_char_t *anchor = event->data.scalar.anchor;
  if (event->type == YAML_SEQUENCE_START_EVENT) {
    anchor = event->data.sequence_start.anchor;
    target->kind = NODE_LIST;
    target->bracketed = event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
  } else if (event->type == YAML_MAPPING_START_EVENT) {
    anchor = event->data.mapping_start.anchor;
    target->kind = NODE_MAP;
    target->bracketed = event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
  }
  const char *name = anchor ? document_format(loader->document, "%s", anchor) : NULL;
  if (!(event->type == YAML_SCALAR_EVENT ? load_scalar(loader, target)
                                         : load_entries(loader, target, depth)))
    return false;
  if (name && loader->anchor_count == CASE_MAX_ALIASES)
    return stop_at_limit(loader, "anchors", CASE_MAX_ALIASES);
  if (name)
    loader->anchors[loader->anchor_count++] = (Anchor){name, target};
  return true;
}

static bool load_stream(Loader *loader, Node *target) {
  while (advance(loader)) {
    const yaml_event_t *event = &loader->event;
    if (event->type == YAML_STREAM_END_EVENT)
      return true;
    if (event->type != YAML_DOCUMENT_START_EVENT)
      continue;
    if (!advance(loader))
      return false;
    if (event->type == YAML_SCALAR_EVENT && event->start_mark.index == event->end_mark.index)
      continue;
    if (target->kind != NODE_EMPTY)
      return stop(loader, line_of(loader, event->start_mark),
                  "a second YAML document starts here; a file holds one case");
    if (!load_value(loader, target, 0))
      return false;
  }
  return false;
}

bool document_load(Document *document, const char *text, Node *target) {
  Loader loader = {.document = document,
                   .text = text,
                   .top = target,
                   .is_override = target->line == LINE_OF_OVERRIDE};
  if (!yaml_parser_initialize(&loader.parser))
    return stop(&loader, target->line, "out of memory");
  yaml_parser_set_encoding(&loader.parser, YAML_UTF8_ENCODING);
  yaml_parser_set_input_string(&loader.parser, (const unsigned char *)text, strlen(text));
  const bool complete = load_stream(&loader, target);
  yaml_event_delete(&loader.event);
  yaml_parser_delete(&loader.parser);
  return complete;
}
