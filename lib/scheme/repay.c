/* The little water that a step loses within its tolerance is handed to the next, so that losses
 * never add up. It goes where the soil takes it most easily. */
#include "scheme/subdomain.h"

#include <math.h>

/* In sizes of the mesh. */
static const double imperceptible_head = 1e-7;

/* Of its water, which soil that is all but empty can give. */
static const double largest_share = 1e-3;

static double uptake(const mlr_block *block, int32_t point)
{
    const mlr_points *points = &block->points;
    return points->volume[point] * points->capacity[point] +
           block->step * points->conductance[point] * points->mobility[point];
}

static mlrdd_status sum_uptake(mlr_system *system, mlr_subdomain *subdomain)
{
    double sum = 0;
    (void)system;
    for (int32_t point = 0; point < subdomain->block.points.count; point++)
        sum += uptake(&subdomain->block, point);
    subdomain->sums[MLR_SUM_UPTAKE] = sum;
    return MLRDD_OK;
}

static mlrdd_status add_water(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_points *points = &subdomain->block.points;
    for (int32_t point = 0; point < points->count; point++)
        points->old_water[point] +=
            fmax(system->repaid_head * uptake(&subdomain->block, point) / points->volume[point],
                 -largest_share * points->old_water[point]);
    return MLRDD_OK;
}

void mlr_system_repay(mlr_system *system, double volume)
{
    double sums[MLR_SUM_COUNT];
    mlr_each_subdomain(system, sum_uptake);
    mlr_reduce_sums(system, sums);
    const double limit = imperceptible_head * system->problem->extent;
    if (!(sums[MLR_SUM_UPTAKE] > 0 && isfinite(sums[MLR_SUM_UPTAKE])))
        return;
    system->repaid_head = fmax(fmin(volume / sums[MLR_SUM_UPTAKE], limit), -limit);
    mlr_each_subdomain(system, add_water);
}
