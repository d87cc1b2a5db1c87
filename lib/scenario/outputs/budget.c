/* budget.csv, cumulative by step, and totals.csv, with the same columns by period. */
#include "scenario/scenario.h"

static const struct {
    const char *suffix;
    mlrdd_budget term;
} columns[] = {{"in", MLRDD_BUDGET_IN}, {"out", MLRDD_BUDGET_OUT}};

typedef struct table {
    mlr_output output;
    bool by_period;
    int64_t condition_count;
    const char **conditions;
    double *booked; /* by column: what earlier periods hold */
    double time;    /* of the last row */
} table;

static mlrdd_status get_column(const mlr_run *run, const table *rows, int64_t column, double *value)
{
    return mlrdd_solver_get_budget(run->model->solver,
                                   rows->conditions[column / MLR_LENGTH(columns)],
                                   columns[column % MLR_LENGTH(columns)].term, value);
}

static mlrdd_status open_table(mlr_run *run, table *rows, const char *path)
{
    mlrdd_solver *solver = run->model->solver;
    MLR_TRY(mlrdd_solver_get_counter(solver, MLRDD_COUNTER_CONDITIONS, &rows->condition_count));
    const int64_t column_count = rows->condition_count * MLR_LENGTH(columns);
    rows->conditions = MLR_ARRAY(&run->arena, const char *, rows->condition_count);
    rows->booked = MLR_ARRAY(&run->arena, double, column_count);
    rows->time = run->time;
    MLR_TRY(mlr_arena_status(&run->arena));
    for (int64_t i = 0; i < rows->condition_count; i++)
        MLR_TRY(mlrdd_solver_get_condition_name(solver, i, &rows->conditions[i]));
    for (int64_t column = 0; rows->by_period && column < column_count; column++)
        MLR_TRY(get_column(run, rows, column, &rows->booked[column]));

    MLR_TRY(mlr_output_open(&rows->output, path));
    mlr_output_print(&rows->output, "time,water");
    for (int64_t i = 0; i < rows->condition_count; i++)
        for (int j = 0; j < MLR_LENGTH(columns); j++) {
            mlr_write_csv_heading(&rows->output, rows->conditions[i], columns[j].suffix);
        }
    mlr_output_print(&rows->output, "\n");
    return MLRDD_OK;
}

static mlrdd_status write_row(mlr_run *run, void *state)
{
    table *rows = state;
    if (!rows->output.stream || rows->time == run->time)
        return MLRDD_OK;
    double value;
    MLR_TRY(mlrdd_solver_get_scalar(run->model->solver, MLRDD_SCALAR_WATER, &value));
    mlr_write_real(&rows->output, run->time);
    mlr_output_print(&rows->output, ",");
    mlr_write_real(&rows->output, value);
    for (int64_t column = 0; column < rows->condition_count * MLR_LENGTH(columns); column++) {
        MLR_TRY(get_column(run, rows, column, &value));
        mlr_output_print(&rows->output, ",");
        mlr_write_real(&rows->output, value - rows->booked[column]);
        if (rows->by_period)
            rows->booked[column] = value;
    }
    mlr_output_print(&rows->output, "\n");
    rows->time = run->time;
    /* On a full disk, committing fails with the reason, long before the run's end. */
    return ferror(rows->output.stream) ? mlr_output_commit(&rows->output) : MLRDD_OK;
}

static mlrdd_status close_table(mlr_run *run, void *state)
{
    table *rows = state;
    MLR_TRY(write_row(run, rows));
    return rows->output.stream ? mlr_output_commit(&rows->output) : MLRDD_OK;
}

static void release_table(void *state)
{
    mlr_output_discard(&((table *)state)->output);
}

static mlrdd_status open_budget(mlr_run *run, void *state)
{
    const char *path;
    MLR_TRY(mlr_run_claim(run, "budget.csv", &path));
    return open_table(run, state, path);
}

static mlrdd_status open_totals(mlr_run *run, void *state)
{
    table *rows = state;
    const char *path;
    MLR_TRY(mlr_run_claim(run, "totals.csv", &path));
    rows->by_period = true;
    return run->model->schedule.every > 0 ? open_table(run, rows, path) : MLRDD_OK;
}

static mlrdd_status record_totals(mlr_run *run, void *state)
{
    const bool due = mlr_schedule_ends_period(&run->model->schedule, run->time);
    return due ? write_row(run, state) : MLRDD_OK;
}

const mlr_output_kind mlr_budget_output = {sizeof(table), open_budget, write_row, close_table,
                                           release_table};
const mlr_output_kind mlr_totals_output = {sizeof(table), open_totals, record_totals, close_table,
                                           release_table};
