/* Moving a state between the mesh's numbering and the subdomains' own. */
#include "scheme/subdomain.h"

/* Whether the link's cell is its face's second. */
static bool is_far_side(const mlr_piece *piece, const mlr_link *link)
{
    return piece->far_sides[link->cell] >> link->side & 1;
}

static void load(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_state *state = system->state;
    mlr_block *block = &subdomain->block;
    const mlr_piece *piece = block->piece;
    const int sides = piece->sides;
    for (int32_t cell = 0; cell < piece->cell_count; cell++) {
        if (block->pressure)
            block->pressure[cell] = state->pressure[piece->cells[cell]];
        for (int side = 0; side < sides; side++)
            block->flux[cell * sides + side] = state->cell_flux[piece->cells[cell] * sides + side];
    }
    for (int32_t face = 0; face < piece->face_count; face++)
        block->face_pressure[face] = state->face_pressure[0][piece->faces[face]];
    for (const mlr_link *link = piece->links; link < piece->links + piece->link_count; link++)
        if (system->robin && is_far_side(piece, link))
            block->face_pressure[link->face] = state->face_pressure[1][piece->faces[link->face]];
    mlr_interfaces_publish(subdomain);
}

/* Two members of a team may have been given different pressures for a face of a joint system. */
static mlrdd_status agree_and_evaluate(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_piece *piece = subdomain->block.piece;
    for (int32_t i = 0; !system->robin && i < piece->link_count; i++)
        subdomain->block.face_pressure[piece->links[i].face] =
            (subdomain->interfaces[i].own.pressure + subdomain->interfaces[i].other.pressure) / 2;
    return mlr_subdomain_evaluate(subdomain);
}

mlrdd_status mlr_system_load(mlr_system *system, const mlr_state *state)
{
    system->state = state;
    mlr_each_subdomain(system, load);
    mlr_exchange_traces(system);
    return mlr_try_each_subdomain(system, agree_and_evaluate);
}

/* Linear, but a suction only halves that way and then falls ever more slowly, and a positive
 * pressure stops at 0: the laws change their nature there. */
MLR_VECTORIZED static void extrapolate(int32_t count, const int64_t *indices, const double *present,
                                       const double *earlier, double ratio, double *change,
                                       double *values)
{
    for (int32_t i = 0; i < count; i++)
        change[i] = ratio * (present[indices[i]] - earlier[indices[i]]);
    MLR_SIMD()
    for (int32_t i = 0; i < count; i++) {
        const double now = values[i], linear = now + change[i],
                     slowed = -now * (now / (4 * change[i]));
        const double unsaturated = change[i] <= -now / 2 ? linear : slowed;
        values[i] = now >= 0 ? mlr_max(linear, 0) : unsaturated;
    }
}

static void predict(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_prediction *next = system->prediction;
    const mlr_block *block = &subdomain->block;
    const mlr_piece *piece = block->piece;
    extrapolate(piece->face_count, piece->faces, next->now->face_pressure[0],
                next->earlier_face_pressure, next->ratio, block->face_change, block->face_pressure);
    if (block->pressure)
        extrapolate(piece->cell_count, piece->cells, next->now->pressure, next->earlier_pressure,
                    next->ratio, block->node_change, block->pressure);
    mlr_interfaces_publish(subdomain);
}

mlrdd_status mlr_system_predict(mlr_system *system, const mlr_prediction *prediction)
{
    system->prediction = prediction;
    mlr_each_subdomain(system, predict);
    mlr_exchange_traces(system);
    return mlr_try_each_subdomain(system, agree_and_evaluate);
}

