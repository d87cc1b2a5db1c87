/* Distances from a manufactured solution. */
#ifndef PAPER_ERRORS_H
#define PAPER_ERRORS_H

#include "manufactured.h"

/* The last two lie on both sides of the interface, and are 0 for a monolithic scheme. */
enum { ERROR_P, ERROR_Q, ERROR_DIV_Q, ERROR_NORMAL_FLUX, ERROR_G, ERRORS };
extern const char *const error_names[ERRORS];

/* L2 norms, by rules that are exact for quadratics (on a triangle, the edge midpoints). */
typedef struct errors {
    double absolute[ERRORS], relative[ERRORS];
} errors;

errors errors_of(mlrdd_solver *solver, const example *problem, const grid *mesh);

/* A separate model's absolute errors on a box mesh, after 10 steps of 0.01 with pressure all
 * round, and its mean iterations under `stopping = change`. */
typedef struct reference {
    const example *problem;
    int divisions;
    double p_error, q_error;
    double picard, lscheme, mlrdd, anderson;
} reference;

extern const reference references[4];

typedef struct outcome {
    errors error;
    double iterations, h;
} outcome;

/* The initial state: exact values at the centres, or the mixed method's own image of the exact
 * solution, which is the steady state whose flux has the exact divergence. */
typedef enum start { FROM_CENTERS, FROM_PROJECTION } start;

/* Solves a problem, and destroys the mesh. */
outcome solve_on(grid mesh, const example *problem, const method *how, start from, double step,
                 int steps);

/* Solves a reference's problem with its rule for the source, or else with ours. */
outcome solve_reference(const reference *row, scheme which, style manner, bool its_source);

/* The order in h of one error, between two meshes. */
double order_between(const outcome *coarse, const outcome *fine, int what);

/* The L2 distance in p, at t = 1, between the solutions in `steps` and in twice as many steps. */
double halving_change(const example *problem, const grid *mesh, const method *how, int steps);

#endif
