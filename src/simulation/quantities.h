/* Numbers as people like to read them. */
#ifndef OCTAFLOW_SIMULATION_QUANTITIES_H
#define OCTAFLOW_SIMULATION_QUANTITIES_H

typedef struct {
  char text[64];
} Quantity;

Quantity quantity_count(double count);     /* "262,144" */
Quantity quantity_bytes(double bytes);     /* "1.25 GB" */
Quantity quantity_seconds(double seconds); /* "2 h 05 min" */

/* "512 cells", or above degree 1 "512 cells of degree 4". */
Quantity quantity_cells(double count, int degree);

#endif
