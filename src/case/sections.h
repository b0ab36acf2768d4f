/* The readers of the case file's sections. Private to this folder. */
#ifndef OCTAFLOW_CASE_SECTIONS_H
#define OCTAFLOW_CASE_SECTIONS_H

#include "case/case.h"
#include "case/values.h"

/* Comes first: the others use the constants. */
void section_read_constants(Document *document);

/* mesh and adapt */
void section_read_mesh(Document *document, Case *settings);

/* fluid, initial, boundaries, time, pressure and exact */
void section_read_flow(Document *document, Case *settings);

/* monitors, output, checkpoint and catalyst */
void section_read_results(Document *document, Case *settings);

#endif
