/* Reads typed values from the tree. Each reader takes NULL or a faulty node and then leaves the
 * value alone; it returns whether it has set the value. Defaults are put into the tree, so that
 * the tree is the case as it runs. Private to this folder. */
#ifndef OCTAFLOW_CASE_SECTIONS_VALUES_H
#define OCTAFLOW_CASE_SECTIONS_VALUES_H

#include "case/document/document.h"
#include <stdint.h>

/* The entry of a mapping. If it is absent, these note a mistake, fill it from YAML text, or make
 * it an empty mapping. NULL if `map` is no mapping. */
Node *entry_required(Document *document, Node *map, const char *key);
Node *entry_or_default(Document *document, Node *map, const char *key, const char *yaml);
Node *entry_section(Document *document, Node *map, const char *key);

/* Notes a mistake unless the mapping has exactly one of the two keys. */
void require_one_of(Document *document, const Node *map, const char *first, const char *second);

/* Whether the node is this word, in any letter case. */
bool value_is_word(const Node *node, const char *word);

/* Whether the text of the node mentions a constant. */
bool value_uses_constant(const Document *document, const Node *node);

/* The index among `words`, which ends in NULL; or -1. */
int value_choice(Document *document, Node *node, const char *const *words);

bool value_number(Document *document, const Node *node, double *value);
bool value_positive(Document *document, const Node *node, double *value);
bool value_not_negative(Document *document, const Node *node, double *value);
bool value_positive_or_auto(Document *document, const Node *node, double *value); /* auto: 0 */
bool value_count(Document *document, const Node *node, int64_t min, int64_t max, int64_t *value);
bool value_integer(Document *document, const Node *node, int min, int max, int *value);
bool value_point(Document *document, const Node *node, Vector3 point);

/* The first item of a list with one for each axis, or NULL. In 2D a third may follow, if it is 0.
 */
Node *value_components(Document *document, const Node *node);
const char *value_zero_vector(const Document *document);

/* The number of items; a single value becomes a list of one. */
int value_list(Document *document, Node *node);

/* The results below belong to the case. */
bool value_expression(Document *document, const Node *node, Expression **expression);
bool value_condition(Document *document, const Node *node, Expression **expression); /* no t */
bool value_function_of(Document *document, const Node *node, const char *argument,
                       Expression **function);
bool value_expression_over(Document *document, const Node *node, const char *const *fields,
                           Expression **expression);
void value_field(Document *document, const Node *node, Expression **field); /* zero gives NULL */
void value_vector_field(Document *document, const Node *node, Expression *field[3]);
char *value_name(Document *document, const Node *node);
char *value_place(const Document *document, const Node *node);

/* Resolved against the case file's folder. The tree gets the absolute path. */
char *value_path(Document *document, Node *node);

char *case_copy_text(const char *text);
void *case_allocate(int count, size_t size);

#endif
