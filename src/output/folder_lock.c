#include "output/folder_lock.h"

#include "base/log.h"
#include "base/ranks.h"
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

/* The ranks of a killed mpirun outlive it by a second or so. */
static const double seconds_to_die = 3;
static const double seconds_of_silence = 10;
enum { MICROSECONDS_BETWEEN_ATTEMPTS = 100000 };

static Path lock_path(const FolderLock *lock) {
  return path_format("%s/.lock", lock->folder.text);
}

static LockText read_text(int descriptor) {
  LockText text = {0};
  file_forget_cache(descriptor);
  if (pread(descriptor, &text, sizeof text - 1, 0) < 0)
    text = (LockText){0};
  return text;
}

static LockText text_of_this_process(void) {
  LockText text = {0};
  char host[256] = "";
  gethostname(host, sizeof host - 1);
  memset(text.count, ' ', sizeof text.count);
  snprintf(text.holder, sizeof text.holder, " (process %d on %s)", (int)getpid(), host);
  return text;
}

static bool is_same_host(const LockText *one, const LockText *other) {
  const char *host = strstr(one->holder, " on ");
  return host && strstr(other->holder, host);
}

/* The holder before may have removed the file between our opening and our locking it. */
static bool is_still_named(int descriptor, const char *path) {
  struct stat opened, named;
  return fstat(descriptor, &opened) == 0 && stat(path, &named) == 0 &&
         opened.st_ino == named.st_ino;
}

typedef enum { HOLDER_NONE, HOLDER_ALIVE, HOLDER_IN_DOUBT } Holder;

/* Opens the file, and locks it if the system agrees. */
static PetscErrorCode find_holder(FolderLock *lock, Holder *holder, LockText *found) {
  const Path path = lock_path(lock);
  PetscCall(file_make_folder(lock->folder.text));
  lock->descriptor = open(path.text, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
  if (lock->descriptor < 0)
    return file_write_error(lock->folder.text);
  const struct flock whole_file = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
  const bool is_locked = fcntl(lock->descriptor, F_SETLK, &whole_file) == 0;
  const bool is_refused = !is_locked && (errno == EACCES || errno == EAGAIN);
  *found = read_text(lock->descriptor);
  if (is_refused || !is_still_named(lock->descriptor, path.text))
    *holder = HOLDER_ALIVE;
  else if (!*found->holder || (is_locked && is_same_host(found, &lock->text)))
    *holder = HOLDER_NONE;
  else
    *holder = HOLDER_IN_DOUBT;
  return 0;
}

/* Leaves the file open if the folder is free. */
static PetscErrorCode wait_until_free(FolderLock *lock) {
  const double start = MPI_Wtime();
  double last_sign = start;
  LockText before = {0};
  for (int attempt = 0;; attempt++) {
    Holder holder = HOLDER_ALIVE;
    LockText found = {0};
    PetscCall(find_holder(lock, &holder, &found));
    if (holder == HOLDER_ALIVE || (attempt > 0 && memcmp(&found, &before, sizeof found) != 0))
      last_sign = MPI_Wtime();
    if (holder == HOLDER_NONE || MPI_Wtime() - last_sign > seconds_of_silence)
      return 0;
    close(lock->descriptor);
    if (last_sign - start > seconds_to_die)
      return error_raise(ERROR_INPUT,
                         "%s is in use by another run%s; wait for it to end, or choose another "
                         "folder with --output",
                         lock->folder.text, found.holder);
    before = found;
    usleep(MICROSECONDS_BETWEEN_ATTEMPTS);
  }
}

static bool is_taken_over(const FolderLock *lock, LockText *found) {
  *found = read_text(lock->descriptor);
  return *found->holder && strcmp(found->holder, lock->text.holder) != 0;
}

/* A beat that fails is made up for by the next. */
static void count_on(void *context) {
  FolderLock *lock = context;
  LockText text;
  if (is_taken_over(lock, &text))
    return;
  snprintf(text.count, sizeof text.count, "%-11u", ++lock->beats);
  if (pwrite(lock->descriptor, text.count, sizeof text.count - 1, 0) > 0)
    fdatasync(lock->descriptor);
}

static PetscErrorCode take(FolderLock *lock) {
  lock->has_made_folder = !file_exists(lock->folder.text);
  lock->text = text_of_this_process();
  PetscCall(wait_until_free(lock));
  lock->is_held = true;
  const ssize_t size = (ssize_t)(sizeof lock->text.count + strlen(lock->text.holder));
  errno = ENOSPC; /* for a write that ends early */
  if (pwrite(lock->descriptor, &lock->text, (size_t)size, 0) != size ||
      ftruncate(lock->descriptor, size) != 0)
    return file_write_error(lock->folder.text);
  fdatasync(lock->descriptor);
  const int failure = heartbeat_start(&lock->heartbeat, count_on, lock);
  if (failure)
    log_warning("a run on another host may not see that %s is in use (%s)", lock->folder.text,
                strerror(failure));
  return 0;
}

PetscErrorCode folder_lock_take(FolderLock *lock, MPI_Comm comm, const char *folder) {
  *lock = (FolderLock){.folder = path_format("%s", folder)};
  return ON_FIRST_RANK(comm, take(lock));
}

PetscErrorCode folder_lock_confirm(const FolderLock *lock) {
  LockText found;
  if (!lock->is_held || !is_taken_over(lock, &found))
    return 0;
  return error_raise(ERROR_WRITE,
                     "another run%s has taken %s over, so this one ends and writes nothing more",
                     found.holder, lock->folder.text);
}

void folder_lock_release(FolderLock *lock) {
  heartbeat_stop(&lock->heartbeat);
  if (lock->is_held) {
    LockText found;
    if (!is_taken_over(lock, &found))
      unlink(lock_path(lock).text);
    close(lock->descriptor);
    if (lock->has_made_folder)
      rmdir(lock->folder.text);
  }
  *lock = (FolderLock){0};
}
