/* A subdomain's linear equations. */
#include "scheme/subdomain.h"

#include <math.h>

/* With no pressure held anywhere, a saturated iterate would make the matrix singular. */
static const double sealed_regularization = 1e-12;

/* A face moves with its neighbours unless its storage, or a clay's slope of mobility, exceeds its
 * conductance by more than this factor. */
static const double smooth_margin = 4;

/* Where a law is flat to rounding, these keep the soil from acting as if it were saturated. */
static const double least_relative_capacity = 1e-13, least_water = 1e-60;

mlrdd_status mlr_subdomain_evaluate(mlr_subdomain *subdomain)
{
    const double start = mlr_seconds();
    const mlrdd_status status = mlr_block_evaluate(&subdomain->block);
    subdomain->work.law_seconds += mlr_seconds() - start;
    return status;
}

MLR_VECTORIZED static void choose_stabilization(const mlr_system *system,
                                                const mlr_subdomain *subdomain)
{
    const mlr_points points = subdomain->block.points;
    const double guard = subdomain->relaxes, extent = system->problem->extent;
    for (const mlr_run *run = points.runs; run < points.runs + points.run_count; run++) {
        const double share = system->stabilization_share * run->lipschitz;
        const int32_t first = run->first, end = first + run->count;
        MLR_SIMD()
        for (int32_t point = first; point < end; point++) {
            const double pressure = points.pressure[point];
            const double extra =
                share + guard * (least_relative_capacity * points.water[point] + least_water) /
                            (extent - pressure);
            /* In saturated soil any L would slow the iteration, the more the shorter the step. */
            const bool drained = (pressure < 0) & (points.saturation[point] < 1);
            points.stabilization[point] = points.capacity[point] + (drained ? extra : 0);
        }
    }
    for (int32_t point = 0; subdomain->given_stabilization && point < points.count; point++)
        if (!isnan(subdomain->given_stabilization[point]))
            points.stabilization[point] = subdomain->given_stabilization[point];
}

void mlr_subdomain_add_conductance(mlr_subdomain *subdomain, int32_t face, double conductance)
{
    subdomain->equations.diagonal[face] += conductance;
    if (subdomain->block.method->nodes_are_faces)
        subdomain->block.node_conductance[face] += conductance;
}

void mlr_subdomain_assemble(mlr_system *system, mlr_subdomain *subdomain)
{
    const double start = mlr_seconds();
    mlr_block *block = &subdomain->block;
    choose_stabilization(system, subdomain);
    if (system->safeguard.troubled)
        mlr_block_lower_caps(block);
    block->method->assemble(block, system->linearization, &subdomain->equations);
    subdomain->sums[MLR_SUM_HELD] = mlr_boundary_assemble(system, subdomain);
    subdomain->work.assembly_seconds += mlr_seconds() - start;
}

void mlr_subdomain_write_diagonal(const mlr_system *system, const mlr_subdomain *subdomain)
{
    const mlr_matrix *matrix = &subdomain->faces->matrix;
    const mlr_piece *piece = subdomain->block.piece;
    const bool floats = system->robin ? piece->link_count == 0 && subdomain->sums[MLR_SUM_HELD] == 0
                                      : !system->holds_any;
    const double scale =
        system->sealed || (floats && !system->method.plain) ? 1 + sealed_regularization : 1;
    for (int32_t face = 0; face < piece->face_count; face++) {
        const int32_t row = subdomain->rows ? subdomain->rows[face] : face;
        const double diagonal = subdomain->equations.diagonal[face];
        if (row < subdomain->first_row)
            continue;
        matrix->values[matrix->diagonal[row]] = scale * diagonal;
        if (matrix->smooth)
            matrix->smooth[row] = mlr_min(
                fabs(smooth_margin * subdomain->block.node_conductance[face] / diagonal), 1);
    }
}

mlrdd_status mlr_face_system_solve(const mlr_system *system, const mlr_face_system *faces,
                                   double *rhs, double *solution, mlr_work *work)
{
    const double start = mlr_seconds();
    const mlrdd_status status =
        mlr_linear_solve(faces->linear, system->linearization == MLR_FROZEN_MOBILITY,
                         system->linear_tolerance, rhs, solution, &work->linear);
    work->linear_seconds += mlr_seconds() - start;
    return status;
}
