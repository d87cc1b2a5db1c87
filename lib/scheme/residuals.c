/* How much water an iterate misplaces, and the rule `balance` that bounds it. */
#include "scheme/subdomain.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* What a budget loses for good must be this much smaller than what is only in the wrong cell. */
static const double loss_weight = 100;
/* A pressure that no water depends on may be this much less exact. */
static const double pressure_slack = 300;
static const double plausible_growth = 1e3; /* of the pressures in one step */
static const double negligible_water = 1e-50;
static const double misplaced_rounding = 64 * DBL_EPSILON, lost_rounding = 16 * DBL_EPSILON;

void mlr_subdomain_face_imbalances(const mlr_subdomain *subdomain, const double *flux,
                                   double *imbalance)
{
    const mlr_block *block = &subdomain->block;
    const mlr_piece *piece = block->piece;
    memset(imbalance, 0, (size_t)piece->face_count * sizeof *imbalance);
    for (int32_t i = 0; i < piece->cell_count * piece->sides; i++)
        imbalance[piece->cell_faces[i]] += flux[i];
    for (int32_t i = 0; i < subdomain->boundary_count; i++)
        imbalance[subdomain->boundary[i].face] -=
            mlr_boundary_outflow(block, &subdomain->boundary[i]);
    for (int32_t i = 0; i < piece->link_count; i++)
        imbalance[piece->links[i].face] = 0;
}

double mlr_cell_imbalance(const mlr_block *block, int32_t cell)
{
    const int sides = block->piece->sides;
    const int32_t point = block->point_of[cell];
    double inflow = block->source[cell];
    for (int side = 0; side < sides; side++)
        inflow -= block->flux[cell * sides + side];
    return block->step * inflow -
           block->volume[cell] * (block->points.water[point] - block->points.old_water[point]);
}

static void add_imbalance(mlr_subdomain *subdomain, int32_t node, double volume)
{
    subdomain->sums[MLR_SUM_MISPLACED] += fabs(volume);
    subdomain->sums[MLR_SUM_LOST] += volume;
    if (node >= 0 && !(fabs(volume) <= subdomain->worst_imbalance)) {
        subdomain->worst_imbalance = fabs(volume);
        subdomain->worst_node = node;
    }
}

/* The cells keep the fluxes of the solve, which took the mobility from before it. */
static void measure_cells(mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    double flow = 0, defect = 0;
    block->method->fluxes(block, subdomain->fresh_flux);
    for (int32_t i = 0; i < block->piece->cell_count * block->piece->sides; i++) {
        flow += fabs(block->flux[i]);
        defect += fabs(subdomain->fresh_flux[i] - block->flux[i]);
    }
    subdomain->sums[MLR_SUM_FLOW] = block->step * flow;
    subdomain->sums[MLR_SUM_FLOW_DEFECT] = block->step * defect;
    for (int32_t cell = 0; cell < block->piece->cell_count; cell++)
        add_imbalance(subdomain, cell, mlr_cell_imbalance(block, cell));
}

/* The flow that rounding the pressure at a node could cause is proportional to this. An iterate
 * that has run away must not be excused by the rounding of its own pressures. */
static double flow_scale(const mlr_block *block, int32_t node)
{
    const double pressure = fabs(block->nodes[node]),
                 plausible = plausible_growth * block->pressure_scale;
    return block->step * (block->node_conductance[node] + fabs(block->sink_slope[node])) *
           (pressure < plausible ? pressure : plausible);
}

static double side_flow_scale(const mlr_block *block, int32_t cell, int side)
{
    return flow_scale(block, block->points.nodes[mlr_block_point(block, cell, side)]);
}

static void measure_scales(mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    const mlr_points *points = &block->points;
    double stored = 0, water = 0, exchanged = 0, inner = 0, outer = 0;
    for (int32_t point = 0; point < points->count; point++) {
        stored += points->volume[point] * fabs(points->water[point] - points->old_water[point]);
        water += points->volume[point] *
                 (points->water[point] + points->capacity[point] * fabs(points->pressure[point]) +
                  negligible_water / lost_rounding);
    }
    for (int32_t i = 0;
         subdomain->tap_count > 0 &&
         i < block->piece->cell_count * (block->method->nodes_are_faces ? block->piece->sides : 1);
         i++)
        exchanged += fabs(block->source[i]);
    for (int32_t node = 0; node < block->node_count; node++)
        inner += flow_scale(block, node);
    for (int32_t i = 0; i < subdomain->boundary_count; i++) {
        const mlr_boundary_face *face = &subdomain->boundary[i];
        exchanged += fabs(mlr_boundary_outflow(block, face));
        if (face->held || face->rule.conductance > 0)
            outer += side_flow_scale(block, face->cell, face->side);
    }
    for (int32_t i = 0; i < block->piece->link_count; i++)
        outer += side_flow_scale(block, block->piece->links[i].cell, block->piece->links[i].side);
    subdomain->sums[MLR_SUM_STORED] = stored;
    subdomain->sums[MLR_SUM_EXCHANGED] = block->step * exchanged;
    subdomain->sums[MLR_SUM_MISPLACED_SCALE] = water + inner;
    subdomain->sums[MLR_SUM_LOST_SCALE] = water + outer;
}

