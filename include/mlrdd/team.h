/* Processes that share one problem, each with a solver on its own piece of the mesh. Include
 * <mlrdd.h>, which states the conventions.
 *
 * A host that uses MPI needs none of this: <mlrdd-mpi.h> fills it in. */
#ifndef MLRDD_TEAM_H
#define MLRDD_TEAM_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum mlrdd_reduction {
    MLRDD_REDUCTION_SUM = 0,
    MLRDD_REDUCTION_LARGEST = 1 /* never given a NaN */
} mlrdd_reduction;

/* Replaces each of `count` values by its sum or its largest over all ranks, with the same bits on
 * each. Returns 0 if it could. */
typedef int (*mlrdd_reduce_fn)(void *user, mlrdd_reduction kind, int64_t count, double *values);

/* Sends rank `neighbors[i]` the next `counts[i]` values of `sent`, and takes as many from it into
 * the same place of `received`, for each of `n` neighbours. Returns 0 if it could. */
typedef int (*mlrdd_exchange_fn)(void *user, int64_t n, const int64_t *neighbors,
                                 const int64_t *counts, const double *sent, double *received);

/* How the ranks reach each other. Only the thread that calls the solver calls these. */
typedef struct mlrdd_team {
    int64_t size; /* sizeof(mlrdd_team) */
    int64_t rank, rank_count;
    mlrdd_reduce_fn reduce;
    mlrdd_exchange_fn exchange;
    void *user;
    mlrdd_destroy_fn destroy; /* or NULL */
} mlrdd_team;

#ifdef __cplusplus
}
#endif

#endif
