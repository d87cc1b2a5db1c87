/* [output] */
#include "scenario/scenario.h"

#include <math.h>

enum { MOST_PERIODS = 10000000 };

static mlrdd_status read_output_times(mlr_builder *builder, const mlr_entry *entry)
{
    mlr_schedule *schedule = &builder->model->schedule;
    mlr_reals *times = &schedule->times;
    if (!entry) {
        *times = (mlr_reals){2, MLR_ARRAY(&builder->model->arena, double, 2)};
        MLR_TRY(mlr_arena_status(&builder->model->arena));
        times->values[1] = schedule->end;
        return MLRDD_OK;
    }
    MLR_TRY(mlr_read_times(builder, entry, times));
    if (times->values[times->count - 1] <= schedule->end)
        return MLRDD_OK;
    /* Not an error, since shortening a run is the usual way to try it. */
    mlr_warn(builder, entry->section, entry, "the end, %g, takes the place of the times after it",
             schedule->end);
    while (times->count > 1 && times->values[times->count - 2] >= schedule->end)
        times->count--;
    times->values[times->count - 1] = schedule->end;
    return MLRDD_OK;
}

static mlrdd_status read_period(const mlr_entry *every, mlr_schedule *schedule)
{
    static const char *const periods[] = {"day", "month", "year", NULL};
    static const int months[] = {0, 1, 12};
    const mlr_clock clock = schedule->clock;
    int period = 0;
    if (mlr_looks_like_number(every->value)) {
        MLR_TRY(mlr_entry_positive(every, &schedule->every));
    } else if (mlr_entry_choice(every, periods, &period) != MLRDD_OK) {
        return MLR_ENTRY_FAIL(every, "\"%.60s\" is not day, month, year or a number", every->value);
    } else if (period == 0) {
        schedule->every = MLR_DAY / clock.seconds;
        if (!isnan(clock.start))
            schedule->phase =
                (clock.start - MLR_DAY * floor(clock.start / MLR_DAY)) / clock.seconds;
    } else if (isnan(clock.start)) {
        return MLR_ENTRY_FAIL(every, "a calendar %s needs start_date in [time]", periods[period]);
    }
    schedule->months = months[period];
    if (schedule->every > 0 && schedule->end / schedule->every > MOST_PERIODS)
        return MLR_ENTRY_FAIL(every, "it gives more than the limit of %d periods", MOST_PERIODS);
    return MLRDD_OK;
}

static mlrdd_status read_output(mlr_builder *builder, const mlr_section *section)
{
    static const char *const keys[] = {"times", "every", "fields", "checkpoint", "title", NULL};
    mlr_model *model = builder->model;
    mlr_schedule *schedule = &model->schedule;
    const mlr_entry *every = mlr_section_find(section, "every");
    model->writes_fields = true;
    MLR_TRY(mlr_check_keys(section, keys, NULL));
    MLR_TRY(mlr_entry_flag(mlr_section_find(section, "fields"), &model->writes_fields));
    MLR_TRY(every ? read_period(every, schedule) : MLRDD_OK);
    MLR_TRY(read_output_times(builder, mlr_section_find(section, "times")));

    mlr_output_print(builder->description,
                     "[output]\n  fields = %s\n  times =", model->writes_fields ? "yes" : "no");
    for (int64_t i = 0; i < schedule->times.count; i++)
        mlr_output_print(builder->description, " %.15g", schedule->times.values[i]);
    if (every)
        mlr_output_print(builder->description, "\n  every = %s", every->value);
    mlr_output_print(builder->description, "\n");
    return MLRDD_OK;
}

const mlr_section_kind mlr_output_section = {.name = "output", .read = read_output};