/* Dry soil holds too little water to show in the sums, yet its pressure should be right too. This
 * is the largest relative change in pressure that a node's imbalance calls for. */
static void measure_pressure_error(mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    const mlr_points *points = &block->points;
    double *imbalance = subdomain->rhs, *response = subdomain->change, largest = 0;
    for (int32_t node = 0; node < block->node_count; node++) {
        imbalance[node] = fabs(block->method->nodes_are_faces ? block->step * imbalance[node]
                                                              : mlr_cell_imbalance(block, node));
        response[node] =
            block->step * (block->node_conductance[node] + fabs(block->sink_slope[node]));
    }
    for (int32_t point = 0; point < points->count; point++) {
        imbalance[points->nodes[point]] -=
            points->volume[point] * (misplaced_rounding * points->water[point] + negligible_water);
        response[points->nodes[point]] += points->volume[point] * points->stabilization[point];
    }
    for (int32_t node = 0; node < block->node_count; node++) {
        const double allowed = response[node] * (fabs(block->nodes[node]) + block->extent);
        if (imbalance[node] > largest * allowed)
            largest = imbalance[node] / allowed;
    }
    subdomain->largest[MLR_LARGEST_PRESSURE_ERROR] = largest;
}

void mlr_subdomain_measure(mlr_subdomain *subdomain)
{
    mlr_block *block = &subdomain->block;
    const bool on_faces = block->method->nodes_are_faces;
    subdomain->sums[MLR_SUM_MISPLACED] = subdomain->sums[MLR_SUM_LOST] = 0;
    subdomain->worst_imbalance = 0;

    if (on_faces)
        block->method->fluxes(block, block->flux);
    else
        measure_cells(subdomain);
    mlr_subdomain_face_imbalances(subdomain, block->flux, subdomain->rhs);
    for (int32_t face = 0; face < block->piece->face_count; face++)
        add_imbalance(subdomain, on_faces ? face : -1, block->step * subdomain->rhs[face]);
    measure_scales(subdomain);
    measure_pressure_error(subdomain);
}

/* Each side counts half of a face's jumps. A jump in pressure counts as the water that would flow
 * to close it. */
void mlr_subdomain_measure_jumps(mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    double squares = 0;
    for (int32_t i = 0; i < block->piece->link_count; i++) {
        const mlr_interface *face = &subdomain->interfaces[i];
        const mlr_link *link = &block->piece->links[i];
        const double half = block->step * face->measure / 2;
        const double jump = face->own.cell_flux + face->other.cell_flux;
        const double in_series = 1 / (1 / face->own.admittance + 1 / face->other.admittance);
        squares += face->measure / 2 * jump * jump;
        add_imbalance(subdomain, block->method->nodes_are_faces ? link->face : link->cell,
                      half * jump);
        subdomain->sums[MLR_SUM_MISPLACED] +=
            half * in_series * fabs(face->own.pressure - face->other.pressure);
    }
    subdomain->sums[MLR_SUM_FLUX_JUMP] = squares;
}

static double share_above_rounding(double amount, double rounding, double whole)
{
    return amount <= rounding ? 0 : (amount - rounding) / (whole + rounding);
}

double mlr_balance_value(const double sums[MLR_SUM_COUNT], double pressure_error, double budget,
                         double *rounding)
{
    const double moved = fmax(sums[MLR_SUM_STORED], sums[MLR_SUM_EXCHANGED]);
    const double noise = misplaced_rounding * sums[MLR_SUM_MISPLACED_SCALE];
    *rounding = lost_rounding * sums[MLR_SUM_LOST_SCALE];
    if (!isfinite(sums[MLR_SUM_MISPLACED] + sums[MLR_SUM_FLOW_DEFECT] + noise))
        return (double)NAN;
    const double misplaced = share_above_rounding(sums[MLR_SUM_MISPLACED], noise, moved);
    const double lost =
        share_above_rounding(fabs(sums[MLR_SUM_LOST]), *rounding, fmax(budget, moved));
    const double defect =
        share_above_rounding(sums[MLR_SUM_FLOW_DEFECT], noise, moved + sums[MLR_SUM_FLOW]);
    return fmax(fmax(misplaced, defect), fmax(loss_weight * lost, pressure_error / pressure_slack));
}

int64_t mlr_system_worst_cell(const mlr_system *system)
{
    const mlr_subdomain *worst = system->subdomains;
    for (int64_t index = 1; index < system->layout.count; index++)
        if (system->subdomains[index].worst_imbalance > worst->worst_imbalance)
            worst = &system->subdomains[index];
    const mlr_piece *piece = worst->block.piece;
    return worst->block.method->nodes_are_faces
               ? system->problem->mesh->face_cells[2 * piece->faces[worst->worst_node]]
               : piece->cells[worst->worst_node];
}
