#include "base/shared_block.h"

#include "base/ranks.h"
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

enum { SMALLEST_SHARED = 1 << 16, LARGEST_MESSAGE = 1 << 30 };

/* MPI's shared windows are not used: they end the job if there is no room, and all ranks have to
 * free them together. The file is gone as soon as all have mapped it. */
static PetscErrorCode map_together(MPI_Comm machine, SharedBlock *block) {
  char path[] = "/dev/shm/octaflow-XXXXXX";
  const bool is_first = rank_of(machine) == 0;
  int file = is_first ? mkstemp(path) : -1;
  int works = !is_first || (file >= 0 && posix_fallocate(file, 0, (off_t)block->size) == 0);
  PetscCallMPI(MPI_Bcast(path, sizeof path, MPI_CHAR, 0, machine));
  if (!is_first)
    file = open(path, O_RDONLY);
  void *bytes =
      mmap(NULL, block->size, PROT_READ | (is_first ? PROT_WRITE : 0), MAP_SHARED, file, 0);
  works = works && bytes != MAP_FAILED;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &works, 1, MPI_INT, MPI_LAND, machine));
  if (file >= 0 && is_first)
    unlink(path);
  if (file >= 0)
    close(file);
  if (works)
    *block = (SharedBlock){.bytes = bytes, .size = block->size, .is_copy = is_first};
  else if (bytes != MAP_FAILED)
    munmap(bytes, block->size);
  return 0;
}

PetscErrorCode shared_block_create(MPI_Comm comm, size_t size, SharedBlock *block) {
  *block = (SharedBlock){.size = size, .is_copy = true};
  if (size >= SMALLEST_SHARED) {
    MPI_Comm machine;
    PetscCallMPI(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine));
    if (rank_count(machine) > 1)
      PetscCall(map_together(machine, block));
    PetscCallMPI(MPI_Comm_free(&machine));
  }
  if (!block->bytes)
    block->bytes = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  PetscCheck(block->bytes != MAP_FAILED, PETSC_COMM_SELF, PETSC_ERR_MEM, "no memory for %zu bytes",
             size);
  return 0;
}

PetscErrorCode shared_block_publish(MPI_Comm comm, SharedBlock *block) {
  MPI_Comm holders;
  PetscCallMPI(MPI_Comm_split(comm, block->is_copy, 0, &holders));
  for (size_t start = 0; block->is_copy && start < block->size; start += LARGEST_MESSAGE)
    PetscCallMPI(MPI_Bcast(block->bytes + start,
                           (int)PetscMin(block->size - start, (size_t)LARGEST_MESSAGE), MPI_BYTE, 0,
                           holders));
  PetscCallMPI(MPI_Comm_free(&holders));
  block->copies = block->is_copy;
  /* This also keeps the readers from starting early. */
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &block->copies, 1, MPI_INT, MPI_SUM, comm));
  return 0;
}

void shared_block_release(SharedBlock *block) {
  if (block->bytes)
    munmap(block->bytes, block->size);
  *block = (SharedBlock){0};
}
