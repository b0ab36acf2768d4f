#include "base/hdf_reader.h"
#include "base/hdf_writer.h"
#include "checkpoint/seal.h"
#include "support/scratch.h"
#include "support/suite.h"

static void flip_bit(const char *path, long position) {
  if (is_first_rank()) {
    FILE *stream = fopen(path, "r+b");
    fseek(stream, position, SEEK_SET);
    const int byte = fgetc(stream);
    fseek(stream, position, SEEK_SET);
    fputc(byte ^ 1 << position % 8, stream);
    fclose(stream);
  }
  MPI_Barrier(PETSC_COMM_WORLD);
}

START_TEST(a_seal_holds_the_standard_checksum_and_notices_any_flipped_bit) {
  const Path path = scratch_path("sealed");
  const char blank[SEAL_BYTES] = {0};
  ck_ok(ON_FIRST_RANK(PETSC_COMM_WORLD, file_append(path.text, blank, SEAL_BYTES)));
  ck_ok(ON_FIRST_RANK(PETSC_COMM_WORLD, file_append(path.text, "123456789", 9)));
  ck_ok(seal_write(PETSC_COMM_WORLD, path.text));
  /* The check value of CRC-32 as in gzip and PNG. */
  ck_assert_str_eq(scratch_content("sealed").text,
                   "Octaflow checkpoint\nbytes 521\ncrc32 cbf43926\n");
  ck_ok(seal_check(PETSC_COMM_WORLD, path.text));
  for (long position = 0; position < SEAL_BYTES + 9; position += position == 60 ? 445 : 1) {
    flip_bit(path.text, position);
    ck_assert_int_eq(seal_check(PETSC_COMM_WORLD, path.text), ERROR_INPUT);
    flip_bit(path.text, position);
  }
}
END_TEST

static PetscErrorCode write_two_rows(HdfWriter *file, const void *table) {
  const Share rows = share_evenly(file->comm, 2); /* a third rank has none */
  hdf_write(file, "group/table", H5T_NATIVE_INT32, rows, 3,
            (const int32_t *)table + 3 * rows.first);
  return 0;
}

START_TEST(rows_from_all_ranks_form_one_dataset) {
  const Path path = scratch_path("rows.h5");
  const int32_t table[2][3] = {{1, 2, 3}, {4, 5, 6}};
  ck_ok(hdf_write_file(PETSC_COMM_WORLD, path.text,
                       (HdfPlan){write_two_rows, table, SEAL_BYTES, .finish = seal_write}));
  ck_ok(seal_check(PETSC_COMM_WORLD, path.text));

  int32_t read[2][3];
  hid_t file;
  ck_ok(hdf_open(path.text, &file));
  ck_ok(hdf_read(file, "group/table", H5T_NATIVE_INT32, (Share){0, 2, 2}, 3, read));
  ck_assert_mem_eq(read, table, sizeof table);
  ck_assert_int_eq(hdf_read(file, "group/table", H5T_NATIVE_INT32, (Share){0, 2, 2}, 2, read),
                   ERROR_INPUT);
  ck_assert_int_eq(hdf_read(file, "group/table", H5T_NATIVE_INT32, (Share){0, 1, 1}, 3, read),
                   ERROR_INPUT);
  H5Fclose(file);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_checked_fixture(tests, scratch_make, scratch_remove);
  tcase_add_test(tests, a_seal_holds_the_standard_checksum_and_notices_any_flipped_bit);
  tcase_add_test(tests, rows_from_all_ranks_form_one_dataset);
}
