/* The caps on the mobility of negative pairs, from step to step. */
#include "element/element.h"

#include <math.h>

static double least_mobility(const mlr_block *block, int32_t cell)
{
    const int sides = block->piece->sides;
    double least = HUGE_VAL;
    for (int side = 0; side < sides; side++) {
        const double mobility = block->points.mobility[block->point_of[cell * sides + side]];
        least = mobility < least ? mobility : least;
    }
    return least;
}

/* Near saturation the mobility can change a lot while the water hardly does. */
static bool is_nearly_saturated(const mlr_block *block, int32_t cell)
{
    const double nearly = 0.9;
    for (int side = 0; side < block->piece->sides; side++)
        if (block->points.saturation[mlr_block_point(block, cell, side)] < nearly)
            return false;
    return true;
}

static void lower_cap(mlr_block *block, int32_t cell, double cap)
{
    const double sudden = 0.8;
    if (cap < sudden * block->mobility_cap[cell])
        block->flickers[cell] = true;
    block->mobility_cap[cell] = fmin(block->mobility_cap[cell], cap);
}

int32_t mlr_block_commit(mlr_block *block, bool keeps_caps_low)
{
    /* One wild iterate must not remove a negative pair for good. */
    const double least_share = 0.01;
    const mlr_points *points = &block->points;
    int32_t kept_low = 0;
    for (int32_t point = 0; point < points->count; point++)
        points->old_water[point] = points->water[point];
    for (int32_t cell = 0; block->headroom && cell < block->piece->cell_count; cell++) {
        const double cap = block->headroom[cell] * least_mobility(block, cell);
        if (keeps_caps_low)
            lower_cap(block, cell, cap);
        block->flickers[cell] &= keeps_caps_low && is_nearly_saturated(block, cell);
        block->mobility_cap[cell] =
            block->flickers[cell] ? fmax(block->mobility_cap[cell], least_share * cap) : cap;
        kept_low += block->mobility_cap[cell] < cap / 2;
    }
    return kept_low;
}

void mlr_block_lower_caps(mlr_block *block)
{
    for (int32_t cell = 0; block->headroom && cell < block->piece->cell_count; cell++)
        lower_cap(block, cell, block->headroom[cell] * least_mobility(block, cell));
}
