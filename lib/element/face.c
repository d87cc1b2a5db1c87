/* The lumped discretisation (Younes, Ackerer and Lehmann 2006): each face stores its cells' shares
 * of water at its own pressure, and within a cell  T_ij k_ij (H_i - H_j)  flows from face i to j.
 * Pairs are gathered, computed and scattered a batch at a time. */
#include "element/element.h"
#include "element/weighting.h"

#include <string.h>

enum { BATCH = 128 };

/* Arrays of two are for the pairs' first and second ends. */
typedef struct batch {
    int32_t first;
    int count;
    const double *transmissibility;
    _Alignas(64) double pressure[2][BATCH], mobility[2][BATCH], slope[2][BATCH];
    double fall[BATCH], cap[BATCH];
    int32_t faces[2][BATCH], points[2][BATCH];

    double weighted[BATCH], flow[BATCH], positive_conductance[BATCH];
    /* Of the flow away from each end: its slope in that end's pressure, and in its mobility. */
    double by_pressure[2][BATCH], feed[2][BATCH];
} batch;

MLR_KERNEL void gather_caps(int sides, const mlr_block *block, batch *pairs)
{
    for (int i = 0; i < pairs->count; i++)
        pairs->cap[i] = block->mobility_cap[block->pairs.ends[pairs->first + i][0] / sides];
}

MLR_KERNEL void gather(bool slopes, const mlr_block *block, int32_t first, batch *restrict pairs)
{
    const mlr_points *points = &block->points;
    const int count = block->pairs.count - first < BATCH ? block->pairs.count - first : BATCH;
    pairs->first = first;
    pairs->count = count;
    pairs->transmissibility = block->pairs.transmissibility + first;
    for (int i = 0; i < count; i++) {
        double elevation[2], pressure[2];
        for (int end = 0; end < 2; end++) {
            const int32_t side = block->pairs.ends[first + i][end], point = block->point_of[side],
                          face = block->piece->cell_faces[side];
            elevation[end] = block->elevation[face];
            pairs->pressure[end][i] = pressure[end] = points->pressure[point];
            pairs->mobility[end][i] = points->mobility[point];
            if (slopes) {
                pairs->slope[end][i] = points->mobility_slope[point];
                pairs->faces[end][i] = face;
                pairs->points[end][i] = point;
            }
        }
        pairs->fall[i] = (pressure[0] - pressure[1]) + (elevation[0] - elevation[1]);
    }
    if (block->mobility_cap)
        MLR_FOR_SIDES(block->piece->sides, gather_caps, block, pairs);
    else if (first == 0)
        memset(pairs->cap, 0, sizeof pairs->cap);
}

/* The upstream end, or the downstream one. */
MLR_KERNEL mlr_pair_end end_of(bool slopes, const batch *pairs, int i, int downstream)
{
    const double fall = pairs->fall[i];
    const int own = downstream, other = !downstream;
    const double pressure[] = {pairs->pressure[own][i], pairs->pressure[other][i]},
                 mobility[] = {pairs->mobility[own][i], pairs->mobility[other][i]};
    const double slope[] = {slopes ? pairs->slope[own][i] : 0, slopes ? pairs->slope[other][i] : 0};
    return (mlr_pair_end){fall >= 0 ? pressure[0] : pressure[1],
                          fall >= 0 ? mobility[0] : mobility[1], fall >= 0 ? slope[0] : slope[1]};
}

MLR_VECTORIZED static void weigh(batch *restrict pairs)
{
    const double *restrict transmissibility = pairs->transmissibility;
    for (int i = 0; i < pairs->count; i++)
        pairs->weighted[i] =
            mlr_weigh_pair(transmissibility[i], pairs->cap[i], end_of(false, pairs, i, 0),
                           end_of(false, pairs, i, 1), fabs(pairs->fall[i]))
                .value;
}

MLR_VECTORIZED static void weigh_with_slopes(batch *restrict pairs)
{
    const double *restrict transmissibility = pairs->transmissibility;
    for (int i = 0; i < pairs->count; i++) {
        const mlr_pair_end up = end_of(true, pairs, i, 0), down = end_of(true, pairs, i, 1);
        const double fall = pairs->fall[i], carried = transmissibility[i] * fabs(fall);
        const mlr_pair_mobility mobility =
            mlr_weigh_pair(transmissibility[i], pairs->cap[i], up, down, fabs(fall));
        const double conductance = transmissibility[i] * mobility.value;
        const double by_up =
            conductance + carried * (mobility.by_up * up.slope + mobility.by_up_pressure);
        const double by_down =
            conductance - carried * (mobility.by_down * down.slope + mobility.by_down_pressure);
        const double up_feed = mlr_max(carried, 0),
                     down_feed = mlr_max(-carried, 0) * mobility.by_down;
        pairs->flow[i] = conductance * fall;
        pairs->positive_conductance[i] = mlr_max(conductance, 0);
        pairs->by_pressure[0][i] = fall >= 0 ? by_up : by_down;
        pairs->by_pressure[1][i] = fall >= 0 ? by_down : by_up;
        pairs->feed[0][i] = fall >= 0 ? up_feed : down_feed;
        pairs->feed[1][i] = fall >= 0 ? down_feed : up_feed;
    }
}

static void take_mobilities(const mlr_block *block, batch *pairs)
{
    if (block->lags)
        memcpy(pairs->weighted, block->kept_mobility + pairs->first,
               (size_t)pairs->count * sizeof(double));
    else
        weigh(pairs);
}

