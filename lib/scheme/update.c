/* From a solve's change to a subdomain's next iterate. */
#include "scheme/subdomain.h"

#include <math.h>

enum { MOST_HALVINGS = 12 };

MLR_VECTORIZED static void open_room(const mlr_block *block, const mlr_relaxation *room)
{
    const double *nodes = block->nodes;
    const int32_t count = block->node_count;
    double *starts = block->node_start, *floor = room->floor, *ceiling = room->ceiling;
    MLR_SIMD()
    for (int32_t node = 0; node < count; node++) {
        starts[node] = nodes[node];
        floor[node] = -HUGE_VAL;
        ceiling[node] = HUGE_VAL;
    }
}

static mlrdd_status move_nodes(const mlr_system *system, mlr_subdomain *subdomain, double imbalance)
{
    mlr_block *block = &subdomain->block;
    const mlr_relaxation *room = subdomain->room;
    if (subdomain->relaxes)
        return mlr_block_relax(block, room, imbalance, system->problem->extent);
    for (int32_t node = 0; node < block->node_count; node++)
        block->nodes[node] =
            mlr_max(mlr_min(block->nodes[node] + block->node_change[node], room->ceiling[node]),
                    room->floor[node]);
    return mlr_block_evaluate(block);
}

MLR_VECTORIZED static double largest_move(const mlr_block *block)
{
    const double *nodes = block->nodes, *starts = block->node_start;
    const int32_t count = block->node_count;
    double largest = 0;
    MLR_SIMD(reduction(max : largest))
    for (int32_t node = 0; node < count; node++)
        largest = mlr_max(fabs(nodes[node] - starts[node]), largest);
    return largest;
}

/* Backs off from pressures that a law refuses. */
static mlrdd_status move_nodes_within_laws(const mlr_system *system, mlr_subdomain *subdomain,
                                           double imbalance)
{
    mlr_block *block = &subdomain->block;
    mlrdd_status status = move_nodes(system, subdomain, imbalance);
    /* The size of a shortened update says nothing of convergence. */
    subdomain->sums[MLR_SUM_HELD_BACK] = status == MLR_REFUSED;
    for (int halving = 0; status == MLR_REFUSED && !system->method.plain && halving < MOST_HALVINGS;
         halving++) {
        for (int32_t node = 0; node < block->node_count; node++)
            block->nodes[node] = (block->nodes[node] + block->node_start[node]) / 2;
        status = mlr_block_evaluate(block);
    }
    subdomain->largest[MLR_LARGEST_CHANGE] =
        mlr_max(largest_move(block), system->robin ? subdomain->largest[MLR_LARGEST_CHANGE] : 0);
    return status;
}

mlrdd_status mlr_subdomain_update(mlr_system *system, mlr_subdomain *subdomain, double imbalance)
{
    const double start = mlr_seconds();
    mlr_block *block = &subdomain->block;
    for (int32_t face = 0; system->safeguard.damping < 1 && face < block->piece->face_count; face++)
        block->face_change[face] *= system->safeguard.damping;
    if (block->method->update)
        block->method->update(block, system->linearization);
    if (!isfinite(mlr_sum_of_sizes(block->node_count, block->nodes) +
                  mlr_sum_of_sizes(block->node_count, block->node_change)))
        return MLR_FAIL(MLRDD_NOT_CONVERGED, "the pressure is no longer finite");
    open_room(block, subdomain->room);
    mlr_boundary_limit(subdomain);
    mlr_sources_limit(system, subdomain);
    const mlrdd_status status = move_nodes_within_laws(system, subdomain, imbalance);
    subdomain->work.law_seconds += mlr_seconds() - start;
    return status;
}
