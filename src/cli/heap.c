#include "cli/heap.h"

#include "simulation/memory_limits.h"
#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#if defined(M_TRIM_THRESHOLD) && defined(MADV_HUGEPAGE)

enum { MEGABYTE = 1 << 20, USUAL_PAD = 128 << 10, HUGE_PART = 256 * MEGABYTE };

/* Each adaptation frees all fields and makes new ones. Handing their pages back to the system and
 * faulting them in again would take a tenth of its time. */
static void keep_freed_memory(void) {
  mallopt(M_MMAP_THRESHOLD, 32 * MEGABYTE);
  mallopt(M_TRIM_THRESHOLD, 2 * HUGE_PART);
}

/* A small run's fields are each too short for a huge page of their own. So the heap grows once, by
 * addresses that take no memory until they are used, and gets huge pages as a whole. */
static void start_on_huge_pages(void) {
  mallopt(M_TOP_PAD, HUGE_PART);
  void *volatile first = malloc(MEGABYTE);
  mallopt(M_TOP_PAD, USUAL_PAD);
  char *end = sbrk(0);
  if (((uintptr_t)end - (uintptr_t)first) / HUGE_PART == 1)
    madvise(end - HUGE_PART, HUGE_PART, MADV_HUGEPAGE);
  free(first);
}

void heap_prepare(void) {
  keep_freed_memory();
  if (!memory_has_ulimit())
    start_on_huge_pages();
}

#else

void heap_prepare(void) {
}

#endif
