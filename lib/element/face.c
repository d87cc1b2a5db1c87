/* The lumped discretisation (Younes, Ackerer and Lehmann 2006): each face stores its cells' shares
 * of water at its own pressure, and within a cell  T_ij k_ij (H_i - H_j)  flows from face i to j.
 */
#include "element/element.h"

#include <math.h>
#include <string.h>

/* Below this relative difference in mobility, a chord's slope is mostly rounding. */
static const double resolved_difference = 1e-9;
static const double largest_squarable = 1e100;

typedef struct end {
    double pressure, mobility, slope;
} end;

/* k_ij with its derivatives: in each end's mobility, and in its pressure at a fixed mobility. */
typedef struct pair_mobility {
    double value;
    double by_mobility[2], by_pressure[2]; /* upstream, downstream */
} pair_mobility;

static inline double downstream_weight(double peclet)
{
    return peclet < largest_squarable ? 1 / (2 + peclet * peclet) : 0;
}

/* The mean of the two mobilities where capillarity drives the flow, and the upstream one where
 * gravity or positive pressure does. The downstream weight 1 / (2 + Pe^2) stays below
 * 1 / (1 + Pe), which keeps the flow within the bounds of a steady Darcy flow between the two
 * pressures (Szymkiewicz 2009). `drive` is the drop in total head. */
static inline pair_mobility weigh(end up, end down, double drive)
{
    const double difference = up.mobility - down.mobility;
    const double suction = up.pressure < 0 ? -up.pressure : 0,
                 down_suction = down.pressure < 0 ? -down.pressure : 0;
    const double capillary = down_suction - suction, advective = drive - capillary;
    if (advective <= 0)
        return (pair_mobility){up.mobility - difference / 2, {0.5, 0.5}, {0, 0}};

    /* A wetter face downstream loses its say as it saturates, where its slope may be infinite. */
    const double say = capillary < 0 ? down_suction / suction : 1;
    const double chord = capillary != 0 ? fabs(difference / capillary) : HUGE_VAL;
    const double weight = downstream_weight(advective * chord / up.mobility);
    const double value = up.mobility - say * weight * difference;
    if (fabs(difference) <= resolved_difference * up.mobility) {
        const double tangent = up.slope > down.slope ? up.slope : down.slope;
        const double limit = say * downstream_weight(fabs(advective * tangent / up.mobility));
        return (pair_mobility){value, {1 - limit, limit}, {0, 0}};
    }
    if (weight == 0)
        return (pair_mobility){value, {1, 0}, {0, 0}};
    const double direct = say * weight * (4 * weight - 1),
                 through_peclet = (say * weight - direct) * difference;
    const double unsaturated = through_peclet / capillary, saturated = -through_peclet / advective;
    const double through_say = capillary < 0 ? weight * difference / suction : 0;
    return (pair_mobility){value,
                           {1 - direct - through_peclet / up.mobility, direct},
                           {up.pressure < 0 ? -unsaturated - say * through_say : -saturated,
                            down.pressure < 0 ? unsaturated + through_say : saturated}};
}

typedef struct cell_view {
    const int32_t *faces, *points;
    end ends[MLR_MAX_SIDES];
    double flux[MLR_MAX_SIDES];
} cell_view;

/* Starts each side's flux as its share of the source, less what it stores. */
MLR_KERNEL cell_view view_cell(int sides, const mlr_block *block, int32_t cell)
{
    const mlr_points *points = &block->points;
    const double rate = block->volume[cell] / (sides * block->step);
    cell_view view = {.faces = block->piece->cell_faces + cell * sides,
                      .points = block->point_of + cell * sides};
    for (int i = 0; i < sides; i++) {
        const int32_t point = view.points[i];
        view.ends[i] =
            (end){points->pressure[point], points->mobility[point], points->mobility_slope[point]};
        view.flux[i] = block->source[cell * sides + i] -
                       rate * (points->water[point] - points->old_water[point]);
    }
    return view;
}

typedef struct cell_system {
    mlr_block *block;
    bool newton;
    double entries[MLR_MAX_SIDES][MLR_MAX_SIDES];
} cell_system;

/* A negative transmissibility carries water to the higher head. It takes the mobility of the face
 * that loses the water, but no more than keeps the cell's matrix positive. That cap dates from the
 * step's start, so that within a step the flow depends on no third face. */
static inline pair_mobility weigh_negative(end loser, double cap)
{
    return loser.mobility <= cap ? (pair_mobility){loser.mobility, {0, 1}, {0, 0}}
                                 : (pair_mobility){cap, {0, 0}, {0, 0}};
}

static inline double fall_between(const mlr_block *block, const cell_view *view, int i, int j)
{
    return (view->ends[i].pressure - view->ends[j].pressure) +
           (block->elevation[view->faces[i]] - block->elevation[view->faces[j]]);
}

MLR_KERNEL pair_mobility weigh_pair(const mlr_block *block, int32_t cell, double transmissibility,
                                    end up, end down, double drive)
{
    return transmissibility > 0 ? weigh(up, down, drive)
                                : weigh_negative(down, block->mobility_cap[cell]);
}

