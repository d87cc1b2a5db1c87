/* Backward Euler's local error, from the rates at the two ends of a step. */
#include "scheme/subdomain.h"

#include <math.h>
#include <string.h>

static void commit(mlr_subdomain *subdomain, bool after_step)
{
    const mlr_block *block = &subdomain->block;
    const mlr_points *points = &block->points;
    for (int32_t point = 0; point < points->count; point++) {
        if (after_step)
            subdomain->old_rate[point] =
                (points->water[point] - points->old_water[point]) / block->step;
        points->old_water[point] = points->water[point];
    }

    if (!after_step)
        return;
    for (int32_t i = 0; i < subdomain->boundary_count; i++)
        subdomain->boundary[i].old_outflow = mlr_boundary_outflow(block, &subdomain->boundary[i]) +
                                             subdomain->boundary[i].held_storage;
    memcpy(subdomain->old_source, block->source,
           (size_t)block->piece->cell_count * sizeof *block->source);
}

void mlr_system_commit(mlr_system *system, bool after_step)
{
    for (int64_t index = 0; index < system->layout.count; index++)
        commit(&system->subdomains[index], after_step);
}

/* A face whose pressure is held takes its water at once, however short the step. That is no error,
 * so it is left out of both the storage and the flow through the boundary. */
static mlrdd_status measure(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    const mlr_points *points = &block->points;
    double storage = 0, exchange = 0;
    (void)system;
    for (int32_t i = 0; i < subdomain->boundary_count; i++) {
        mlr_boundary_face *outer = &subdomain->boundary[i];
        const int32_t point = mlr_block_point(block, outer->cell, outer->side);
        outer->held_storage = 0;
        if (outer->rule.holds_pressure && block->method->nodes_are_faces) {
            subdomain->old_rate[point] =
                (points->water[point] - points->old_water[point]) / block->step;
            outer->held_storage = points->volume[point] * subdomain->old_rate[point];
        }
        exchange +=
            fabs(mlr_boundary_outflow(block, outer) + outer->held_storage - outer->old_outflow);
    }
    for (int32_t cell = 0; cell < block->piece->cell_count; cell++)
        exchange += fabs(block->source[cell] - subdomain->old_source[cell]);
    for (int32_t point = 0; point < points->count; point++)
        storage += points->volume[point] * fabs(points->water[point] - points->old_water[point] -
                                                block->step * subdomain->old_rate[point]);
    subdomain->sums[MLR_SUM_STORAGE_ERROR] = storage / 2;
    subdomain->sums[MLR_SUM_EXCHANGE_ERROR] = block->step * exchange / 2;
    return MLRDD_OK;
}

mlr_step_error mlr_system_step_error(mlr_system *system)
{
    double sums[MLR_SUM_COUNT];
    mlr_each_subdomain(system, measure);
    mlr_reduce_sums(system, sums);
    return (mlr_step_error){sums[MLR_SUM_STORAGE_ERROR], sums[MLR_SUM_EXCHANGE_ERROR],
                            sums[MLR_SUM_STORED], sums[MLR_SUM_EXCHANGED]};
}
