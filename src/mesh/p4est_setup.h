/* Starts p4est and its support library. */
#ifndef OCTAFLOW_MESH_P4EST_SETUP_H
#define OCTAFLOW_MESH_P4EST_SETUP_H

/* Call before any other p4est function; later calls do nothing. */
void p4est_setup(void);

#endif
