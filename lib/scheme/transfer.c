/* Moving a state between the mesh's numbering and the subdomains' own. */
#include "scheme/subdomain.h"

/* Whether the link's cell is its face's second. */
static bool is_far_side(const mlrdd_mesh *mesh, const mlr_piece *piece, const mlr_link *link)
{
    return mesh->face_cells[2 * piece->faces[link->face]] != piece->cells[link->cell];
}

static mlrdd_status load(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_state *state = system->state;
    mlr_block *block = &subdomain->block;
    const mlr_piece *piece = block->piece;
    const int sides = piece->sides;
    for (int32_t cell = 0; cell < piece->cell_count; cell++) {
        block->pressure[cell] = state->pressure[piece->cells[cell]];
        for (int side = 0; side < sides; side++)
            block->flux[cell * sides + side] = state->cell_flux[piece->cells[cell] * sides + side];
    }
    for (int32_t face = 0; face < piece->face_count; face++)
        block->face_pressure[face] = state->face_pressure[0][piece->faces[face]];
    for (const mlr_link *link = piece->links; link < piece->links + piece->link_count; link++)
        if (is_far_side(system->problem->mesh, piece, link))
            block->face_pressure[link->face] = state->face_pressure[1][piece->faces[link->face]];
    return mlr_subdomain_evaluate(subdomain);
}

mlrdd_status mlr_system_load(mlr_system *system, const mlr_state *state)
{
    system->state = state;
    return mlr_each_subdomain(system, load);
}

static void store_cell(const mlr_block *block, int32_t cell, const mlr_state *state)
{
    const int sides = block->piece->sides, shares = block->method->nodes_are_faces ? sides : 1;
    const int64_t global = block->piece->cells[cell];
    const mlr_points *points = &block->points;
    double pressure = 0, water = 0, saturation = 0, mobility = 0, gained = 0, source = 0;
    for (int share = 0; share < shares; share++) {
        const int32_t point = block->point_of[cell * shares + share];
        pressure += points->pressure[point];
        water += points->water[point];
        gained += points->water[point] - points->old_water[point];
        source += block->source[cell * shares + share];
        saturation += points->saturation[point];
        mobility += points->mobility[point];
    }
    state->pressure[global] = pressure / shares;
    state->storage_rate[global] = block->volume[cell] / shares * gained / block->step;
    state->exchange_rate[global] = source;
    state->water[global] = water / shares;
    state->saturation[global] = saturation / shares;
    state->mobility[global] = mobility / shares;
    for (int side = 0; side < sides; side++)
        state->cell_flux[global * sides + side] = block->flux[cell * sides + side];
}

/* Each cell writes only its own side of its faces, so that no two threads meet. */
static mlrdd_status store(mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_state *state = system->state;
    const mlr_block *block = &subdomain->block;
    const mlr_piece *piece = block->piece;
    for (int32_t cell = 0; cell < piece->cell_count; cell++) {
        store_cell(block, cell, state);
        for (int side = 0; side < piece->sides; side++) {
            const int32_t face = piece->cell_faces[cell * piece->sides + side];
            const int64_t global = piece->faces[face];
            const bool second = system->problem->mesh->face_cells[2 * global] != piece->cells[cell];
            state->face_pressure[second][global] = block->face_pressure[face];
        }
    }
    for (int32_t i = 0; i < subdomain->boundary_count; i++) {
        const mlr_boundary_face *outer = &subdomain->boundary[i];
        const int64_t global = piece->faces[outer->face];
        state->face_pressure[1][global] = state->face_pressure[0][global];
        state->face_flux[global] = mlr_boundary_outflow(block, outer);
        const int32_t point = mlr_block_point(block, outer->cell, outer->side);
        const double at_once =
            outer->rule.holds_pressure && block->method->nodes_are_faces
                ? block->volume[outer->cell] / piece->sides *
                      (block->points.water[point] - block->points.old_water[point]) / block->step
                : 0;
        state->storage_rate[piece->cells[outer->cell]] -= at_once;
        state->exchange_rate[piece->cells[outer->cell]] -= state->face_flux[global] + at_once;
    }
    return MLRDD_OK;
}

void mlr_system_store(mlr_system *system, mlr_state *state)
{
    const mlrdd_mesh *mesh = system->problem->mesh;
    const int sides = mesh->dimension + 1;
    system->state = state;
    mlr_each_subdomain(system, store);
    /* A face's first cell has the lower number, so it comes first. */
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        for (int64_t i = cell * sides; i < (cell + 1) * sides; i++) {
            const int64_t face = mesh->cell_faces[i], second = mesh->face_cells[2 * face + 1];
            if (second == cell)
                state->face_flux[face] -= state->cell_flux[i] / 2;
            else if (second >= 0)
                state->face_flux[face] = state->cell_flux[i] / 2;
        }
}

static mlrdd_status commit(mlr_system *system, mlr_subdomain *subdomain)
{
    subdomain->sums[MLR_SUM_LOW_CAPS] = mlr_block_commit(&subdomain->block, system->restless);
    return MLRDD_OK;
}

int64_t mlr_system_commit(mlr_system *system)
{
    double sums[MLR_SUM_COUNT];
    mlr_safeguard_review(system);
    mlr_each_subdomain(system, commit);
    mlr_reduce_sums(system, sums);
    return (int64_t)sums[MLR_SUM_LOW_CAPS];
}
