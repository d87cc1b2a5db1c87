/* Gathering strongly coupled rows into the rows of a coarser matrix. Strength comes from the
 * values, so an aggregate follows the layering and stops at a contrast. */
#include "linear/factor.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { AGGREGATE_ROWS = 10, MOST_CANDIDATES = 64, NO_SLOT = UINT16_MAX };

/* Of the strongest coupling of both rows. */
static const double strong_share = 0.1;
/* A row whose couplings sum to less of its diagonal is left to the smoother. */
static const double lone_share = 0.5;
/* Pulls that differ by less are equal, and the nearer row wins. */
static const double tie = 1e-6;

typedef struct gathering {
    const mlr_matrix *matrix;
    int32_t *of_row, *counts; /* the latter by range */
    double *strongest;
} gathering;

typedef struct candidates {
    int count;
    int32_t rows[MOST_CANDIDATES];
    double pull[MOST_CANDIDATES];
} candidates;

static bool is_in(mlr_range range, int32_t row)
{
    return row >= range.first && row < range.end;
}

static void offer_neighbors(const gathering *work, mlr_range range, int32_t row, candidates *list)
{
    const mlr_matrix *matrix = work->matrix;
    for (int32_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++) {
        const int32_t other = matrix->columns[at];
        const double pull = -mlr_smooth_value(matrix, at);
        if (other == row || !is_in(range, other) || work->of_row[other] >= 0 ||
            !(pull > strong_share * mlr_max(work->strongest[row], work->strongest[other])))
            continue;
        int i = 0;
        while (i < list->count && list->rows[i] != other)
            i++;
        if (i == MOST_CANDIDATES)
            continue;
        if (i == list->count) {
            list->rows[list->count++] = other;
            list->pull[i] = 0;
        }
        list->pull[i] += pull;
    }
}

/* Adds the rows that the aggregate pulls hardest. Says whether the seed found any. */
static bool grow(const gathering *work, mlr_range range, int32_t seed, int32_t aggregate)
{
    candidates list;
    list.count = 0;
    offer_neighbors(work, range, seed, &list);
    if (list.count == 0)
        return false;
    work->of_row[seed] = aggregate;
    for (int size = 1; size < AGGREGATE_ROWS && list.count > 0; size++) {
        int best = 0;
        for (int i = 1; i < list.count; i++)
            best = list.pull[i] > list.pull[best] * (1 + tie) ? i : best;
        const int32_t row = list.rows[best];
        work->of_row[row] = aggregate;
        for (int i = best; i + 1 < list.count; i++) {
            list.rows[i] = list.rows[i + 1];
            list.pull[i] = list.pull[i + 1];
        }
        list.count--;
        offer_neighbors(work, range, row, &list);
    }
    return true;
}

/* The aggregate of the row's strongest neighbour, if it follows that one closely, or else -1. */
static int32_t leader_of(const gathering *work, mlr_range range, int32_t row)
{
    const mlr_matrix *matrix = work->matrix;
    int32_t leader = -1;
    double best = strong_share * work->strongest[row];
    for (int32_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++) {
        const int32_t other = matrix->columns[at];
        if (is_in(range, other) && work->of_row[other] >= 0 &&
            -mlr_smooth_value(matrix, at) > best) {
            best = -mlr_smooth_value(matrix, at);
            leader = work->of_row[other];
        }
    }
    return leader;
}

static void gather_range(const void *context, mlr_range range)
{
    const gathering *work = context;
    const mlr_matrix *matrix = work->matrix;
    int32_t count = 0;
    for (int32_t row = range.first; row < range.end; row++) {
        work->of_row[row] = -1;
        double strongest = 0, all = 0;
        for (int32_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++)
            if (at != matrix->diagonal[row]) {
                strongest = mlr_max(-mlr_smooth_value(matrix, at), strongest);
                all += fabs(matrix->values[at]);
            }
        const bool alone = all < lone_share * matrix->values[matrix->diagonal[row]];
        work->strongest[row] = alone ? HUGE_VAL : strongest;
    }
    for (int32_t row = range.first; row < range.end; row++)
        count += work->of_row[row] < 0 && grow(work, range, row, count);
    for (int32_t row = range.first; row < range.end; row++) {
        if (work->of_row[row] >= 0 || work->strongest[row] == 0 || isinf(work->strongest[row]))
            continue;
        const int32_t leader = leader_of(work, range, row);
        work->of_row[row] = leader >= 0 ? leader : count++;
    }
    work->counts[range.index] = count;
}

/* The fine rows by aggregate, and room to mark the coarse columns that each one meets. */
typedef struct membership {
    int32_t *ends, *rows, *marks;
} membership;

static void list_members(const mlr_aggregation *made, int32_t fine_rows, int32_t count,
                         const membership *members)
{
    for (int32_t row = 0; row < fine_rows; row++)
        members->ends[made->of_row[row] + 2] += made->of_row[row] >= 0;
    for (int32_t aggregate = 0; aggregate < count; aggregate++)
        members->ends[aggregate + 2] += members->ends[aggregate + 1];
    for (int32_t row = 0; row < fine_rows; row++)
        if (made->of_row[row] >= 0)
            members->rows[members->ends[made->of_row[row] + 1]++] = row;
}

