/* The monolithic coupling: the subdomains write one matrix, in which an interface face is one row.
 * Both sides keep the same pressure there, bit for bit. */
#include "scheme/subdomain.h"

#include <math.h>
#include <stdlib.h>

/* In sizes of the pressures, and of the mesh. */
static const double free_fall = 100, first_suction = 0.1;

/* An eased solve aims at this share of the tolerance, and gains at least half a digit. */
static const double easing_margin = 0.4, loosest_solve = 0.3;

/* The earlier subdomain, or the member of lower rank, owns a face. */
static bool owns(const mlr_system *system, int64_t index, const mlr_link *link)
{
    const mlr_team *team = system->problem->team;
    return link->neighbor >= 0 ? index < link->neighbor
                               : mlr_team_rank(team) < mlr_team_neighbors(team)[link->twin];
}

static int32_t number_owned_faces(const mlr_system *system, int64_t index, int32_t count)
{
    mlr_subdomain *subdomain = &system->subdomains[index];
    const mlr_piece *piece = subdomain->block.piece;
    subdomain->first_row = count;
    for (int32_t i = 0; i < piece->link_count; i++)
        subdomain->rows[piece->links[i].face] = owns(system, index, &piece->links[i]) ? 0 : -1;
    for (int32_t face = 0; face < piece->face_count; face++)
        if (subdomain->rows[face] == 0)
            subdomain->rows[face] = count++;
    return count;
}

static int32_t number_other_faces(const mlr_system *system, int64_t index, int32_t count)
{
    const mlr_piece *piece = &system->layout.pieces[index];
    for (const mlr_link *link = piece->links; link < piece->links + piece->link_count; link++) {
        int32_t *row = &system->subdomains[index].rows[link->face];
        if (link->neighbor < 0)
            system->joint.shared_rows[link->twin] = *row = *row < 0 ? count++ : *row;
        else if (*row < 0)
            *row = system->subdomains[link->neighbor]
                       .rows[system->layout.pieces[link->neighbor].links[link->twin].face];
    }
    return count;
}

/* Gives each face its row, also in the subdomains' lists of pairs. */
static mlrdd_status number_rows(mlr_system *system, int32_t *size)
{
    mlr_joint *joint = &system->joint;
    mlr_arena *arena = &system->layout.arena;
    const int64_t count = system->layout.count;
    joint->range_starts = MLR_ARRAY(arena, int32_t, count + 1);
    joint->shared_rows = MLR_ARRAY(arena, int32_t, mlr_team_shared_count(system->problem->team));
    for (int64_t index = 0; index < count; index++)
        system->subdomains[index].rows =
            MLR_ARRAY(arena, int32_t, system->layout.pieces[index].face_count);
    MLR_TRY(mlr_arena_status(arena));
    for (int64_t index = 0; index < count; index++)
        joint->range_starts[index + 1] =
            number_owned_faces(system, index, joint->range_starts[index]);
    *size = joint->range_starts[count];
    for (int64_t index = 0; index < count; index++) {
        const mlr_subdomain *subdomain = &system->subdomains[index];
        int32_t(*entries)[2] = subdomain->equations.entries;
        *size = number_other_faces(system, index, *size);
        for (int32_t pair = 0; pair < subdomain->block.pairs.count; pair++)
            for (int end = 0; end < 2; end++)
                entries[pair][end] = subdomain->rows[entries[pair][end]];
    }
    joint->rhs = MLR_ARRAY(arena, double, *size);
    joint->solution = MLR_ARRAY(arena, double, *size);
    return mlr_arena_status(arena);
}

mlrdd_status mlr_joint_create(mlr_system *system)
{
    mlr_joint *joint = &system->joint;
    const int64_t count = system->layout.count;
    int32_t size = system->layout.pieces[0].face_count;
    if (system->divided)
        MLR_TRY(number_rows(system, &size));
    mlr_couplings *lists = mlr_allocate(count, sizeof *lists);
    if (!lists)
        return MLRDD_ERROR_MEMORY;
    for (int64_t index = 0; index < count; index++)
        lists[index] = (mlr_couplings){system->subdomains[index].block.pairs.count,
                                       system->subdomains[index].equations.entries};
    const mlrdd_status status =
        mlr_matrix_init(&joint->faces.matrix, &system->layout.arena, size, count, lists);
    free(lists);
    MLR_TRY(status);
    for (int64_t index = 0; index < count; index++)
        system->subdomains[index].faces = &joint->faces;
    const mlr_spread spread = {system->workers, (int32_t)count, joint->range_starts,
                               system->problem->team, joint->shared_rows};
    return mlr_linear_create(&joint->faces.matrix, system->problem->mesh->dimension, &spread,
                             &joint->faces.linear);
}

