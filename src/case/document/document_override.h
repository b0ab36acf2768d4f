/* --set KEY.PATH=VALUE. A list's items are KEY[0] or KEY.0. */
#ifndef OCTAFLOW_CASE_DOCUMENT_DOCUMENT_OVERRIDE_H
#define OCTAFLOW_CASE_DOCUMENT_DOCUMENT_OVERRIDE_H

#include "case/document/document.h"

/* Applies "KEY.PATH=VALUE". */
void document_override(Document *document, const char *override);

#endif
