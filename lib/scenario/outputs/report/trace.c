/* A series of any length in a fixed room, with its extremes. */
#include "scenario/outputs/report/record.h"

#include <math.h>
#include <string.h>

static void put(struct mlr_bin *bin, mlr_point point)
{
    if (!bin->filled || point.y < bin->lowest.y)
        bin->lowest = point;
    if (!bin->filled || point.y >= bin->highest.y)
        bin->highest = point;
    bin->filled = true;
}

static void merge_pairs(mlr_trace *trace)
{
    const int half = (trace->used + 1) / 2;
    for (int i = 0; i < half; i++) {
        const struct mlr_bin later = trace->bins[2 * i + 1];
        struct mlr_bin both = trace->bins[2 * i];
        if (later.filled) {
            put(&both, later.lowest);
            put(&both, later.highest);
        }
        both.broken |= later.broken;
        trace->bins[i] = both;
    }
    memset(trace->bins + half, 0, (size_t)(trace->used - half) * sizeof *trace->bins);
    trace->used = half;
    trace->width *= 2;
}

void mlr_trace_add(mlr_trace *trace, double time, double value)
{
    trace->last = (mlr_point){time, isfinite(value) ? value : (double)NAN};
    if (trace->used == 0) {
        trace->start = time;
        trace->first = trace->last;
    } else if (trace->width == 0) {
        trace->width = time - trace->start;
    }
    int index = 0;
    if (trace->width > 0) {
        while (time - trace->start >= (MLR_TRACE_BINS - 1) * trace->width)
            merge_pairs(trace);
        index = (int)(fmax(time - trace->start, 0) / trace->width);
    }
    if (index >= trace->used)
        trace->used = index + 1;
    if (isfinite(value))
        put(&trace->bins[index], trace->last);
    else
        trace->bins[index].broken = true;
}

int mlr_trace_points(const mlr_trace *trace, mlr_point points[MLR_TRACE_POINTS])
{
    int count = 0;
    if (trace->used == 0)
        return 0;
    points[count++] = trace->first;
    for (const struct mlr_bin *bin = trace->bins; bin < trace->bins + trace->used; bin++) {
        const bool rises = bin->lowest.x < bin->highest.x;
        if (bin->filled) {
            points[count++] = rises ? bin->lowest : bin->highest;
            points[count++] = rises ? bin->highest : bin->lowest;
        }
        /* The line goes on unless the next bin starts with no value. */
        const bool last = bin + 1 == trace->bins + trace->used;
        if (bin->broken && (!bin->filled || last || !bin[1].filled || bin[1].broken))
            points[count++] = (mlr_point){trace->last.x, (double)NAN};
    }
    points[count++] = trace->last;
    return count;
}
