#ifndef OCTAFLOW_CLI_HEAP_H
#define OCTAFLOW_CLI_HEAP_H

/* Tunes glibc's allocator against page faults. With another allocator it does nothing. */
void heap_prepare(void);

#endif
