/* Numbers as people like to read them. */
#ifndef OCTAFLOW_SIMULATION_QUANTITIES_H
#define OCTAFLOW_SIMULATION_QUANTITIES_H

typedef struct {
  char text[48];
} Quantity;

Quantity quantity_count(double count);     /* "262,144" */
Quantity quantity_bytes(double bytes);     /* "1.25 GB" */
Quantity quantity_seconds(double seconds); /* "2 h 05 min" */

#endif
