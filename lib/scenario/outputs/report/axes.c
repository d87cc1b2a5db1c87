/* Ranges, ticks and their labels. */
#include "scenario/outputs/report/drawing.h"

#include <math.h>

enum { DATE_PARTS = 7 };

static const double slack = 1e-6; /* of a part */

void mlr_range_include(mlr_range *range, double value)
{
    if (!isfinite(value))
        return;
    range->low = value < range->low ? value : range->low;
    range->high = value > range->high ? value : range->high;
}

double mlr_round_up(double least)
{
    const double power = pow(10, floor(log10(least))), lead = least / power - 1e-9;
    return power * (lead <= 1 ? 1 : lead <= 2 ? 2 : lead <= 5 ? 5 : 10);
}

static void add_tick(mlr_axis *axis, double value, mlr_label label)
{
    if (axis->count == MLR_MOST_TICKS)
        return;
    axis->ticks[axis->count] = value;
    axis->labels[axis->count++] = label;
}

/* A constant, with the noise of rounding or without, gets some room around it. */
static mlr_range give_room(mlr_range range, double noise)
{
    if (!(range.low <= range.high))
        return (mlr_range){0, 1};
    const double size = fmax(fabs(range.low), fabs(range.high));
    if (size < 1e-290)
        return (mlr_range){0, 1};
    if (range.high - range.low > noise * size)
        return range;
    return (mlr_range){range.low - size / 20, range.high + size / 20};
}

static void tick_evenly(mlr_axis *axis, mlr_range range, double step)
{
    *axis = (mlr_axis){.range = range};
    const double first = ceil(range.low / step - slack);
    for (int i = 0; i < MLR_MOST_TICKS && first + i <= range.high / step + slack; i++)
        add_tick(axis, (first + i) * step, mlr_number_beside((first + i) * step, step, 1));
}

void mlr_fit_exact_axis(mlr_axis *axis, mlr_range range, int parts)
{
    range = give_room(range, 1e-13);
    tick_evenly(axis, range, mlr_round_up((range.high - range.low) / parts));
}

void mlr_fit_axis(mlr_axis *axis, mlr_range range, int parts)
{
    range = give_room(range, 1e-6);
    const double step = mlr_round_up((range.high - range.low) / parts), overhang = 1e-3;
    tick_evenly(axis,
                (mlr_range){step * floor(range.low / step + overhang),
                            step * ceil(range.high / step - overhang)},
                step);
}

void mlr_fit_logarithmic_axis(mlr_axis *axis, mlr_range range, int parts)
{
    if (!(range.low > 0 && range.high > 10 * range.low)) {
        mlr_fit_axis(axis, (mlr_range){0, range.high}, parts);
        return;
    }
    const int low = (int)floor(log10(range.low) + slack),
              high = (int)ceil(log10(range.high) - slack);
    *axis = (mlr_axis){.range = {pow(10, low), pow(10, high)}, .scale = MLR_LOGARITHMIC};
    for (int power = high; power >= low; power -= (high - low + parts - 1) / parts)
        add_tick(axis, pow(10, power), mlr_plain_number(pow(10, power)));
}

void mlr_fit_pressure_axis(mlr_axis *axis, mlr_range range, int parts, double metres)
{
    const double very_dry = -20 / metres, knee = 0.1 / metres;
    if (!(range.low < very_dry && range.high > range.low / 10)) {
        mlr_fit_axis(axis, range, parts);
        return;
    }
    /* Tick i stands at 0, or at knee x 10^(|i| - 1) with the sign of i. */
    const double wet = log10(fmax(fabs(range.high) / knee, 0.1)) + 1;
    const int low = -(int)ceil(log10(-range.low / knee) - slack) - 1;
    const int high = range.high > 0 ? (int)ceil(wet - slack) : -(int)floor(wet + slack);
    const int stride = (high - low + parts - 1) / parts;
    *axis = (mlr_axis){.scale = MLR_SIGNED_LOGARITHMIC, .knee = knee};
    for (int i = stride * (int)floor((double)low / stride); i < high + stride; i += stride) {
        const double value = i == 0 ? 0 : copysign(knee * pow(10, fabs((double)i) - 1), i);
        add_tick(axis, value, mlr_plain_number(value));
    }
    axis->range = (mlr_range){axis->ticks[0], axis->ticks[axis->count - 1]};
}

static void add_date(mlr_axis *axis, mlr_clock clock, double instant, int skipped, int length)
{
    const mlr_date_text date = mlr_describe_date(instant);
    const bool midnight = fmod(instant, MLR_DAY) == 0;
    add_tick(axis, mlr_clock_time(clock, instant),
             skipped && midnight ? mlr_make_label("%s", date.text)
                                 : mlr_make_label("%.*s", length, date.text + skipped));
}

static void tick_months(mlr_axis *axis, mlr_clock clock, mlr_range instants, double least)
{
    const double year = 365.2425 * MLR_DAY;
    const int months = least <= 1 ? 1 : least <= 2 ? 2 : least <= 3 ? 3 : least <= 6 ? 6 : 12;
    const long years = least > 12 ? lround(mlr_round_up(least / 12)) : 1;
    double instant = mlr_next_month(instants.low - 1, months);
    while (instant <= instants.high + 1) {
        if ((1970 + lround(instant / year)) % years == 0)
            add_date(axis, clock, instant, 0, months == 12 ? 4 : 7);
        instant = mlr_next_month(instant, months);
    }
}

bool mlr_fit_date_axis(mlr_axis *axis, mlr_range range, mlr_clock clock)
{
    static const double minutes[] = {1,   2,   5,    10,   15,   30,   60,    120,  180,
                                     360, 720, 1440, 2880, 4320, 7200, 10080, 20160};
    const double month = 30.4375 * MLR_DAY;
    const mlr_range instants = {mlr_clock_instant(clock, range.low),
                                mlr_clock_instant(clock, range.high)};
    const double least = (instants.high - instants.low) / DATE_PARTS;
    if (!(least >= 30 && instants.high < MLR_LAST_INSTANT))
        return false;
    *axis = (mlr_axis){.range = range, .title = mlr_make_label("Date")};
    for (int i = 0; i < MLR_LENGTH(minutes); i++) {
        const double step = 60 * minutes[i], unit = fmin(step, MLR_DAY);
        const double first = unit * ceil(instants.low / unit - slack);
        if (step < least)
            continue;
        for (int tick = 0; first + tick * step <= instants.high + 1; tick++)
            add_date(axis, clock, first + tick * step, step < MLR_DAY ? 11 : 0,
                     step < MLR_DAY ? 5 : 10);
        if (step < MLR_DAY)
            axis->title =
                mlr_make_label("Time of day, from %.10s", mlr_describe_date(instants.low).text);
        return true;
    }
    tick_months(axis, clock, instants, least / month);
    return true;
}

static double stretch(const mlr_axis *axis, double value)
{
    if (axis->scale == MLR_LOGARITHMIC)
        return log(value);
    /* The knee lies as far from 0 as from ten times itself. */
    return axis->scale == MLR_LINEAR ? value : asinh(5 * value / axis->knee);
}

double mlr_axis_share(const mlr_axis *axis, double value)
{
    const double low = stretch(axis, axis->range.low);
    return (stretch(axis, value) - low) / (stretch(axis, axis->range.high) - low);
}
