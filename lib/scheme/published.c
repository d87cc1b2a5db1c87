/* The published residuals and stopping rule, for flux basis functions of unit flux. */
#include "scheme/subdomain.h"

#include <math.h>
#include <string.h>

static const double published_guard = 1e-14;

static double sum_of_squares(const double *values, int32_t count)
{
    return mlr_dot(count, values, values);
}

/* In a joint system an interface face has one equation, of which each side then counts half. */
static void offer_terms(const mlr_subdomain *subdomain)
{
    const mlr_piece *piece = subdomain->block.piece;
    for (int32_t i = 0; i < piece->link_count; i++)
        subdomain->interfaces[i].own_share =
            (mlr_share){.diagonal = subdomain->equations.diagonal[piece->links[i].face],
                        .rhs = subdomain->equations.rhs[piece->links[i].face]};
}

static void join_terms(const mlr_subdomain *subdomain, double sign)
{
    const mlr_piece *piece = subdomain->block.piece;
    for (int32_t i = 0; i < piece->link_count; i++) {
        const mlr_interface *face = &subdomain->interfaces[i];
        subdomain->equations.rhs[piece->links[i].face] =
            M_SQRT1_2 * (face->own_share.rhs + sign * face->other_share.rhs);
        subdomain->equations.diagonal[piece->links[i].face] =
            M_SQRT1_2 * (face->own_share.diagonal + sign * face->other_share.diagonal);
    }
}

static void find_mass_terms(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    const mlr_points *points = &block->points;
    const int shares = block->method->nodes_are_faces ? block->piece->sides : 1;
    double *residual = subdomain->equations.rhs, *right_side = subdomain->equations.diagonal;
    memset(right_side, 0, (size_t)block->node_count * sizeof *right_side);
    for (int32_t i = 0; i < block->piece->cell_count * shares; i++) {
        const int32_t cell = i / shares, point = block->point_of[i];
        const int64_t global = block->piece->cells[cell];
        const double water = points->old_water[point] +
                             mlr_material_parameter(mlr_problem_material(system->problem, global),
                                                    MLR_THETA_R, global);
        right_side[points->nodes[point]] +=
            block->step * mlr_block_source(block, i) +
            block->volume[cell] * water * mlr_block_share(block, shares, cell, i % shares);
    }
    if (block->method->nodes_are_faces)
        mlr_subdomain_face_imbalances(subdomain, block->flux, residual);
    for (int32_t node = 0; node < block->node_count; node++)
        residual[node] = block->method->nodes_are_faces ? block->step * residual[node]
                                                        : mlr_cell_imbalance(block, node);
    if (system->robin || !block->method->nodes_are_faces)
        return;
    for (const mlr_link *link = block->piece->links;
         link < block->piece->links + block->piece->link_count; link++)
        residual[link->face] = block->step * block->flux[link->cell * shares + link->side];
    offer_terms(subdomain);
}

static void measure_mass(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    const double *residual = subdomain->equations.rhs, *right_side = subdomain->equations.diagonal;
    if (!system->robin && block->method->nodes_are_faces)
        join_terms(subdomain, 1);
    subdomain->sums[MLR_SUM_MASS_RESIDUAL] = sum_of_squares(residual, block->node_count);
    subdomain->sums[MLR_SUM_MASS_RIGHT_SIDE] = sum_of_squares(right_side, block->node_count);
}

/* A face's equation is the difference of its two cells' terms, or its one cell's. */
static void find_flow_terms(mlr_system *system, mlr_subdomain *subdomain)
{
    (void)system;
    const mlr_block *block = &subdomain->block;
    const mlr_piece *piece = block->piece;
    const int sides = piece->sides;
    double *residual = subdomain->equations.rhs, *right_side = subdomain->equations.diagonal;
    memset(residual, 0, (size_t)piece->face_count * sizeof *residual);
    memset(right_side, 0, (size_t)piece->face_count * sizeof *right_side);
    for (int32_t cell = 0; cell < piece->cell_count; cell++) {
        const int32_t *faces = piece->cell_faces + cell * sides;
        double drops[MLR_MAX_SIDES], elevation = 0;
        mlr_block_head_drops(block, cell, drops);
        for (int side = 0; side < sides; side++)
            elevation += block->elevation[faces[side]] / sides;
        for (int side = 0; side < sides; side++) {
            const int32_t face = faces[side];
            const double fall = elevation - block->elevation[face];
            residual[face] = drops[side] -
                             (block->pressure[cell] - block->face_pressure[face] + fall) -
                             residual[face];
            right_side[face] = fall - right_side[face];
        }
    }
    offer_terms(subdomain);
}

static void measure_flow(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    const mlr_piece *piece = block->piece;
    double *residual = subdomain->equations.rhs, *right_side = subdomain->equations.diagonal;
    if (!system->robin)
        join_terms(subdomain, -1);
    for (int32_t i = 0; system->robin && i < piece->link_count; i++)
        right_side[piece->links[i].face] -= subdomain->interfaces[i].data;
    for (int32_t i = 0; i < subdomain->boundary_count; i++) {
        const mlr_boundary_face *outer = &subdomain->boundary[i];
        if (outer->held)
            right_side[outer->face] -= block->face_pressure[outer->face];
        else
            residual[outer->face] = right_side[outer->face] = 0;
    }
    subdomain->sums[MLR_SUM_FLOW_RESIDUAL] = sum_of_squares(residual, piece->face_count);
    subdomain->sums[MLR_SUM_FLOW_RIGHT_SIDE] = sum_of_squares(right_side, piece->face_count);
}

static double tested(double residual, double right_side_squares)
{
    return residual / fmax(1, sqrt(right_side_squares) + published_guard);
}

double mlr_system_published_residuals(mlr_system *system, mlr_monitors *monitors)
{
    double sums[MLR_SUM_COUNT];
    mlr_small_scratch scratch;
    mlr_scratch_borrow(system, &scratch);
    mlr_each_subdomain(system, find_mass_terms);
    mlr_exchange_shares(system);
    mlr_each_subdomain(system, measure_mass);
    /* Under `face` the flux is a function of the pressures, so it has no residual. */
    if (!system->method.discretization->nodes_are_faces) {
        mlr_each_subdomain(system, find_flow_terms);
        mlr_exchange_shares(system);
        mlr_each_subdomain(system, measure_flow);
    }
    mlr_reduce_sums(system, sums);
    monitors->mass_residual = sqrt(sums[MLR_SUM_MASS_RESIDUAL]);
    monitors->flow_residual = sqrt(sums[MLR_SUM_FLOW_RESIDUAL]);
    const double mass = tested(monitors->mass_residual, sums[MLR_SUM_MASS_RIGHT_SIDE]);
    const double flow = tested(monitors->flow_residual, sums[MLR_SUM_FLOW_RIGHT_SIDE]);
    return flow <= mass ? mass : flow;
}
