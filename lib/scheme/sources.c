/* Sources at the iterate. A sink takes less as the soil dries, and one with compensation takes more
 * from its moist cells, which couples all of them. */
#include "scheme/subdomain.h"

#include <math.h>
#include <string.h>

static int shares_of(const mlr_block *block)
{
    return block->method->nodes_are_faces ? block->piece->sides : 1;
}

static int32_t node_of(const mlr_block *block, int32_t cell, int share)
{
    return block->method->nodes_are_faces
               ? block->piece->cell_faces[cell * block->piece->sides + share]
               : cell;
}

/* Counts each subdomain's taps, and lists them if there is room. */
static void list_taps(mlr_system *system, const int32_t *piece_of, const int32_t *local_of)
{
    for (int64_t index = 0; index < system->layout.count; index++)
        system->subdomains[index].tap_count = 0;
    for (int32_t index = 0; index < system->problem->condition_count; index++) {
        const mlr_condition *source = &system->problem->conditions[index];
        for (int32_t member = 0; source->type->draw && member < source->count; member++) {
            mlr_subdomain *subdomain = &system->subdomains[piece_of[source->members[member]]];
            if (subdomain->taps)
                subdomain->taps[subdomain->tap_count] =
                    (mlr_tap){index, member, local_of[source->members[member]]};
            subdomain->tap_count++;
        }
    }
}

static mlrdd_status allocate_taps(const mlr_system *system, mlr_subdomain *subdomain)
{
    mlr_block *block = &subdomain->block;
    subdomain->taps = MLR_ARRAY(&subdomain->arena, mlr_tap, subdomain->tap_count);
    subdomain->supplies =
        MLR_ARRAY(&subdomain->arena, mlr_supply, system->problem->condition_count);
    subdomain->response = MLR_ARRAY(&subdomain->arena, double, block->piece->face_count);
    if (subdomain->tap_count > 0) {
        block->source = MLR_ARRAY(&subdomain->arena, double,
                                  (int64_t)block->piece->cell_count *shares_of(block));
        block->sink_slope = MLR_ARRAY(&subdomain->arena, double, block->node_count);
    }
    return mlr_arena_status(&subdomain->arena);
}

mlrdd_status mlr_sources_init(mlr_system *system)
{
    const mlr_problem *problem = system->problem;
    for (int32_t index = 0; index < problem->condition_count; index++)
        if (problem->conditions[index].type->draw)
            system->source_limit = index + 1;
    if (system->source_limit == 0)
        return MLRDD_OK;
    mlr_arena scratch = {0};
    int32_t *piece_of = MLR_ARRAY(&scratch, int32_t, problem->mesh->cell_count);
    int32_t *local_of = MLR_ARRAY(&scratch, int32_t, problem->mesh->cell_count);
    system->supplies = MLR_ARRAY(&system->layout.arena, mlr_supply, system->source_limit);
    mlrdd_status status = scratch.failed || !system->supplies ? MLRDD_ERROR_MEMORY : MLRDD_OK;
    for (int32_t index = 0; status == MLRDD_OK && index < system->layout.count; index++)
        for (int32_t cell = 0; cell < system->layout.pieces[index].cell_count; cell++) {
            piece_of[system->layout.pieces[index].cells[cell]] = index;
            local_of[system->layout.pieces[index].cells[cell]] = cell;
        }
    if (status == MLRDD_OK)
        list_taps(system, piece_of, local_of);
    for (int64_t index = 0; status == MLRDD_OK && index < system->layout.count; index++)
        status = allocate_taps(system, &system->subdomains[index]);
    if (status == MLRDD_OK)
        list_taps(system, piece_of, local_of);
    mlr_arena_free(&scratch);
    return status;
}

/* With no source the taps are NULL, to which not even 0 may be added. */
static const mlr_tap *end_of_taps(const mlr_subdomain *subdomain)
{
    return subdomain->taps ? subdomain->taps + subdomain->tap_count : NULL;
}

static const mlr_draw *draw_of(const mlr_system *system, const mlr_tap *tap)
{
    return &system->problem->conditions[tap->condition].draws[tap->member];
}

/* Roots that take more as a flooded soil drains can leave a step with no solution nearby, so that
 * ramp lags along with the mobility. */
