/* Factorisations, each usable as a preconditioner. Private to this folder. */
#ifndef MLR_FACTOR_H
#define MLR_FACTOR_H

#include "linear/linear.h"

typedef struct mlr_factor_kind {
    /* Sets `*state` first, which `destroy` then takes even after a failure. */
    mlrdd_status (*analyze)(const mlr_matrix *matrix, void **state);
    /* Gives MLRDD_NOT_CONVERGED for a matrix that this kind cannot factor. `cost` is the work, in
     * applications. */
    mlrdd_status (*factor)(void *state, const mlr_matrix *matrix, double *cost);
    mlrdd_status (*apply)(void *state, double *rhs, double *solution);
    void (*destroy)(void *state);
} mlr_factor_kind;

extern const mlr_factor_kind mlr_cholesky, mlr_incomplete_lu;
#if MLR_HAVE_UMFPACK
extern const mlr_factor_kind mlr_complete_lu;
#endif

enum { MLR_KRYLOV_VECTORS = 6 };

/* Each method improves `solution` and keeps `residual` current, so that another can take over. */
typedef struct mlr_krylov {
    const mlr_matrix *matrix;
    double *solution, *residual;
    double *weights;   /* turn a residual into pressures, so that dry soil counts too */
    double targets[2]; /* for the squared norms of the residual, plain and weighted */
    double *work[MLR_KRYLOV_VECTORS];
    mlrdd_status (*precondition)(void *context, double *rhs, double *solution);
    void *context;
    int applications;
    bool converged;
} mlr_krylov;

/* Starts from a solution of 0. */
void mlr_krylov_start(mlr_krylov *krylov, double tolerance);
/* Each stops unconverged at a breakdown, or after about `limit` applications. */
mlrdd_status mlr_conjugate_gradients(mlr_krylov *krylov, int limit);
mlrdd_status mlr_bicgstab(mlr_krylov *krylov, int limit);

#endif
