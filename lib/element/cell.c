/* The published discretisation: RT0 fluxes and P0 pressures, with flux and cell pressure eliminated
 * cell by cell. With total heads H at the faces, the flux out through side i is
 *     k sum_j T_ij (H_j - H_i) + k s (p - mean face pressure) / sides. */
#include "element/element.h"

/* The guarded Newton keeps at least this share of a cell's pivot. */
static const double least_pivot_share = 0.25;

/* A cell's equations, linearised about the iterate. */
typedef struct linear_cell {
    double mobility, bubble; /* k and k s */
    double flux[MLR_MAX_SIDES];
    double flux_slope[MLR_MAX_SIDES]; /* in p, through k */
    double storage;                   /* V L / tau and the sum of those slopes */
    double residual;                  /* what enters the cell and is not stored */
} linear_cell;

MLR_KERNEL void add_face_flows(int sides, const double *pair, double mobility, const double *head,
                               double *flux)
{
    for (int i = 0; i < sides; i++)
        for (int j = i + 1; j < sides; j++) {
            const double flow = mobility * *pair++ * (head[j] - head[i]);
            flux[i] += flow;
            flux[j] -= flow;
        }
}

MLR_KERNEL void cell_fluxes(int sides, const mlr_block *block, int32_t cell, double mobility,
                            double *flux)
{
    const int32_t *faces = block->piece->cell_faces + cell * sides;
    double head[MLR_MAX_SIDES], excess = 0;
    for (int i = 0; i < sides; i++) {
        const double above_cell = block->face_pressure[faces[i]] - block->pressure[cell];
        head[i] = above_cell + (block->elevation[faces[i]] - block->elevation[faces[0]]);
        excess -= above_cell;
    }
    for (int i = 0; i < sides; i++)
        flux[i] = mobility * block->bubble[cell] * excess * (1.0 / (sides * sides));
    add_face_flows(sides, block->pairs.transmissibility + (int64_t)cell * mlr_pair_count(sides),
                   mobility, head, flux);
}

static inline double cell_mobility(const mlr_block *block, int32_t cell)
{
    return block->lags ? block->kept_mobility[cell] : block->points.mobility[block->point_of[cell]];
}

MLR_KERNEL linear_cell linearize(int sides, const mlr_block *block, mlr_linearization linearization,
                                 int32_t cell)
{
    const mlr_points *points = &block->points;
    const int32_t point = block->point_of[cell];
    const double rate = block->volume[cell] / block->step;
    linear_cell local = {.mobility = cell_mobility(block, cell),
                         .bubble = cell_mobility(block, cell) * block->bubble[cell],
                         .storage = rate * points->stabilization[point] +
                                    mlr_block_sink_slope(block, cell),
                         .residual = mlr_block_source(block, cell) -
                                     rate * (points->water[point] - points->old_water[point])};
    cell_fluxes(sides, block, cell, local.mobility, local.flux);
    for (int i = 0; i < sides; i++)
        local.residual -= local.flux[i];
    if (linearization == MLR_FROZEN_MOBILITY || block->lags)
        return local;

    const double *stored = block->flux + cell * sides;
    double growth = points->mobility_slope[point] / local.mobility, outflow = 0;
    for (int i = 0; i < sides; i++)
        outflow += stored[i];
    const double spare = (1 - least_pivot_share) * (local.storage + local.bubble);
    if (linearization == MLR_GUARDED_NEWTON && growth * outflow < -spare)
        growth = -spare / outflow;
    for (int i = 0; i < sides; i++)
        local.flux_slope[i] = growth * stored[i];
    local.storage += growth * outflow;
    return local;
}

MLR_KERNEL void all_fluxes(int sides, const mlr_block *block, double *flux)
{
    for (int32_t cell = 0; cell < block->piece->cell_count; cell++)
        cell_fluxes(sides, block, cell, cell_mobility(block, cell), flux + cell * sides);
}

