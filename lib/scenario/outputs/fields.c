/* fields.pvd, and a VTU file for each output time. */
#include "scenario/checkpoint.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { NAME_SIZE = 40, FIRST_CAPACITY = 16, INDEX_LAG = 64 };

typedef struct fields {
    const char *index_path;
    int64_t count, capacity, indexed;
    double *times;
    const char **names;
} fields;

static void name_file(int64_t number, char name[NAME_SIZE])
{
    mlr_format(name, NAME_SIZE, "fields_%04" PRId64 ".vtu", number);
}

static mlrdd_status make_room(fields *series)
{
    if (series->count < series->capacity)
        return MLRDD_OK;
    const int64_t capacity = series->capacity ? 2 * series->capacity : FIRST_CAPACITY;
    double *times = mlr_reallocate(series->times, capacity, sizeof *times);
    if (!times)
        return MLRDD_ERROR_MEMORY;
    series->times = times;
    const char **names = mlr_reallocate(series->names, capacity, sizeof *names);
    if (!names)
        return MLRDD_ERROR_MEMORY;
    series->names = names;
    series->capacity = capacity;
    return MLRDD_OK;
}

static mlrdd_status write_index(fields *series)
{
    if (series->indexed < series->count)
        MLR_TRY(mlrdd_pvd_write(series->index_path, series->count, series->times, series->names));
    series->indexed = series->count;
    return MLRDD_OK;
}

/* Readies the next place in the series, which counts once its file is there. */
static mlrdd_status name_next(mlr_run *run, fields *series, double time, const char **path)
{
    char name[NAME_SIZE];
    name_file(series->count, name);
    MLR_TRY(make_room(series));
    MLR_TRY(mlr_run_path(run, name, path));
    series->times[series->count] = time;
    series->names[series->count] = strrchr(*path, '/') + 1;
    return MLRDD_OK;
}

static mlrdd_status write_fields(mlr_run *run, fields *series)
{
    if (!run->model->writes_fields ||
        (series->count > 0 && series->times[series->count - 1] == run->time))
        return MLRDD_OK;
    const char *path;
    MLR_TRY(name_next(run, series, run->time, &path));
    MLR_TRY(mlrdd_solver_write_vtu(run->model->solver, path));
    MLR_TRY(mlr_keep_field_file(run, path));
    series->count++;
    /* The index lets ParaView follow a run. A long one lags, to keep the cost linear. */
    const bool due = series->count - series->indexed > series->count / INDEX_LAG;
    return due ? write_index(series) : MLRDD_OK;
}

static mlrdd_status record_fields(mlr_run *run, void *state)
{
    const bool due = mlr_schedule_is_output(&run->model->schedule, run->time);
    return due ? write_fields(run, state) : MLRDD_OK;
}

/* ParaView would show the tail of a longer run as part of this one. */
static mlrdd_status remove_earlier_fields(mlr_run *run, int64_t first)
{
    for (int64_t number = first;; number++) {
        char name[NAME_SIZE];
        const char *path;
        name_file(number, name);
        MLR_TRY(mlr_run_path(run, name, &path));
        if (unlink(path) != 0)
            return MLRDD_OK;
    }
}

static mlrdd_status open_fields(mlr_run *run, void *state)
{
    fields *series = state;
    MLR_TRY(mlr_run_claim(run, "fields.pvd", &series->index_path));
    mlr_reals kept;
    MLR_TRY(mlr_keep_fields(run, &kept));
    for (const char *path; series->count < kept.count; series->count++)
        MLR_TRY(name_next(run, series, kept.values[series->count], &path));
    MLR_TRY(remove_earlier_fields(run, series->count));
    MLR_TRY(write_index(series));
    return record_fields(run, state);
}

/* The state that a run stopped in is what its user wants to look at. */
static mlrdd_status close_fields(mlr_run *run, void *state)
{
    const mlrdd_status status = run->failure ? write_fields(run, state) : MLRDD_OK;
    MLR_TRY(write_index(state));
    return status;
}

static void release_fields(void *state)
{
    fields *series = state;
    free(series->times);
    free(series->names);
}

const mlr_output_kind mlr_fields_output = {sizeof(fields), open_fields, record_fields, close_fields,
                                           release_fields};
