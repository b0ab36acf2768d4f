/* Keeps a second run out of an output folder.
 *
 * The system holds a lock for the first rank, and lets it go however that process ends. But on some
 * file systems no other host sees it. So the locked file also names its holder, who keeps counting
 * in it, and a holder that the lock cannot vouch for is dead only once its count stands still. */
#ifndef OCTAFLOW_OUTPUT_FOLDER_LOCK_H
#define OCTAFLOW_OUTPUT_FOLDER_LOCK_H

#include "base/file.h"
#include "output/heartbeat.h"

/* The content of the file. */
typedef struct {
  char count[12], holder[320];
} LockText;

/* {0} holds nothing. It must not move while it is held. */
typedef struct {
  Path folder;
  bool is_held, has_made_folder;
  int descriptor;
  LockText text;
  unsigned beats;
  Heartbeat heartbeat;
} FolderLock;

/* Collective. Makes the folder if need be. One that is in use is an ERROR_INPUT. */
PetscErrorCode folder_lock_take(FolderLock *lock, MPI_Comm comm, const char *folder);

/* Not collective. An ERROR_WRITE on the first rank if the run stood still for so long that another
 * has taken the folder. It must then write nothing more. */
PetscErrorCode folder_lock_confirm(const FolderLock *lock);

/* Also removes a folder that it made and that has stayed empty. */
void folder_lock_release(FolderLock *lock);

#endif
