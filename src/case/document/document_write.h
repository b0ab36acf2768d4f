/* Writes the tree as YAML, through libyaml's emitter. */
#ifndef OCTAFLOW_CASE_DOCUMENT_DOCUMENT_WRITE_H
#define OCTAFLOW_CASE_DOCUMENT_DOCUMENT_WRITE_H

#include "case/document/document.h"

/* The tree as YAML; free it with PetscFree. */
PetscErrorCode document_write(const Document *document, char **text);

#endif
