#include "output/folder_lock.h"

#include "base/log.h"
#include "base/ranks.h"
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

/* The ranks of a killed mpirun outlive it by a second or so. */
enum { ATTEMPTS = 30, MICROSECONDS_BETWEEN_ATTEMPTS = 100000 };

static Path lock_path(const FolderLock *lock) {
  return path_format("%s/.lock", lock->folder.text);
}

/* The holder before may have removed the file between our opening and our locking it. */
static bool is_still_named(int descriptor, const char *path) {
  struct stat opened, named;
  return fstat(descriptor, &opened) == 0 && stat(path, &named) == 0 &&
         opened.st_ino == named.st_ino;
}

static PetscErrorCode try_to_lock(FolderLock *lock, Path *holder) {
  const Path path = lock_path(lock);
  PetscCall(file_make_folder(lock->folder.text));
  lock->descriptor = open(path.text, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
  if (lock->descriptor < 0)
    return file_write_error(lock->folder.text);
  const struct flock whole_file = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
  if (fcntl(lock->descriptor, F_SETLK, &whole_file) == 0) {
    lock->is_held = is_still_named(lock->descriptor, path.text);
  } else if (errno != EACCES && errno != EAGAIN) {
    log_warning("%s cannot be locked (%s); see to it that no other run writes there",
                lock->folder.text, strerror(errno));
    lock->is_held = true;
  }
  if (!lock->is_held) {
    const ssize_t length = read(lock->descriptor, holder->text, 300);
    holder->text[PetscMax(length, 0)] = '\0';
    close(lock->descriptor);
  }
  return 0;
}

static PetscErrorCode take(FolderLock *lock) {
  Path holder = {0};
  lock->has_made_folder = !file_exists(lock->folder.text);
  PetscCall(try_to_lock(lock, &holder));
  for (int attempt = 1; attempt < ATTEMPTS && !lock->is_held; attempt++) {
    usleep(MICROSECONDS_BETWEEN_ATTEMPTS);
    PetscCall(try_to_lock(lock, &holder));
  }
  if (!lock->is_held)
    return error_raise(ERROR_INPUT,
                       "%s is in use by another run%s; wait for it to end, or choose another "
                       "folder with --output",
                       lock->folder.text, holder.text);
  char host[256] = "";
  gethostname(host, sizeof host - 1);
  if (ftruncate(lock->descriptor, 0) != 0 ||
      dprintf(lock->descriptor, " (process %d on %s)", (int)getpid(), host) < 0)
    return file_write_error(lock->folder.text);
  return 0;
}

PetscErrorCode folder_lock_take(FolderLock *lock, MPI_Comm comm, const char *folder) {
  *lock = (FolderLock){.folder = path_format("%s", folder)};
  return ON_FIRST_RANK(comm, take(lock));
}

void folder_lock_release(FolderLock *lock) {
  if (lock->is_held) {
    unlink(lock_path(lock).text);
    close(lock->descriptor);
    if (lock->has_made_folder)
      rmdir(lock->folder.text);
  }
  *lock = (FolderLock){0};
}
