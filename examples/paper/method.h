/* The schemes that the studies compare, and running them. A variant of your own starts here. */
#ifndef PAPER_METHOD_H
#define PAPER_METHOD_H

#include "report.h"

/* In the order of their iteration counts in the paper. */
typedef enum scheme { NEWTON, PICARD, LSCHEME, MLRDD, SCHEMES } scheme;
extern const char *const scheme_names[SCHEMES];

typedef enum style {
    PUBLISHED, /* fixed L and alpha, no acceleration, no safeguards, exact linear solves */
    ANDERSON,  /* the same with Anderson acceleration alone */
    AUTOMATIC, /* the library's L and alpha, with no acceleration */
    DEFAULTS   /* all but the scheme and the discretisation left to the library */
} style;

typedef struct method {
    scheme scheme;
    style style;
    const char *stopping;        /* NULL for the default */
    double stabilization, robin; /* L and alpha, where the style fixes them */
    double tolerance;            /* this and the rest are the library's defaults if 0 */
    int max_iterations, threads;
} method;

void method_apply(const method *how, mlrdd_solver *solver);

typedef struct cost {
    int steps;         /* that converged */
    double iterations; /* mean of a step; INFINITY if one failed */
    double seconds, seconds_per_iteration;
} cost;

/* Takes `steps` steps, or stops at the first that fails. Costs count from the solver's creation. */
cost run_steps(mlrdd_solver *solver, double step, int steps);

/* A mean count for a table, or a dash for a run that failed. */
label count_label(double iterations);

double scalar_of(mlrdd_solver *solver, mlrdd_scalar scalar);

/* A copy of a field, to be freed. */
double *field_of(mlrdd_solver *solver, mlrdd_field field);

enum { MASS_RESIDUAL, FLOW_RESIDUAL, FLUX_JUMP, CHANGE_IN_G, MONITORS };
enum { LONGEST_HISTORY = 400 };
extern const char *const monitor_names[MONITORS];

typedef struct history {
    int count;
    bool converged;
    double values[MONITORS][LONGEST_HISTORY];
} history;

/* Iterates the open step until it converges or fails, and then rejects it. */
history record_step(mlrdd_solver *solver);

#endif
