#include "cli/shipped_copy.h"

#include "base/log.h"
#include "base/text_file.h"
#include <ctype.h>
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_FILES = 32 };

typedef struct {
  char *source, *content;
  size_t size;
} Copy;

typedef struct {
  int count;
  Copy copies[MAX_FILES];
} Plan;

static const char *base_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

static bool has_extension(const char *path, const char *extension) {
  const char *dot = strrchr(base_name(path), '.');
  return dot && strcmp(dot, extension) == 0;
}

/* Adds the file if it exists, and returns whether it does. */
static bool add_to_plan(Plan *plan, const char *path) {
  struct stat status;
  if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
    return false;
  for (int i = 0; i < plan->count; i++)
    if (strcmp(base_name(plan->copies[i].source), base_name(path)) == 0)
      return true;
  if (plan->count == MAX_FILES || PetscStrallocpy(path, &plan->copies[plan->count].source))
    return false;
  plan->count++;
  return true;
}

static bool is_path_character(char character) {
  return isalnum((unsigned char)character) || (character && strchr("._-/", character));
}

/* A mesh, script or Gmsh source that the text names, even in a comment, comes along; its path in
 * the text shrinks to its name. */
static void gather_mentions(Plan *plan, Copy *copy) {
  const int folder_length = (int)(base_name(copy->source) - copy->source);
  char *output = copy->content;
  for (const char *word = copy->content; *word;) {
    int length = 0;
    while (is_path_character(word[length]))
      length++;
    while (length > 0 && word[length - 1] == '.')
      length--;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%.*s%.*s", folder_length, copy->source, length, word);
    const char *end = word + PetscMax(length, 1);
    const bool is_input = has_extension(path, ".msh") || has_extension(path, ".inp") ||
                          has_extension(path, ".geo") || has_extension(path, ".py") ||
                          has_extension(path, ".sh") || has_extension(path, ".stl");
    /* In a job template a path may start with a variable, and must stay as it is. */
    if (is_input && add_to_plan(plan, path) && *word != '/')
      word = end - strlen(base_name(path));
    while (word < end)
      *output++ = *word++;
  }
  *output = '\0';
  copy->size = (size_t)(output - copy->content);
}

static PetscErrorCode make_plan(const char *path, Plan *plan) {
  add_to_plan(plan, path);
  for (int i = 0; i < plan->count; i++) {
    Copy *copy = &plan->copies[i];
    PetscCall(text_file_read_bytes(copy->source, INT_MAX, &copy->content, &copy->size));
    if (has_extension(copy->source, ".msh") || has_extension(copy->source, ".inp")) {
      char geometry[PATH_MAX];
      snprintf(geometry, sizeof geometry, "%.*s.geo", (int)(strlen(copy->source) - strlen(".msh")),
               copy->source);
      add_to_plan(plan, geometry);
    } else if (i == 0 || has_extension(copy->source, ".geo"))
      gather_mentions(plan, copy);
  }
  return 0;
}

static void write_target_path(const char *folder, const Copy *copy, char target[PATH_MAX]) {
  const bool needs_slash = *folder && folder[strlen(folder) - 1] != '/';
  snprintf(target, PATH_MAX, "%s%s%s", folder, needs_slash ? "/" : "", base_name(copy->source));
}

static PetscErrorCode check_nothing_is_lost(const Copy *copy, const char *target) {
  if (access(target, F_OK) != 0)
    return 0;
  char *content;
  size_t size;
  const bool same = text_file_read_bytes(target, copy->size, &content, &size) == 0 &&
                    size == copy->size && memcmp(content, copy->content, size) == 0;
  PetscCall(PetscFree(content));
  if (same)
    return 0;
  return error_raise(ERROR_INPUT,
                     "%s exists and differs from the shipped file; move it, or name another folder",
                     target);
}

static PetscErrorCode make_folder(const char *folder) {
  char path[PATH_MAX];
  for (size_t length = 1; length <= strlen(folder); length++) {
    snprintf(path, sizeof path, "%.*s", (int)length, folder);
    if ((folder[length] == '/' || !folder[length]) && mkdir(path, ACCESSPERMS) && errno != EEXIST)
      return error_raise(ERROR_WRITE, "cannot create %s: %s", path, strerror(errno));
  }
  return 0;
}

static PetscErrorCode write_copy(const Copy *copy, const char *target) {
  FILE *file = fopen(target, "wbx");
  if (!file && errno == EEXIST)
    return 0;
  if (!file)
    return error_raise(ERROR_WRITE, "cannot write %s: %s", target, strerror(errno));
  const bool written = fwrite(copy->content, 1, copy->size, file) == copy->size;
  if (fclose(file) != 0 || !written) {
    error_raise(ERROR_WRITE, "cannot write %s: %s", target, strerror(errno));
    remove(target);
    return ERROR_WRITE;
  }
  log_info("wrote %s", target);
  return 0;
}

static PetscErrorCode carry_out(const Plan *plan, const char *folder, bool is_case) {
  char target[PATH_MAX];
  for (int i = 0; i < plan->count; i++) {
    write_target_path(folder, &plan->copies[i], target);
    PetscCall(check_nothing_is_lost(&plan->copies[i], target));
  }
  PetscCall(make_folder(folder));
  for (int i = plan->count - 1; i >= 0; i--) {
    write_target_path(folder, &plan->copies[i], target);
    PetscCall(write_copy(&plan->copies[i], target));
  }
  const char *quote = strchr(target, ' ') ? "\"" : "";
  log_info("%s %s%s%s",
           is_case ? "Run it with: mpirun -n 2 octaflow run" : "Edit its header, then: sbatch",
           quote, target, quote);
  return 0;
}

PetscErrorCode shipped_copy(const Shipped *item, const char *folder) {
  Plan plan = {0};
  PetscErrorCode code = make_plan(item->path, &plan);
  if (!code && plan.count > 0)
    code = carry_out(&plan, folder, item->is_case);
  for (int i = 0; i < plan.count; i++) {
    PetscCall(PetscFree(plan.copies[i].source));
    PetscCall(PetscFree(plan.copies[i].content));
  }
  return code;
}
