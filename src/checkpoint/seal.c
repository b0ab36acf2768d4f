#include "checkpoint/seal.h"

#include "base/file.h"
#include "base/ranks.h"
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#define SEAL_TITLE "Octaflow checkpoint\nbytes "

typedef struct {
  char text[SEAL_BYTES + 1];
} Seal;

typedef struct {
  int64_t checksum, size;
} Stretch;

static Seal make_seal(int64_t size, uint32_t checksum) {
  Seal seal = {0};
  snprintf(seal.text, sizeof seal.text, SEAL_TITLE "%" PRId64 "\ncrc32 %08" PRIx32 "\n", size,
           checksum);
  return seal;
}

static bool read_checksum(int descriptor, Share bytes, Stretch *stretch) {
  static unsigned char buffer[1 << 20];
  while (stretch->size < bytes.count) {
    const size_t wanted = PetscMin(sizeof buffer, (size_t)(bytes.count - stretch->size));
    errno = EIO; /* for a file that ends early */
    const ssize_t got = pread(descriptor, buffer, wanted, SEAL_BYTES + bytes.first + stretch->size);
    if (got <= 0)
      return false;
    stretch->checksum = (int64_t)crc32((uLong)stretch->checksum, buffer, (uInt)got);
    stretch->size += got;
  }
  return true;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes the signature. */
static void join_stretches(void *earlier, void *later, int *count, MPI_Datatype *type) {
  (void)type;
  const Stretch *first = earlier;
  Stretch *second = later;
  for (int index = 0; index < *count; index++) {
    second[index].checksum = (int64_t)crc32_combine(
        (uLong)first[index].checksum, (uLong)second[index].checksum, second[index].size);
    second[index].size += first[index].size;
  }
}

static void join_over_ranks(MPI_Comm comm, Stretch *stretch) {
  MPI_Datatype type;
  MPI_Op join;
  MPI_Type_contiguous(2, MPI_INT64_T, &type);
  MPI_Type_commit(&type);
  MPI_Op_create(join_stretches, /* commutes */ 0, &join);
  MPI_Allreduce(MPI_IN_PLACE, stretch, 1, type, join, comm);
  MPI_Op_free(&join);
  MPI_Type_free(&type);
}

/* The seal that the file has, the one that it should have, and its size. */
static PetscErrorCode examine(MPI_Comm comm, const char *path, bool trusts_cache, Seal *found,
                              Seal *due, int64_t *size) {
  const int descriptor = open(path, O_RDONLY);
  if (!trusts_cache)
    file_forget_cache(descriptor);
  struct stat status = {0};
  Stretch stretch = {0};
  *found = (Seal){0};
  bool is_read = descriptor >= 0 && fstat(descriptor, &status) == 0 &&
                 pread(descriptor, found->text, SEAL_BYTES, 0) >= 0;
  *size = status.st_size;
  MPI_Bcast(size, 1, MPI_INT64_T, 0, comm);
  const Share bytes = share_evenly(comm, PetscMax(*size - SEAL_BYTES, 0));
  is_read = is_read && read_checksum(descriptor, bytes, &stretch);
  const PetscErrorCode code =
      is_read ? 0 : error_raise(ERROR_INPUT, "it cannot be read: %s", strerror(errno));
  if (descriptor >= 0)
    close(descriptor);
  join_over_ranks(comm, &stretch);
  *due = make_seal(*size, (uint32_t)stretch.checksum);
  return error_agree(comm, code);
}

static PetscErrorCode store(const char *path, const Seal *seal) {
  const int descriptor = open(path, O_WRONLY);
  if (descriptor < 0)
    return file_write_error(path);
  const bool is_written = pwrite(descriptor, seal->text, SEAL_BYTES, 0) == SEAL_BYTES;
  return close(descriptor) == 0 && is_written ? file_sync(path) : file_write_error(path);
}

static bool is_one_host(MPI_Comm comm) {
  MPI_Comm host;
  MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
  const bool has_all = rank_count(host) == rank_count(comm);
  MPI_Comm_free(&host);
  return has_all;
}

PetscErrorCode seal_write(MPI_Comm comm, const char *path) {
  Seal found, due;
  int64_t size;
  if (examine(comm, path, is_one_host(comm), &found, &due, &size))
    return error_raise(ERROR_WRITE, "cannot write %s: %s", path, error_message());
  return ON_FIRST_RANK(comm, store(path, &due));
}

static PetscErrorCode compare(const Seal *found, const Seal *due, int64_t size) {
  if (size >= SEAL_BYTES && memcmp(found->text, due->text, SEAL_BYTES) == 0)
    return 0;
  if (strncmp(found->text, SEAL_TITLE, strlen(SEAL_TITLE)) != 0)
    return error_raise(ERROR_INPUT, "it does not start like a checkpoint");
  const long long written = strtoll(found->text + strlen(SEAL_TITLE), NULL, 10);
  if (written != size)
    return error_raise(ERROR_INPUT, "it has %" PRId64 " bytes instead of %lld", size, written);
  return error_raise(ERROR_INPUT, "its checksum is wrong");
}

PetscErrorCode seal_check(MPI_Comm comm, const char *path) {
  Seal found, due;
  int64_t size;
  PetscCall(examine(comm, path, false, &found, &due, &size));
  return ON_FIRST_RANK(comm, compare(&found, &due, size));
}
