/* What trials cost when there is a small column for each of many cells of an aquifer. */
#include "column.h"

#include <stdio.h>
#include <time.h>

enum { MOST_BYTES_LEFT = 100 };

static mlrdd_status run_a_day(mlrdd_solver *column)
{
    return mlrdd_solver_advance_to(column, 3);
}

static mlrdd_status find_slope(mlrdd_solver *column)
{
    double slope;
    return mlrdd_solver_get_trial_slopes(column, "bottom", "bottom", 0, 1, &slope);
}

static const struct {
    const char *name;
    mlrdd_status (*call)(mlrdd_solver *column);
} stages[] = {{"prepare", mlrdd_solver_prepare},
              {"begin", mlrdd_solver_begin_trial},
              {"run 4 steps", run_a_day},
              {"slope", find_slope},
              {"rewind", mlrdd_solver_rewind_trial},
              {"replay", mlrdd_solver_replay_trial},
              {"accept", mlrdd_solver_accept_trial}};

int main(void)
{
    static mlrdd_solver *columns[COLUMNS];
    const double before = make_columns(columns, true);
    const double shared = heap_bytes() - before * COLUMNS;
    double bytes = before;
    printf("For each of %d columns of %d cells:\n", COLUMNS, CELLS);
    for (size_t stage = 0; stage < sizeof stages / sizeof *stages; stage++) {
        const clock_t start = clock();
        for (int i = 0; i < COLUMNS; i++)
            check(stages[stage].call(columns[i]));
        const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
        bytes = (heap_bytes() - shared) / COLUMNS;
        printf("%-12s %7.1f us, and then %5.1f kB\n", stages[stage].name, 1e6 * seconds / COLUMNS,
               bytes / 1000);
    }
    destroy_columns(columns);
    /* A closed trial must hold nothing, but for the blocks that malloc keeps at hand. */
    return bytes > before + MOST_BYTES_LEFT;
}
