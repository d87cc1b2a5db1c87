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

static inline double hypotenuse(double peclet)
{
    return peclet < largest_squarable ? sqrt(1 + peclet * peclet) : peclet;
}

/* The mean of the two mobilities where capillarity drives the flow, and the upstream one where
 * gravity or positive pressure does. The downstream weight 1 / (1 + sqrt(1 + Pe^2)) stays below
 * 1 / (1 + Pe), which keeps the flow within the bounds of a steady Darcy flow between the two
 * pressures (Szymkiewicz 2009). `drive` is the drop in total head. */
static inline pair_mobility weigh(end up, end down, double drive)
{
    const double difference = up.mobility - down.mobility;
    const double capillary =
        (up.pressure < 0 ? up.pressure : 0) - (down.pressure < 0 ? down.pressure : 0);
    const double advective = drive - capillary;
    if (advective <= 0)
        return (pair_mobility){up.mobility - difference / 2, {0.5, 0.5}, {0, 0}};

    const double chord = capillary != 0 ? fabs(difference / capillary) : HUGE_VAL;
    const double root = hypotenuse(advective * chord / up.mobility), weight = 1 / (1 + root);
    const double value = up.mobility - weight * difference;
    if (fabs(difference) <= resolved_difference * up.mobility) {
        const double tangent = up.slope > down.slope ? up.slope : down.slope;
        const double limit = 1 / (1 + hypotenuse(fabs(advective * tangent / up.mobility)));
        return (pair_mobility){value, {1 - limit, limit}, {0, 0}};
    }
    if (capillary == 0)
        return (pair_mobility){value, {1, 0}, {0, 0}};
    const double direct = weight / root, through_peclet = (weight - direct) * difference;
    const double unsaturated = through_peclet / capillary, saturated = -through_peclet / advective;
    return (pair_mobility){
        value,
        {1 - direct - through_peclet / up.mobility, direct},
        {up.pressure < 0 ? -unsaturated : -saturated, down.pressure < 0 ? unsaturated : saturated}};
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
    const double rate = block->volume[cell] / block->step;
    cell_view view = {.faces = block->piece->cell_faces + cell * sides,
                      .points = block->point_of + cell * sides};
    for (int i = 0; i < sides; i++) {
        const int32_t point = view.points[i];
        view.ends[i] =
            (end){points->pressure[point], points->mobility[point], points->mobility_slope[point]};
        view.flux[i] =
            (block->source[cell] - rate * (points->water[point] - points->old_water[point])) *
            (1.0 / sides);
    }
    return view;
}

typedef struct pair_flow {
    int up, down; /* the sides with the higher and the lower head */
    double drive;
    pair_mobility mobility;
} pair_flow;

/* Adds the flow between two sides to their fluxes. A negative transmissibility carries water to
 * the higher head, and takes the mobility of the face that loses it. */
MLR_KERNEL pair_flow add_flow(const mlr_block *block, cell_view *view, int i, int j,
                              double transmissibility)
{
    const double drive = (view->ends[i].pressure - view->ends[j].pressure) +
                         (block->elevation[view->faces[i]] - block->elevation[view->faces[j]]);
    pair_flow pair = {.up = drive >= 0 ? i : j, .down = drive >= 0 ? j : i, .drive = fabs(drive)};
    pair.mobility = transmissibility > 0
                        ? weigh(view->ends[pair.up], view->ends[pair.down], pair.drive)
                        : (pair_mobility){view->ends[pair.down].mobility, {0, 1}, {0, 0}};
    const double flow = transmissibility * pair.mobility.value * drive;
    view->flux[i] -= flow;
    view->flux[j] += flow;
    return pair;
}

MLR_KERNEL void all_fluxes(int sides, const mlr_block *block, double *flux)
{
    const double *transmissibility = block->transmissibility;
    for (int32_t cell = 0; cell < block->piece->cell_count; cell++) {
        cell_view view = view_cell(sides, block, cell);
        for (int i = 0; i < sides; i++)
            for (int j = i + 1; j < sides; j++, transmissibility++)
                if (*transmissibility != 0)
                    add_flow(block, &view, i, j, *transmissibility);
        for (int i = 0; i < sides; i++)
            flux[cell * sides + i] = view.flux[i];
    }
}

MLR_KERNEL void add_pair(mlr_block *block, bool newton, cell_view *view, int i, int j,
                         double transmissibility, double entries[][MLR_MAX_SIDES])
{
    const pair_flow pair = add_flow(block, view, i, j, transmissibility);
    const double conductance = transmissibility * pair.mobility.value;
    const double carried = newton ? transmissibility * pair.drive : 0;
    const int ends[2] = {pair.up, pair.down};
    for (int which = 0; which < 2; which++) {
        const int side = ends[which];
        const double sign = which == 0 ? 1 : -1;
        const double feed = sign * carried * pair.mobility.by_mobility[which];
        const double own = conductance + sign * carried * pair.mobility.by_pressure[which];
        const double slope = own + feed * view->ends[side].slope;
        entries[side][side] += slope;
        entries[ends[1 - which]][side] -= slope;
        block->points.feed[view->points[side]] += feed;
        block->node_conductance[view->faces[side]] += conductance > 0 ? conductance : 0;
    }
}

MLR_KERNEL void assemble_cells(int sides, mlr_block *block, bool newton, mlr_matrix *matrix,
                               double *rhs)
{
    const double *transmissibility = block->transmissibility;
    for (int32_t cell = 0; cell < block->piece->cell_count; cell++) {
        cell_view view = view_cell(sides, block, cell);
        const double rate = block->volume[cell] / (sides * block->step);
        double entries[MLR_MAX_SIDES][MLR_MAX_SIDES] = {{0}};
        for (int i = 0; i < sides; i++)
            for (int j = i + 1; j < sides; j++, transmissibility++)
                if (*transmissibility != 0)
                    add_pair(block, newton, &view, i, j, *transmissibility, entries);
        for (int i = 0; i < sides; i++) {
            entries[i][i] += rate * block->points.stabilization[view.points[i]];
            rhs[view.faces[i]] += view.flux[i];
        }
        mlr_matrix_add_cell(sides, matrix, cell, view.faces, entries);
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
    MLR_FOR_SIDES(block->piece->sides, assemble_cells, block, linearization != MLR_FROZEN_MOBILITY,
                  matrix, rhs);
}

static void update(mlr_block *block, mlr_linearization linearization, const double *change)
{
    (void)linearization;
    memcpy(block->node_change, change, (size_t)block->node_count * sizeof *change);
}

const mlr_discretization mlr_face_discretization = {true, fluxes, assemble, update};
