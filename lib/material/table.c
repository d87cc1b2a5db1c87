/* Measured curves: monotone cubics (Fritsch and Butland 1984) through the logarithms of water
 * content and conductivity, over x = log((suction + offset) / (entry + offset)). */
#include "material/law.h"

#include <inttypes.h>
#include <stdlib.h>

enum { WATER, CONDUCTIVITY, CURVE_COUNT };

/* Past the driest row each curve tends to a power of the suction at least this steep. */
static const double least_dry_exponent[CURVE_COUNT] = {0.01, 1};
/* A soil has started to drain once it has lost this share of the table's range. */
static const double drained_share = 0.16;

typedef struct knot {
    double x, value[CURVE_COUNT], slope[CURVE_COUNT];
} knot;

struct mlr_table {
    double entry; /* the wettest row's suction */
    double span;  /* entry + offset; the offset is 0 unless the entry is */
    int64_t count;
    knot knots[];
};

static double chord(const knot *left, int curve)
{
    return (left[1].value[curve] - left->value[curve]) / (left[1].x - left->x);
}

static double inner_slope(const knot *at, int curve)
{
    const double before = chord(at - 1, curve), after = chord(at, curve);
    const double weight = (1 + (at[1].x - at->x) / (at[1].x - at[-1].x)) / 3;
    return before < 0 && after < 0 ? 1 / (weight / before + (1 - weight) / after) : 0;
}

/* The slope of the parabola through the first three knots, kept monotone. */
static double wet_slope(const knot *at, int curve)
{
    const double near = chord(at, curve), far = chord(at + 1, curve);
    return fmin(near + (near - far) * (at[1].x - at->x) / (at[2].x - at->x), 0);
}

static void set_slopes(mlr_table *table, int curve)
{
    knot *first = table->knots, *last = first + table->count - 1;
    first->slope[curve] = table->count > 2 ? wet_slope(first, curve) : chord(first, curve);
    for (knot *at = first + 1; at < last; at++)
        at->slope[curve] = inner_slope(at, curve);
    last->slope[curve] = chord(last - 1, curve);
}

static double abscissa(const mlr_table *table, double suction)
{
    return log1p((suction - table->entry) / table->span);
}

mlrdd_status mlr_table_create(const mlr_rows *rows, mlr_table **table)
{
    mlr_table *made = mlr_allocate(rows->count + 1, sizeof(knot));
    _Static_assert(sizeof(mlr_table) <= sizeof(knot), "the extra knot holds the header");
    if (!made)
        return MLRDD_ERROR_MEMORY;
    made->count = rows->count;
    made->entry = -rows->pressure[rows->first];
    made->span = made->entry > 0 ? made->entry : -rows->pressure[mlr_row(rows, 1)];
    for (int64_t i = 0; i < rows->count; i++) {
        const int64_t row = mlr_row(rows, i);
        knot *at = &made->knots[i];
        at->x = abscissa(made, -rows->pressure[row]);
        at->value[WATER] = log(rows->water[row]) - log(rows->water[rows->first]);
        at->value[CONDUCTIVITY] =
            log(rows->conductivity[row]) - log(rows->conductivity[rows->first]);
        if (i > 0 && !(at->x > at[-1].x && isfinite(at->x))) {
            free(made);
            return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                            "row %" PRId64
                            ": the pressure %g is too near its neighbour, or too far "
                            "from the wettest row, to interpolate; leave the row out",
                            row + 1, rows->pressure[row]);
        }
    }
    for (int curve = 0; curve < CURVE_COUNT; curve++)
        set_slopes(made, curve);
    *table = made;
    return MLRDD_OK;
}

static const knot *last_knot_before(const mlr_table *table, double x)
{
    int64_t low = 0, high = table->count;
    while (high - low > 1) {
        const int64_t middle = (low + high) / 2;
        if (table->knots[middle].x <= x)
            low = middle;
        else
            high = middle;
    }
    return &table->knots[low];
}

static double between(const knot *left, int curve, double x, double *slope)
{
    const double run = x - left->x, t = run / (left[1].x - left->x);
    const double start = left->slope[curve], end = left[1].slope[curve], mean = chord(left, curve);
    const double square = 3 * mean - 2 * start - end, cube = start + end - 2 * mean;
    *slope = fmin(start + t * (2 * square + 3 * t * cube), 0);
    return left->value[curve] + run * (start + t * (square + t * cube));
}

static double beyond(const knot *last, int curve, double x, double *slope)
{
    /* Where the suction over the span overflows, x is infinite. */
    const double longest_run = 1e3, run = fmin(x - last->x, longest_run), blend = -expm1(-run);
    const double start = last->slope[curve], far = fmin(start, -least_dry_exponent[curve]);
    *slope = start + (far - start) * blend;
    return last->value[curve] + start * run + (far - start) * (run - blend);
}

void mlr_table_evaluate(const mlr_table *table, int64_t count, const double *pressure,
                        mlr_law_point *points)
{
    const knot *last = table->knots + table->count - 1;
    for (int64_t i = 0; i < count; i++) {
        const double suction = -pressure[i];
        if (suction <= table->entry) {
            points[i] = MLR_SATURATED;
            continue;
        }
        const double x = abscissa(table, suction);
        const knot *left = last_knot_before(table, x);
        double value[CURVE_COUNT], slope[CURVE_COUNT];
        for (int curve = 0; curve < CURVE_COUNT; curve++) {
            value[curve] = exp((left == last ? beyond : between)(left, curve, x, &slope[curve]));
            slope[curve] *= -value[curve] / (suction - table->entry + table->span);
        }
        points[i] =
            (mlr_law_point){value[WATER], slope[WATER], value[CONDUCTIVITY], slope[CONDUCTIVITY]};
    }
}

double mlr_table_drainage_suction(const mlr_table *table)
{
    const knot *left = table->knots, *last = left + table->count - 1;
    const double drained = log1p(drained_share * expm1(last->value[WATER]));
    while (left + 1 < last && left[1].value[WATER] > drained)
        left++;
    return table->entry +
           table->span * expm1(left->x + (drained - left->value[WATER]) / chord(left, WATER));
}
