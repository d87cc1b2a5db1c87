/* Problems with known solutions, on two subdomains that meet at x = 0.
 *
 * In all of them p = 1 - (1 + t^2) r(x), S = (1 - p)^(-1/m) and k = K S^m. */
#ifndef PAPER_MANUFACTURED_H
#define PAPER_MANUFACTURED_H

#include "grid.h"
#include "method.h"

typedef struct exact {
    double pressure, flux[3], divergence;
    double storage_rate; /* of S in time */
} exact;

typedef struct soil {
    double m, conductivity;
} soil;

typedef struct example {
    const char *name;
    int dimension;
    bool gravity;
    bool flux_at_top_and_bottom; /* or else pressure all round */
    soil soils[2];
    double stabilization, robin; /* tuned by hand */
    /* Writes the flux and its divergence, and returns r. */
    double (*shape)(int side, double conductivity, const double *x, double time, exact *result);
    /* In 2D: integrate the source by the edge midpoints, with x = 0 on the right, not at centres.
     */
    bool source_at_midpoints;
} example;

/* The paper's two, and one in 3D with gravity. */
extern const example example_1, example_2, example_3d;
extern const example *const paper_examples[2];

/* `side` is 0 for x < 0 and 1 for x > 0. */
exact example_at(const example *problem, int side, const double *x, double time);
int side_of(const grid *mesh, int64_t cell);

/* The largest slope of S, over both soils and the exact pressures at time 0. */
double example_lipschitz(const example *problem, const grid *mesh);

/* The scheme with the example's L and alpha. */
method example_method(const example *problem, scheme which, style manner, const char *stopping);

/* A solver that holds the exact solution at time 0. It needs no argument to outlive the call. */
mlrdd_solver *example_solver(const example *problem, const grid *mesh, const method *how);

/* Replaces the open step's iterate by a uniform pressure, and a flux of `flux` along each axis. */
void set_uniform_iterate(mlrdd_solver *solver, const grid *mesh, double pressure, double flux);

/* Creates a solver as above, runs it and destroys it. */
cost example_run(const example *problem, const grid *mesh, const method *how, double step,
                 int steps);

#endif
