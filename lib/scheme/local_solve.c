/* One linear solve on one subdomain. */
#include "scheme/subdomain.h"

#include <math.h>
#include <string.h>

enum { MOST_HALVINGS = 12 };

/* With no pressure held anywhere, a saturated iterate would make the matrix singular. */
static const double sealed_regularization = 1e-12;
/* In sizes of the pressures, and of the mesh. */
static const double free_fall = 100, first_suction = 0.1;

/* Where a law is flat to rounding, these keep the soil from acting as if it were saturated. */
static const double least_relative_capacity = 1e-13, least_water = 1e-60;

mlrdd_status mlr_subdomain_evaluate(mlr_subdomain *subdomain)
{
    const double start = mlr_seconds();
    const mlrdd_status status = mlr_block_evaluate(&subdomain->block);
    subdomain->work.law_seconds += mlr_seconds() - start;
    return status;
}

static void choose_stabilization(const mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_points *points = &subdomain->block.points;
    const bool guarded = subdomain->block.searches != NULL;
    for (const mlr_run *run = points->runs; run < points->runs + points->run_count; run++)
        for (int32_t point = run->first; point < run->first + run->count; point++) {
            const double pressure = points->pressure[point];
            double value = points->capacity[point];
            /* In saturated soil any L would slow the iteration, the more the shorter the step. */
            if (pressure < 0 && points->saturation[point] < 1) {
                value += system->stabilization_share * run->lipschitz;
                if (guarded)
                    value += (least_relative_capacity * points->water[point] + least_water) /
                             (system->problem->extent - pressure);
            }
            if (subdomain->given_stabilization && !isnan(subdomain->given_stabilization[point]))
                value = subdomain->given_stabilization[point];
            points->stabilization[point] = value;
        }
}

void mlr_subdomain_add_conductance(mlr_subdomain *subdomain, int32_t face, double conductance)
{
    subdomain->matrix.values[subdomain->matrix.diagonal[face]] += conductance;
    if (subdomain->block.method->nodes_are_faces)
        subdomain->block.node_conductance[face] += conductance;
}

mlrdd_status mlr_subdomain_assemble(mlr_system *system, mlr_subdomain *subdomain)
{
    const double start = mlr_seconds();
    mlr_block *block = &subdomain->block;
    const mlr_piece *piece = block->piece;
    choose_stabilization(system, subdomain);
    if (system->safeguard.troubled)
        mlr_block_lower_caps(block);
    mlr_matrix_clear(&subdomain->matrix);
    memset(subdomain->rhs, 0, (size_t)piece->face_count * sizeof *subdomain->rhs);
    for (int32_t node = 0; node < block->node_count; node++) {
        block->node_floor[node] = -HUGE_VAL;
        block->node_ceiling[node] = HUGE_VAL;
    }
    block->method->assemble(block, system->linearization, &subdomain->matrix, subdomain->rhs);

    const bool held = mlr_boundary_assemble(system, subdomain) || piece->link_count > 0;
    mlr_sources_limit(system, subdomain);
    if (system->sealed || (!held && !system->method.plain))
        for (int32_t face = 0; face < piece->face_count; face++)
            subdomain->matrix.values[subdomain->matrix.diagonal[face]] *= 1 + sealed_regularization;
    subdomain->work.assembly_seconds += mlr_seconds() - start;
    return MLRDD_OK;
}

static void add_robin_terms(mlr_subdomain *subdomain)
{
    const mlr_piece *piece = subdomain->block.piece;
    for (int32_t i = 0; i < piece->link_count; i++) {
        const mlr_interface *shared = &subdomain->interfaces[i];
        const double conductance = shared->measure / shared->robin;
        subdomain->rhs[piece->links[i].face] -= conductance * (shared->own.pressure - shared->data);
        mlr_subdomain_add_conductance(subdomain, piece->links[i].face, conductance);
    }
}

mlrdd_status mlr_subdomain_solve_linear(const mlr_system *system, mlr_subdomain *subdomain,
                                        double *solution)
{
    return mlr_linear_solve(subdomain->linear, system->linearization == MLR_FROZEN_MOBILITY,
                            system->method.linear_tolerance, subdomain->rhs, solution,
                            &subdomain->work.linear);
}

/* Saturated soil that loses water, with no pressure held, falls as a whole without bound. It need
 * only fall until its driest face starts to drain. */