static void offer_rows(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    (void)system;
    for (int32_t i = 0; i < block->piece->link_count; i++) {
        const int32_t face = block->piece->links[i].face;
        subdomain->interfaces[i].own_share =
            (mlr_share){.diagonal = subdomain->equations.diagonal[face],
                        .rhs = subdomain->equations.rhs[face],
                        .conductance = block->beyond ? block->node_conductance[face] : 0};
    }
}

static void assemble(mlr_system *system, mlr_subdomain *subdomain)
{
    mlr_subdomain_assemble(system, subdomain);
    offer_rows(system, subdomain);
}

static void join_rhs(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_piece *piece = subdomain->block.piece;
    double *rhs = subdomain->equations.rhs, shared = 0;
    for (int32_t i = 0; i < piece->link_count; i++)
        shared += fabs(rhs[piece->links[i].face] += subdomain->interfaces[i].other_share.rhs);
    subdomain->sums[MLR_SUM_RIGHT_SIDE] = mlr_sum_of_sizes(piece->face_count, rhs) - shared / 2;
    for (int32_t face = 0; subdomain->rows && face < piece->face_count; face++)
        if (subdomain->rows[face] >= subdomain->first_row)
            system->joint.rhs[subdomain->rows[face]] = rhs[face];
}

static void join_rows(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    for (int32_t i = 0; i < block->piece->link_count; i++) {
        const mlr_share *other = &subdomain->interfaces[i].other_share;
        subdomain->equations.diagonal[block->piece->links[i].face] += other->diagonal;
        if (!block->beyond)
            continue;
        block->node_conductance[block->piece->links[i].face] += other->conductance;
        block->beyond[i] = mlr_max(other->diagonal - other->conductance, 0);
    }
    mlr_subdomain_write_diagonal(system, subdomain);
    join_rhs(system, subdomain);
}

static void read_solution(const mlr_system *system, const mlr_subdomain *subdomain, double *values)
{
    for (int32_t face = 0; face < subdomain->block.piece->face_count; face++)
        values[face] = system->joint.solution[subdomain->rows[face]];
}

static void read_change(mlr_system *system, mlr_subdomain *subdomain)
{
    read_solution(system, subdomain, subdomain->block.face_change);
}

static void read_response(mlr_system *system, mlr_subdomain *subdomain)
{
    read_solution(system, subdomain, subdomain->response);
}

/* A subdomain alone gets the solution in `own`; several read it. */
static mlrdd_status solve(mlr_system *system, double *own, mlr_subdomain_task read)
{
    const mlr_joint *joint = &system->joint;
    mlr_subdomain *first = system->subdomains;
    if (!system->divided)
        return mlr_face_system_solve(system, &joint->faces, first->equations.rhs, own,
                                     &first->work);
    MLR_TRY(
        mlr_face_system_solve(system, &joint->faces, joint->rhs, joint->solution, &first->work));
    mlr_each_subdomain(system, read);
    return MLRDD_OK;
}

mlrdd_status mlr_joint_respond(mlr_system *system)
{
    mlr_each_subdomain(system, offer_rows);
    mlr_exchange_shares(system);
    mlr_each_subdomain(system, join_rhs);
    return solve(system, system->subdomains->response, read_response);
}

/* Saturated soil that loses water, with no pressure held, falls as a whole without bound. It need
 * only fall until its driest face starts to drain. */
