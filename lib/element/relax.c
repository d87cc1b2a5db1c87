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

enum { ARRAYS_BY_NODE = 6 };

int64_t mlr_relaxation_size(int32_t node_count, int32_t point_count)
{
    return (int64_t)node_count * (ARRAYS_BY_NODE + (int)(sizeof(search) / sizeof(double))) +
           ((int64_t)node_count + point_count + 1) / 2;
}

void mlr_relaxation_place(mlr_relaxation *room, double *memory, int32_t node_count)
{
    double **const by_node[ARRAYS_BY_NODE] = {&room->floor, &room->ceiling, &room->value,
                                              &room->slope, &room->linear,  &room->reached};
    if (!memory)
        return;
    for (int i = 0; i < ARRAYS_BY_NODE; i++, memory += node_count)
        *by_node[i] = memory;
    room->searches = (void *)memory;
    room->search_of_node = (void *)(room->searches + node_count);
    room->searching_points = room->search_of_node + node_count;
}

/* A point's shares of phi and of its slope, less the linear part. */
MLR_KERNEL double value_at(const mlr_points *points, int32_t point, double per_time)
{
    return points->volume[point] * per_time * points->water[point] +
           points->feed[point] * points->mobility[point];
}

MLR_KERNEL double slope_at(const mlr_points *points, int32_t point, double per_time)
{
    return points->volume[point] * per_time * points->capacity[point] +
           points->feed[point] * points->mobility_slope[point];
}

MLR_VECTORIZED static void linearize(const mlr_block *block, const mlr_relaxation *room,
                                     double imbalance)
{
    const mlr_points points = block->points;
    const double per_time = 1 / block->step, *changes = block->node_change,
                 *conductances = block->node_conductance, *sinks = block->sink_slope;
    const int32_t count = block->node_count;
    double *value = room->value, *slope = room->slope, *linear = room->linear;
    if (sinks) {
        MLR_SIMD()
        for (int32_t node = 0; node < count; node++)
            linear[node] = conductances[node] + mlr_max(sinks[node], 0);
        conductances = linear;
    }
    /* Where neighbours move together, the conductance overstates the flow that a change draws. No
     * node needs to take or give more than the whole imbalance. */
    MLR_SIMD()
    for (int32_t node = 0; node < count; node++) {
        linear[node] = mlr_min(imbalance / fabs(changes[node]), conductances[node]);
        value[node] = slope[node] = 0;
    }
    MLR_EACH_POINT(points, {
        value[node] += value_at(&points, point, per_time);
        slope[node] += slope_at(&points, point, per_time);
        linear[node] += mlr_max(points.stabilization[point] - points.capacity[point], 0) *
                        points.volume[point] * per_time;
    })
    for (int32_t i = 0; block->beyond && i < block->piece->link_count; i++)
        linear[block->piece->links[i].face] += block->beyond[i];
}

/* Narrows each node's room, and moves it by the linear step within that. */
MLR_VECTORIZED static void try_linear_step(const mlr_block *block, const mlr_relaxation *room,
                                           double longest_drop)
{
    const double scale = block->pressure_scale, *starts = block->node_start,
                 *changes = block->node_change, *linear = room->linear;
    const int32_t count = block->node_count;
    double *nodes = block->nodes, *floor = room->floor, *ceiling = room->ceiling,
           *reached = room->reached;
    MLR_SIMD()
    for (int32_t node = 0; node < count; node++) {
        const double start = starts[node], change = changes[node];
        const double lowest =
            mlr_max(floor[node], largest_ratio * mlr_min(start, 0) - longest_drop);
        const double low = change > 0 ? start : lowest,
                     high = mlr_min(ceiling[node], largest_ratio * mlr_max(start, scale));
        const double pressure = mlr_min(mlr_max(start + change, low), high);
        floor[node] = low;
        ceiling[node] = high;
        nodes[node] = pressure;
        reached[node] = linear[node] * (pressure - start);
    }
}

MLR_KERNEL search aim(const mlr_relaxation *room, int32_t node, double start, double change)
{
    const double value = room->value[node], slope = room->slope[node] + room->linear[node];
    const double noise = rounding * (value + slope * fabs(start));
    return (search){.start = start,
                    .target = value + slope * change,
                    .tolerance = accepted_miss * fabs(slope * change) + noise,
                    .rounding = noise,
                    .linear = room->linear[node],
                    .low = room->floor[node],
                    .ceiling = room->ceiling[node]};
}

