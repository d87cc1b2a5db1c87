/* Building the subdomains. */
#include "scheme/subdomain.h"

#include <math.h>
#include <stdlib.h>

/* The most cells of one piece of a joint system. Its faces must fit in one range of rows. */
enum { TILE_CELLS = 8000 };
_Static_assert(TILE_CELLS *MLR_MAX_SIDES <= MLR_LONGEST_RANGE, "a tile is a range");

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
    if (mlr_method_gives_stabilization(method)) {
        subdomain->given_stabilization = MLR_ARRAY(&subdomain->arena, double, block->points.count);
        MLR_TRY(mlr_arena_status(&subdomain->arena));
        if (set_given_stabilization(system, subdomain) && block->slopes == MLR_CAPACITY_ONLY)
            block->slopes = MLR_NO_SLOPES;
    }

    subdomain->relaxes =
        block->slopes != MLR_NO_SLOPES && (!method->plain || mlr_method_uses_stabilization(method));
    return MLRDD_OK;
}

/* Its own matrix, for Robin conditions. */
static mlrdd_status build_face_system(const mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    const mlr_couplings couplings = {block->pairs.count, subdomain->equations.entries};
    mlr_face_system *faces = subdomain->faces = MLR_ARRAY(&subdomain->arena, mlr_face_system, 1);
    MLR_TRY(mlr_arena_status(&subdomain->arena));
    MLR_TRY(mlr_matrix_init(&faces->matrix, &subdomain->arena, block->piece->face_count, 1,
                            &couplings));
    return mlr_linear_create(&faces->matrix, system->problem->mesh->dimension, &(mlr_spread){0},
                             &faces->linear);
}

static mlrdd_status build_subdomain(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_piece *piece = &system->layout.pieces[subdomain - system->subdomains];
    mlr_arena *arena = &subdomain->arena;
    mlr_block *block = &subdomain->block;
    mlr_equations *equations = &subdomain->equations;
    MLR_TRY(mlr_block_init(block, arena, system->problem, piece, system->method.discretization));
    MLR_TRY(choose_slopes(system, subdomain));
    MLR_TRY(mlr_boundary_init(system, subdomain));
    subdomain->slopes = block->slopes;
    subdomain->interfaces = MLR_ARRAY(arena, mlr_interface, piece->link_count);
    equations->entries = mlr_arena_allocate(arena, block->pairs.count, sizeof *equations->entries);
    if (system->coarse) {
        subdomain->coarse_change = MLR_ARRAY(arena, double, piece->face_count);
        subdomain->face_shares = MLR_ARRAY(arena, double, piece->face_count);
    }
    if (!block->method->nodes_are_faces)
        subdomain->fresh_flux = MLR_ARRAY(arena, double, (int64_t)piece->cell_count * piece->sides);
    else if (!system->robin && piece->link_count > 0)
        block->beyond = MLR_ARRAY(arena, double, piece->link_count);
    MLR_TRY(mlr_arena_status(arena));

    for (int32_t pair = 0; pair < block->pairs.count; pair++)
        for (int end = 0; end < 2; end++)
            equations->entries[pair][end] = piece->cell_faces[block->pairs.ends[pair][end]];
    if (system->robin)
        MLR_TRY(build_face_system(system, subdomain));
    mlr_interfaces_init(system, subdomain);
    return system->history_depth > 0 ? mlr_history_create(system, subdomain) : MLRDD_OK;
}

/* A monolithic scheme divides a large mesh too, for its threads and their caches. */
static int64_t piece_count(const mlr_system *system)
{
    const mlr_problem *problem = system->problem;
    if (system->robin)
        return system->partition->count;
    int64_t count = 1;
    while ((problem->team || (!system->method.plain && problem->mesh->dimension > 1)) &&
           count * TILE_CELLS < problem->mesh->cell_count)
        count *= 2;
    return count;
}

