/* The keywords *NSET, *ELSET, *SURFACE and *TIE. */
#ifndef OCTAFLOW_FORMATS_ABAQUS_ABAQUS_SETS_H
#define OCTAFLOW_FORMATS_ABAQUS_ABAQUS_SETS_H

#include "formats/abaqus/abaqus_model.h"

/* A key of `names`. Letter case does not count. */
int64_t abaqus_name_key(NameKind kind, int32_t scope, const char *name, size_t length);

PetscErrorCode abaqus_copy_name(const char *name, char copy[NAME_SIZE]);

/* Finds or makes a set of the current scope. */
PetscErrorCode abaqus_open_set(AbaqusModel *model, NameKind kind, const char *name, GroupKind rank,
                               int32_t *set);

void abaqus_add_range(AbaqusModel *model, int32_t set, Range range);

/* Each reads the data lines of one keyword. */
PetscErrorCode abaqus_read_set(AbaqusModel *model, const Keyword *keyword);
PetscErrorCode abaqus_read_surface(AbaqusModel *model, const Keyword *keyword);
PetscErrorCode abaqus_read_tie(AbaqusModel *model, const Keyword *keyword);

/* Runs after the last line. */
PetscErrorCode abaqus_resolve_references(AbaqusModel *model);

#endif