/* Counts the columns of one coarse row, and lists them in order if there is room. */
static int32_t list_columns(const mlr_matrix *fine, const mlr_aggregation *made,
                            const membership *members, int32_t aggregate, int32_t *columns)
{
    int32_t count = 0;
    for (int32_t i = members->ends[aggregate]; i < members->ends[aggregate + 1]; i++)
        for (int32_t at = fine->row_starts[members->rows[i]];
             at < fine->row_starts[members->rows[i] + 1]; at++) {
            const int32_t column = made->of_row[fine->columns[at]];
            if (column < 0 || members->marks[column] == aggregate + 1)
                continue;
            members->marks[column] = aggregate + 1;
            int32_t place = count++;
            for (; columns && place > 0 && columns[place - 1] > column; place--)
                columns[place] = columns[place - 1];
            if (columns)
                columns[place] = column;
        }
    return count;
}

static mlrdd_status make_pattern(const mlr_matrix *fine, mlr_arena *arena, mlr_aggregation *made,
                                 int32_t count, const membership *members)
{
    const bool full = count <= MLR_COARSEST_ROWS;
    mlr_matrix *coarse = &made->coarse;
    int64_t entries = 0;
    for (int32_t row = 0; row < count; row++)
        entries += full ? count : list_columns(fine, made, members, row, NULL);
    double *values = MLR_ARRAY(arena, double, entries);
    MLR_TRY(mlr_matrix_allocate(coarse, arena, count, entries));
    coarse->values = values;
    memset(members->marks, 0, (size_t)count * sizeof *members->marks);
    for (int32_t row = 0; row < count; row++) {
        int32_t *columns = coarse->columns + coarse->row_starts[row];
        for (int32_t column = 0; full && column < count; column++)
            columns[column] = column;
        coarse->row_starts[row + 1] =
            coarse->row_starts[row] +
            (full ? count : list_columns(fine, made, members, row, columns));
    }
    mlr_matrix_find_diagonal(coarse);
    return MLRDD_OK;
}

typedef struct level_pair {
    const mlr_matrix *fine;
    const mlr_aggregation *aggregation;
} level_pair;

static void find_slots(const void *context, mlr_range range)
{
    const mlr_matrix *fine = ((const level_pair *)context)->fine;
    const mlr_aggregation *made = ((const level_pair *)context)->aggregation;
    for (int32_t row = range.first; row < range.end; row++)
        for (int32_t at = fine->row_starts[row];
             made->of_row[row] >= 0 && at < fine->row_starts[row + 1]; at++) {
            const int32_t *columns =
                              made->coarse.columns + made->coarse.row_starts[made->of_row[row]],
                          column = made->of_row[fine->columns[at]];
            uint16_t slot = column < 0 ? NO_SLOT : 0;
            while (slot < NO_SLOT && columns[slot] != column)
                slot++;
            made->slots[at] = slot;
        }
}

mlrdd_status mlr_aggregate(const mlr_operator *fine, mlr_arena *arena, mlr_aggregation *made)
{
    const mlr_matrix *matrix = fine->matrix;
    const mlr_spread *spread = &fine->spread;
    made->of_row = MLR_ARRAY(arena, int32_t, matrix->size);
    made->of_range = MLR_ARRAY(arena, int32_t, spread->range_count + 1);
    made->slots = MLR_ARRAY(arena, uint16_t, matrix->row_starts[matrix->size]);
    MLR_TRY(mlr_arena_status(arena));
    mlr_each_range(fine, gather_range,
                   &(gathering){matrix, made->of_row, made->of_range + 1, fine->scratch}, NULL);
    for (int32_t range = 0; range < spread->range_count; range++) {
        made->of_range[range + 1] += made->of_range[range];
        for (int32_t row = spread->range_starts[range]; row < spread->range_starts[range + 1];
             row++)
            made->of_row[row] += made->of_row[row] >= 0 ? made->of_range[range] : 0;
    }
    for (int32_t row = mlr_owned_rows(fine); row < matrix->size; row++)
        made->of_row[row] = -1;

    const int32_t count = made->of_range[spread->range_count];
    mlr_arena scratch = {0};
    const membership members = {MLR_ARRAY(&scratch, int32_t, count + 2),
                                MLR_ARRAY(&scratch, int32_t, matrix->size),
                                MLR_ARRAY(&scratch, int32_t, count)};
    mlrdd_status status = mlr_arena_status(&scratch);
    if (status == MLRDD_OK) {
        list_members(made, matrix->size, count, &members);
        status = make_pattern(matrix, arena, made, count, &members);
    }
    mlr_arena_free(&scratch);
    if (status == MLRDD_OK)
        mlr_each_range(fine, find_slots, &(level_pair){matrix, made}, NULL);
    return status;
}

static void sum_range(const void *context, mlr_range range)
{
    const mlr_matrix fine = *((const level_pair *)context)->fine;
    const mlr_aggregation made = *((const level_pair *)context)->aggregation;
    const int32_t *starts = made.coarse.row_starts;
    for (int32_t at = starts[made.of_range[range.index]];
         at < starts[made.of_range[range.index + 1]]; at++)
        made.coarse.values[at] = 0;
    for (int32_t row = range.first; row < range.end; row++) {
        if (made.of_row[row] < 0)
            continue;
        double *values = made.coarse.values + starts[made.of_row[row]];
        for (int32_t at = fine.row_starts[row]; at < fine.row_starts[row + 1]; at++)
            if (made.slots[at] != NO_SLOT)
                values[made.slots[at]] += mlr_smooth_value(&fine, at);
    }
}

void mlr_aggregation_refresh(const mlr_operator *fine, mlr_aggregation *aggregation)
{
    mlr_each_range(fine, sum_range, &(level_pair){fine->matrix, aggregation}, NULL);
}