MLR_KERNEL void store_cells(int sides, bool on_faces, const mlr_block *block,
                            const mlr_state *state)
{
    const int shares = on_faces ? sides : 1;
    const mlr_points *points = &block->points;
    const double per_time = 1 / (shares * block->step);
    for (int32_t cell = 0; cell < block->piece->cell_count; cell++) {
        const int64_t global = block->piece->cells[cell];
        double pressure = 0, water = 0, saturation = 0, mobility = 0, gained = 0, source = 0;
        for (int i = 0; i < shares; i++) {
            const int32_t point = block->point_of[cell * shares + i];
            pressure += points->pressure[point];
            water += points->water[point];
            gained += points->water[point] - points->old_water[point];
            source += mlr_block_source(block, cell * shares + i);
            saturation += points->saturation[point];
            mobility += points->mobility[point];
        }
        state->pressure[global] = pressure / shares;
        state->storage_rate[global] = block->volume[cell] * per_time * gained;
        state->exchange_rate[global] = source;
        state->water[global] = water / shares;
        state->saturation[global] = saturation / shares;
        state->mobility[global] = mobility / shares;
        for (int side = 0; side < sides; side++)
            state->cell_flux[global * sides + side] = block->flux[cell * sides + side];
    }
}

/* No two threads write the same value: on an interface, each side has its own pressure, and the
 * side of the face's first cell writes the flux. */
MLR_KERNEL void store_faces(int sides, const mlr_system *system, const mlr_subdomain *subdomain)
{
    const mlr_state *state = system->state;
    const mlr_block *block = &subdomain->block;
    const mlr_piece *piece = block->piece;
    double *flux = subdomain->equations.diagonal;
    for (int32_t face = 0; face < piece->face_count; face++)
        flux[face] = 0;
    for (int32_t cell = 0; cell < piece->cell_count; cell++)
        for (int side = 0; side < sides; side++)
            flux[piece->cell_faces[cell * sides + side]] +=
                (piece->far_sides[cell] >> side & 1 ? -0.5 : 0.5) *
                block->flux[cell * sides + side];
    for (int32_t i = 0; i < subdomain->boundary_count; i++)
        flux[subdomain->boundary[i].face] = mlr_boundary_outflow(block, &subdomain->boundary[i]);
    for (int32_t face = 0, i = 0; face < piece->face_count; face++) {
        const int64_t global = piece->faces[face];
        const double pressure = block->face_pressure[face];
        if (i == piece->link_count || piece->links[i].face != face) {
            state->face_pressure[0][global] = state->face_pressure[1][global] = pressure;
            state->face_flux[global] = flux[face];
            continue;
        }
        const mlr_link *link = &piece->links[i];
        const mlr_interface *shared = &subdomain->interfaces[i++];
        state->face_pressure[is_far_side(piece, link)][global] = pressure;
        if (link->neighbor < 0)
            state->face_pressure[1][global] = shared->other.pressure;
        if (!is_far_side(piece, link))
            state->face_flux[global] =
                shared->measure * (shared->own.cell_flux - shared->other.cell_flux) / 2;
    }
}

static void store(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_state *state = system->state;
    const mlr_block *block = &subdomain->block;
    const mlr_piece *piece = block->piece;
    if (block->method->nodes_are_faces)
        MLR_FOR_SIDES(piece->sides, store_cells, true, block, state);
    else
        MLR_FOR_SIDES(piece->sides, store_cells, false, block, state);
    MLR_FOR_SIDES(piece->sides, store_faces, system, subdomain);
    for (int32_t i = 0; i < subdomain->boundary_count; i++) {
        const mlr_boundary_face *outer = &subdomain->boundary[i];
        const int32_t point = mlr_block_point(block, outer->cell, outer->side);
        const double at_once =
            outer->rule.holds_pressure && block->method->nodes_are_faces
                ? block->volume[outer->cell] / piece->sides *
                      (block->points.water[point] - block->points.old_water[point]) / block->step
                : 0;
        state->storage_rate[piece->cells[outer->cell]] -= at_once;
        state->exchange_rate[piece->cells[outer->cell]] -=
            state->face_flux[piece->faces[outer->face]] + at_once;
    }
}

void mlr_system_store(mlr_system *system, mlr_state *state)
{
    system->state = state;
    mlr_each_subdomain(system, store);
}

static void commit(mlr_system *system, mlr_subdomain *subdomain)
{
    subdomain->sums[MLR_SUM_LOW_CAPS] = mlr_block_commit(&subdomain->block, system->restless);
}

int64_t mlr_system_commit(mlr_system *system)
{
    mlr_safeguard_review(system);
    mlr_each_subdomain(system, commit);
    return (int64_t)mlr_reduce_sum(system, MLR_SUM_LOW_CAPS);
}
