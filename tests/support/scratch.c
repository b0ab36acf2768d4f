#include "support/scratch.h"

#include "base/ranks.h"
#include "support/suite.h"

static Path folder;

bool is_first_rank(void) {
  return rank_of(PETSC_COMM_WORLD) == 0;
}

void scratch_make(void) {
  folder = path_format("%s/octaflow-test-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
  if (is_first_rank())
    ck_assert_ptr_nonnull(mkdtemp(folder.text));
  MPI_Bcast(folder.text, sizeof folder.text, MPI_CHAR, 0, PETSC_COMM_WORLD);
}

void scratch_remove(void) {
  MPI_Barrier(PETSC_COMM_WORLD);
  if (is_first_rank())
    ck_ok(PetscRMTree(folder.text));
}

Path scratch_path(const char *name) {
  return path_format("%s/%s", folder.text, name);
}

Path scratch_content(const char *name) {
  Path text = {0};
  FILE *stream = fopen(scratch_path(name).text, "rb");
  ck_assert_ptr_nonnull(stream);
  text.text[fread(text.text, 1, PATH_MAX, stream)] = '\0';
  fclose(stream);
  return text;
}
