/* The face system of one subdomain: its pattern, its kept factors and its solution. */
#ifndef MLR_LINEAR_H
#define MLR_LINEAR_H

#include "element/element.h"

typedef struct mlr_linear mlr_linear;

typedef struct mlr_linear_counts {
    int64_t factorizations, iterations;
} mlr_linear_counts;

mlrdd_status mlr_matrix_init(mlr_matrix *matrix, mlr_arena *arena, const mlr_piece *piece);
/* With an unknown for each of `size` vertices, of which `listed` holds `sides` a cell. It has no
 * slots; `entries` gets the place in `values` of each cell's each pair. */
mlrdd_status mlr_matrix_init_by_vertex(mlr_matrix *matrix, mlr_arena *arena, int32_t size,
                                       int64_t cell_count, int sides, const int32_t *listed,
                                       int32_t *entries);
void mlr_matrix_clear(mlr_matrix *matrix);
/* Cuts an unknown off from the others, so that a right-hand side of 0 holds it at 0. */
void mlr_matrix_isolate(mlr_matrix *matrix, int32_t row);
void mlr_matrix_multiply(const mlr_matrix *matrix, const double *x, double *product);

double mlr_dot(int32_t size, const double *a, const double *b);

/* The matrix must outlive the solver; its values may change between solves. */
mlrdd_status mlr_linear_create(const mlr_matrix *matrix, int dimension, mlr_linear **linear);
void mlr_linear_destroy(mlr_linear *linear);
/* Makes the next solve independent of all before it. */
void mlr_linear_forget(mlr_linear *linear);

/* Reduces the residual by `tolerance`, or as far as rounding allows if that is 0. Overwrites `rhs`.
 * A singular matrix gives MLRDD_NOT_CONVERGED. */
mlrdd_status mlr_linear_solve(mlr_linear *linear, bool symmetric, double tolerance, double *rhs,
                              double *solution, mlr_linear_counts *counts);

/* Whether the BLAS in this process gives right answers when several threads call it. */
bool mlr_blas_is_thread_safe(void);

#endif
