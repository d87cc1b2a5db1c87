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
    double inflow = mlr_block_source(block, cell);
    for (int side = 0; side < sides; side++)
        inflow -= block->flux[cell * sides + side];
    return block->step * inflow -
           block->volume[cell] * (block->points.water[point] - block->points.old_water[point]);
}

/* Adds imbalances, and makes them the worst if they are at the nodes. */
MLR_VECTORIZED static void add_imbalances(mlr_subdomain *subdomain, int32_t count,
                                          const double *values, double scale, bool at_nodes)
{
    double misplaced = 0, lost = 0, worst = 0;
    MLR_SIMD(reduction(+ : misplaced, lost) reduction(max : worst))
    for (int32_t i = 0; i < count; i++) {
        misplaced += fabs(values[i]);
        lost += values[i];
        worst = mlr_max(fabs(values[i]), worst);
    }
    subdomain->sums[MLR_SUM_MISPLACED] += scale * misplaced;
    subdomain->sums[MLR_SUM_LOST] += scale * lost;
    if (!at_nodes)
        return;
    int32_t node = 0;
    while (node + 1 < count && fabs(values[node]) < worst)
        node++;
    subdomain->worst_imbalance = scale * fabs(values[node]);
    subdomain->worst_node = node;
}

/* The cells keep the fluxes of the solve, which took the mobility from before it. */
MLR_VECTORIZED static void measure_flow_defect(mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    const double *flux = block->flux, *fresh = subdomain->fresh_flux;
    const int32_t count = block->piece->cell_count * block->piece->sides;
    double flow = 0, defect = 0;
    block->method->fluxes(block, subdomain->fresh_flux);
    MLR_SIMD(reduction(+ : flow, defect))
    for (int32_t i = 0; i < count; i++) {
        flow += fabs(flux[i]);
        defect += fabs(fresh[i] - flux[i]);
    }
    subdomain->sums[MLR_SUM_FLOW] = block->step * flow;
    subdomain->sums[MLR_SUM_FLOW_DEFECT] = block->step * defect;
}

/* Sets the volume that a unit change in each node's pressure would move by flow and sinks. */
MLR_VECTORIZED static void find_responses(const mlr_block *block, double *response)
{
    const double step = block->step, *conductance = block->node_conductance,
                 *sinks = block->sink_slope;
    const int32_t count = block->node_count;
    MLR_SIMD()
    for (int32_t node = 0; node < count; node++)
        response[node] = step * conductance[node];
    if (!sinks)
        return;
    MLR_SIMD()
    for (int32_t node = 0; node < count; node++)
        response[node] += step * fabs(sinks[node]);
}

/* The flow that rounding the pressure at a node could cause is proportional to this. An iterate
 * that has run away must not be excused by the rounding of its own pressures. */
MLR_KERNEL double flow_scale(double response, double pressure, double pressure_scale)
{
    return response * mlr_min(fabs(pressure), plausible_growth * pressure_scale);
}

static double side_flow_scale(const mlr_block *block, const double *response, int32_t cell,
                              int side)
{
    const int32_t node = block->points.nodes[mlr_block_point(block, cell, side)];
    return flow_scale(response[node], block->nodes[node], block->pressure_scale);
}

/* At its dry limit, a sink in empty soil takes what the last digit of the pressure says. */
MLR_VECTORIZED static double sink_scale(const mlr_block *block)
{
    const double *slopes = block->sink_slope, *nodes = block->nodes;
    const int32_t count = block->node_count;
    double sum = 0;
    MLR_SIMD(reduction(+ : sum))
    for (int32_t node = 0; node < count; node++)
        sum += fabs(slopes[node] * nodes[node]);
    return block->step * sum;
}

MLR_VECTORIZED static double stored_water(const mlr_points *all)
{
    const mlr_points points = *all;
    double stored = 0;
    MLR_SIMD(reduction(+ : stored))
    for (int32_t point = 0; point < points.count; point++)
        stored += points.volume[point] * fabs(points.water[point] - points.old_water[point]);
    return stored;
}

void mlr_subdomain_measure_stored(mlr_system *system, mlr_subdomain *subdomain)
{
    (void)system;
    subdomain->sums[MLR_SUM_STORED] = stored_water(&subdomain->block.points);
}

