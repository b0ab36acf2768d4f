/* mesh.box.grading. Private to this folder. */
#ifndef OCTAFLOW_CASE_SECTIONS_SECTION_GRADING_H
#define OCTAFLOW_CASE_SECTIONS_SECTION_GRADING_H

#include "case/case.h"
#include "case/document/document.h"

/* Call once the box and mesh.refine are read. The section may be NULL. */
void section_read_grading(Document *document, Node *section, CaseMesh *mesh);

#endif
