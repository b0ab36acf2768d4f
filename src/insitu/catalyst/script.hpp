// A user's Python script. All calls are collective, and all ranks see the same failure.
#ifndef OCTAFLOW_INSITU_CATALYST_SCRIPT_HPP
#define OCTAFLOW_INSITU_CATALYST_SCRIPT_HPP

#include "insitu/backend.h"
#include <string>
#include <vtkCPPythonScriptV2Helper.h>
#include <vtkNew.h>

// Starts Python and installs guard.py. Returns what went wrong on this rank, or an empty string.
std::string start_python();

class Script {
public:
  Script(const InsituHost &host, std::string path);

  // These return whether they succeeded.
  bool check();
  bool start(vtkCPDataDescription *description);
  bool request(vtkCPDataDescription *description);
  bool execute(vtkCPDataDescription *description);
  bool finish();

  // Switches the script's own Live link off. Returns its address, or an empty string.
  std::string take_live_address();

  // Called by the guard on leaving the script, with this rank's failure or nullptr.
  bool any_rank_failed(const char *reason);

  const std::string &failure() const {
    return message;
  }
  int failed_rank_count() const {
    return failed_ranks;
  }

private:
  template <typename Call> bool enter(Call call);

  const InsituHost &host;
  std::string path, message;
  int failed_ranks = 0;
  vtkNew<vtkCPPythonScriptV2Helper> helper;
};

#endif
