/* A column's system. Elimination from both ends at once halves the chain of divisions. */
#include "linear/factor.h"

/* What is left of a row: x + coupling x_next = value, the next being nearer the middle. */
typedef struct reduced {
    double coupling, value;
} reduced;

/* Before or after the diagonal. A row lacks it where the mesh has a gap. */
MLR_KERNEL double beside(const mlr_matrix *matrix, int32_t row, int direction)
{
    const int32_t entry = matrix->diagonal[row] + direction;
    return entry >= matrix->row_starts[row] && entry < matrix->row_starts[row + 1]
               ? matrix->values[entry]
               : 0;
}

MLR_KERNEL reduced eliminate(const mlr_matrix *matrix, int32_t row, int direction, double rhs,
                             reduced last)
{
    const double behind = beside(matrix, row, -direction),
                 pivot = matrix->values[matrix->diagonal[row]] - behind * last.coupling;
    return (reduced){beside(matrix, row, direction) / pivot, (rhs - behind * last.value) / pivot};
}

void mlr_solve_tridiagonal(const mlr_matrix *matrix, double *rhs, double *solution)
{
    const int32_t last = matrix->size - 1, middle = matrix->size / 2;
    double *couplings = rhs;
    reduced low = {0}, high = {0};
    for (int32_t row = 0; row < middle; row++) {
        low = eliminate(matrix, row, 1, rhs[row], low);
        couplings[row] = low.coupling;
        solution[row] = low.value;
        if (last - row == middle)
            break;
        high = eliminate(matrix, last - row, -1, rhs[last - row], high);
        couplings[last - row] = high.coupling;
        solution[last - row] = high.value;
    }
    const double below = beside(matrix, middle, -1), above = beside(matrix, middle, 1);
    double lower = (rhs[middle] - below * low.value - above * high.value) /
                   (matrix->values[matrix->diagonal[middle]] - below * low.coupling -
                    above * high.coupling),
           upper = solution[middle] = lower;
    for (int32_t row = middle - 1; row >= 0; row--) {
        solution[row] = lower = solution[row] - couplings[row] * lower;
        if (2 * middle - row <= last)
            solution[2 * middle - row] = upper =
                solution[2 * middle - row] - couplings[2 * middle - row] * upper;
    }
}
