/* The little water that a step loses within its tolerance is handed to the next, so that losses
 * never add up. It goes where the soil takes it most easily. */
#include "scheme/subdomain.h"

#include <math.h>

/* In sizes of the mesh. */
static const double imperceptible_head = 1e-7;

/* Of its water, which soil that is all but empty can give. */
static const double largest_share = 1e-3;

MLR_KERNEL double uptake(const mlr_points *points, double step, int32_t point)
{
    return points->volume[point] * points->capacity[point] +
           step * points->conductance[point] * points->mobility[point];
}

MLR_VECTORIZED static void sum_uptake(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_points points = subdomain->block.points;
    const double step = subdomain->block.step;
    double sum = 0;
    (void)system;
    MLR_SIMD(reduction(+ : sum))
    for (int32_t point = 0; point < points.count; point++)
        sum += uptake(&points, step, point);
    subdomain->sums[MLR_SUM_UPTAKE] = sum;
}

MLR_VECTORIZED static void add_water(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_points points = subdomain->block.points;
    const double step = subdomain->block.step, head = system->repaid_head;
    MLR_SIMD()
    for (int32_t point = 0; point < points.count; point++)
        points.old_water[point] +=
            mlr_max(head * uptake(&points, step, point) / points.volume[point],
                    -largest_share * points.old_water[point]);
}

void mlr_system_repay(mlr_system *system, double volume)
{
    mlr_each_subdomain(system, sum_uptake);
    const double total = mlr_reduce_sum(system, MLR_SUM_UPTAKE),
                 limit = imperceptible_head * system->problem->extent;
    /* While a debt stands, the step may not add to it on the credit of the whole run. */
    if (fabs(volume) > limit * total)
        system->budget = 0;
    if (!(total > 0 && isfinite(total)))
        return;
    system->repaid_head = fmax(fmin(volume / total, limit), -limit);
    mlr_each_subdomain(system, add_water);
}
