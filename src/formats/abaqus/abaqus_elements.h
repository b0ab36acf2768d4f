/* The keywords *NODE and *ELEMENT. */
#ifndef OCTAFLOW_FORMATS_ABAQUS_ABAQUS_ELEMENTS_H
#define OCTAFLOW_FORMATS_ABAQUS_ABAQUS_ELEMENTS_H

#include "formats/abaqus/abaqus_model.h"

/* Each reads the data lines of one keyword. */
PetscErrorCode abaqus_read_nodes(AbaqusModel *model, const Keyword *keyword);
PetscErrorCode abaqus_read_elements(AbaqusModel *model, const Keyword *keyword);

#endif