/* Starts each side's flux as its share of the source, less what it stores. */
MLR_KERNEL void start_fluxes(int sides, const mlr_block *block, double *restrict flux)
{
    const mlr_points *points = &block->points;
    const double per_time = 1 / block->step;
    for (int32_t cell = 0; cell < block->piece->cell_count; cell++)
        for (int side = 0; side < sides; side++) {
            const int32_t point = block->point_of[cell * sides + side];
            flux[cell * sides + side] = block->volume[cell] * per_time *
                                        mlr_block_share(block, sides, cell, side) *
                                        (points->old_water[point] - points->water[point]);
        }
    for (int32_t i = 0; block->source && i < block->piece->cell_count * sides; i++)
        flux[i] += block->source[i];
}

static void fluxes(const mlr_block *block, double *restrict flux)
{
    batch pairs;
    MLR_FOR_SIDES(block->piece->sides, start_fluxes, block, flux);
    for (int32_t first = 0; first < block->pairs.count; first += BATCH) {
        gather(false, block, first, &pairs);
        take_mobilities(block, &pairs);
        for (int i = 0; i < pairs.count; i++) {
            const double flow = pairs.transmissibility[i] * pairs.weighted[i] * pairs.fall[i];
            flux[block->pairs.ends[first + i][0]] -= flow;
            flux[block->pairs.ends[first + i][1]] += flow;
        }
    }
}

MLR_VECTORIZED static void assemble_nodes(const mlr_block *block, const mlr_equations *equations)
{
    const mlr_points points = block->points;
    double *rhs = equations->rhs, *diagonal = equations->diagonal;
    const size_t size = (size_t)block->node_count * sizeof(double);
    const double per_time = 1 / block->step;
    memset(block->node_conductance, 0, size);
    memset(points.feed, 0, (size_t)points.count * sizeof(double));
    memset(equations->rhs, 0, size);
    if (block->source) {
        memcpy(equations->diagonal, block->sink_slope, size);
        for (int32_t i = 0; i < block->piece->cell_count * block->piece->sides; i++)
            equations->rhs[block->piece->cell_faces[i]] += block->source[i];
    } else
        memset(equations->diagonal, 0, size);
    MLR_EACH_POINT(points, {
        const double rate = points.volume[point] * per_time;
        rhs[node] -= rate * (points.water[point] - points.old_water[point]);
        diagonal[node] += rate * points.stabilization[point];
    })
}

MLR_VECTORIZED static void freeze(batch *restrict pairs)
{
    const double *restrict transmissibility = pairs->transmissibility;
    for (int i = 0; i < pairs->count; i++) {
        const double conductance = transmissibility[i] * pairs->weighted[i];
        pairs->flow[i] = conductance * pairs->fall[i];
        pairs->positive_conductance[i] = mlr_max(conductance, 0);
        pairs->by_pressure[0][i] = pairs->by_pressure[1][i] = conductance;
        pairs->feed[0][i] = pairs->feed[1][i] = 0;
    }
}

static void scatter(const mlr_block *block, const batch *restrict pairs, mlr_equations equations)
{
    for (int i = 0; i < pairs->count; i++)
        for (int end = 0; end < 2; end++) {
            const int32_t face = pairs->faces[end][i];
            equations.rhs[face] += end ? pairs->flow[i] : -pairs->flow[i];
            equations.diagonal[face] += pairs->by_pressure[end][i];
            equations.values[equations.entries[pairs->first + i][!end]] =
                -pairs->by_pressure[end][i];
            block->node_conductance[face] += pairs->positive_conductance[i];
            block->points.feed[pairs->points[end][i]] += pairs->feed[end][i];
        }
}

static void assemble(mlr_block *block, mlr_linearization linearization,
                     const mlr_equations *equations)
{
    batch pairs;
    assemble_nodes(block, equations);
    for (int32_t first = 0; first < block->pairs.count; first += BATCH) {
        gather(true, block, first, &pairs);
        if (linearization == MLR_FROZEN_MOBILITY || block->lags) {
            take_mobilities(block, &pairs);
            freeze(&pairs);
        } else
            weigh_with_slopes(&pairs);
        scatter(block, &pairs, *equations);
    }
}

/* The caps are renewed, since the mobility may have fallen far since the step began. */
static void keep_mobility(mlr_block *block)
{
    const double *transmissibility = block->pairs.transmissibility;
    double *kept = block->kept_mobility;
    batch pairs;
    for (int32_t first = 0; first < block->pairs.count; first += BATCH) {
        gather(false, block, first, &pairs);
        weigh(&pairs);
        memcpy(kept + first, pairs.weighted, (size_t)pairs.count * sizeof *kept);
    }
    for (int32_t cell = 0; block->headroom && cell < block->piece->cell_count; cell++) {
        const int32_t first = block->pairs.first[cell], end = block->pairs.first[cell + 1];
        double least = HUGE_VAL;
        for (int32_t pair = first; pair < end; pair++)
            if (transmissibility[pair] > 0)
                least = fmin(least, kept[pair]);
        for (int32_t pair = first; pair < end; pair++)
            if (transmissibility[pair] < 0)
                kept[pair] = fmin(kept[pair], block->headroom[cell] * least);
    }
}

const mlr_discretization mlr_face_discretization = {true, fluxes, assemble, NULL, keep_mobility};
