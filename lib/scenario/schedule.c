/* The times that steps land on. Those that differ only by rounding, as 3 x 0.1 and 0.3 do, are one
 * time, so that no step is a sliver. */
#include "scenario/scenario.h"

#include <math.h>

static const double rounding = 1e-13;

static double just_after(double time)
{
    return time + rounding * fabs(time);
}

static double just_before(double time)
{
    return time - rounding * fabs(time);
}

static double first_above(const mlr_reals *times, double bound)
{
    int64_t low = 0, high = times->count;
    while (low < high) {
        const int64_t middle = low + (high - low) / 2;
        if (times->values[middle] > bound)
            high = middle;
        else
            low = middle + 1;
    }
    return low < times->count ? times->values[low] : HUGE_VAL;
}

static double first_period_above(const mlr_schedule *schedule, double bound)
{
    if (schedule->every == 0)
        return HUGE_VAL;
    const double index = floor(bound / schedule->every);
    return schedule->every * (schedule->every * index > bound ? index : index + 1);
}

double mlr_schedule_next(const mlr_schedule *schedule, double now, double limit)
{
    const double after = just_after(now);
    /* Of those that coincide, the first here is the one hit exactly. */
    const double candidates[] = {limit, first_above(&schedule->times, after),
                                 first_above(&schedule->breaks, after),
                                 first_period_above(schedule, after)};
    double next = HUGE_VAL;
    for (int i = 0; i < MLR_LENGTH(candidates); i++)
        if (just_after(candidates[i]) < next)
            next = candidates[i];
    return just_after(next) < schedule->end ? next : schedule->end;
}

bool mlr_schedule_ends_period(const mlr_schedule *schedule, double time)
{
    return first_period_above(schedule, just_before(time)) <= just_after(time);
}

bool mlr_schedule_is_output(const mlr_schedule *schedule, double time)
{
    const double before = nextafter(just_before(time), -HUGE_VAL);
    return first_above(&schedule->times, before) <= just_after(time) ||
           mlr_schedule_ends_period(schedule, time);
}
