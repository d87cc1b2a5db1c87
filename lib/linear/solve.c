/* Choosing a factorisation, and keeping it as a preconditioner for as long as that pays. Every
 * choice rests on counts, never on a clock, so results repeat bit for bit. */
#include "linear/factor.h"

#include <math.h>
#include <stdlib.h>

enum { SOLVES_BEFORE_INCOMPLETE_RETRY = 50, LAST_RESORT_APPLICATIONS = 4000 };

/* What "as far as rounding allows" asks of a Krylov method. */
static const double tightest_tolerance = 1e-13;

typedef struct kept_factor {
    const mlr_factor_kind *kind;
    void *state;
    bool analyzed, usable;
    double cost;   /* of making it, in applications */
    double spent;  /* that, and its applications since */
    double solves; /* that it has served */
} kept_factor;

struct mlr_linear {
    mlr_arena arena;
    int dimension;
    mlr_krylov krylov;
    kept_factor cholesky, complete, incomplete;
    int incomplete_pause; /* solves for which ILU is not worth trying */
    mlr_linear_counts *counts;
};

mlrdd_status mlr_linear_create(const mlr_matrix *matrix, int dimension, mlr_linear **linear)
{
    mlr_linear *made = *linear = mlr_allocate(1, sizeof *made);
    if (!made)
        return MLRDD_ERROR_MEMORY;
    made->dimension = dimension;
    made->krylov.matrix = matrix;
    made->cholesky.kind = &mlr_cholesky;
    made->incomplete.kind = &mlr_incomplete_lu;
#if MLR_HAVE_UMFPACK
    made->complete.kind = &mlr_complete_lu;
#endif
    if (dimension > 1) {
        made->krylov.weights = MLR_ARRAY(&made->arena, double, matrix->size);
        for (int i = 0; i < MLR_KRYLOV_VECTORS; i++)
            made->krylov.work[i] = MLR_ARRAY(&made->arena, double, matrix->size);
    }
    return mlr_arena_status(&made->arena);
}

static void discard(kept_factor *factor)
{
    if (factor->state)
        factor->kind->destroy(factor->state);
    *factor = (kept_factor){.kind = factor->kind};
}

void mlr_linear_destroy(mlr_linear *linear)
{
    if (!linear)
        return;
    discard(&linear->cholesky);
    discard(&linear->complete);
    discard(&linear->incomplete);
    mlr_arena_free(&linear->arena);
    free(linear);
}

void mlr_linear_forget(mlr_linear *linear)
{
    linear->cholesky.usable = linear->complete.usable = false;
    linear->incomplete_pause = 0;
}

static mlrdd_status refactor(mlr_linear *linear, kept_factor *factor)
{
    const mlr_matrix *matrix = linear->krylov.matrix;
    mlrdd_status status =
        factor->analyzed ? MLRDD_OK : factor->kind->analyze(matrix, &factor->state);
    factor->analyzed = status == MLRDD_OK;
    if (status == MLRDD_OK)
        status = factor->kind->factor(factor->state, matrix, &factor->cost);
    if (!factor->analyzed || (status != MLRDD_OK && status != MLRDD_NOT_CONVERGED))
        discard(factor);
    factor->usable = status == MLRDD_OK;
    factor->spent = factor->cost;
    factor->solves = 0;
    linear->counts->factorizations++;
    return status;
}

static mlrdd_status iterate(mlr_linear *linear, const kept_factor *factor, bool symmetric,
                            int limit)
{
    mlr_krylov *krylov = &linear->krylov;
    krylov->precondition = factor->kind->apply;
    krylov->context = factor->state;
    krylov->applications = 0;
    const mlrdd_status status = (symmetric ? mlr_conjugate_gradients : mlr_bicgstab)(krylov, limit);
    linear->counts->iterations += krylov->applications;
    return status;
}

