/* Reads `bodies`. */
#ifndef OCTAFLOW_CASE_SECTIONS_SECTION_BODIES_H
#define OCTAFLOW_CASE_SECTIONS_SECTION_BODIES_H

#include "case/case.h"
#include "case/document/document.h"

/* After the mesh and the flow. */
void section_read_bodies(Document *document, Case *settings);

#endif
