/* The points at which a subdomain evaluates its laws. */
#include "element/element.h"

#include <string.h>

/* Keeps every face's row of the matrix from vanishing, and lies far below any real flow. */
static const double least_mobility = 1e-100;

typedef struct scratch {
    int32_t *next_of_material; /* first a count, then the next free point */
    int32_t *node_material;    /* by node, counted from 1: the material of its last point */
    int32_t *node_point;
} scratch;

/* Visits every cell's every node. A face's two cells share a point if their law is the same. */
static void assign_points(mlr_block *block, const mlr_problem *problem, scratch *work, bool store)
{
    const mlr_piece *piece = block->piece;
    const bool on_faces = block->method->nodes_are_faces;
    const int shares = on_faces ? piece->sides : 1;
    mlr_points *points = &block->points;
    for (int32_t node = 0; node < block->node_count; node++)
        work->node_material[node] = 0;
    for (int32_t cell = 0; cell < piece->cell_count; cell++) {
        const int32_t material = problem->material_of_cell[piece->cells[cell]];
        const bool varies = mlr_material_varies(problem->materials[material]);
        for (int share = 0; share < shares; share++) {
            const int32_t node = on_faces ? piece->cell_faces[cell * shares + share] : cell;
            if (points->are_nodes)
                work->node_point[node] = node;
            else if (varies || work->node_material[node] != material + 1)
                work->node_point[node] = work->next_of_material[material]++;
            work->node_material[node] = material + 1;
            if (!store)
                continue;
            const int32_t point = work->node_point[node];
            block->point_of[cell * shares + share] = point;
            points->nodes[point] = node;
            points->cells[point] = piece->cells[cell];
            points->volume[point] +=
                block->volume[cell] * mlr_block_share(block, shares, cell, share);
            points->conductance[point] +=
                on_faces ? mlr_block_side_conductance(block, cell, share) : block->bubble[cell];
        }
    }
}

static mlrdd_status make_points(mlr_block *block, mlr_arena *arena, const mlr_problem *problem,
                                scratch *work)
{
    mlr_points *points = &block->points;
    assign_points(block, problem, work, false);
    for (int32_t material = 0; material < problem->material_count; material++) {
        points->run_count += work->next_of_material[material] > 0;
        points->count += work->next_of_material[material];
    }
    points->are_nodes = points->run_count == 1 && points->count == block->node_count;
    const int shares = block->method->nodes_are_faces ? block->piece->sides : 1;
    block->point_of = MLR_ARRAY(arena, int32_t, (int64_t)block->piece->cell_count * shares);
    points->runs = MLR_ARRAY(arena, mlr_run, points->run_count);
    points->nodes = MLR_ARRAY(arena, int32_t, points->count);
    points->cells = MLR_ARRAY(arena, int64_t, points->count);
    double **const arrays[] = {&points->volume,         &points->pressure,  &points->saturation,
                               &points->water,          &points->mobility,  &points->capacity,
                               &points->mobility_slope, &points->old_water, &points->conductance};
    for (int i = 0; i < MLR_LENGTH(arrays); i++)
        *arrays[i] = MLR_ARRAY(arena, double, points->count);
    MLR_TRY(mlr_arena_status(arena));

    for (int32_t material = 0, run = 0, first = 0; material < problem->material_count; material++) {
        const int32_t count = work->next_of_material[material];
        if (count > 0)
            points->runs[run++] = (mlr_run){problem->materials[material], first, count, 0};
        work->next_of_material[material] = first;
        first += count;
    }
    assign_points(block, problem, work, true);
    return MLRDD_OK;
}

mlrdd_status mlr_block_make_points(mlr_block *block, mlr_arena *arena, const mlr_problem *problem)
{
    mlr_arena temporary = {0};
    scratch work = {MLR_ARRAY(&temporary, int32_t, problem->material_count),
                    MLR_ARRAY(&temporary, int32_t, block->node_count),
                    MLR_ARRAY(&temporary, int32_t, block->node_count)};
    const mlrdd_status status =
        temporary.failed ? MLRDD_ERROR_MEMORY : make_points(block, arena, problem, &work);
    mlr_arena_free(&temporary);
    return status;
}

