/* Iteration counts of mLRDD over a grid of L and alpha. */
#ifndef PAPER_SWEEP_H
#define PAPER_SWEEP_H

#include "manufactured.h"

enum { SWEEP_STEPS = 5, SWEEP_LIMIT = 100, MOST_ROWS = 9, MOST_COLUMNS = 16 };

/* A geometric series. */
typedef struct series {
    double first, last;
    int count;
} series;

double series_at(series values, int index);

typedef struct trial {
    double iterations, stabilization, robin;
} trial;

typedef struct sweep {
    example problem;
    int divisions;
    double step;
    series stabilizations, robins;
    double iterations[MOST_ROWS][MOST_COLUMNS]; /* by L, then alpha */
    trial best;
    double h;
} sweep;

/* A grid around the example's published L and alpha. */
sweep sweep_of_example(const example *problem, int divisions, double step);

/* Example 1 with other conductivities: L = 0.51 max L_S, and a wide range of alpha. */
sweep sweep_of_pair(double left, double right, int divisions);

/* Fills in the counts, the best point and h, with the scheme as published. */
void sweep_run(sweep *scan, const char *stopping);

/* The mean count on the same problem and steps under `stopping = change`, for a method that is not
 * tuned. It may take ten times the grid's limit. */
double sweep_untuned(const sweep *scan, scheme which, style manner);

#endif
