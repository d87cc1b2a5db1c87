/* A small problem in which no term of the equations vanishes by symmetry. */
#ifndef REFERENCE_SAMPLE_H
#define REFERENCE_SAMPLE_H

#include "problem.h"

/* About the unit cube, on an unstructured mesh of mixed orientation: two soils with full tensors
 * and specific storage, oblique gravity, a source, and pressure, inflow and closed boundaries. Part
 * of it is saturated. */
struct problem sample_problem(int dimension);

#endif
