#include "cli/shipped.h"

#include <dirent.h>
#include <unistd.h>

static bool holds_cases(const char *folder) {
  char path[PATH_MAX + sizeof "/cases"];
  snprintf(path, sizeof path, "%s/cases", folder);
  return access(path, R_OK) == 0;
}

/* The source tree for a program in its build folder; else beside the program, so that an
 * installation can be moved; else where configure put them. */
static void find_data_folder(char folder[PATH_MAX]) {
  char program[PATH_MAX], build[PATH_MAX];
  char *slash = realpath("/proc/self/exe", program) ? strrchr(program, '/') : NULL;
  if (slash) {
    *slash = '\0';
    if (realpath(OCTAFLOW_BUILD_DIRECTORY, build) && strcmp(program, build) == 0 &&
        realpath(OCTAFLOW_SOURCE_DIRECTORY, folder))
      return;
    if (snprintf(folder, PATH_MAX, "%s/../share/" PACKAGE_TARNAME, program) < PATH_MAX &&
        holds_cases(folder))
      return;
  }
  snprintf(folder, PATH_MAX, "%s", OCTAFLOW_DATA_DIRECTORY);
}

/* Returns whether the file is a job template, which its #SBATCH lines tell. */
static bool read_header(Shipped *item) {
  FILE *file = fopen(item->path, "r");
  if (!file)
    return false;
  bool is_job = false, in_summary = false;
  for (char line[256]; fgets(line, sizeof line, file);) {
    line[strcspn(line, "\n")] = '\0';
    is_job |= strncmp(line, "#SBATCH", strlen("#SBATCH")) == 0;
    const size_t used = strlen(item->summary);
    in_summary = strncmp(line, "# ", 2) == 0 && (in_summary || used == 0);
    if (in_summary)
      snprintf(item->summary + used, sizeof item->summary - used, "%.*s",
               (int)(sizeof item->summary - used - 1), line + (used ? 1 : 2));
  }
  fclose(file);
  char *sentence_end = strstr(item->summary, ". ");
  if (sentence_end)
    sentence_end[1] = '\0';
  return is_job;
}

static void list_folder(const char *data, bool is_case, int *count, Shipped *items) {
  char folder[PATH_MAX + sizeof "/cases"];
  snprintf(folder, sizeof folder, "%s/%s", data, is_case ? "cases" : "jobs");
  struct dirent **entries = NULL;
  const int entry_count = scandir(folder, &entries, NULL, alphasort);
  for (int i = 0; i < entry_count; i++) {
    const char *name = entries[i]->d_name, *dot = strrchr(name, '.');
    Shipped item = {.is_case = is_case};
    if (dot && dot > name && *count < MAX_SHIPPED && (!is_case || strcmp(dot, ".yaml") == 0) &&
        snprintf(item.path, sizeof item.path, "%s/%s", folder, name) < PATH_MAX &&
        (read_header(&item) || is_case)) {
      snprintf(item.name, sizeof item.name, "%.*s", (int)(dot - name), name);
      items[(*count)++] = item;
    }
    free(entries[i]);
  }
  free(entries);
}

PetscErrorCode shipped_list(int *count, Shipped **items) {
  char data[PATH_MAX];
  find_data_folder(data);
  if (!holds_cases(data))
    return error_raise(ERROR_INPUT, "the shipped cases are not in %s/cases; run `make install`",
                       data);
  *count = 0;
  PetscCall(PetscMalloc1(MAX_SHIPPED, items));
  list_folder(data, true, count, *items);
  list_folder(data, false, count, *items);
  return 0;
}
