/* The full names of the keywords that bear on the mesh, of their parameters and of their values.
 * Abaqus lets a file cut each short, as long as it is the start of no other. */
#ifndef OCTAFLOW_FORMATS_ABAQUS_ABAQUS_SPELLING_H
#define OCTAFLOW_FORMATS_ABAQUS_ABAQUS_SPELLING_H

#include "base/error.h"

/* Letter case and blanks do not count in what is `written`, which ends at a comma. Full names are
 * constants, in upper case and without blanks. */

/* The name is "" for a keyword that has no bearing on the mesh. */
PetscErrorCode abaqus_spell_keyword(const char *written, const char **keyword);

bool abaqus_starts_parameter(const char *keyword, const char *written);

/* Spells out the parameter, and its value if that is one of a few choices. Refuses what is unknown,
 * since to pass over it could change the mesh. */
PetscErrorCode abaqus_spell_parameter(const char *keyword, const char **parameter,
                                      const char **value);

#endif
