/* p4est and its support library. */
#ifndef OCTAFLOW_FOREST_P4EST_LIBRARY_H
#define OCTAFLOW_FOREST_P4EST_LIBRARY_H

/* Call before any other p4est function; later calls do nothing. */
void p4est_library_start(void);

const char *p4est_library_version(void);

#endif
