/* The order of one iteration. */
#include "scheme/subdomain.h"

#include <math.h>

enum { LIPSCHITZ_SAMPLE_CELLS = 8 };
/* Where the laws are far from linear the coarse correction can mislead; the step then goes on
 * without. */
enum { MOST_COARSE_SETBACKS = 12 };

/* Only over pressures near those in use, since a host's law may know no others. */
static mlrdd_status estimate_lipschitz(const mlr_system *system, const mlr_points *points,
                                       mlr_run *run)
{
    const int32_t stride =
        mlr_material_varies(run->material) ? run->count / LIPSCHITZ_SAMPLE_CELLS + 1 : run->count;
    double lowest = 0;
    for (int32_t point = run->first; point < run->first + run->count; point++)
        lowest = fmin(lowest, points->pressure[point]);
    for (int32_t point = run->first; point < run->first + run->count; point += stride) {
        double lipschitz;
        MLR_TRY(mlr_material_lipschitz(run->material, points->cells[point],
                                       lowest - system->problem->extent, 0, &lipschitz));
        run->lipschitz = fmax(run->lipschitz, lipschitz);
    }
    return MLRDD_OK;
}

MLR_VECTORIZED static double largest_size(int32_t count, const double *values)
{
    double largest = 0;
    MLR_SIMD(reduction(max : largest))
    for (int32_t i = 0; i < count; i++)
        largest = mlr_max(fabs(values[i]), largest);
    return largest;
}

static mlrdd_status take_conditions(mlr_system *system, mlr_subdomain *subdomain)
{
    mlr_block *block = &subdomain->block;
    const mlr_piece *piece = block->piece;
    mlr_boundary_take_rules(system, subdomain);
    if (mlr_boundary_enforce(subdomain) && block->method->nodes_are_faces)
        MLR_TRY(mlr_subdomain_evaluate(subdomain));
    for (int32_t run = 0; system->stabilization_share > 0 && run < block->points.run_count; run++)
        if (block->points.runs[run].lipschitz == 0)
            MLR_TRY(estimate_lipschitz(system, &block->points, &block->points.runs[run]));

    mlr_interfaces_publish(subdomain);
    for (int32_t i = 0; i < piece->link_count; i++)
        subdomain->interfaces[i].own.robin_flux = subdomain->interfaces[i].own.cell_flux;
    subdomain->largest[MLR_LARGEST_PRESSURE] =
        largest_size(piece->face_count, block->face_pressure);
    return MLRDD_OK;
}

mlrdd_status mlr_system_begin(mlr_system *system, const mlr_step *step)
{
    for (int64_t index = 0; index < system->layout.count; index++)
        system->subdomains[index].block.step = step->length;
    system->sealed = step->sealed;
    system->budget = step->budget;
    system->corrects = system->coarse != NULL;
    system->setbacks = 0;
    system->linear_tolerance = system->method.linear_tolerance;
    system->stopping_value = (double)NAN;
    mlr_safeguard_begin(system, step->steady);
    MLR_TRY(mlr_try_each_subdomain(system, take_conditions));
    double largest[MLR_LARGEST_COUNT];
    mlr_reduce_largest(system, largest);
    for (int64_t index = 0; index < system->layout.count; index++)
        system->subdomains[index].block.pressure_scale =
            system->problem->extent + largest[MLR_LARGEST_PRESSURE];
    mlr_sources_update(system);
    return MLRDD_OK;
}

mlrdd_status mlr_system_iterate(mlr_system *system, mlr_monitors *monitors)
{
    double sums[MLR_SUM_COUNT], largest[MLR_LARGEST_COUNT];
    mlr_small_scratch scratch;
    mlr_scratch_borrow(system, &scratch);
    if (system->corrects && system->setbacks >= MOST_COARSE_SETBACKS) {
        system->corrects = false;
        mlr_anderson_restart(&system->anderson);
    }
    MLR_TRY(mlr_safeguard_switch(system));
    MLR_TRY(mlr_anderson_mix(system));
    MLR_TRY(system->robin ? mlr_robin_advance(system) : mlr_joint_advance(system));
    if (system->depth > 0)
        mlr_anderson_record(system);
    mlr_sources_update(system);
    mlr_each_subdomain(system, mlr_subdomain_measure);
    if (system->divided) {
        mlr_exchange_traces(system);
        mlr_each_subdomain(system, mlr_subdomain_measure_jumps);
    }
    mlr_reduce_sums(system, sums);
    mlr_reduce_largest(system, largest);
    monitors->stalled =
        mlr_safeguard_observe(system, sums[MLR_SUM_MISPLACED] + sums[MLR_SUM_FLOW_DEFECT]);

    monitors->stored = sums[MLR_SUM_STORED];
    monitors->exchanged = sums[MLR_SUM_EXCHANGED];
    monitors->misplaced = sums[MLR_SUM_MISPLACED];
    monitors->flux_jump = sqrt(sums[MLR_SUM_FLUX_JUMP]);
    monitors->interface_change = sqrt(sums[MLR_SUM_INTERFACE_CHANGE]);
    monitors->largest_change = largest[MLR_LARGEST_CHANGE];
    monitors->stopping_value = mlr_balance_value(sums, largest[MLR_LARGEST_PRESSURE_ERROR],
                                                 system->budget, &monitors->rounding);
    if (isnan(monitors->stopping_value))
        return MLR_FAIL(MLRDD_NOT_CONVERGED, "the fluxes are no longer finite");
    if (system->method.stopping == MLR_STOP_CHANGE)
        monitors->stopping_value =
            sums[MLR_SUM_HELD_BACK] > 0 ? HUGE_VAL : monitors->largest_change;
    else if (system->method.stopping == MLR_STOP_PUBLISHED)
        monitors->stopping_value = mlr_system_published_residuals(system, monitors);
    system->stopping_value = monitors->stopping_value;
    return MLRDD_OK;
}