static mlrdd_status lay_out(mlr_system *system, int64_t count)
{
    const mlr_problem *problem = system->problem;
    if (system->robin)
        return mlr_layout_build(problem->mesh, problem->team, system->partition, &system->layout);
    mlrdd_partition *tiles = NULL;
    if (count > 1)
        MLR_TRY(mlr_partition_balance(problem->mesh, count, system->workers, &tiles));
    const mlrdd_status status =
        mlr_layout_build(problem->mesh, problem->team, tiles, &system->layout);
    mlrdd_partition_destroy(tiles);
    return status;
}

static mlrdd_status prepare(mlr_system *system, int *threads)
{
    const mlr_method *method = &system->method;
    const mlr_team *team = system->problem->team;
    mlr_layout *layout = &system->layout;
    system->linearization = mlr_method_linearization(method);
    const bool falls_back = mlr_method_second_linearization(method) != system->linearization;
    system->history_depth = method->depth == 0 && falls_back ? MLR_DEFAULT_DEPTH : method->depth;
    system->robin = method->scheme == MLR_MLRDD && (system->partition->count > 1 || team);
    const int64_t count = piece_count(system);
    system->divided = count > 1 || team;
    *threads = *threads < count ? *threads : (int)count;
    MLR_TRY(mlr_workers_create(*threads, &system->workers));
    MLR_TRY(lay_out(system, count));
    system->subdomains = MLR_ARRAY(&layout->arena, mlr_subdomain, layout->count);
    system->rooms = MLR_ARRAY(&layout->arena, mlr_relaxation, *threads);
    if (team) {
        const int64_t values = mlr_team_shared_count(team) * MLR_TEAM_WIDTH;
        system->sent = MLR_ARRAY(&layout->arena, double, values);
        system->received = MLR_ARRAY(&layout->arena, double, values);
    }
    MLR_TRY(mlr_arena_status(&layout->arena));
    MLR_TRY(mlr_anderson_init(system));
    /* Its vertices would have to be numbered across a team. */
    return system->robin && method->coarse && !team ? mlr_coarse_create(system) : MLRDD_OK;
}

static mlrdd_status finish(mlr_system *system, int threads)
{
    if (!system->robin)
        MLR_TRY(mlr_joint_create(system));
    MLR_TRY(mlr_scratch_create(system, threads));
    return mlr_sources_init(system);
}

mlrdd_status mlr_system_create(const mlr_problem *problem, const mlrdd_partition *partition,
                               const mlr_method *method, int threads, mlr_system **system)
{
    mlr_system *made = *system = mlr_allocate(1, sizeof *made);
    if (!made)
        return mlr_team_agree(problem->team, MLRDD_ERROR_MEMORY);
    made->problem = problem;
    made->partition = partition;
    made->method = *method;
    MLR_TRY(mlr_team_agree(problem->team, prepare(made, &threads)));
    MLR_TRY(mlr_try_each_subdomain(made, build_subdomain));
    return mlr_team_agree(problem->team, finish(made, threads));
}

/* The subdomain's own, or NULL. */
static mlr_linear *linear_of(const mlr_system *system, const mlr_subdomain *subdomain)
{
    return system->robin && subdomain->faces ? subdomain->faces->linear : NULL;
}

void mlr_system_destroy(mlr_system *system)
{
    if (!system)
        return;
    mlr_workers_destroy(system->workers);
    mlr_linear_destroy(mlr_coarse_linear(system));
    mlr_linear_destroy(system->joint.faces.linear);
    for (int64_t index = 0; system->subdomains && index < system->layout.count; index++) {
        mlr_linear_destroy(linear_of(system, &system->subdomains[index]));
        free(system->subdomains[index].block.kept_nodes);
        mlr_arena_free(&system->subdomains[index].arena);
    }
    mlr_arena_free(&system->layout.arena);
    free(system);
}

const mlr_layout *mlr_system_layout(const mlr_system *system)
{
    return system->robin ? &system->layout : NULL;
}

void mlr_system_forget(mlr_system *system)
{
    system->unrest = 0;
    system->restless = system->had_trouble = false;
    mlr_linear_forget(mlr_coarse_linear(system));
    mlr_linear_forget(system->joint.faces.linear);
    for (int64_t index = 0; index < system->layout.count; index++) {
        const mlr_points *points = &system->subdomains[index].block.points;
        mlr_linear_forget(linear_of(system, &system->subdomains[index]));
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