/* A factor is kept until one solve with it costs more than its mean so far, making included. */
static mlrdd_status solve_completely(mlr_linear *linear, kept_factor *factor, bool symmetric)
{
    mlr_krylov *krylov = &linear->krylov;
    if (factor->usable) {
        MLR_TRY(iterate(linear, factor, symmetric, (int)(factor->cost / 2) + 1));
        factor->spent += krylov->applications;
        factor->solves++;
        factor->usable = krylov->applications * factor->solves <= factor->spent;
        if (krylov->converged)
            return MLRDD_OK;
    }
    MLR_TRY(refactor(linear, factor));
    MLR_TRY(factor->kind->apply(factor->state, krylov->residual, krylov->work[0]));
    for (int32_t i = 0; i < krylov->matrix->size; i++)
        krylov->solution[i] += krylov->work[0][i];
    factor->spent++;
    factor->solves++;
    linear->counts->iterations++;
    return MLRDD_OK;
}

static mlrdd_status solve_incompletely(mlr_linear *linear, int limit)
{
    MLR_TRY(refactor(linear, &linear->incomplete));
    MLR_TRY(iterate(linear, &linear->incomplete, false, limit));
    return linear->krylov.converged ? MLRDD_OK : MLRDD_NOT_CONVERGED;
}

/* About what a complete factorisation would cost, in applications of ILU. */
static int incomplete_limit(const mlr_linear *linear)
{
    const double size = linear->krylov.matrix->size;
    return (int)fmin(linear->dimension == 2 ? 40 + sqrt(size) / 2 : 60 + size / 40,
                     LAST_RESORT_APPLICATIONS);
}

/* A method that failed may have left a worse solution than none. */
static void start_again(mlr_linear *linear, double tolerance)
{
    mlr_krylov *krylov = &linear->krylov;
    for (int32_t i = 0; i < krylov->matrix->size; i++)
        krylov->residual[i] = krylov->work[MLR_KRYLOV_VECTORS - 1][i];
    mlr_krylov_start(krylov, fmax(tolerance, tightest_tolerance));
}

static mlrdd_status solve_general(mlr_linear *linear, double tolerance)
{
    if (!linear->complete.kind)
        return solve_incompletely(linear, LAST_RESORT_APPLICATIONS);
    if (tolerance > 0 && linear->incomplete_pause == 0) {
        const mlrdd_status status = solve_incompletely(linear, incomplete_limit(linear));
        if (status != MLRDD_NOT_CONVERGED)
            return status;
        linear->incomplete_pause = SOLVES_BEFORE_INCOMPLETE_RETRY;
        start_again(linear, tolerance);
    }
    if (linear->incomplete_pause > 0)
        linear->incomplete_pause--;
    return solve_completely(linear, &linear->complete, false);
}

static mlrdd_status solve(mlr_linear *linear, bool symmetric, double tolerance)
{
    mlr_krylov *krylov = &linear->krylov;
    if (linear->dimension == 1) {
        MLR_TRY(refactor(linear, &linear->incomplete));
        return mlr_incomplete_lu.apply(linear->incomplete.state, krylov->residual,
                                       krylov->solution);
    }
    for (int32_t i = 0; i < krylov->matrix->size; i++)
        krylov->work[MLR_KRYLOV_VECTORS - 1][i] = krylov->residual[i];
    start_again(linear, tolerance);
    if (krylov->converged)
        return MLRDD_OK;
    if (symmetric) {
        const mlrdd_status status = solve_completely(linear, &linear->cholesky, true);
        if (status != MLRDD_NOT_CONVERGED)
            return status;
        start_again(linear, tolerance);
    }
    return solve_general(linear, tolerance);
}

mlrdd_status mlr_linear_solve(mlr_linear *linear, bool symmetric, double tolerance, double *rhs,
                              double *solution, mlr_linear_counts *counts)
{
    linear->krylov.residual = rhs;
    linear->krylov.solution = solution;
    linear->counts = counts;
    mlrdd_status status = solve(linear, symmetric, tolerance);
    for (int32_t i = 0; status == MLRDD_OK && i < linear->krylov.matrix->size; i++)
        if (!isfinite(solution[i]))
            status = MLRDD_NOT_CONVERGED;
    if (status == MLRDD_NOT_CONVERGED)
        mlr_set_error("the linear system is singular or not finite");
    return status;
}
