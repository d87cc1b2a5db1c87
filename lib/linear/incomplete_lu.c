/* ILU(0), which for a column of cells is the complete factorisation. */
#include "linear/factor.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct incomplete {
    const mlr_matrix *pattern;
    /* L and U in the matrix's pattern, with the inverse of U's diagonal; then one full row. */
    double values[];
} incomplete;

static mlrdd_status analyze(const mlr_matrix *matrix, void **state)
{
    incomplete *made = mlr_allocate(
        1, sizeof *made +
               ((size_t)matrix->row_starts[matrix->size] + (size_t)matrix->size) * sizeof(double));
    *state = made;
    if (!made)
        return MLRDD_ERROR_MEMORY;
    made->pattern = matrix;
    return MLRDD_OK;
}

/* Each row is eliminated in a full one, whose entries outside the pattern are never read. */
static mlrdd_status factor(void *state, const mlr_matrix *matrix, double *cost)
{
    const int32_t *starts = matrix->row_starts, *columns = matrix->columns;
    double *values = ((incomplete *)state)->values, *full = values + starts[matrix->size];
    *cost = 1;
    memset(full, 0, (size_t)matrix->size * sizeof *full);
    for (int32_t row = 0; row < matrix->size; row++) {
        const int32_t end = starts[row + 1], diagonal = matrix->diagonal[row];
        for (int32_t entry = starts[row]; entry < end; entry++)
            full[columns[entry]] = matrix->values[entry];
        for (int32_t entry = starts[row]; entry < diagonal; entry++) {
            const int32_t above = columns[entry], pivot = matrix->diagonal[above];
            const double multiplier = values[entry] = full[above] * values[pivot];
            for (int32_t theirs = pivot + 1; theirs < starts[above + 1]; theirs++)
                full[columns[theirs]] -= multiplier * values[theirs];
        }
        for (int32_t entry = diagonal; entry < end; entry++)
            values[entry] = full[columns[entry]];
        values[diagonal] = 1 / values[diagonal];
        if (!isfinite(values[diagonal]))
            return MLRDD_NOT_CONVERGED;
    }
    return MLRDD_OK;
}

static mlrdd_status apply(void *state, double *rhs, double *solution)
{
    const incomplete *factors = state;
    const mlr_matrix *matrix = factors->pattern;
    for (int32_t row = 0; row < matrix->size; row++) {
        double sum = rhs[row];
        for (int32_t entry = matrix->row_starts[row]; entry < matrix->diagonal[row]; entry++)
            sum -= factors->values[entry] * solution[matrix->columns[entry]];
        solution[row] = sum;
    }
    for (int32_t row = matrix->size - 1; row >= 0; row--) {
        double sum = solution[row];
        for (int32_t entry = matrix->row_starts[row + 1] - 1; entry > matrix->diagonal[row];
             entry--)
            sum -= factors->values[entry] * solution[matrix->columns[entry]];
        solution[row] = sum * factors->values[matrix->diagonal[row]];
    }
    return MLRDD_OK;
}

const mlr_factor_kind mlr_incomplete_lu = {analyze, factor, apply, free};
