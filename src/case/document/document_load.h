/* Builds the tree from libyaml's events, within the limits of case_limits.h. */
#ifndef OCTAFLOW_CASE_DOCUMENT_DOCUMENT_LOAD_H
#define OCTAFLOW_CASE_DOCUMENT_DOCUMENT_LOAD_H

#include "case/document/document.h"

/* Parses YAML into an empty node. Returns false if it could not go on to the end. */
bool document_load(Document *document, const char *text, Node *target);

#endif
