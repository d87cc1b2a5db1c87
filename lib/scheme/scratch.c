/* The arrays that mean nothing between calls on a system. */
#include "scheme/subdomain.h"

/* Hands out parts of one block, or with none only counts them. */
typedef struct carver {
    double *memory;
    int64_t used;
} carver;

static double *carve(carver *block, int64_t count)
{
    block->used += count;
    return block->memory ? block->memory + block->used - count : NULL;
}

static void place_arrays(mlr_subdomain *subdomain, carver *memory)
{
    mlr_block *block = &subdomain->block;
    const int32_t faces = block->piece->face_count;
    subdomain->equations.diagonal = carve(memory, faces);
    subdomain->equations.rhs = carve(memory, faces);
    block->face_change = carve(memory, faces);
    block->node_change =
        block->method->nodes_are_faces ? block->face_change : carve(memory, block->node_count);
    block->node_start = carve(memory, block->node_count);
    block->node_conductance = carve(memory, block->node_count);
    block->points.stabilization = carve(memory, block->points.count);
    block->points.feed = carve(memory, block->points.count);
}

static void place_small(mlr_system *system, carver *memory)
{
    mlr_subdomain *only = system->subdomains;
    const mlr_block *block = &only->block;
    mlr_matrix *matrix = &only->faces->matrix;
    place_arrays(only, memory);
    only->equations.values = matrix->values = carve(memory, matrix->row_starts[matrix->size]);
    mlr_relaxation_place(system->rooms,
                         carve(memory, mlr_relaxation_size(block->node_count, block->points.count)),
                         block->node_count);
}

void mlr_scratch_borrow(mlr_system *system, mlr_small_scratch *scratch)
{
    if (system->borrows)
        place_small(system, &(carver){scratch->values, 0});
}

static bool is_small_column(mlr_system *system)
{
    carver needed = {0};
    if (system->divided || system->problem->mesh->dimension > 1)
        return false;
    place_small(system, &needed);
    return needed.used <= MLR_SMALL_SCRATCH;
}

mlrdd_status mlr_scratch_create(mlr_system *system, int threads)
{
    mlr_arena *arena = &system->layout.arena;
    int32_t nodes = 0, points = 0;
    system->borrows = is_small_column(system);
    if (system->borrows)
        return MLRDD_OK;
    for (int64_t index = 0; index < system->layout.count; index++) {
        mlr_subdomain *subdomain = &system->subdomains[index];
        mlr_matrix *matrix = &subdomain->faces->matrix;
        const mlr_block *block = &subdomain->block;
        carver needed = {0};
        place_arrays(subdomain, &needed);
        place_arrays(subdomain, &(carver){MLR_ARRAY(arena, double, needed.used), 0});
        if (!matrix->values)
            matrix->values = MLR_ARRAY(arena, double, matrix->row_starts[matrix->size]);
        if (!matrix->smooth && block->method->nodes_are_faces &&
            (matrix->size >= MLR_MULTIGRID_ROWS || system->problem->team))
            matrix->smooth = MLR_ARRAY(arena, double, matrix->size);
        subdomain->equations.values = matrix->values;
        nodes = block->node_count > nodes ? block->node_count : nodes;
        points = block->points.count > points ? block->points.count : points;
    }
    for (int thread = 0; thread < threads; thread++)
        mlr_relaxation_place(&system->rooms[thread],
                             MLR_ARRAY(arena, double, mlr_relaxation_size(nodes, points)), nodes);
    return mlr_arena_status(arena);
}
