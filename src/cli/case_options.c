#include "cli/case_options.h"

Option case_options_set(CaseOptions *options) {
  return (Option){"--set", "KEY.PATH=VALUE", "change a setting of the case; may be repeated",
                  .list = &options->overrides};
}

Option case_options_memory(CaseOptions *options) {
  return (Option){"--no-memory-check", NULL, "go on even if the estimate exceeds the memory",
                  .flag = &options->skips_memory_check};
}

ProblemRequest case_options_request(const CaseOptions *options, const char *path) {
  return (ProblemRequest){.path = path,
                          .override_count = options->overrides.count,
                          .overrides = options->overrides.items,
                          .skips_memory_check = options->skips_memory_check};
}
