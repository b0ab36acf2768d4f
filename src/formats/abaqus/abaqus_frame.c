#include "formats/abaqus/abaqus_frame.h"

#include "base/points.h"
#include <string.h>

const Frame GLOBAL_FRAME = {{0, 0, 0}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

void frame_apply(const Frame *frame, double point[3]) {
  const Vector3 local = {point[0], point[1], point[2]};
  memcpy(point, frame->origin, sizeof local);
  for (int axis = 0; axis < 3; axis++)
    point_move(point, local[axis], frame->axes[axis]);
}
