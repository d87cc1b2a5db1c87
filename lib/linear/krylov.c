/* Preconditioned conjugate gradients and BiCGStab. */
#include "linear/factor.h"

#include <math.h>
#include <string.h>

double mlr_dot(int32_t size, const double *a, const double *b)
{
    double sums[4] = {0};
    int32_t i = 0;
    for (; i + 4 <= size; i += 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    for (; i < size; i++)
        sums[0] += a[i] * b[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

void mlr_krylov_start(mlr_krylov *krylov, double tolerance)
{
    const mlr_matrix *matrix = krylov->matrix;
    double plain = 0, weighted = 0;
    for (int32_t i = 0; i < matrix->size; i++) {
        const double diagonal = fabs(matrix->values[matrix->diagonal[i]]), r = krylov->residual[i];
        krylov->weights[i] = diagonal > 0 ? 1 / diagonal : 0;
        krylov->solution[i] = 0;
        plain += r * r;
        weighted += (r * krylov->weights[i]) * (r * krylov->weights[i]);
    }
    krylov->targets[0] = tolerance * tolerance * plain;
    krylov->targets[1] = tolerance * tolerance * weighted;
    krylov->converged = plain == 0;
}

/* Moves along a direction whose product with the matrix is `image`. */
static void advance(mlr_krylov *krylov, double length, const double *direction, const double *image)
{
    double plain = 0, weighted = 0;
    for (int32_t i = 0; i < krylov->matrix->size; i++) {
        const double r = krylov->residual[i] - length * image[i];
        krylov->solution[i] += length * direction[i];
        krylov->residual[i] = r;
        plain += r * r;
        weighted += (r * krylov->weights[i]) * (r * krylov->weights[i]);
    }
    krylov->converged = plain <= krylov->targets[0] && weighted <= krylov->targets[1];
}

static mlrdd_status precondition(mlr_krylov *krylov, double *rhs, double *solution)
{
    krylov->applications++;
    return krylov->precondition(krylov->context, rhs, solution);
}

mlrdd_status mlr_conjugate_gradients(mlr_krylov *krylov, int limit)
{
    const int32_t size = krylov->matrix->size;
    double *direction = krylov->work[0], *image = krylov->work[1], *search = krylov->work[2];
    double previous = 0;
    for (int iteration = 0; iteration < limit && !krylov->converged; iteration++) {
        MLR_TRY(precondition(krylov, krylov->residual, iteration == 0 ? direction : search));
        const double energy = mlr_dot(size, krylov->residual, iteration == 0 ? direction : search);
        for (int32_t i = 0; iteration > 0 && i < size; i++)
            direction[i] = search[i] + energy / previous * direction[i];
        mlr_matrix_multiply(krylov->matrix, direction, image);
        const double length = energy / mlr_dot(size, direction, image);
        if (!(length > 0 && isfinite(length)))
            break;
        advance(krylov, length, direction, image);
        previous = energy;
    }
    return MLRDD_OK;
}

mlrdd_status mlr_bicgstab(mlr_krylov *krylov, int limit)
{
    const int32_t size = krylov->matrix->size;
    double *shadow = krylov->work[0], *direction = krylov->work[1], *image = krylov->work[2];
    double *search = krylov->work[3], *smoothed = krylov->work[4];
    memcpy(shadow, krylov->residual, (size_t)size * sizeof *shadow);
    memcpy(direction, shadow, (size_t)size * sizeof *shadow);
    double rho = mlr_dot(size, shadow, shadow);
    for (int used = 0; used < limit && !krylov->converged; used += 2) {
        MLR_TRY(precondition(krylov, direction, search));
        mlr_matrix_multiply(krylov->matrix, search, image);
        const double alpha = rho / mlr_dot(size, shadow, image);
        if (!isfinite(alpha))
            break;
        advance(krylov, alpha, search, image);
        if (krylov->converged)
            break;

        MLR_TRY(precondition(krylov, krylov->residual, search));
        mlr_matrix_multiply(krylov->matrix, search, smoothed);
        const double omega =
            mlr_dot(size, smoothed, krylov->residual) / mlr_dot(size, smoothed, smoothed);
        if (!isfinite(omega))
            break;
        advance(krylov, omega, search, smoothed);
        const double next = mlr_dot(size, shadow, krylov->residual),
                     beta = next / rho * (alpha / omega);
        if (!isfinite(beta))
            break;
        for (int32_t i = 0; i < size; i++)
            direction[i] = krylov->residual[i] + beta * (direction[i] - omega * image[i]);
        rho = next;
    }
    return MLRDD_OK;
}
