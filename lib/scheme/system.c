/* Building the subdomains. */
#include "scheme/subdomain.h"

#include <math.h>
#include <stdlib.h>

static bool uses_stabilization(const mlr_method *method)
{
    return method->scheme == MLR_MLRDD || method->scheme == MLR_LSCHEME;
}

static bool gives_stabilization(const mlr_method *method)
{
    bool given = !isnan(method->stabilization);
    for (int64_t i = 0; i < method->override_count; i++)
        given |= method->overrides[i].neighbor < 0;
    return given && uses_stabilization(method);
}

/* Returns whether L is given at every point. */
static bool set_given_stabilization(const mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_points *points = &subdomain->block.points;
    bool everywhere = true;
    for (int32_t point = 0; point < points->count; point++) {
        const int64_t owner = system->partition->subdomain_of_cell[points->cells[point]];
        const double given =
            mlr_method_override(&system->method, owner, -1, system->method.stabilization);
        subdomain->given_stabilization[point] = given;
        everywhere &= !isnan(given);
    }
    return everywhere;
}

static mlrdd_status choose_slopes(const mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_method *method = &system->method;
    mlr_block *block = &subdomain->block;
    block->slopes =
        system->linearization == MLR_FROZEN_MOBILITY ? MLR_CAPACITY_ONLY : MLR_BOTH_SLOPES;
    if (gives_stabilization(method)) {
        subdomain->given_stabilization = MLR_ARRAY(&subdomain->arena, double, block->points.count);
        MLR_TRY(mlr_arena_status(&subdomain->arena));
        if (set_given_stabilization(system, subdomain) && block->slopes == MLR_CAPACITY_ONLY)
            block->slopes = MLR_NO_SLOPES;
    }

    const bool relaxes =
        block->slopes != MLR_NO_SLOPES && (!method->plain || uses_stabilization(method));
    return relaxes ? mlr_block_prepare_relaxation(block, &subdomain->arena) : MLRDD_OK;
}

static mlrdd_status build_subdomain(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_piece *piece = &system->layout.pieces[subdomain - system->subdomains];
    const mlrdd_mesh *mesh = system->problem->mesh;
    mlr_arena *arena = &subdomain->arena;
    mlr_block *block = &subdomain->block;
    MLR_TRY(mlr_block_init(block, arena, system->problem, piece, system->method.discretization));
    MLR_TRY(mlr_matrix_init(&subdomain->matrix, arena, piece));
    MLR_TRY(mlr_linear_create(&subdomain->matrix, mesh->dimension, &subdomain->linear));
    MLR_TRY(choose_slopes(system, subdomain));

    MLR_TRY(mlr_boundary_init(system, subdomain));
    subdomain->slopes = block->slopes;
    subdomain->interfaces = MLR_ARRAY(arena, mlr_interface, piece->link_count);
    subdomain->rhs = MLR_ARRAY(arena, double, piece->face_count);
    subdomain->change = MLR_ARRAY(arena, double, piece->face_count);
    if (system->coarse) {
        subdomain->coarse_change = MLR_ARRAY(arena, double, piece->face_count);
        subdomain->face_shares = MLR_ARRAY(arena, double, piece->face_count);
    }
    subdomain->start = MLR_ARRAY(arena, double, block->node_count);

    if (!block->method->nodes_are_faces) {
        subdomain->fresh_flux = MLR_ARRAY(arena, double, (int64_t)piece->cell_count * piece->sides);
    }
    MLR_TRY(mlr_arena_status(arena));

    mlr_interfaces_init(system, subdomain);
    return system->history_depth > 0 ? mlr_history_create(subdomain, system->history_depth)
                                     : MLRDD_OK;
}

/* A frozen mobility cannot follow clay near saturation, which `face` is there to solve. */
static bool may_follow_mobility(const mlr_method *method)
{
    return !method->plain && method->discretization->nodes_are_faces &&
           !gives_stabilization(method);
}