MLR_KERNEL void assemble_cells(int sides, mlr_block *block, mlr_linearization linearization,
                               const mlr_equations *equations)
{
    const double share = 1.0 / sides;
    for (int32_t cell = 0, pair = 0; cell < block->piece->cell_count; cell++) {
        const int32_t *faces = block->piece->cell_faces + cell * sides;
        const linear_cell local = linearize(sides, block, linearization, cell);
        const double inverse_pivot = 1 / (local.storage + local.bubble);
        double common[MLR_MAX_SIDES], diagonal[MLR_MAX_SIDES];
        for (int i = 0; i < sides; i++) {
            diagonal[i] = common[i] = local.bubble * inverse_pivot * share *
                                      (local.storage * share - local.flux_slope[i]);
            equations->rhs[faces[i]] +=
                local.flux[i] +
                (local.bubble * share + local.flux_slope[i]) * inverse_pivot * local.residual;
        }
        for (int i = 0; i < sides; i++)
            for (int j = i + 1; j < sides; j++, pair++) {
                const double conductance = local.mobility * block->pairs.transmissibility[pair];
                diagonal[i] += conductance;
                diagonal[j] += conductance;
                equations->values[equations->entries[pair][0]] = common[i] - conductance;
                equations->values[equations->entries[pair][1]] = common[j] - conductance;
            }
        for (int i = 0; i < sides; i++)
            equations->diagonal[faces[i]] += diagonal[i];
        block->node_conductance[cell] = local.bubble;
        block->points.feed[block->point_of[cell]] = 0;
    }
}

MLR_KERNEL void update_cells(int sides, mlr_block *block, mlr_linearization linearization,
                             const double *change)
{
    const double share = 1.0 / sides;
    for (int32_t cell = 0; cell < block->piece->cell_count; cell++) {
        const int32_t *faces = block->piece->cell_faces + cell * sides;
        linear_cell local = linearize(sides, block, linearization, cell);
        double face_change[MLR_MAX_SIDES], mean = 0;
        for (int i = 0; i < sides; i++) {
            face_change[i] = change[faces[i]];
            mean += share * face_change[i];
        }
        const double inverse_pivot = 1 / (local.storage + local.bubble);
        const double cell_change = (local.residual + local.bubble * mean) * inverse_pivot;
        const double outflow_change =
            local.bubble * inverse_pivot * (local.residual - local.storage * mean);
        add_face_flows(sides, block->pairs.transmissibility + (int64_t)cell * mlr_pair_count(sides),
                       local.mobility, face_change, local.flux);
        for (int i = 0; i < sides; i++)
            block->flux[cell * sides + i] =
                local.flux[i] + share * outflow_change + local.flux_slope[i] * cell_change;
        block->node_change[cell] = cell_change;
    }
}

static void fluxes(const mlr_block *block, double *flux)
{
    MLR_FOR_SIDES(block->piece->sides, all_fluxes, block, flux);
}

static void assemble(mlr_block *block, mlr_linearization linearization,
                     const mlr_equations *equations)
{
    for (int32_t face = 0; face < block->piece->face_count; face++)
        equations->diagonal[face] = equations->rhs[face] = 0;
    MLR_FOR_SIDES(block->piece->sides, assemble_cells, block, linearization, equations);
}

static void update(mlr_block *block, mlr_linearization linearization)
{
    MLR_FOR_SIDES(block->piece->sides, update_cells, block, linearization, block->face_change);
    for (int32_t face = 0; face < block->piece->face_count; face++)
        block->face_pressure[face] += block->face_change[face];
}

static void keep_mobility(mlr_block *block)
{
    for (int32_t cell = 0; cell < block->piece->cell_count; cell++)
        block->kept_mobility[cell] = block->points.mobility[block->point_of[cell]];
}

const mlr_discretization mlr_cell_discretization = {false, fluxes, assemble, update, keep_mobility};

void mlr_block_head_drops(const mlr_block *block, int32_t cell, double *drops)
{
    const int sides = block->piece->sides;
    const double *pair = block->pairs.transmissibility + (int64_t)cell * mlr_pair_count(sides);
    const double common = block->bubble[cell] / (sides * sides);
    double matrix[MLR_MAX_SIDES][MLR_MAX_SIDES] = {{0}};
    for (int i = 0; i < sides; i++) {
        drops[i] = block->flux[cell * sides + i] / block->points.mobility[block->point_of[cell]];
        matrix[i][i] = common + mlr_block_side_conductance(block, cell, i);
        for (int j = i + 1; j < sides; j++)
            matrix[i][j] = matrix[j][i] = common - *pair++;
    }
    /* Positive definite, so elimination needs no pivoting. */
    for (int k = 0; k < sides; k++)
        for (int i = 0; i < sides; i++) {
            const double factor = i == k ? 0 : matrix[i][k] / matrix[k][k];
            for (int j = k; j < sides; j++)
                matrix[i][j] -= factor * matrix[k][j];
            drops[i] -= factor * drops[k];
        }
    for (int i = 0; i < sides; i++)
        drops[i] /= matrix[i][i];
}
