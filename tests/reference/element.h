/* The RT0 integrals of one simplex. Basis function i is (x - x_i) / (d V): it has unit flux out
 * through the face opposite vertex i, and none through the others. */
#ifndef REFERENCE_ELEMENT_H
#define REFERENCE_ELEMENT_H

#include "problem.h"

struct element {
    double mass[4][4]; /* (K^-1 v_j, v_i) */
    double gravity[4]; /* (grad eta, v_i) */
};

/* `down` is the unit vector of gravity, or 0. */
struct element element_integrate(const struct grid *grid, int64_t cell, const struct soil *soil,
                                 const double down[3]);

#endif
