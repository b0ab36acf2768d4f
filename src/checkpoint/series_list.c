#include "checkpoint/series_list.h"

#include <petscsys.h>

void series_list_clear(SeriesList *list) {
  (void)PetscFree(list->times);
  (void)PetscFree(list->formats);
  list->count = 0;
}
