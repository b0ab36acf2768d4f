/* p4est for the dimension that is being compiled, under its 2D names. Private to this folder. */
#ifndef OCTAFLOW_FOREST_P4EST_NAMES_H
#define OCTAFLOW_FOREST_P4EST_NAMES_H

#include "forest/dimension.h"

#if DIM == 3
#include <p4est_to_p8est.h>

#include <p8est_algorithms.h>
#include <p8est_bits.h>
#include <p8est_communication.h>
#include <p8est_extended.h>
#include <p8est_io.h>
#include <p8est_lnodes.h>
#else
#include <p4est_algorithms.h>
#include <p4est_bits.h>
#include <p4est_communication.h>
#include <p4est_extended.h>
#include <p4est_io.h>
#include <p4est_lnodes.h>
#endif

#endif
