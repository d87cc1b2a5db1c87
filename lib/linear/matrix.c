/* The patterns of sparse matrices. */
#include "linear/operator.h"

#include <string.h>

static int32_t find_entry(const mlr_matrix *matrix, int32_t row, int32_t column)
{
    int32_t entry = matrix->row_starts[row];
    while (matrix->columns[entry] != column)
        entry++;
    return entry;
}

mlrdd_status mlr_matrix_allocate(mlr_matrix *matrix, mlr_arena *arena, int32_t size,
                                 int64_t entries)
{
    *matrix = (mlr_matrix){.size = size};
    matrix->row_starts = MLR_ARRAY(arena, int32_t, size + 1);
    matrix->columns = MLR_ARRAY(arena, int32_t, entries);
    matrix->diagonal = MLR_ARRAY(arena, int32_t, size);
    return mlr_arena_status(arena);
}

void mlr_matrix_find_diagonal(const mlr_matrix *matrix)
{
    for (int32_t row = 0; row < matrix->size; row++)
        matrix->diagonal[row] = find_entry(matrix, row, row);
}

/* Keeps the row sorted; `diagonal` serves as each row's end while the pattern grows. */
static void insert(mlr_matrix *matrix, int32_t row, int32_t column)
{
    int32_t entry = matrix->diagonal[row]++;
    for (; entry > matrix->row_starts[row] && matrix->columns[entry - 1] > column; entry--)
        matrix->columns[entry] = matrix->columns[entry - 1];
    matrix->columns[entry] = column;
}

mlrdd_status mlr_matrix_init(mlr_matrix *matrix, mlr_arena *arena, int32_t size, int64_t list_count,
                             const mlr_couplings *lists)
{
    const mlr_couplings *end = lists + list_count;
    int64_t entries = size;
    for (const mlr_couplings *list = lists; list < end; list++)
        entries += 2 * (int64_t)list->count;
    MLR_TRY(mlr_matrix_allocate(matrix, arena, size, entries));

    for (const mlr_couplings *list = lists; list < end; list++)
        for (int32_t i = 0; i < list->count; i++) {
            matrix->row_starts[list->pairs[i][0] + 1]++;
            matrix->row_starts[list->pairs[i][1] + 1]++;
        }
    for (int32_t row = 0; row < size; row++) {
        matrix->row_starts[row + 1] += matrix->row_starts[row] + 1;
        matrix->diagonal[row] = matrix->row_starts[row];
        insert(matrix, row, row);
    }
    for (const mlr_couplings *list = lists; list < end; list++)
        for (int32_t i = 0; i < list->count; i++) {
            insert(matrix, list->pairs[i][0], list->pairs[i][1]);
            insert(matrix, list->pairs[i][1], list->pairs[i][0]);
        }
    mlr_matrix_find_diagonal(matrix);
    for (const mlr_couplings *list = lists; list < end; list++)
        for (int32_t i = 0; i < list->count; i++) {
            const int32_t first = list->pairs[i][0], second = list->pairs[i][1];
            list->pairs[i][0] = find_entry(matrix, first, second);
            list->pairs[i][1] = find_entry(matrix, second, first);
        }
    return MLRDD_OK;
}

/* Sorts each row's columns, with their repeats, and packs the distinct ones to the front. */
static void pack_rows(mlr_matrix *matrix, const int64_t *ends, int64_t *columns)
{
    for (int32_t row = 0; row < matrix->size; row++) {
        const int64_t first = row > 0 ? ends[row - 1] : 0;
        const int64_t count = mlr_sort_distinct(ends[row] - first, columns + first);
        memmove(columns + matrix->row_starts[row], columns + first,
                (size_t)count * sizeof *columns);
        matrix->row_starts[row + 1] = matrix->row_starts[row] + (int32_t)count;
    }
}

static mlrdd_status connect_vertices(mlr_matrix *matrix, mlr_arena *arena, mlr_arena *scratch,
                                     int64_t incidences, int sides, const int32_t *listed)
{
    int64_t *ends = MLR_ARRAY(scratch, int64_t, matrix->size + 1),
            *columns = MLR_ARRAY(scratch, int64_t, incidences * sides);
    matrix->row_starts = MLR_ARRAY(arena, int32_t, matrix->size + 1);
    MLR_TRY(mlr_arena_status(scratch));
    MLR_TRY(mlr_arena_status(arena));
    for (int64_t i = 0; i < incidences; i++)
        ends[listed[i] + 1] += sides;
    for (int32_t row = 0; row < matrix->size; row++)
        ends[row + 1] += ends[row];
    for (int64_t i = 0; i < incidences * sides; i++)
        columns[ends[listed[i / sides]]++] = listed[i / (sides * sides) * sides + i % sides];
    pack_rows(matrix, ends, columns);

    const int32_t count = matrix->row_starts[matrix->size];
    matrix->columns = MLR_ARRAY(arena, int32_t, count);
    matrix->values = MLR_ARRAY(arena, double, count);
    matrix->diagonal = MLR_ARRAY(arena, int32_t, matrix->size);
    MLR_TRY(mlr_arena_status(arena));
    for (int32_t entry = 0; entry < count; entry++)
        matrix->columns[entry] = (int32_t)columns[entry];
    mlr_matrix_find_diagonal(matrix);
    return MLRDD_OK;
}

mlrdd_status mlr_matrix_init_by_vertex(mlr_matrix *matrix, mlr_arena *arena, int32_t size,
                                       int64_t cell_count, int sides, const int32_t *listed,
                                       int32_t *entries)
{
    mlr_arena scratch = {0};
    *matrix = (mlr_matrix){.size = size};
    const mlrdd_status status =
        connect_vertices(matrix, arena, &scratch, cell_count * sides, sides, listed);
    mlr_arena_free(&scratch);
    for (int64_t i = 0; status == MLRDD_OK && i < cell_count * sides * sides; i++)
        entries[i] =
            find_entry(matrix, listed[i / sides], listed[i / (sides * sides) * sides + i % sides]);
    return status;
}

void mlr_matrix_isolate(const mlr_matrix *matrix, int32_t row)
{
    for (int32_t entry = matrix->row_starts[row]; entry < matrix->row_starts[row + 1]; entry++) {
        matrix->values[entry] = 0;
        matrix->values[find_entry(matrix, matrix->columns[entry], row)] = 0;
    }
}
