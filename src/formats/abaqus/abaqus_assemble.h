/* Puts the instances together, and turns the sets into groups. */
#ifndef OCTAFLOW_FORMATS_ABAQUS_ABAQUS_ASSEMBLE_H
#define OCTAFLOW_FORMATS_ABAQUS_ABAQUS_ASSEMBLE_H

#include "formats/abaqus/abaqus_model.h"

/* Runs after the references are resolved. */
PetscErrorCode abaqus_assemble(AbaqusModel *model, HexMesh *cells);

#endif
