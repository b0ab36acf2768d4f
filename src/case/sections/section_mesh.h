/* The sections mesh and adapt. */
#ifndef OCTAFLOW_CASE_SECTIONS_SECTION_MESH_H
#define OCTAFLOW_CASE_SECTIONS_SECTION_MESH_H

#include "case/case.h"
#include "case/document/document.h"

void section_read_mesh(Document *document, Case *settings);

#endif
