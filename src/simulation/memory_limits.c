#include "simulation/memory_limits.h"

#include "base/file.h"
#include "base/ranks.h"
#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* A missing file and the word "max" set no limit. */
static double read_limit(const char *path) {
  char text[64] = "";
  FILE *stream = fopen(path, "r");
  if (!stream)
    return INFINITY;
  const double limit = fgets(text, sizeof text, stream) ? strtod(text, NULL) : 0;
  fclose(stream);
  return limit > 0 ? limit : INFINITY;
}

static double limit_of_group_and_parents(const char *root, char *group, const char *file) {
  double limit = INFINITY;
  for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
    *end = '\0';
    limit = fmin(limit, read_limit(path_format("%s%s/%s", root, group, file).text));
  }
  return limit;
}

static double control_group_limit(void) {
  double limit = INFINITY;
  FILE *groups = fopen("/proc/self/cgroup", "r");
  if (!groups)
    return limit;
  for (char line[PATH_MAX]; fgets(line, sizeof line, groups);) {
    line[strcspn(line, "\n")] = '\0';
    char *old_style = strstr(line, ":memory:");
    if (strncmp(line, "0::", 3) == 0)
      limit = fmin(limit, limit_of_group_and_parents("/sys/fs/cgroup", line + 3, "memory.max"));
    else if (old_style)
      limit = fmin(limit, limit_of_group_and_parents("/sys/fs/cgroup/memory",
                                                     old_style + strlen(":memory:"),
                                                     "memory.limit_in_bytes"));
  }
  fclose(groups);
  return limit;
}

static double process_limit(int resource) {
  struct rlimit limit;
  const bool is_set = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return is_set ? (double)limit.rlim_cur : INFINITY;
}

/* The libraries map far more addresses than they use memory, and `ulimit -v` counts those. */
static double unused_mapped_bytes(void) {
  char text[128] = "", *resident;
  FILE *stream = fopen("/proc/self/statm", "r");
  if (!stream)
    return 0;
  const bool is_read = fgets(text, sizeof text, stream);
  fclose(stream);
  const double mapped_pages = strtod(text, &resident);
  return is_read ? (mapped_pages - strtod(resident, NULL)) * (double)sysconf(_SC_PAGESIZE) : 0;
}

bool memory_has_ulimit(void) {
  return isfinite(process_limit(RLIMIT_DATA)) || isfinite(process_limit(RLIMIT_AS));
}

double memory_limit_per_rank(MPI_Comm comm) {
  MPI_Comm machine;
  MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  double limit = fmin(installed, control_group_limit()) / rank_count(machine);
  MPI_Comm_free(&machine);
  limit = fmin(limit, process_limit(RLIMIT_DATA));
  limit = fmin(limit, process_limit(RLIMIT_AS) - unused_mapped_bytes());
  MPI_Allreduce(MPI_IN_PLACE, &limit, 1, MPI_DOUBLE, MPI_MIN, comm);
  return limit;
}
