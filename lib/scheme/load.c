/* From a state in the mesh's numbering to the subdomains' first iterate. */
#include "scheme/subdomain.h"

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
        if (system->robin && mlr_link_is_far_side(piece, link))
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
MLR_VECTORIZED static void extrapolate(int32_t count, const int32_t *indices, const double *present,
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
    mlr_small_scratch scratch;
    mlr_scratch_borrow(system, &scratch);
    system->prediction = prediction;
    mlr_each_subdomain(system, predict);
    mlr_exchange_traces(system);
    return mlr_try_each_subdomain(system, agree_and_evaluate);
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
