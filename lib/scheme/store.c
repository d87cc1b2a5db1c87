/* From the subdomains' iterate to a state in the mesh's numbering. No two threads write the same
 * value: on an interface each side has its own pressure, and the first cell's side has the flux. */
#include "scheme/subdomain.h"

#include <math.h>

/* A state's rates, in the subdomain's numbering and in its scratch space. */
typedef struct rates {
    double *storage, *exchange, *face_flux;
} rates;

MLR_KERNEL void find_cell_rates(int sides, bool on_faces, const mlr_block *block, rates found)
{
    const int shares = on_faces ? sides : 1;
    const mlr_points *points = &block->points;
    const mlr_piece *piece = block->piece;
    const double per_time = 1 / block->step;
    for (int32_t face = 0; face < piece->face_count; face++)
        found.face_flux[face] = 0;
    for (int32_t cell = 0; cell < piece->cell_count; cell++) {
        static const double halves[] = {0.5, -0.5};
        double gained = 0, source = 0;
        for (int i = 0; i < shares; i++) {
            const int32_t point = block->point_of[cell * shares + i];
            gained += mlr_block_share(block, shares, cell, i) *
                      (points->water[point] - points->old_water[point]);
            source += mlr_block_source(block, cell * shares + i);
        }
        found.storage[cell] = block->volume[cell] * per_time * gained;
        found.exchange[cell] = source;
        for (int side = 0; side < sides; side++)
            found.face_flux[piece->cell_faces[cell * sides + side]] +=
                halves[piece->far_sides[cell] >> side & 1] * block->flux[cell * sides + side];
    }
}

static rates find_rates(const mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    const mlr_piece *piece = block->piece;
    const rates found = {subdomain->room->value, subdomain->room->slope,
                         subdomain->equations.diagonal};
    if (block->method->nodes_are_faces)
        MLR_FOR_SIDES(piece->sides, find_cell_rates, true, block, found);
    else
        MLR_FOR_SIDES(piece->sides, find_cell_rates, false, block, found);
    for (int32_t i = 0; i < piece->link_count; i++) {
        const mlr_interface *shared = &subdomain->interfaces[i];
        found.face_flux[piece->links[i].face] =
            shared->measure * (shared->own.cell_flux - shared->other.cell_flux) / 2;
    }
    for (int32_t i = 0; i < subdomain->boundary_count; i++) {
        const mlr_boundary_face *outer = &subdomain->boundary[i];
        double at_once = 0;
        if (outer->rule.holds_pressure && block->method->nodes_are_faces) {
            const int32_t point = mlr_block_point(block, outer->cell, outer->side);
            at_once = block->volume[outer->cell] *
                      mlr_block_share(block, piece->sides, outer->cell, outer->side) *
                      (block->points.water[point] - block->points.old_water[point]) / block->step;
        }
        found.face_flux[outer->face] = mlr_boundary_outflow(block, outer);
        found.storage[outer->cell] -= at_once;
        found.exchange[outer->cell] -= found.face_flux[outer->face] + at_once;
    }
    return found;
}

MLR_KERNEL void store_laws_of(int sides, bool on_faces, const mlr_block *block,
                              const mlr_state *state)
{
    const int shares = on_faces ? sides : 1;
    const mlr_points *points = &block->points;
    for (int32_t cell = 0; cell < block->piece->cell_count; cell++) {
        const int64_t global = block->piece->cells[cell];
        const int32_t *at = block->point_of + cell * shares;
        double water = 0, saturation = 0, mobility = 0;
        for (int i = 0; i < shares; i++) {
            const double share = mlr_block_share(block, shares, cell, i);
            water += share * points->water[at[i]];
            saturation += share * points->saturation[at[i]];
            mobility += share * points->mobility[at[i]];
        }
        state->water[global] = water;
        state->saturation[global] = mlr_min(saturation, 1);
        state->mobility[global] = mobility;
    }
}

static void store_laws(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_block *block = &subdomain->block;
    if (block->method->nodes_are_faces)
        MLR_FOR_SIDES(block->piece->sides, store_laws_of, true, block, system->state);
    else
        store_laws_of(1, false, block, system->state);
}

