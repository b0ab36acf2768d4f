/* The sections fluid, initial, boundaries, time, pressure and exact. */
#ifndef OCTAFLOW_CASE_SECTIONS_SECTION_FLOW_H
#define OCTAFLOW_CASE_SECTIONS_SECTION_FLOW_H

#include "case/case.h"
#include "case/document/document.h"

void section_read_flow(Document *document, Case *settings);

#endif