MLR_VECTORIZED static void measure_scales(const mlr_system *system, mlr_subdomain *subdomain,
                                          const double *response)
{
    const mlr_block *block = &subdomain->block;
    const mlr_piece *piece = block->piece;
    const mlr_points points = block->points;
    const double *nodes = block->nodes, scale = block->pressure_scale;
    const int32_t count = block->node_count;
    double water = 0, exchanged = 0, inner = 0, outer = 0;
    MLR_SIMD(reduction(+ : water))
    for (int32_t point = 0; point < points.count; point++) {
        water += points.volume[point] *
                 (points.water[point] + points.capacity[point] * fabs(points.pressure[point]) +
                  negligible_water / lost_rounding);
    }
    MLR_SIMD(reduction(+ : inner))
    for (int32_t node = 0; node < count; node++)
        inner += flow_scale(response[node], nodes[node], scale);
    if (block->source)
        exchanged = mlr_sum_of_sizes(
            piece->cell_count * (block->method->nodes_are_faces ? piece->sides : 1), block->source);
    if (block->sink_slope)
        outer = sink_scale(block);
    for (int32_t i = 0; i < subdomain->boundary_count; i++) {
        const mlr_boundary_face *face = &subdomain->boundary[i];
        exchanged += fabs(mlr_boundary_outflow(block, face));
        if (face->held || face->rule.conductance > 0)
            outer += side_flow_scale(block, response, face->cell, face->side);
    }
    for (int32_t i = 0; system->robin && i < piece->link_count; i++)
        outer += side_flow_scale(block, response, piece->links[i].cell, piece->links[i].side);
    subdomain->sums[MLR_SUM_STORED] = stored_water(&points);
    subdomain->sums[MLR_SUM_EXCHANGED] = block->step * exchanged;
    subdomain->sums[MLR_SUM_MISPLACED_SCALE] = water + inner;
    subdomain->sums[MLR_SUM_LOST_SCALE] = water + outer;
}

/* Dry soil holds too little water to show in the sums, yet its pressure should be right too. This
 * is the largest relative change in pressure that a node's imbalance calls for. */
MLR_VECTORIZED static double pressure_error(const mlr_subdomain *subdomain, const double *imbalance,
                                            double volume_scale, double *response)
{
    const mlr_block *block = &subdomain->block;
    const mlr_points points = block->points;
    const double *nodes = block->nodes, extent = block->extent;
    const int32_t count = block->node_count;
    double *noise = subdomain->room->value, largest = 0;
    memset(noise, 0, (size_t)count * sizeof *noise);
    MLR_EACH_POINT(points, {
        noise[node] +=
            points.volume[point] * (misplaced_rounding * points.water[point] + negligible_water);
        response[node] += points.volume[point] * points.stabilization[point];
    })
    MLR_SIMD(reduction(max : largest))
    for (int32_t node = 0; node < count; node++) {
        const double excess = volume_scale * fabs(imbalance[node]) - noise[node];
        largest = mlr_max(excess / (response[node] * (fabs(nodes[node]) + extent)), largest);
    }
    return largest;
}

void mlr_subdomain_measure(mlr_system *system, mlr_subdomain *subdomain)
{
    mlr_block *block = &subdomain->block;
    const bool on_faces = block->method->nodes_are_faces;
    double *imbalance = subdomain->equations.rhs, *response = subdomain->room->slope;
    subdomain->sums[MLR_SUM_MISPLACED] = subdomain->sums[MLR_SUM_LOST] = 0;
    if (on_faces)
        block->method->fluxes(block, block->flux);
    mlr_subdomain_face_imbalances(subdomain, block->flux, imbalance);
    add_imbalances(subdomain, block->piece->face_count, imbalance, block->step, on_faces);
    if (!on_faces) {
        measure_flow_defect(subdomain);
        for (int32_t cell = 0; cell < block->node_count; cell++)
            imbalance[cell] = mlr_cell_imbalance(block, cell);
        add_imbalances(subdomain, block->node_count, imbalance, 1, true);
    }
    find_responses(block, response);
    measure_scales(system, subdomain, response);
    subdomain->largest[MLR_LARGEST_PRESSURE_ERROR] =
        pressure_error(subdomain, imbalance, on_faces ? block->step : 1, response);
    mlr_interfaces_publish(subdomain);
}

/* Each side counts half of a face's jumps. A jump in pressure counts as the water that would flow
 * to close it. */
void mlr_subdomain_measure_jumps(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    double squares = 0;
    for (int32_t i = 0; i < block->piece->link_count; i++) {
        const mlr_interface *face = &subdomain->interfaces[i];
        const mlr_link *link = &block->piece->links[i];
        const double half = block->step * face->measure / 2;
        const double jump = face->own.cell_flux + face->other.cell_flux;
        subdomain->sums[MLR_SUM_MISPLACED] += fabs(half * jump);
        subdomain->sums[MLR_SUM_LOST] += half * jump;
        if (!(fabs(half * jump) <= subdomain->worst_imbalance)) {
            subdomain->worst_imbalance = fabs(half * jump);
            subdomain->worst_node = block->method->nodes_are_faces ? link->face : link->cell;
        }
        if (!system->robin)
            continue;
        const double in_series = 1 / (1 / face->own.admittance + 1 / face->other.admittance);
        squares += face->measure / 2 * jump * jump;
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

static const mlr_subdomain *worst_subdomain(const mlr_system *system)
{
    const mlr_subdomain *worst = system->subdomains;
    for (int64_t index = 1; index < system->layout.count; index++)
        if (system->subdomains[index].worst_imbalance > worst->worst_imbalance)
            worst = &system->subdomains[index];
    return worst;
}

double mlr_system_worst_imbalance(const mlr_system *system)
{
    return worst_subdomain(system)->worst_imbalance;
}

int64_t mlr_system_worst_cell(const mlr_system *system)
{
    const mlr_subdomain *worst = worst_subdomain(system);
    const mlr_piece *piece = worst->block.piece;
    return worst->block.method->nodes_are_faces
               ? system->problem->mesh->face_cells[2 * piece->faces[worst->worst_node]]
               : piece->cells[worst->worst_node];
}