/* Adds the flow between two sides, and its derivatives if there is a system. */
MLR_KERNEL void add_flow(const mlr_block *block, int32_t cell, cell_view *view, int i, int j,
                         int64_t pair, cell_system *system)
{
    const double transmissibility = block->transmissibility[pair],
                 fall = fall_between(block, view, i, j);
    const int up = fall >= 0 ? i : j, down = fall >= 0 ? j : i;
    const pair_mobility mobility = block->lags
                                       ? (pair_mobility){.value = block->kept_mobility[pair]}
                                       : weigh_pair(block, cell, transmissibility, view->ends[up],
                                                    view->ends[down], fabs(fall));
    const double conductance = transmissibility * mobility.value;
    view->flux[i] -= conductance * fall;
    view->flux[j] += conductance * fall;
    if (!system)
        return;
    const double carried = system->newton ? transmissibility * fabs(fall) : 0;
    const double by_up = conductance + carried * (mobility.by_mobility[0] * view->ends[up].slope +
                                                  mobility.by_pressure[0]);
    const double by_down =
        conductance -
        carried * (mobility.by_mobility[1] * view->ends[down].slope + mobility.by_pressure[1]);
    system->entries[up][up] += by_up;
    system->entries[down][up] -= by_up;
    system->entries[down][down] += by_down;
    system->entries[up][down] -= by_down;
    if (transmissibility > 0) {
        system->block->node_conductance[view->faces[i]] += conductance;
        system->block->node_conductance[view->faces[j]] += conductance;
        system->block->points.feed[view->points[up]] += carried;
    } else
        system->block->points.feed[view->points[down]] -= carried * mobility.by_mobility[1];
}

MLR_KERNEL void add_flows(int sides, const mlr_block *block, int32_t cell, cell_view *view,
                          cell_system *system)
{
    int64_t pair = (int64_t)cell * mlr_pair_count(sides);
    for (int i = 0; i < sides; i++)
        for (int j = i + 1; j < sides; j++, pair++)
            if (block->transmissibility[pair] != 0)
                add_flow(block, cell, view, i, j, pair, system);
}

MLR_KERNEL void all_fluxes(int sides, const mlr_block *block, double *flux)
{
    for (int32_t cell = 0; cell < block->piece->cell_count; cell++) {
        cell_view view = view_cell(sides, block, cell);
        add_flows(sides, block, cell, &view, NULL);
        for (int i = 0; i < sides; i++)
            flux[cell * sides + i] = view.flux[i];
    }
}

MLR_KERNEL void assemble_cells(int sides, mlr_block *block, bool newton, mlr_matrix *matrix,
                               double *rhs)
{
    for (int32_t cell = 0; cell < block->piece->cell_count; cell++) {
        cell_view view = view_cell(sides, block, cell);
        const double rate = block->volume[cell] / (sides * block->step);
        cell_system system = {.block = block, .newton = newton};
        add_flows(sides, block, cell, &view, &system);
        for (int i = 0; i < sides; i++) {
            system.entries[i][i] += rate * block->points.stabilization[view.points[i]];
            rhs[view.faces[i]] += view.flux[i];
        }
        mlr_matrix_add_cell(sides, matrix, cell, view.faces, system.entries);
    }
}

static void fluxes(const mlr_block *block, double *flux)
{
    MLR_FOR_SIDES(block->piece->sides, all_fluxes, block, flux);
}

static void assemble(mlr_block *block, mlr_linearization linearization, mlr_matrix *matrix,
                     double *rhs)
{
    memset(block->node_conductance, 0, (size_t)block->node_count * sizeof(double));
    memset(block->points.feed, 0, (size_t)block->points.count * sizeof(double));
    MLR_FOR_SIDES(block->piece->sides, assemble_cells, block,
                  linearization != MLR_FROZEN_MOBILITY && !block->lags, matrix, rhs);
    for (int32_t face = 0; face < block->node_count; face++)
        matrix->values[matrix->diagonal[face]] += block->sink_slope[face];
}

static void update(mlr_block *block, mlr_linearization linearization, const double *change)
{
    (void)linearization;
    memcpy(block->node_change, change, (size_t)block->node_count * sizeof *change);
}

/* The cap is renewed, since the mobility may have fallen far since the step began. */
static void keep_cell_mobility(mlr_block *block, int32_t cell)
{
    const int sides = block->piece->sides, pairs = mlr_pair_count(sides);
    const cell_view view = view_cell(sides, block, cell);
    const double *transmissibility = block->transmissibility + (int64_t)cell * pairs;
    double *kept = block->kept_mobility + (int64_t)cell * pairs, least = HUGE_VAL;
    for (int i = 0, pair = 0; i < sides; i++)
        for (int j = i + 1; j < sides; j++, pair++) {
            const double fall = fall_between(block, &view, i, j);
            if (transmissibility[pair] != 0)
                kept[pair] =
                    weigh_pair(block, cell, transmissibility[pair], view.ends[fall >= 0 ? i : j],
                               view.ends[fall >= 0 ? j : i], fabs(fall))
                        .value;
            if (transmissibility[pair] > 0)
                least = fmin(least, kept[pair]);
        }
    for (int pair = 0; pair < pairs; pair++)
        if (transmissibility[pair] < 0)
            kept[pair] = fmin(kept[pair], block->headroom[cell] * least);
}

static void keep_mobility(mlr_block *block)
{
    for (int32_t cell = 0; cell < block->piece->cell_count; cell++)
        keep_cell_mobility(block, cell);
}

const mlr_discretization mlr_face_discretization = {true, fluxes, assemble, update, keep_mobility};
