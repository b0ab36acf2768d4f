/* The scalars, their conditions on the boundaries and their exact values. */
#ifndef OCTAFLOW_CASE_SECTIONS_SECTION_SCALARS_H
#define OCTAFLOW_CASE_SECTIONS_SECTION_SCALARS_H

#include "case/case.h"
#include "case/document/document.h"

/* Needs the flow's sections. */
void section_read_scalars(Document *document, Case *settings);

#endif