MLR_KERNEL double share_at(const mlr_block *block, const mlr_draw *draw, int32_t node,
                           double *slope)
{
    if (!block->lags)
        return mlr_draw_share(draw, block->nodes[node], slope);
    const double aerated = mlr_draw_share(draw, fmax(block->kept_nodes[node], draw->moist), slope);
    const double share = mlr_draw_share(draw, fmin(block->nodes[node], draw->moist), slope);
    *slope *= aerated;
    return aerated * share;
}

static void sum_supplies(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    const int shares = shares_of(block);
    memset(subdomain->supplies, 0, (size_t)system->source_limit * sizeof *subdomain->supplies);
    for (const mlr_tap *tap = subdomain->taps; tap != end_of_taps(subdomain); tap++) {
        const mlr_draw *draw = draw_of(system, tap);
        for (int share = 0; draw->rate < 0 && share < shares; share++) {
            double slope;
            const double rate = draw->rate * mlr_block_share(block, shares, tap->cell, share);
            subdomain->supplies[tap->condition].demand -= rate;
            subdomain->supplies[tap->condition].met -=
                rate * share_at(block, draw, node_of(block, tap->cell, share), &slope);
        }
    }
}

/* What a source's draws are multiplied by. */
static double boost_of(const mlr_system *system, int32_t condition)
{
    const mlr_supply *supply = &system->supplies[condition];
    const double compensation = system->problem->conditions[condition].compensation;
    return compensation < 1 && supply->demand > 0
               ? 1 / fmax(supply->met / supply->demand, compensation)
               : 1;
}

/* `shares` is 1 if the nodes are the cells. */
MLR_KERNEL void apply_taps(int shares, const mlr_system *system, const mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    /* With no storage to outweigh it, the wet ramp's slope sends a draining soil back up. */
    const bool all_slopes =
        system->linearization != MLR_FROZEN_MOBILITY && !system->safeguard.troubled;
    memset(block->source, 0,
           (size_t)block->piece->cell_count * (size_t)shares * sizeof *block->source);
    memset(block->sink_slope, 0, (size_t)block->node_count * sizeof *block->sink_slope);
    for (const mlr_tap *tap = subdomain->taps, *end = end_of_taps(subdomain); tap != end;) {
        const int32_t index = tap->condition;
        const mlr_condition *source = &system->problem->conditions[index];
        const double boost = boost_of(system, index);
        for (; tap != end && tap->condition == index; tap++) {
            const mlr_draw draw = source->draws[tap->member];
            const double whole = draw.rate * (draw.rate < 0 ? boost : 1);
            double total = 0;
            for (int share = 0; whole != 0 && share < shares; share++) {
                const int32_t node =
                    shares > 1 ? block->piece->cell_faces[tap->cell * shares + share] : tap->cell;
                const double full = whole * mlr_block_share(block, shares, tap->cell, share);
                double slope;
                const double rate = full * share_at(block, &draw, node, &slope);
                block->source[tap->cell * shares + share] += rate;
                if (slope > 0 || (slope < 0 && all_slopes))
                    block->sink_slope[node] -= full * slope;
                total += rate;
            }
            source->rates[tap->member] = total;
        }
    }
}

static void apply(mlr_system *system, mlr_subdomain *subdomain)
{
    if (subdomain->tap_count == 0)
        return;
    if (subdomain->block.method->nodes_are_faces)
        MLR_FOR_SIDES(subdomain->block.piece->sides, apply_taps, system, subdomain);
    else
        apply_taps(1, system, subdomain);
}

void mlr_sources_update(mlr_system *system)
{
    bool compensates = false;
    for (int32_t index = 0; index < system->source_limit; index++)
        compensates |= system->problem->conditions[index].compensation < 1;
    if (compensates) {
        mlr_each_subdomain(system, sum_supplies);
        mlr_reduce_supplies(system);
    }
    if (system->source_limit > 0)
        mlr_each_subdomain(system, apply);
}

