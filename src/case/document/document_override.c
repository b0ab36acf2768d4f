#include "case/document/document_override.h"

#include "base/text_file.h"
#include "case/document/document_load.h"
#include "case/document/keys.h"
#include <strings.h>

static bool ends_step(char character) {
  return character == '\0' || character == '.' || character == '[';
}

/* The longest key that starts the path, since a user's name may hold dots. */
static Node *match_entry(const Node *map, const char *path) {
  int (*compare)(const char *, const char *, size_t) = keys_are_names(map) ? strncmp : strncasecmp;
  Node *match = NULL;
  for (Node *entry = map->first; entry; entry = entry->next) {
    const size_t length = strlen(entry->key);
    if (length > 0 && compare(entry->key, path, length) == 0 && ends_step(path[length]) &&
        (!match || length > strlen(match->key)))
      match = entry;
  }
  return match;
}

static Node *enter_map(Document *document, Node *map, const char **path) {
  Node *entry = match_entry(map, *path);
  const size_t length = entry ? strlen(entry->key) : strcspn(*path, ".[");
  if (length == 0 || length > CASE_MAX_NAME_BYTES)
    return NULL;
  if (!entry)
    entry = node_append(document, map, document_format(document, "%.*s", (int)length, *path),
                        LINE_OF_OVERRIDE);
  *path += length;
  return entry;
}

static Node *enter_list(Document *document, Node *list, const char **path) {
  const bool bracketed = **path == '[';
  char *end;
  const long index = strtol(*path + bracketed, &end, 10);
  if (end == *path + bracketed || (bracketed && *end++ != ']') || !ends_step(*end) || index < 0 ||
      index > list->count)
    return NULL;
  *path = end;
  Node *item = list->first;
  while (item && item->index != index)
    item = item->next;
  return item ? item : node_append(document, list, NULL, LINE_OF_OVERRIDE);
}

/* Returns NULL and the cause where the path leads nowhere. */
static Node *follow_path(Document *document, const char *path, const char **cause) {
  Node *node = document->root;
  for (int depth = 0; depth < CASE_MAX_NESTING; depth++) {
    if (node->kind == NODE_EMPTY)
      node->kind = *path == '[' || keys_expect_list(node) ? NODE_LIST : NODE_MAP;
    if (node->kind == NODE_MAP) {
      *cause = "a key is missing or too long; the form is KEY.PATH=VALUE";
      node = enter_map(document, node, &path);
    } else if (node->kind == NODE_LIST) {
      *cause = document_format(document, "the list has %d items, numbered from 0", node->count);
      node = enter_list(document, node, &path);
    } else {
      *cause = "the path goes on past a single value";
      return NULL;
    }
    if (!node || !*path)
      return node;
    path += *path == '.';
  }
  *cause = "the path is too deep";
  return NULL;
}

static void assign(Document *document, Node *node, const char *value) {
  const Node old = *node;
  *node = (Node){.key = old.key,
                 .line = LINE_OF_OVERRIDE,
                 .index = old.index,
                 .parent = old.parent,
                 .next = old.next};
  value += strspn(value, " ");
  /* Anything but YAML's brackets, quotes and null is taken as typed, so ?: needs no quoting. */
  if (strchr("[{\"'~", *value) || strcasecmp(value, "null") == 0) {
    if (!document_load(document, value, node))
      node->kind = NODE_FAULTY;
  } else {
    node->kind = NODE_TEXT;
    node->text = document_format(document, "%s", value);
  }
}

void document_override(Document *document, const char *override) {
  const char *equals = strchr(override, '='), *cause = "the form is KEY.PATH=VALUE";
  Node *node = NULL;
  if (!text_is_utf8(override))
    cause = "the text is not UTF-8";
  else if (equals && !equals[1 + strspn(equals + 1, " ")])
    cause = "the value is missing; to remove a key, set it to null";
  else if (equals) {
    int length = (int)(equals - override);
    while (length > 0 && override[length - 1] == ' ')
      length--;
    node = follow_path(document, document_format(document, "%.*s", length, override), &cause);
  }
  if (node)
    assign(document, node, equals + 1);
  else
    document_complain(document, LINE_OF_OVERRIDE,
                      document_format(document, "--set %.200s: %s", override, cause));
}
