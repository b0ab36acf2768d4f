// The channel "grid": the solver's arrays as VTK data.
#ifndef OCTAFLOW_INSITU_CATALYST_CHANNEL_HPP
#define OCTAFLOW_INSITU_CATALYST_CHANNEL_HPP

#include "insitu/backend.h"
#include <optional>
#include <vtkCPDataDescription.h>
#include <vtkNew.h>
#include <vtkUnstructuredGrid.h>

class Channel {
public:
  static constexpr const char *name = "grid";

  Channel();

  // Sets the time, and forgets what was requested before.
  vtkCPDataDescription *describe(InsituMoment moment);

  // Collective. VTK owns all arrays, because filters and scripts keep them from step to step.
  void fill(const InsituGrid &source, InsituMoment moment);

  vtkUnstructuredGrid *data() const {
    return grid;
  }

private:
  void fill_geometry(const InsituGrid &source);

  vtkNew<vtkCPDataDescription> description;
  vtkNew<vtkUnstructuredGrid> grid;
  std::optional<int64_t> mesh_version;
};

#endif
