#include "sparse.h"

#include "problem.h"

#include <umfpack.h>

struct sparse {
    int size, count, capacity;
    int *rows, *columns; /* of each term added */
    double *terms;
    int *places; /* of each term in the compressed columns */
    int *starts, *indices;
    double *values;
    void *symbolic;
    double control[UMFPACK_CONTROL];
};

struct sparse *sparse_create(int64_t size, int64_t capacity)
{
    struct sparse *matrix = NEW(struct sparse, 1);
    *matrix = (struct sparse){
        .size = (int)size,
        .capacity = (int)capacity,
        .rows = NEW(int, capacity),
        .columns = NEW(int, capacity),
        .terms = NEW(double, capacity),
        .places = NEW(int, capacity),
        .starts = NEW(int, size + 1),
        .indices = NEW(int, capacity),
        .values = NEW(double, capacity),
    };
    umfpack_di_defaults(matrix->control);
    /* The fastest settings found for eight-blocks: under a third of the defaults' arithmetic. */
    matrix->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    matrix->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_METIS;
    matrix->control[UMFPACK_IRSTEP] = 0;
    return matrix;
}

void sparse_destroy(struct sparse *matrix)
{
    void *arrays[] = {matrix->rows,   matrix->columns, matrix->terms, matrix->places,
                      matrix->starts, matrix->indices, matrix->values};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    umfpack_di_free_symbolic(&matrix->symbolic);
    free(matrix);
}

void sparse_add(struct sparse *matrix, int64_t row, int64_t column, double value)
{
    if (matrix->count == matrix->capacity)
        STOP_TEST("more than %d terms", matrix->capacity);
    matrix->rows[matrix->count] = (int)row;
    matrix->columns[matrix->count] = (int)column;
    matrix->terms[matrix->count++] = value;
}

static void analyze(struct sparse *m)
{
    assert_int_equal(umfpack_di_triplet_to_col(m->size, m->size, m->count, m->rows, m->columns,
                                               m->terms, m->starts, m->indices, m->values,
                                               m->places),
                     UMFPACK_OK);
    assert_int_equal(umfpack_di_symbolic(m->size, m->size, m->starts, m->indices, m->values,
                                         &m->symbolic, m->control, NULL),
                     UMFPACK_OK);
}

void sparse_solve(struct sparse *matrix, const double *right_side, double *solution)
{
    if (!matrix->symbolic)
        analyze(matrix);
    memset(matrix->values, 0, (size_t)matrix->starts[matrix->size] * sizeof(double));
    for (int i = 0; i < matrix->count; i++)
        matrix->values[matrix->places[i]] += matrix->terms[i];
    matrix->count = 0;

    void *numeric;
    assert_int_equal(umfpack_di_numeric(matrix->starts, matrix->indices, matrix->values,
                                        matrix->symbolic, &numeric, matrix->control, NULL),
                     UMFPACK_OK);
    assert_int_equal(umfpack_di_solve(UMFPACK_A, matrix->starts, matrix->indices, matrix->values,
                                      solution, right_side, numeric, matrix->control, NULL),
                     UMFPACK_OK);
    umfpack_di_free_numeric(&numeric);
}
