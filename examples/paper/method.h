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

typedef struct setting {
    const char *name;
    style style;
    const char *stopping;
} setting;

/* What most tables set side by side. */
enum { AS_PUBLISHED, UNDER_CHANGE, BY_DEFAULT, SETTINGS };
extern const setting settings[SETTINGS];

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

/* The table cells " iterations | ms an iteration | seconds |". */
label cost_cells(cost spent);

double scalar_of(mlrdd_solver *solver, mlrdd_scalar scalar);

/* A copy of a field, to be freed. */
double *field_of(mlrdd_solver *solver, mlrdd_field field);

/* Whether a run has failed by diverging, which is a result. Any other failure ends the program. */
bool diverged(mlrdd_status status);

#endif