MLR_KERNEL void store_cells(int sides, const mlr_block *block, rates found, const mlr_state *state)
{
    const mlr_piece *piece = block->piece;
    for (int32_t cell = 0; cell < piece->cell_count; cell++) {
        const int64_t global = piece->cells[cell];
        double sum = 0;
        for (int side = 0; side < sides; side++) {
            sum += block->face_pressure[piece->cell_faces[cell * sides + side]];
            state->cell_flux[global * sides + side] = block->flux[cell * sides + side];
        }
        state->pressure[global] = block->pressure ? block->pressure[cell] : sum / sides;
        state->storage_rate[global] = found.storage[cell];
        state->exchange_rate[global] = found.exchange[cell];
    }
}

static void store(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_state *state = system->state;
    const mlr_block *block = &subdomain->block;
    const mlr_piece *piece = block->piece;
    const rates found = find_rates(subdomain);
    store_laws(system, subdomain);
    MLR_FOR_SIDES(piece->sides, store_cells, block, found, state);
    for (int32_t face = 0, i = 0;; face++, i++) {
        const int32_t next_link = i < piece->link_count ? piece->links[i].face : piece->face_count;
        for (; face < next_link; face++) {
            const int64_t global = piece->faces[face];
            state->face_pressure[0][global] = state->face_pressure[1][global] =
                block->face_pressure[face];
            state->face_flux[global] = found.face_flux[face];
        }
        if (i == piece->link_count)
            return;
        const bool far = mlr_link_is_far_side(piece, &piece->links[i]);
        state->face_pressure[far][piece->faces[face]] = block->face_pressure[face];
        if (piece->links[i].neighbor < 0)
            state->face_pressure[1][piece->faces[face]] = subdomain->interfaces[i].other.pressure;
        if (!far)
            state->face_flux[piece->faces[face]] = found.face_flux[face];
    }
}

void mlr_system_store_laws(mlr_system *system, mlr_state *state)
{
    system->state = state;
    mlr_each_subdomain(system, store_laws);
}

void mlr_system_store(mlr_system *system, mlr_state *state)
{
    mlr_small_scratch scratch;
    mlr_scratch_borrow(system, &scratch);
    system->state = state;
    mlr_each_subdomain(system, store);
}

static void compare(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_state *state = system->state;
    const mlr_piece *piece = subdomain->block.piece;
    const rates found = find_rates(subdomain);
    double storage = 0, exchange = 0, change = 0, flow = 0;
    for (int32_t cell = 0; cell < piece->cell_count; cell++) {
        storage += fabs(found.storage[cell] - state->storage_rate[piece->cells[cell]]);
        exchange += fabs(found.exchange[cell] - state->exchange_rate[piece->cells[cell]]);
    }
    /* Each side counts half of an interface face. */
    for (const mlr_link *link = piece->links; link < piece->links + piece->link_count; link++) {
        double *flux = &found.face_flux[link->face];
        *flux = mlr_link_is_far_side(piece, link) ? -*flux : *flux;
        change -= fabs(*flux - state->face_flux[piece->faces[link->face]]) / 2;
        flow -= fabs(*flux) / 2;
    }
    for (int32_t face = 0; face < piece->face_count; face++) {
        change += fabs(found.face_flux[face] - state->face_flux[piece->faces[face]]);
        flow += fabs(found.face_flux[face]);
    }
    subdomain->sums[MLR_SUM_STORAGE_CHANGE] = storage;
    subdomain->sums[MLR_SUM_EXCHANGE_CHANGE] = exchange;
    subdomain->sums[MLR_SUM_FLUX_CHANGE] = change;
    subdomain->sums[MLR_SUM_FLUX] = flow;
}

mlr_rate_changes mlr_system_compare(mlr_system *system, const mlr_state *state)
{
    double sums[MLR_SUM_COUNT];
    mlr_small_scratch scratch;
    mlr_scratch_borrow(system, &scratch);
    system->state = state;
    mlr_each_subdomain(system, compare);
    mlr_reduce_sums(system, sums);
    return (mlr_rate_changes){sums[MLR_SUM_STORAGE_CHANGE], sums[MLR_SUM_EXCHANGE_CHANGE],
                              sums[MLR_SUM_FLUX_CHANGE], sums[MLR_SUM_FLUX]};
}
