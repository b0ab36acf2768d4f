#include "case/document/document.h"

#include <stdarg.h>

enum { MISTAKE_SIZE = 1500 };

void *document_allocate(Document *document, size_t size) {
  void **allocation;
  PetscCallAbort(PETSC_COMM_SELF, PetscCalloc1(2 + size / sizeof *allocation, &allocation));
  allocation[0] = document->last_allocation;
  document->last_allocation = allocation;
  document->allocated_bytes += size + 2 * sizeof *allocation;
  return allocation + 1;
}

char *document_format(Document *document, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
  va_end(arguments);
  char *text = document_allocate(document, size);
  va_start(arguments, format);
  vsnprintf(text, size, format, arguments);
  va_end(arguments);
  return text;
}

void document_release(Document *document) {
  while (document->last_allocation) {
    void **allocation = document->last_allocation;
    document->last_allocation = allocation[0];
    (void)PetscFree(allocation);
  }
}

Node *node_append(Document *document, Node *parent, const char *key, int line) {
  Node *node = document_allocate(document, sizeof *node);
  *node = (Node){.key = key, .line = line, .parent = parent};
  if (parent) {
    node->index = parent->count++;
    *(parent->last ? &parent->last->next : &parent->first) = node;
    parent->last = node;
  }
  return node;
}

Node *node_entry(const Node *map, const char *key) {
  for (Node *entry = node_is(map, NODE_MAP) ? map->first : NULL; entry; entry = entry->next)
    if (strcmp(entry->key, key) == 0)
      return entry;
  return NULL;
}

Node *node_find(const Node *map, const char *key) {
  Node *entry = node_entry(map, key);
  return node_is(entry, NODE_EMPTY) ? NULL : entry;
}

void node_place(const Document *document, const Node *node, char place[PLACE_SIZE]) {
  if (node->line == LINE_OF_OVERRIDE)
    snprintf(place, PLACE_SIZE, "--set");
  else
    snprintf(place, PLACE_SIZE, "%s:%d", document->path, node->line);
  const Node *chain[CASE_MAX_NESTING];
  int depth = 0;
  for (; node->parent && depth < CASE_MAX_NESTING; node = node->parent)
    chain[depth++] = node;
  for (const char *separator = ": "; depth-- > 0; separator = ".") {
    const size_t used = strlen(place);
    if (chain[depth]->key)
      snprintf(place + used, PLACE_SIZE - used, "%s%s", separator, chain[depth]->key);
    else
      snprintf(place + used, PLACE_SIZE - used, "[%d]", chain[depth]->index);
  }
}

void node_complain(Document *document, const Node *node, const char *format, ...) {
  char text[MISTAKE_SIZE];
  node_place(document, node, text);
  char *cause = stpcpy(text + strlen(text), ": ");
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(cause, sizeof text - (size_t)(cause - text), format, arguments);
  va_end(arguments);
  document_complain(document, node->line, text);
}

void document_complain(Document *document, int line, const char *text) {
  int position = document->mistake_count++;
  if (position >= CASE_MAX_MISTAKES)
    return;
  for (; position > 0 && document->mistakes[position - 1].line > line; position--)
    document->mistakes[position] = document->mistakes[position - 1];
  char *copy = document_format(document, "%.*s", MISTAKE_SIZE, text);
  /* A mistake takes one line, and a file's control characters stay off the terminal. */
  for (char *character = copy; *character; character++)
    if ((unsigned char)*character < ' ')
      *character = ' ';
  document->mistakes[position] = (Mistake){line, copy};
}

PetscErrorCode document_verdict(const Document *document) {
  const int count = document->mistake_count;
  if (count == 0)
    return 0;
  if (count == 1)
    return error_raise(ERROR_INPUT, "%s", document->mistakes[0].text);
  error_raise(ERROR_INPUT, "the case has %d mistakes:", count);
  for (int i = 0; i < count && i < CASE_MAX_MISTAKES; i++)
    error_raise(ERROR_INPUT, "%s\n%s", error_message(), document->mistakes[i].text);
  if (count > CASE_MAX_MISTAKES)
    error_raise(ERROR_INPUT, "%s\nand %d more", error_message(), count - CASE_MAX_MISTAKES);
  return ERROR_INPUT;
}
