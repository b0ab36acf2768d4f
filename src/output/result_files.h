/* Tells the files that a run writes from the user's own in the same folder. For use on one rank. */
#ifndef OCTAFLOW_OUTPUT_RESULT_FILES_H
#define OCTAFLOW_OUTPUT_RESULT_FILES_H

#include "base/file.h"

/* One such file, or "" if the folder has none. */
PetscErrorCode result_files_find(const char *folder, Path *example);

PetscErrorCode result_files_remove(const char *folder);

/* Writes case.yaml; or case-as-run.yaml, if the user has a file of that name there. */
PetscErrorCode result_files_write_case(const char *folder, const char *text);

#endif