static void break_fall(const mlr_block *block, double *change)
{
    double lowest = HUGE_VAL, lowest_after = HUGE_VAL;
    for (int32_t face = 0; face < block->piece->face_count; face++) {
        if (!(change[face] < -free_fall * block->pressure_scale))
            return;
        lowest = fmin(lowest, block->face_pressure[face]);
        lowest_after = fmin(lowest_after, block->face_pressure[face] + change[face]);
    }
    const double lift = 2 * fmin(lowest, 0) - first_suction * block->extent - lowest_after;
    for (int32_t face = 0; lift > 0 && face < block->piece->face_count; face++)
        change[face] += lift;
}

static mlrdd_status move_nodes(const mlr_system *system, mlr_block *block, double imbalance)
{
    if (block->searches)
        return mlr_block_relax(block, imbalance, system->problem->extent);
    for (int32_t node = 0; node < block->node_count; node++)
        block->nodes[node] =
            fmax(fmin(block->nodes[node] + block->node_change[node], block->node_ceiling[node]),
                 block->node_floor[node]);
    return mlr_block_evaluate(block);
}

/* Backs off from pressures that a law refuses. */
static mlrdd_status move_nodes_within_laws(const mlr_system *system, mlr_subdomain *subdomain,
                                           double imbalance)
{
    mlr_block *block = &subdomain->block;
    memcpy(subdomain->start, block->nodes, (size_t)block->node_count * sizeof *block->nodes);
    mlrdd_status status = move_nodes(system, block, imbalance);
    subdomain->held_back = status == MLR_REFUSED;
    for (int halving = 0; status == MLR_REFUSED && !system->method.plain && halving < MOST_HALVINGS;
         halving++) {
        for (int32_t node = 0; node < block->node_count; node++)
            block->nodes[node] = (block->nodes[node] + subdomain->start[node]) / 2;
        status = mlr_block_evaluate(block);
    }
    for (int32_t node = 0; node < block->node_count; node++) {
        const double change = fabs(block->nodes[node] - subdomain->start[node]);
        if (change > subdomain->largest[MLR_LARGEST_CHANGE])
            subdomain->largest[MLR_LARGEST_CHANGE] = change;
    }
    return status;
}

mlrdd_status mlr_subdomain_solve(mlr_system *system, mlr_subdomain *subdomain)
{
    mlr_block *block = &subdomain->block;
    mlr_work *work = &subdomain->work;
    add_robin_terms(subdomain);
    double imbalance = system->corrects ? system->coarse_imbalance : 0;
    for (int32_t face = 0; face < block->piece->face_count; face++)
        imbalance += fabs(subdomain->rhs[face]);
    const double assembled = mlr_seconds();
    MLR_TRY(mlr_subdomain_solve_linear(system, subdomain, subdomain->change));
    MLR_TRY(mlr_sources_compensate(system, subdomain));
    const double solved = mlr_seconds();
    if (system->layout.count == 1 && !system->method.plain)
        break_fall(block, subdomain->change);
    for (int32_t face = 0; system->corrects && face < block->piece->face_count; face++)
        subdomain->change[face] += subdomain->coarse_change[face];
    for (int32_t face = 0; system->safeguard.damping < 1 && face < block->piece->face_count; face++)
        subdomain->change[face] *= system->safeguard.damping;
    block->method->update(block, system->linearization, subdomain->change);
    for (int32_t node = 0; node < block->node_count; node++)
        if (!isfinite(block->nodes[node] + block->node_change[node]))
            return MLR_FAIL(MLRDD_NOT_CONVERGED, "the pressure is no longer finite");
    if (!block->method->nodes_are_faces)
        mlr_boundary_limit(subdomain);
    const double updated = mlr_seconds();
    MLR_TRY(move_nodes_within_laws(system, subdomain, imbalance));

    for (int32_t i = 0; i < block->piece->link_count; i++) {
        mlr_interface *shared = &subdomain->interfaces[i];
        shared->own.robin_flux =
            (block->face_pressure[block->piece->links[i].face] - shared->data) / shared->robin;
    }
    work->assembly_seconds += updated - solved;
    work->linear_seconds += solved - assembled;
    work->law_seconds += mlr_seconds() - updated;
    return MLRDD_OK;
}
