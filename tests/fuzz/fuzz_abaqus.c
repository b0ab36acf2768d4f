#include "fuzz/fuzz_mesh.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  return size > 0 && data[0] == '$' ? -1 : fuzz_mesh(data, size);
}
