/* A step's first solve starts from the best combination of the last steps' corrections, after
 * Fischer (1998). They are the predictor's errors, which change smoothly from step to step. */
#include "linear/factor.h"

#include <math.h>

enum { KEPT = MLR_RECYCLED_STEPS };
_Static_assert(KEPT <= (int)MLR_RANGE_SUMS && KEPT < (int)MLR_KRYLOV_VECTORS, "one pass takes all");

/* Of an image's square: with less of it outside the newer ones, it adds only rounding. */
static const double least_news = 1e-12;

/* Solves the normal equations, of which `gram` holds the lower triangle, in place of `factors`. */
static void fit(int count, double gram[KEPT][MLR_RANGE_SUMS], double *factors)
{
    double inverse[KEPT] = {0}, squares[KEPT] = {0};
    for (int i = 0; i < count; i++)
        squares[i] = gram[i][i];
    for (int i = 0; i < count; i++) {
        inverse[i] = gram[i][i] > least_news * squares[i] ? 1 / gram[i][i] : 0;
        for (int row = i + 1; row < count; row++) {
            factors[row] -= gram[row][i] * inverse[i] * factors[i];
            for (int column = i + 1; column <= row; column++)
                gram[row][column] -= gram[row][i] * inverse[i] * gram[column][i];
        }
    }
    for (int i = count - 1; i >= 0; i--) {
        for (int row = i + 1; row < count; row++)
            factors[i] -= gram[row][i] * factors[row];
        factors[i] *= inverse[i];
    }
}

void mlr_recycled_guess(const mlr_recycled *recycled, mlr_krylov *krylov)
{
    const mlr_operator *system = krylov->system;
    mlr_combination direction = {.result = krylov->work[KEPT]}, image = {.result = krylov->work[0]};
    double gram[KEPT][MLR_RANGE_SUMS];
    if (!recycled->opens_step || recycled->count == 0 || krylov->converged)
        return;
    for (int i = 0; i < recycled->count; i++) {
        mlr_operator_multiply(system, recycled->sums[i], krylov->work[i]);
        direction.vectors[i] = recycled->sums[i];
        image.vectors[i] = krylov->work[i];
        mlr_operator_dots(system, krylov->work[i], image.vectors, gram[i]);
    }
    mlr_operator_dots(system, krylov->residual, image.vectors, image.factors);
    fit(recycled->count, gram, image.factors);
    for (int i = 0; i < recycled->count; i++) {
        if (!isfinite(image.factors[i]))
            return;
        direction.factors[i] = image.factors[i];
    }
    mlr_operator_combine(system, direction);
    mlr_operator_combine(system, image);
    mlr_krylov_advance(krylov, 1, direction.result, image.result);
}

void mlr_recycled_add(mlr_recycled *recycled, const mlr_krylov *krylov, bool solved)
{
    const bool opens = recycled->opens_step;
    recycled->opens_step = false;
    if (opens) {
        double *oldest = recycled->sums[KEPT - 1];
        for (int i = KEPT - 1; i > 0; i--)
            recycled->sums[i] = recycled->sums[i - 1];
        recycled->sums[0] = oldest;
        recycled->count += recycled->count < KEPT;
    }
    if (!solved)
        recycled->count = 0;
    if (recycled->count > 0)
        mlr_operator_combine(krylov->system,
                             (mlr_combination){recycled->sums[0],
                                               {krylov->solution, opens ? NULL : recycled->sums[0]},
                                               {1, 1}});
}
