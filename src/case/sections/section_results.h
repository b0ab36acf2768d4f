/* The sections monitors, output, checkpoint and catalyst. */
#ifndef OCTAFLOW_CASE_SECTIONS_SECTION_RESULTS_H
#define OCTAFLOW_CASE_SECTIONS_SECTION_RESULTS_H

#include "case/case.h"
#include "case/document/document.h"

void section_read_results(Document *document, Case *settings);

#endif
