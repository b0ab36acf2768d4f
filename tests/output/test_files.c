/* Tables, seals and HDF5 files, in a scratch folder that all ranks share. */
#include "base/hdf_reader.h"
#include "base/hdf_writer.h"
#include "checkpoint/seal.h"
#include "output/monitors/table.h"
#include "support/suite.h"
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

static Path folder;

static bool is_first(void) {
  return rank_of(PETSC_COMM_WORLD) == 0;
}

static void make_folder(void) {
  folder = path_format("%s/octaflow-test-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
  if (is_first())
    ck_assert_ptr_nonnull(mkdtemp(folder.text));
  MPI_Bcast(folder.text, sizeof folder.text, MPI_CHAR, 0, PETSC_COMM_WORLD);
}

static void remove_folder(void) {
  MPI_Barrier(PETSC_COMM_WORLD);
  if (is_first())
    ck_ok(PetscRMTree(folder.text));
}

static Path in_folder(const char *name) {
  return path_format("%s/%s", folder.text, name);
}

static Path content(const char *name) {
  Path text = {0};
  FILE *stream = fopen(in_folder(name).text, "rb");
  ck_assert_ptr_nonnull(stream);
  text.text[fread(text.text, 1, PATH_MAX, stream)] = '\0';
  fclose(stream);
  return text;
}

static void continue_table(const char *old_text, const char *columns) {
  Table table = {0};
  ck_ok(file_append(in_folder("t.csv").text, old_text, strlen(old_text)));
  ck_ok(table_open(&table, in_folder("t").text, columns, 2));
  table_add_row(&table, 3, 0.3, 1, (double[]){7});
  ck_ok(table_flush(&table, false));
  ck_ok(table_flush(&table, true));
  table_close(&table);
}

START_TEST(a_table_continues_after_the_given_step) {
  if (!is_first())
    return;
  static const char *const endings[] = {"", "3,0.3,9\n4,0.4,9\n", "1"};
  continue_table(path_format("step,time,a\n1,0.1,5\n2,0.2,6\n%s", endings[_i]).text, ",a");
  ck_assert_str_eq(content("t.csv").text, "step,time,a\n1,0.1,5\n2,0.2,6\n3,0.3,7\n");
}
END_TEST

START_TEST(a_table_with_other_columns_is_set_aside) {
  if (!is_first())
    return;
  continue_table("step,time,ab\n2,0.2,6\n3,0.3,9\n", ",a");
  ck_assert_str_eq(content("t.until-step-2.csv").text, "step,time,ab\n2,0.2,6\n");
  ck_assert_str_eq(content("t.csv").text, "step,time,a\n3,0.3,7\n");
}
END_TEST

START_TEST(a_failed_write_leaves_the_old_content) {
  if (!is_first())
    return;
  const Path path = in_folder("old");
  struct rlimit limit;
  NewFile file;
  ck_ok(file_append(path.text, "old\n", 4));
  getrlimit(RLIMIT_FSIZE, &limit);
  signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){6, limit.rlim_max});
  const PetscErrorCode appended = file_append(path.text, "a long row\n", 11);
  PetscErrorCode replaced = file_begin(&file, path.text);
  if (!replaced) {
    fputs("a long text\n", file.stream);
    replaced = file_commit(&file);
  }
  setrlimit(RLIMIT_FSIZE, &limit);
  ck_assert_int_eq(appended, ERROR_WRITE);
  ck_assert_int_eq(replaced, ERROR_WRITE);
  ck_assert_str_eq(content("old").text, "old\n");
  ck_assert(!file_exists(file.partial.text));
}
END_TEST

static void flip_bit(const char *path, long position) {
  if (is_first()) {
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
  const Path path = in_folder("sealed");
  const char blank[SEAL_BYTES] = {0};
  ck_ok(ON_FIRST_RANK(PETSC_COMM_WORLD, file_append(path.text, blank, SEAL_BYTES)));
  ck_ok(ON_FIRST_RANK(PETSC_COMM_WORLD, file_append(path.text, "123456789", 9)));
  ck_ok(seal_write(PETSC_COMM_WORLD, path.text));
  /* The check value of CRC-32 as in gzip and PNG. */
  ck_assert_str_eq(content("sealed").text, "Octaflow checkpoint\nbytes 521\ncrc32 cbf43926\n");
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
  const Path path = in_folder("rows.h5");
  const int32_t table[2][3] = {{1, 2, 3}, {4, 5, 6}};
  ck_ok(hdf_write_file(PETSC_COMM_WORLD, path.text,
                       (HdfPlan){write_two_rows, table, SEAL_BYTES, seal_write}));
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
  tcase_add_checked_fixture(tests, make_folder, remove_folder);
  tcase_add_loop_test(tests, a_table_continues_after_the_given_step, 0, 3);
  tcase_add_test(tests, a_table_with_other_columns_is_set_aside);
  tcase_add_test(tests, a_failed_write_leaves_the_old_content);
  tcase_add_test(tests, a_seal_holds_the_standard_checksum_and_notices_any_flipped_bit);
  tcase_add_test(tests, rows_from_all_ranks_form_one_dataset);
}
