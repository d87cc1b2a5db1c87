/* Taking the linear step in a better variable. With frozen coefficients, a node's own terms are
 *     phi(p) = water(p) / tau + conductance p + feed k(p),
 * which rises with p. The new pressure solves  phi(p_new) = phi(p) + phi'(p) change.  That needs no
 * inverse of a law, and keeps dry soil and clay near saturation from overshooting. */
#include "element/element.h"

#include <float.h>
#include <math.h>

enum { MOST_ROUNDS = 40 };

/* The search may miss its target by this share of the predicted change in phi. */
static const double accepted_miss = 0.1;
static const double rounding = 64 * DBL_EPSILON;
/* One iteration multiplies a suction, or a pressure beyond those known, by no more than this. */
static const double largest_ratio = 10;
static const double smallest_ratio = 1e-60;

struct mlr_search {
    double start, target, tolerance, rounding;
    double linear;       /* the slope of phi's linear part */
    double value, slope; /* of phi, at the node's present pressure */
    double low, high;    /* the bracket; `high` is infinite until one is found */
    double ceiling;
    double saturated_value; /* phi(0), or NaN */
    bool active, low_tried;
};

typedef struct mlr_search search;

mlrdd_status mlr_block_prepare_relaxation(mlr_block *block, mlr_arena *arena)
{
    block->searches = MLR_ARRAY(arena, search, block->node_count);
    block->searching_points = MLR_ARRAY(arena, int32_t, block->points.count);
    return mlr_arena_status(arena);
}

static void add_point(const mlr_block *block, int32_t point)
{
    const mlr_points *points = &block->points;
    search *node = &block->searches[points->nodes[point]];
    const double rate = points->volume[point] / block->step;
    const double feed = points->feed[point];
    node->value += rate * points->water[point] + feed * points->mobility[point];
    node->slope += rate * points->capacity[point] + feed * points->mobility_slope[point];
}

static void move_node(mlr_block *block, int32_t index, double pressure)
{
    search *node = &block->searches[index];
    block->nodes[index] = pressure = pressure < node->ceiling ? pressure : node->ceiling;
    node->value = node->linear * (pressure - node->start);
    node->slope = node->linear;
}

static void begin_searches(mlr_block *block, double imbalance, double longest_drop)
{
    const mlr_points *points = &block->points;
    for (int32_t index = 0; index < block->node_count; index++) {
        /* Where neighbours move together, the conductance overstates the flow that a change draws.
         * No node needs to take or give more than the whole imbalance. */
        const double conductance = block->node_conductance[index] +
                                   (block->sink_slope[index] > 0 ? block->sink_slope[index] : 0),
                     change = fabs(block->node_change[index]);
        block->searches[index] =
            (search){.start = block->nodes[index],
                     .linear = conductance * change > imbalance ? imbalance / change : conductance,
                     .high = HUGE_VAL,
                     .saturated_value = (double)NAN};
    }
    for (int32_t point = 0; point < points->count; point++) {
        const double extra = points->stabilization[point] - points->capacity[point];
        add_point(block, point);
        if (extra > 0)
            block->searches[points->nodes[point]].linear +=
                extra * points->volume[point] / block->step;
    }
    for (int32_t index = 0; index < block->node_count; index++) {
        search *node = &block->searches[index];
        const double change = block->node_change[index];
        const double predicted = (node->slope + node->linear) * change;
        node->target = node->value + predicted;
        node->rounding =
            rounding * (node->value + (node->slope + node->linear) * fabs(node->start));
        node->tolerance = accepted_miss * fabs(predicted) + node->rounding;
        node->active = change != 0;
        node->low = largest_ratio * (node->start < 0 ? node->start : 0) - longest_drop;
        if (node->low < block->node_floor[index])
            node->low = block->node_floor[index];
        node->ceiling = largest_ratio *
                        (node->start > block->pressure_scale ? node->start : block->pressure_scale);
        if (node->ceiling > block->node_ceiling[index])
            node->ceiling = block->node_ceiling[index];
        node->low_tried = change > 0;
        *(change > 0 ? &node->low : &node->high) = node->start;
        if (node->start == 0)
            node->saturated_value = node->value;
        move_node(block, index,
                  node->start + change > node->low ? node->start + change : node->low);
    }
}

/* Both ends of the bracket are at most 0. Near saturation phi follows a power of the suction, which
 * for a clay may be 1e-70, and in dry soil another. So the search works on logarithms. */
static double next_suction(const search *node, double pressure, int round)
{
    const double gap = node->saturated_value - node->value;
    const double wanted = node->saturated_value - node->target;
    double next = pressure + (node->target - node->value) / node->slope;
    if (pressure < 0 && gap > 0 && wanted > 0)
        next = pressure * fmax(pow(wanted / gap, gap / (node->slope * -pressure)), smallest_ratio);
    else if (pressure < 0)
        next = pressure * exp((next - pressure) / pressure);
    if (next > node->low && next < node->high && round % 4 != 3)
        return next;
    if (!node->low_tried)
        return node->low;
    return node->high < 0 ? -sqrt(-node->low) * sqrt(-node->high) : node->low / 16;
}

/* Narrows the bracket by the last trial, and gives the next, or the last again if it will do. */
static double next_trial(search *node, double pressure, int round)
{
    const double miss = node->value - node->target;
    /* However near, the wrong side of saturation would give the next matrix the wrong slopes. */
    const bool wrong_side = miss > node->rounding && pressure >= 0 && node->start < 0;
    if ((fabs(miss) <= node->tolerance && !wrong_side) || (miss > 0 && pressure <= node->low) ||
        (miss < 0 && pressure >= node->ceiling))
        return pressure;
    if (pressure == 0)
        node->saturated_value = node->value;
    *(miss < 0 ? &node->low : &node->high) = pressure;
    node->low_tried |= miss < 0;
    if (node->low < 0 && node->high > 0)
        return 0;
    /* Water beyond saturation says nothing of the pressure there. */
    if (miss < 0 && pressure >= 0 && node->start < 0)
        return pressure;
    if (node->high <= 0)
        return next_suction(node, pressure, round);
    const double next = pressure - miss / node->slope;
    return next > node->low && next < node->high ? next
           : isinf(node->high)                   ? pressure
                                                 : (node->low + node->high) / 2;
}

mlrdd_status mlr_block_relax(mlr_block *block, double imbalance, double longest_drop)
{
    const mlr_points *points = &block->points;
    int32_t *list = block->searching_points, count = points->count;
    begin_searches(block, imbalance, longest_drop);
    MLR_TRY(mlr_block_evaluate(block));
    for (int32_t point = 0; point < count; point++)
        list[point] = point;

    for (int round = 0; round < MOST_ROUNDS && count > 0; round++) {
        for (int32_t i = 0; i < count; i++)
            add_point(block, list[i]);
        int32_t kept = 0;
        for (int32_t i = 0; i < count; i++) {
            const int32_t index = points->nodes[list[i]];
            search *node = &block->searches[index];
            const double pressure = points->pressure[list[i]];
            /* Only the first of a node's points finds it unmoved. */
            if (node->active && block->nodes[index] == pressure) {
                const double next = next_trial(node, pressure, round);
                move_node(block, index, next);
                node->active = block->nodes[index] != pressure;
            }
            if (node->active)
                list[kept++] = list[i];
        }
        count = kept;
        MLR_TRY(mlr_block_evaluate_some(block, count, list));
    }
    return MLRDD_OK;
}
