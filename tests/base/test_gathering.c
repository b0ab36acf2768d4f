#include "base/gathering.h"
#include "base/ranks.h"
#include "base/reduction.h"
#include "support/suite.h"

static PetscInt gathered(PetscInt count, PetscInt most_on_one_rank) {
  ck_ok(gathering_count(PETSC_COMM_WORLD, most_on_one_rank, 27, &count));
  return count;
}

START_TEST(few_rows_go_to_the_first_rank_of_a_group) {
  const int rank = rank_of(PETSC_COMM_WORLD), ranks = rank_count(PETSC_COMM_WORLD);
  ck_assert_int_eq(gathered(600, 0), 600);
  ck_assert_int_eq(gathered(300, 0), rank % 2 ? 0 : rank + 1 < ranks ? 600 : 300);
  ck_assert_int_eq(gathered(600, 600 * ranks), rank > 0 ? 0 : 600 * ranks);
  ck_assert_int_eq(gathered(rank == 0 ? 0 : 7, 0), rank > 0 ? 0 : 7 * (ranks - 1));
  PetscInt long_rows = 300;
  ck_ok(gathering_count(PETSC_COMM_WORLD, 0, 2 * 27, &long_rows));
  ck_assert_int_eq(long_rows, 300);
}
END_TEST

enum { ROWS = 11, COLUMNS = 5 };

static double entry_at(PetscInt row, PetscInt column) {
  return (row + column) % 3 ? (double)(100 * row + column) : 0;
}

START_TEST(a_moved_matrix_keeps_its_entries) {
  Mat matrix;
  PetscInt first, end;
  ck_ok(MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, ROWS, COLUMNS, COLUMNS, NULL,
                     COLUMNS, NULL, &matrix));
  ck_ok(MatGetOwnershipRange(matrix, &first, &end));
  for (PetscInt i = first * COLUMNS; i < end * COLUMNS; i++)
    if (entry_at(i / COLUMNS, i % COLUMNS) != 0)
      ck_ok(MatSetValue(matrix, i / COLUMNS, i % COLUMNS, entry_at(i / COLUMNS, i % COLUMNS),
                        INSERT_VALUES));
  ck_ok(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  ck_ok(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  const int rank = rank_of(PETSC_COMM_WORLD), last = rank_count(PETSC_COMM_WORLD) - 1;
  ck_ok(gathering_move(rank == last ? ROWS : 0, rank == 0 ? COLUMNS : 0, &matrix));
  ck_ok(MatGetOwnershipRange(matrix, &first, &end));
  ck_assert_int_eq(end - first, rank == last ? ROWS : 0);
  for (PetscInt i = first * COLUMNS; i < end * COLUMNS; i++) {
    double value;
    ck_ok(MatGetValue(matrix, i / COLUMNS, i % COLUMNS, &value));
    ck_assert_double_eq(value, entry_at(i / COLUMNS, i % COLUMNS));
  }
  ck_ok(MatDestroy(&matrix));
}
END_TEST

START_TEST(one_reduction_gives_sums_and_maxima) {
  const int rank = rank_of(PETSC_COMM_WORLD), ranks = rank_count(PETSC_COMM_WORLD);
  Reduction reduction = {.sums = {rank + 1, [REDUCTION_SIZE - 1] = rank == ranks - 1 ? NAN : 0},
                         .maxima = {-1 - rank, [REDUCTION_SIZE - 1] = rank}};
  ck_ok(reduction_combine(PETSC_COMM_WORLD, &reduction));
  ck_assert_double_eq(reduction.sums[0], ranks * (ranks + 1) / 2.0);
  ck_assert_double_nan(reduction.sums[REDUCTION_SIZE - 1]);
  ck_assert_double_eq(reduction.maxima[0], -1);
  ck_assert_double_eq(reduction.maxima[REDUCTION_SIZE - 1], ranks - 1);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_test(tests, few_rows_go_to_the_first_rank_of_a_group);
  tcase_add_test(tests, a_moved_matrix_keeps_its_entries);
  tcase_add_test(tests, one_reduction_gives_sums_and_maxima);
}