/* A step across a whole ramp would not feel it, and could jump back and forth for ever. */
static void stop_on_ramp(const mlr_subdomain *subdomain, int32_t node, double low, double high)
{
    const mlr_relaxation *room = subdomain->room;
    const double pressure = subdomain->block.nodes[node];
    if (pressure > low)
        room->floor[node] = mlr_max(pressure >= high ? (low + high) / 2 : low, room->floor[node]);
    else if (pressure < low)
        room->ceiling[node] = mlr_min(low, room->ceiling[node]);
}

void mlr_sources_limit(const mlr_system *system, const mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    const int shares = shares_of(block);
    for (const mlr_tap *tap = subdomain->taps, *end = end_of_taps(subdomain); tap != end; tap++) {
        const mlr_draw *draw = draw_of(system, tap);
        for (int share = 0; draw->rate < 0 && share < shares; share++)
            stop_on_ramp(subdomain, node_of(block, tap->cell, share), draw->dry, draw->moist);
    }
}

/* Adds each face's draw to `draws` if that is not NULL, and returns how `change` moves the sum. */
static double differentiate(const mlr_system *system, const mlr_subdomain *subdomain,
                            int32_t condition, const double *change, double *draws)
{
    const mlr_block *block = &subdomain->block;
    const int sides = block->piece->sides;
    double moved = 0;
    for (const mlr_tap *tap = subdomain->taps; tap != end_of_taps(subdomain); tap++) {
        const mlr_draw *draw = draw_of(system, tap);
        for (int side = 0; tap->condition == condition && draw->rate < 0 && side < sides; side++) {
            const int32_t face = node_of(block, tap->cell, side);
            double slope;
            const double share = share_at(block, draw, face, &slope);
            const double rate = draw->rate * mlr_block_share(block, sides, tap->cell, side);
            moved -= rate * slope * change[face];
            if (draws)
                draws[face] -= rate * share;
        }
    }
    return moved;
}

static void offer_draws(mlr_system *system, mlr_subdomain *subdomain)
{
    double *rhs = subdomain->equations.rhs;
    memset(rhs, 0, (size_t)subdomain->block.piece->face_count * sizeof *rhs);
    subdomain->sums[MLR_SUM_SUPPLY_CHANGE] =
        differentiate(system, subdomain, system->compensated, subdomain->block.face_change, rhs);
    for (int32_t i = 0; i < subdomain->boundary_count; i++)
        if (subdomain->boundary[i].held)
            rhs[subdomain->boundary[i].face] = 0;
}

static void follow_response(mlr_system *system, mlr_subdomain *subdomain)
{
    subdomain->sums[MLR_SUM_SUPPLY_CHANGE] =
        differentiate(system, subdomain, system->compensated, subdomain->response, NULL);
}

/* The boost is one more unknown, which a second solve eliminates. */
static mlrdd_status compensate(mlr_system *system, int32_t condition)
{
    const mlr_supply *supply = &system->supplies[condition];
    const double least = system->problem->conditions[condition].compensation,
                 boost = boost_of(system, condition);
    if (!(least < 1 && supply->met > least * supply->demand && supply->met < supply->demand))
        return MLRDD_OK;
    system->compensated = condition;
    mlr_each_subdomain(system, offer_draws);
    const double direct = mlr_reduce_sum(system, MLR_SUM_SUPPLY_CHANGE);
    if (direct == 0)
        return MLRDD_OK;
    MLR_TRY(mlr_joint_respond(system));
    mlr_each_subdomain(system, follow_response);
    const double gain = boost / supply->met;
    const double slack = fmax(1 - gain * mlr_reduce_sum(system, MLR_SUM_SUPPLY_CHANGE), 1e-12);
    const double change = fmax(fmin(-gain * direct / slack, 1 / least - boost), 1 - boost);
    for (int64_t index = 0; index < system->layout.count; index++) {
        const mlr_subdomain *subdomain = &system->subdomains[index];
        for (int32_t face = 0; face < subdomain->block.piece->face_count; face++)
            subdomain->block.face_change[face] -= change * subdomain->response[face];
    }
    return MLRDD_OK;
}

mlrdd_status mlr_sources_compensate(mlr_system *system)
{
    if (!system->method.discretization->nodes_are_faces)
        return MLRDD_OK;
    for (int32_t condition = 0; condition < system->source_limit; condition++)
        MLR_TRY(compensate(system, condition));
    return MLRDD_OK;
}
