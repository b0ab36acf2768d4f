/* Constants may use each other in any order, since tools that write YAML sort its keys. */
#ifndef OCTAFLOW_CASE_SECTIONS_SECTION_CONSTANTS_H
#define OCTAFLOW_CASE_SECTIONS_SECTION_CONSTANTS_H

#include "case/document/document.h"

/* Comes first: the other sections use the constants. */
void section_read_constants(Document *document);

#endif
