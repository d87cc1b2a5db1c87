/* A square sparse system of fixed pattern, solved by UMFPACK with one symbolic analysis. */
#ifndef REFERENCE_SPARSE_H
#define REFERENCE_SPARSE_H

#include <stdint.h>

struct sparse;

/* `capacity` bounds the calls to sparse_add between two solves. */
struct sparse *sparse_create(int64_t size, int64_t capacity);
void sparse_destroy(struct sparse *matrix);

/* Every assembly must add to the same places in the same order. */
void sparse_add(struct sparse *matrix, int64_t row, int64_t column, double value);

/* Solves with what was added since the last solve. */
void sparse_solve(struct sparse *matrix, const double *right_side, double *solution);

#endif
