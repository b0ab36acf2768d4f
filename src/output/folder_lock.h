/* Keeps a second run out of an output folder. The system holds the lock for the first rank, and
 * lets it go however that process ends. */
#ifndef OCTAFLOW_OUTPUT_FOLDER_LOCK_H
#define OCTAFLOW_OUTPUT_FOLDER_LOCK_H

#include "base/file.h"

/* {0} holds nothing. */
typedef struct {
  Path folder;
  bool is_held, has_made_folder;
  int descriptor;
} FolderLock;

/* Collective. Makes the folder if need be. One that is in use is an ERROR_INPUT. */
PetscErrorCode folder_lock_take(FolderLock *lock, MPI_Comm comm, const char *folder);

/* Also removes a folder that it made and that has stayed empty. */
void folder_lock_release(FolderLock *lock);

#endif
