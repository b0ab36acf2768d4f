/* The case file as a tree, and the mistakes found in it. Private to this folder. Readers note a
 * mistake and carry on, so that one pass finds them all. */
#ifndef OCTAFLOW_CASE_DOCUMENT_DOCUMENT_H
#define OCTAFLOW_CASE_DOCUMENT_DOCUMENT_H

#include "case/case_limits.h"
#include "case/expression.h"

/* An empty value counts as absent. A faulty one has had its mistake noted, and is passed over. */
typedef enum { NODE_EMPTY, NODE_TEXT, NODE_LIST, NODE_MAP, NODE_FAULTY } NodeKind;

enum { LINE_OF_OVERRIDE = -1, PLACE_SIZE = 1024 };

#define NO_BREAK_SPACE "\u00a0"

typedef struct Node Node;
struct Node {
  NodeKind kind;
  const char *key; /* in a mapping */
  const char *text;
  bool quoted;
  bool bracketed;     /* a list or mapping in YAML's flow style */
  bool touches_comma; /* no blank parts it from the comma before it */
  int line, index, count;
  Node *parent, *first, *last, *next;
};

typedef struct {
  int line;
  char *text;
} Mistake;

typedef struct {
  const char *path;
  Node *root;
  bool is_2d; /* known once the mesh is read */
  int constant_count, field_expression_count;
  Constant constants[CASE_MAX_CONSTANTS]; /* NAN marks one with a mistake */
  int mistake_count;
  Mistake mistakes[CASE_MAX_MISTAKES];
  void **last_allocation;
  size_t allocated_bytes;
} Document;

/* Zeroed memory that lasts until document_release. */
void *document_allocate(Document *document, size_t size);
char *document_format(Document *document, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void document_release(Document *document);

/* Appends an empty node to `parent`, which may be NULL. The key is not copied. */
Node *node_append(Document *document, Node *parent, const char *key, int line);

/* The entry with this key, even if it is empty; NULL if there is none or `map` is no mapping. */
Node *node_entry(const Node *map, const char *key);

/* The same, but NULL for an empty entry. */
Node *node_find(const Node *map, const char *key);

static inline bool node_is(const Node *node, NodeKind kind) {
  return node && node->kind == kind;
}

/* Writes "FILE:LINE: KEY". */
void node_place(const Document *document, const Node *node, char place[PLACE_SIZE]);

/* Notes a mistake behind the node's place. */
void node_complain(Document *document, const Node *node, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Notes a mistake whose text names its place already. */
void document_complain(Document *document, int line, const char *text);

/* An ERROR_INPUT that lists the mistakes in the order of their lines, or 0 if there are none. */
PetscErrorCode document_verdict(const Document *document);

#endif
