/* The sections turbulence and statistics, and fluid.bulk_velocity. */
#ifndef OCTAFLOW_CASE_SECTIONS_SECTION_TURBULENCE_H
#define OCTAFLOW_CASE_SECTIONS_SECTION_TURBULENCE_H

#include "case/case.h"
#include "case/document/document.h"

/* After the mesh and the flow. */
void section_read_turbulence(Document *document, Case *settings);

#endif