MLR_VECTORIZED static void keep_mobile(int64_t count, double *mobility)
{
    MLR_SIMD()
    for (int64_t i = 0; i < count; i++)
        mobility[i] += least_mobility;
}

/* Leaves out the slopes that the scheme has no use for. */
static mlrdd_status evaluate(const mlr_block *block, const mlr_run *run, mlr_law_batch batch)
{
    if (block->slopes < MLR_BOTH_SLOPES)
        batch.mobility_slope = NULL;
    if (block->slopes < MLR_CAPACITY_ONLY)
        batch.capacity = NULL;
    MLR_TRY(mlr_material_evaluate(run->material, &batch));
    keep_mobile(batch.count, batch.mobility);
    return MLRDD_OK;
}

mlrdd_status mlr_block_evaluate(mlr_block *block)
{
    const mlr_points *points = &block->points;
    const mlr_law_batch all = {points->count,      points->cells,         points->pressure,
                               points->saturation, points->water,         points->capacity,
                               points->mobility,   points->mobility_slope};
    for (int32_t point = 0; !points->are_nodes && point < points->count; point++)
        points->pressure[point] = block->nodes[points->nodes[point]];
    if (points->are_nodes)
        memcpy(points->pressure, block->nodes, (size_t)points->count * sizeof(double));
    for (const mlr_run *run = points->runs; run < points->runs + points->run_count; run++)
        MLR_TRY(evaluate(block, run, mlr_law_batch_part(&all, run->first, run->count)));
    return MLRDD_OK;
}

static mlrdd_status evaluate_chunk(mlr_block *block, const mlr_run *run, int32_t count,
                                   const int32_t *list)
{
    const mlr_points *points = &block->points;
    int64_t cells[MLR_LAW_CHUNK];
    double pressure[MLR_LAW_CHUNK], saturation[MLR_LAW_CHUNK], water[MLR_LAW_CHUNK];
    double capacity[MLR_LAW_CHUNK], mobility[MLR_LAW_CHUNK], slope[MLR_LAW_CHUNK];
    for (int32_t i = 0; i < count; i++) {
        cells[i] = points->cells[list[i]];
        pressure[i] = points->pressure[list[i]] = block->nodes[points->nodes[list[i]]];
        capacity[i] = slope[i] = 0;
    }
    MLR_TRY(evaluate(
        block, run,
        (mlr_law_batch){count, cells, pressure, saturation, water, capacity, mobility, slope}));
    for (int32_t i = 0; i < count; i++) {
        points->saturation[list[i]] = saturation[i];
        points->water[list[i]] = water[i];
        points->capacity[list[i]] = capacity[i];
        points->mobility[list[i]] = mobility[i];
        points->mobility_slope[list[i]] = slope[i];
    }
    return MLRDD_OK;
}

mlrdd_status mlr_block_evaluate_some(mlr_block *block, int32_t count, const int32_t *list)
{
    const mlr_run *run = block->points.runs;
    for (int32_t first = 0, length; first < count; first += length) {
        while (list[first] >= run->first + run->count)
            run++;
        length = 1;
        while (length < MLR_LAW_CHUNK && first + length < count &&
               list[first + length] < run->first + run->count)
            length++;
        MLR_TRY(evaluate_chunk(block, run, length, list + first));
    }
    return MLRDD_OK;
}

mlrdd_status mlr_block_evaluate_moved(mlr_block *block)
{
    const mlr_points *points = &block->points;
    int32_t list[MLR_LAW_CHUNK], count = 0;
    for (int32_t point = 0; point < points->count; point++) {
        if (points->pressure[point] != block->nodes[points->nodes[point]])
            list[count++] = point;
        if (count == MLR_LAW_CHUNK || point + 1 == points->count) {
            MLR_TRY(mlr_block_evaluate_some(block, count, list));
            count = 0;
        }
    }
    return MLRDD_OK;
}
