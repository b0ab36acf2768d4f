/* The keys that a case file may hold. */
#ifndef OCTAFLOW_CASE_DOCUMENT_KEYS_H
#define OCTAFLOW_CASE_DOCUMENT_KEYS_H

#include "case/document/document.h"

/* Ends in NULL. "*" stands for a name of the user's, and "[]" for any item of a list. */
extern const char *const case_keys[];

bool keys_are_names(const Node *map);
bool keys_expect_list(const Node *node);

/* Notes unknown and repeated keys, sections of the wrong kind and values that a comma has split.
 * Afterwards keys have their proper spelling, and each section is of its kind, empty or faulty. */
void keys_check(Document *document);

#endif
