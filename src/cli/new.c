/* `octaflow new` */
#include "base/log.h"
#include "base/nearest_name.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "cli/shipped_copy.h"

static PetscErrorCode copy_by_name(int count, const Shipped *items, const char *name,
                                   const char *folder) {
  const char *names[MAX_SHIPPED];
  for (int i = 0; i < count; i++) {
    if (strcmp(name, items[i].name) == 0 || strcmp(name, strrchr(items[i].path, '/') + 1) == 0)
      return shipped_copy(&items[i], folder);
    names[i] = items[i].name;
  }
  const char *nearest = nearest_name(name, count, names);
  if (nearest)
    return error_raise(ERROR_INPUT, "nothing shipped is named '%s'; did you mean '%s'?", name,
                       nearest);
  char list[1024];
  join_names(count, names, sizeof list, list);
  return error_raise(ERROR_INPUT, "nothing shipped is named '%s'; there are %s", name, list);
}

static void print_list(int count, const Shipped *items) {
  for (int i = 0; i < count; i++) {
    if (i == 0 || items[i].is_case != items[i - 1].is_case)
      log_info("%s", items[i].is_case ? "Cases:" : "\nSLURM job templates:");
    log_info("  %-20s %s", items[i].name, items[i].summary);
  }
  log_info("\nCopy one with `octaflow new NAME [DIR]`.");
}

PetscErrorCode command_new(int argc, char **argv, int *exit_status) {
  (void)exit_status;
  CommandLine line = {
      .usage = "new [NAME [DIR]]",
      .description =
          "Copies a shipped case or job template, with its mesh and scripts, into DIR or\n"
          "the current folder. Overwrites nothing. Without NAME, lists them.",
      .max_operands = 2};
  PetscCall(options_parse(&line, argc, argv));
  if (line.helped)
    return 0;
  int count;
  Shipped *items;
  PetscCall(shipped_list(&count, &items));
  PetscErrorCode code = 0;
  if (line.operands[0])
    code = copy_by_name(count, items, line.operands[0], line.operands[1] ? line.operands[1] : "");
  else
    print_list(count, items);
  PetscCall(PetscFree(items));
  return code;
}