mlr_linearization mlr_method_linearization(const mlr_method *method)
{
    if (method->scheme == MLR_NEWTON || method->scheme == MLR_AUTO)
        return method->plain ? MLR_PUBLISHED_NEWTON : MLR_GUARDED_NEWTON;
    return method->scheme == MLR_MLRDD && may_follow_mobility(method) ? MLR_GUARDED_NEWTON
                                                                      : MLR_FROZEN_MOBILITY;
}

mlr_linearization mlr_method_second_linearization(const mlr_method *method)
{
    if (may_follow_mobility(method))
        return MLR_GUARDED_NEWTON;
    /* With one mobility a cell, it is Newton's terms that mislead, at a sharp front. */
    return method->plain || method->discretization->nodes_are_faces
               ? mlr_method_linearization(method)
               : MLR_FROZEN_MOBILITY;
}

mlrdd_status mlr_system_create(const mlr_problem *problem, const mlrdd_partition *partition,
                               const mlr_method *method, int threads, mlr_system **system)
{
    mlr_system *made = *system = mlr_allocate(1, sizeof *made);
    if (!made)
        return MLRDD_ERROR_MEMORY;
    made->problem = problem;
    made->partition = partition;
    made->method = *method;
    made->linearization = mlr_method_linearization(method);
    const bool falls_back = mlr_method_second_linearization(method) != made->linearization;
    made->history_depth = method->depth == 0 && falls_back ? MLR_DEFAULT_DEPTH : method->depth;
    mlr_layout *layout = &made->layout;
    MLR_TRY(
        mlr_layout_build(problem->mesh, method->scheme == MLR_MLRDD ? partition : NULL, layout));
    made->subdomains = MLR_ARRAY(&layout->arena, mlr_subdomain, layout->count);
    MLR_TRY(mlr_arena_status(&layout->arena));
    MLR_TRY(
        mlr_workers_create(threads < layout->count ? threads : (int)layout->count, &made->workers));
    MLR_TRY(mlr_anderson_init(made));
    if (method->coarse && layout->count > 1)
        MLR_TRY(mlr_coarse_create(made));
    MLR_TRY(mlr_each_subdomain(made, build_subdomain));
    return mlr_sources_init(made);
}

void mlr_system_destroy(mlr_system *system)
{
    if (!system)
        return;
    mlr_workers_destroy(system->workers);
    mlr_linear_destroy(mlr_coarse_linear(system));
    for (int64_t index = 0; system->subdomains && index < system->layout.count; index++) {
        mlr_linear_destroy(system->subdomains[index].linear);
        free(system->subdomains[index].block.kept_nodes);
        mlr_arena_free(&system->subdomains[index].arena);
    }
    mlr_arena_free(&system->layout.arena);
    free(system);
}

double mlr_method_override(const mlr_method *method, int64_t subdomain, int64_t neighbor,
                           double otherwise)
{
    for (int64_t i = method->override_count - 1; i >= 0; i--) {
        const mlr_override *item = &method->overrides[i];
        if ((item->subdomain == subdomain && item->neighbor == neighbor) ||
            (item->subdomain == neighbor && item->neighbor == subdomain))
            return item->value;
    }
    return otherwise;
}

const mlr_layout *mlr_system_layout(const mlr_system *system)
{
    return &system->layout;
}

void mlr_system_forget(mlr_system *system)
{
    system->unrest = 0;
    system->restless = system->had_trouble = false;
    if (system->coarse)
        mlr_linear_forget(mlr_coarse_linear(system));
    for (int64_t index = 0; index < system->layout.count; index++) {
        const mlr_points *points = &system->subdomains[index].block.points;
        mlr_linear_forget(system->subdomains[index].linear);
        for (int32_t run = 0; run < points->run_count; run++)
            points->runs[run].lipschitz = 0;
    }
}

void mlr_system_collect_work(mlr_system *system, mlr_work *work)
{
    for (int64_t index = 0; index < system->layout.count; index++) {
        mlr_work *done = &system->subdomains[index].work;
        work->linear.factorizations += done->linear.factorizations;
        work->linear.iterations += done->linear.iterations;
        work->law_seconds += done->law_seconds;
        work->assembly_seconds += done->assembly_seconds;
        work->linear_seconds += done->linear_seconds;
        *done = (mlr_work){0};
    }
}
