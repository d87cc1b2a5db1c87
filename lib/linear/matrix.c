/* The face matrix: two faces couple if they share a cell. */
#include "linear/linear.h"

#include <string.h>

static int32_t find_entry(const mlr_matrix *matrix, int32_t row, int32_t column)
{
    int32_t entry = matrix->row_starts[row];
    while (matrix->columns[entry] != column)
        entry++;
    return entry;
}

/* Keeps the row sorted; `diagonal` serves as each row's end while the pattern grows. */
static void insert(mlr_matrix *matrix, int32_t row, int32_t column)
{
    int32_t entry = matrix->diagonal[row]++;
    for (; entry > matrix->row_starts[row] && matrix->columns[entry - 1] > column; entry--)
        matrix->columns[entry] = matrix->columns[entry - 1];
    matrix->columns[entry] = column;
}

mlrdd_status mlr_matrix_init(mlr_matrix *matrix, mlr_arena *arena, const mlr_piece *piece)
{
    const int sides = piece->sides;
    const int32_t size = piece->face_count, incidences = piece->cell_count * sides;
    const int64_t entries = size + (int64_t)incidences * (sides - 1);
    *matrix = (mlr_matrix){.size = size};
    matrix->row_starts = MLR_ARRAY(arena, int32_t, size + 1);
    matrix->columns = MLR_ARRAY(arena, int32_t, entries);
    matrix->diagonal = MLR_ARRAY(arena, int32_t, size);
    matrix->slots = MLR_ARRAY(arena, uint8_t, (int64_t)incidences * sides);
    matrix->values = MLR_ARRAY(arena, double, entries);
    MLR_TRY(mlr_arena_status(arena));

    const int32_t *faces = piece->cell_faces;
    for (int32_t i = 0; i < incidences; i++)
        matrix->row_starts[faces[i] + 1] += sides - 1;
    for (int32_t row = 0; row < size; row++) {
        matrix->row_starts[row + 1] += matrix->row_starts[row] + 1;
        matrix->diagonal[row] = matrix->row_starts[row];
        insert(matrix, row, row);
    }
    for (int32_t i = 0; i < incidences; i++)
        for (int32_t first = i - i % sides, j = first; j < first + sides; j++)
            if (j != i)
                insert(matrix, faces[i], faces[j]);
    for (int32_t row = 0; row < size; row++)
        matrix->diagonal[row] = find_entry(matrix, row, row);
    for (int32_t i = 0; i < incidences; i++)
        for (int j = 0; j < sides; j++)
            matrix->slots[(int64_t)i * sides + j] =
                (uint8_t)(find_entry(matrix, faces[i], faces[i - i % sides + j]) -
                          matrix->row_starts[faces[i]]);
    return MLRDD_OK;
}

void mlr_matrix_clear(mlr_matrix *matrix)
{
    memset(matrix->values, 0, (size_t)matrix->row_starts[matrix->size] * sizeof *matrix->values);
}

void mlr_matrix_isolate(mlr_matrix *matrix, int32_t row)
{
    for (int32_t entry = matrix->row_starts[row]; entry < matrix->row_starts[row + 1]; entry++) {
        matrix->values[entry] = 0;
        matrix->values[find_entry(matrix, matrix->columns[entry], row)] = 0;
    }
    matrix->values[matrix->diagonal[row]] = 1;
}

void mlr_matrix_multiply(const mlr_matrix *matrix, const double *x, double *product)
{
    for (int32_t row = 0; row < matrix->size; row++) {
        double sum = 0;
        for (int32_t entry = matrix->row_starts[row]; entry < matrix->row_starts[row + 1]; entry++)
            sum += matrix->values[entry] * x[matrix->columns[entry]];
        product[row] = sum;
    }
}