/* Above 0 unless the pressure will do. */
MLR_KERNEL double excess_miss(const search *node, double pressure, double miss)
{
    /* However near, the wrong side of saturation would give the next matrix the wrong slopes. */
    const double crossing = node->start < 0 ? node->rounding : node->tolerance;
    const double too_high = miss - (pressure >= 0 ? crossing : node->tolerance),
                 too_low = -miss - node->tolerance;
    return mlr_max(pressure > node->low ? too_high : 0, pressure < node->ceiling ? too_low : 0);
}

/* Leaves each node's excess miss in `reached`, and returns their sum. */
MLR_VECTORIZED static double find_misses(const mlr_block *block, const mlr_relaxation *shared)
{
    const mlr_points points = block->points;
    const mlr_relaxation room = *shared;
    const double per_time = 1 / block->step, *starts = block->node_start,
                 *changes = block->node_change, *nodes = block->nodes;
    const int32_t count = block->node_count;
    double misses = 0;
    MLR_EACH_POINT(points, room.reached[node] += value_at(&points, point, per_time))
    MLR_SIMD(reduction(+ : misses))
    for (int32_t node = 0; node < count; node++) {
        const search first = aim(&room, node, starts[node], changes[node]);
        const double excess = excess_miss(&first, nodes[node], room.reached[node] - first.target);
        room.reached[node] = changes[node] != 0 ? mlr_max(excess, 0) : 0;
        misses += room.reached[node];
    }
    return misses;
}

static void move_node(const mlr_block *block, search *node, int32_t index, double pressure)
{
    block->nodes[index] = pressure = mlr_min(pressure, node->ceiling);
    node->value = node->linear * (pressure - node->start);
    node->slope = node->linear;
}

/* Gives each node that missed a search, and returns how many points they have. */
static int32_t begin_searches(const mlr_block *block, const mlr_relaxation *room)
{
    const mlr_points *points = &block->points;
    int32_t searches = 0, count = 0;
    for (int32_t point = 0; point < points->count; point++) {
        room->searching_points[count] = point;
        count += room->reached[points->nodes[point]] > 0;
    }
    for (int32_t i = 0; i < count; i++) {
        const int32_t index = points->nodes[room->searching_points[i]];
        if (room->reached[index] == 0)
            continue;
        const double start = block->node_start[index], change = block->node_change[index];
        search *node = &room->searches[searches];
        room->search_of_node[index] = searches++;
        room->reached[index] = 0;
        *node = aim(room, index, start, change);
        node->active = true;
        node->low_tried = change > 0;
        node->high = change > 0 ? HUGE_VAL : start;
        node->saturated_value = start == 0 ? room->value[index] : (double)NAN;
        move_node(block, node, index, block->nodes[index]);
    }
    return count;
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
    if (excess_miss(node, pressure, miss) <= 0)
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

static search *search_at(const mlr_block *block, const mlr_relaxation *room, int32_t point)
{
    return &room->searches[room->search_of_node[block->points.nodes[point]]];
}

mlrdd_status mlr_block_relax(mlr_block *block, const mlr_relaxation *room, double imbalance,
                             double longest_drop)
{
    const mlr_points *points = &block->points;
    const double per_time = 1 / block->step;
    linearize(block, room, imbalance);
    try_linear_step(block, room, longest_drop);
    MLR_TRY(mlr_block_evaluate(block));
    int32_t *list = room->searching_points,
            count = find_misses(block, room) > 0 ? begin_searches(block, room) : 0;

    for (int round = 0; round < MOST_ROUNDS && count > 0; round++) {
        for (int32_t i = 0; i < count; i++) {
            search *node = search_at(block, room, list[i]);
            node->value += value_at(points, list[i], per_time);
            node->slope += slope_at(points, list[i], per_time);
        }
        int32_t kept = 0;
        for (int32_t i = 0; i < count; i++) {
            const int32_t index = points->nodes[list[i]];
            search *node = search_at(block, room, list[i]);
            const double pressure = points->pressure[list[i]];
            /* Only the first of a node's points finds it unmoved. */
            if (node->active && block->nodes[index] == pressure) {
                move_node(block, node, index, next_trial(node, pressure, round));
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
