/* The leaves of a graded box are tensor products of three lines of unequal elements. */
#ifndef OCTAFLOW_FEM_GRADED_SPACING_H
#define OCTAFLOW_FEM_GRADED_SPACING_H

#include "fem/layout/level.h"

/* A node of such a line, with the element that it starts. A line has one of zeros before its first
 * node, and its last node starts nothing. */
struct LineNode {
  Lanes weight;      /* the integral of the node's function */
  Lanes next_weight; /* at degree 1: the part of that in the element */
  Lanes conductance; /* one over the element's length */
  Lanes crossings; /* above degree 1: the largest conductance of the elements that have the node */
  Lanes own_mass, next_mass; /* at degree 1: its mass matrix with itself and with the next node */
};

/* In 2D, the one node along z. */
static inline LineNode unit_depth(void) {
  return (LineNode){.weight = lanes_of(1), .next_weight = lanes_of(1), .own_mass = lanes_of(1)};
}

/* Gives a batch of graded leaves its lines on all levels, from the coordinates of its nodes. Where
 * the cells of a level are pairs of finer ones, the lines hold Galerkin products, so the
 * conductance is no inverse length there. */
PetscErrorCode spacing_create(const Forest *forest, Lanes coordinates[3][MAX_BLOCK + 1],
                              Batch *batch);

#endif