static void break_fall(const mlr_system *system)
{
    enum { STANDS, SUCTION, SUCTION_AFTER, COUNT };
    const mlr_subdomain *end = system->subdomains + system->layout.count;
    double largest[COUNT] = {0, 0, -HUGE_VAL};
    for (const mlr_subdomain *at = system->subdomains; at < end; at++)
        for (int32_t face = 0; largest[STANDS] == 0 && face < at->block.piece->face_count; face++) {
            const double pressure = at->block.face_pressure[face],
                         change = at->block.face_change[face];
            largest[STANDS] = !(change < -free_fall * at->block.pressure_scale);
            largest[SUCTION] = mlr_max(-pressure, largest[SUCTION]);
            largest[SUCTION_AFTER] = mlr_max(-(pressure + change), largest[SUCTION_AFTER]);
        }
    mlr_team_largest(system->problem->team, COUNT, largest);
    const double lift =
        largest[SUCTION_AFTER] - 2 * largest[SUCTION] - first_suction * system->problem->extent;
    for (const mlr_subdomain *at = system->subdomains; largest[STANDS] == 0 && at < end; at++)
        for (int32_t face = 0; lift > 0 && face < at->block.piece->face_count; face++)
            at->block.face_change[face] += lift;
}

static mlrdd_status update(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    MLR_TRY(mlr_subdomain_update(system, subdomain, system->imbalance));
    for (int32_t i = 0; i < block->piece->link_count; i++)
        subdomain->interfaces[i].own_share.pressure =
            block->face_pressure[block->piece->links[i].face];
    return MLRDD_OK;
}

/* Each side has moved an interface node by its own laws, taking the other's as linear. The one that
 * strayed further from the linear step met the stronger nonlinearity. */
static mlrdd_status settle(mlr_system *system, mlr_subdomain *subdomain)
{
    mlr_block *block = &subdomain->block;
    bool moved = false;
    (void)system;
    for (int32_t i = 0; i < block->piece->link_count; i++) {
        const int32_t node = block->piece->links[i].face;
        const double own = block->nodes[node],
                     other = subdomain->interfaces[i].other_share.pressure,
                     linear = block->node_start[node] + block->node_change[node];
        const double excess = fabs(other - linear) - fabs(own - linear);
        if (excess > 0 || (excess == 0 && other < own)) {
            block->nodes[node] = other;
            moved = true;
        }
    }
    return moved ? mlr_block_evaluate_moved(block) : MLRDD_OK;
}

/* Before a step's first solve, the stopping value is estimated from the water that it stores. */
static void ease_solve(mlr_system *system)
{
    const mlr_method *method = &system->method;
    double value = system->stopping_value;
    if (isnan(value)) {
        mlr_linear_open_step(system->joint.faces.linear);
        mlr_each_subdomain(system, mlr_subdomain_measure_stored);
        value = system->subdomains->block.step * system->imbalance /
                mlr_reduce_sum(system, MLR_SUM_STORED);
    }
    system->linear_tolerance = fmin(
        fmax(easing_margin * method->tolerance / value, method->linear_tolerance), loosest_solve);
}

static mlrdd_status find_change(mlr_system *system)
{
    mlr_each_subdomain(system, assemble);
    mlr_exchange_shares(system);
    system->holds_any = mlr_reduce_sum(system, MLR_SUM_HELD) > 0;
    mlr_each_subdomain(system, join_rows);
    system->imbalance = mlr_reduce_sum(system, MLR_SUM_RIGHT_SIDE);
    if (system->divided && system->method.eases_last_solve)
        ease_solve(system);
    return solve(system, system->subdomains->block.face_change, read_change);
}

/* A clay's slope of mobility, all but infinite next to saturation, can swamp the conductances that
 * set the level of the pressures downstream. */
static mlrdd_status find_change_without_slopes(mlr_system *system)
{
    system->linearization = MLR_FROZEN_MOBILITY;
    const mlrdd_status status = find_change(system);
    system->linearization = MLR_GUARDED_NEWTON;
    return status;
}

mlrdd_status mlr_joint_advance(mlr_system *system)
{
    mlrdd_status status = find_change(system);
    if (status == MLRDD_NOT_CONVERGED && system->linearization == MLR_GUARDED_NEWTON &&
        system->method.discretization->nodes_are_faces)
        status = find_change_without_slopes(system);
    MLR_TRY(status);
    MLR_TRY(mlr_sources_compensate(system));
    if (!system->method.plain && !system->holds_any)
        break_fall(system);
    MLR_TRY(mlr_try_each_subdomain(system, update));
    if (!system->divided || !system->method.discretization->nodes_are_faces)
        return MLRDD_OK;
    mlr_exchange_shares(system);
    return mlr_try_each_subdomain(system, settle);
}
