/* A subdomain's geometric coefficients. */
#include "element/element.h"

#include <math.h>
#include <stdlib.h>

static double product(const double *a, double tensor[3][3], const double *b)
{
    return a[0] * mlr_dot3(tensor[0], b) + a[1] * mlr_dot3(tensor[1], b) +
           a[2] * mlr_dot3(tensor[2], b);
}

static void invert(double tensor[3][3], double inverse[3][3])
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            const int a = (i + 1) % 3, b = (i + 2) % 3, c = (j + 1) % 3, d = (j + 2) % 3;
            inverse[i][j] = tensor[a][c] * tensor[b][d] - tensor[a][d] * tensor[b][c];
        }
    const double determinant = mlr_dot3(tensor[0], inverse[0]);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            inverse[i][j] /= determinant;
}

/* Around an axis each face sweeps its own radius, not the cell's. This change to the tensor, which
 * vanishes with the cell's size over its radius, gives every face its true share of a vertical
 * flow. */
static void keep_vertical_flow_exact(const mlrdd_mesh *mesh, const mlr_cell_shape *shape,
                                     double tensor[3][3])
{
    const double least_gain = 0.1, volume = shape->measure * mlr_mesh_sweep(mesh, shape->center[0]);
    double gain[2] = {0};
    for (int side = 0; side < 3; side++)
        for (int axis = 0; axis < 2; axis++)
            gain[axis] -= mlr_mesh_side_sweep(mesh, shape, side) * shape->normals[side][1] *
                          shape->offsets[side][axis] / (2 * volume);
    if (gain[1] < least_gain)
        return;
    const double radial = tensor[0][0] - tensor[0][1] * tensor[0][1] / tensor[1][1];
    tensor[0][1] = tensor[1][0] = tensor[0][1] + tensor[1][1] * gain[0];
    tensor[1][1] *= gain[1];
    tensor[0][0] = radial + tensor[0][1] * tensor[0][1] / tensor[1][1];
}

static void set_cell(mlr_block *block, const mlr_problem *problem, int32_t cell,
                     const mlr_cell_shape *shape, double *pair)
{
    /* A right angle leaves a transmissibility of rounding size, whose sign would be chance. */
    const double right_angle = 1e-13;
    const int sides = block->piece->sides, dimension = sides - 1;
    const int64_t global = block->piece->cells[cell];
    double tensor[3][3], inverse[3][3];
    mlr_material_tensor(mlr_problem_material(problem, global), dimension, global, tensor);
    const double sweep = mlr_mesh_sweep(problem->mesh, shape->center[0]);
    block->volume[cell] = sweep * shape->measure;
    if (block->bubble) {
        double moment = 0;
        invert(tensor, inverse);
        for (int i = 0; i < sides; i++)
            moment += product(shape->offsets[i], inverse, shape->offsets[i]);
        /* The integral of (x - x_c).K^-1 (x - x_c) is V moment / ((d + 1)(d + 2)). */
        block->bubble[cell] =
            dimension * dimension * sides * (sides + 1) * sweep * shape->measure / moment;
    }
    if (problem->mesh->axisymmetric)
        keep_vertical_flow_exact(problem->mesh, shape, tensor);

    double own[MLR_MAX_SIDES];
    for (int i = 0; i < sides; i++)
        own[i] = product(shape->normals[i], tensor, shape->normals[i]);
    for (int i = 0; i < sides; i++)
        for (int j = i + 1; j < sides; j++) {
            const double coupling = product(shape->normals[i], tensor, shape->normals[j]);
            *pair++ = fabs(coupling) > right_angle * sqrt(own[i] * own[j])
                          ? -sweep * coupling / shape->measure
                          : 0;
        }
}

/* Elevations count from a vertex of the mesh, so that map coordinates cost no digits. */
static void set_elevations(mlr_block *block, const mlr_problem *problem, int32_t cell)
{
    const mlrdd_mesh *mesh = problem->mesh;
    const int sides = block->piece->sides, dimension = mesh->dimension;
    const int32_t *vertices = mesh->cell_vertices + block->piece->cells[cell] * sides;
    for (int side = 0; side < sides; side++) {
        double center[MLR_MAX_DIMENSION] = {0};
        for (int i = 0; i < sides; i++)
            for (int axis = 0; axis < dimension && i != side; axis++)
                center[axis] +=
                    mesh->coordinates[vertices[i] * dimension + axis] - problem->datum[axis];
        block->elevation[block->piece->cell_faces[cell * sides + side]] =
            mlr_problem_elevation(problem, center) / dimension;
    }
}

static void set_geometry(mlr_block *block, const mlr_problem *problem, double *transmissibility)
{
    double lower[3] = {HUGE_VAL, HUGE_VAL, HUGE_VAL}, upper[3] = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
    for (int32_t cell = 0; cell < block->piece->cell_count; cell++) {
        mlr_cell_shape shape;
        mlr_mesh_cell_shape(problem->mesh, block->piece->cells[cell], &shape);
        set_cell(block, problem, cell, &shape,
                 transmissibility + (int64_t)cell * mlr_pair_count(block->piece->sides));
        set_elevations(block, problem, cell);
        for (int i = 0; i < block->piece->sides; i++)
            for (int axis = 0; axis < 3; axis++) {
                lower[axis] = mlr_min(lower[axis], shape.center[axis] + shape.offsets[i][axis]);
                upper[axis] = mlr_max(upper[axis], shape.center[axis] + shape.offsets[i][axis]);
            }
    }
    const double diagonal[3] = {upper[0] - lower[0], upper[1] - lower[1], upper[2] - lower[2]};
    block->extent = sqrt(mlr_dot3(diagonal, diagonal));
}

/* From the transmissibilities of every pair of every cell. */
static mlrdd_status list_pairs(mlr_block *block, mlr_arena *arena, const double *all)
{
    const int sides = block->piece->sides, per_cell = mlr_pair_count(sides);
    const int32_t cells = block->piece->cell_count;
    const bool lumped = block->method->nodes_are_faces;
    mlr_pairs *pairs = &block->pairs;
    bool any_negative = false;
    for (int32_t i = 0; i < cells * per_cell; i++) {
        pairs->count += !lumped || all[i] != 0;
        any_negative |= all[i] < 0;
    }
    pairs->first = MLR_ARRAY(arena, int32_t, cells + 1);
    pairs->ends = mlr_arena_allocate(arena, pairs->count, sizeof *pairs->ends);
    pairs->transmissibility = MLR_ARRAY(arena, double, pairs->count);
    if (lumped && any_negative) {
        block->headroom = MLR_ARRAY(arena, double, cells);
        block->mobility_cap = MLR_ARRAY(arena, double, cells);
        block->flickers = MLR_ARRAY(arena, bool, cells);
    }
    MLR_TRY(mlr_arena_status(arena));
    for (int32_t cell = 0, pair = 0; cell < cells; cell++) {
        if (block->headroom)
            block->headroom[cell] = mlr_face_headroom(sides, all);
        for (int i = 0; i < sides; i++)
            for (int j = i + 1; j < sides; j++, all++) {
                if (lumped && *all == 0)
                    continue;
                pairs->ends[pair][0] = cell * sides + i;
                pairs->ends[pair][1] = cell * sides + j;
                pairs->transmissibility[pair++] = *all;
            }
        pairs->first[cell + 1] = pair;
    }
    return MLRDD_OK;
}

mlrdd_status mlr_block_init(mlr_block *block, mlr_arena *arena, const mlr_problem *problem,
                            const mlr_piece *piece, const mlr_discretization *method)
{
    const int64_t cells = piece->cell_count, faces = piece->face_count;
    *block = (mlr_block){.piece = piece, .method = method, .step = 1};
    block->volume = MLR_ARRAY(arena, double, cells);
    block->elevation = MLR_ARRAY(arena, double, faces);
    block->nodes = block->face_pressure = MLR_ARRAY(arena, double, faces);
    block->flux = MLR_ARRAY(arena, double, cells * piece->sides);
    block->node_count = piece->face_count;
    if (!method->nodes_are_faces) {
        block->bubble = MLR_ARRAY(arena, double, cells);
        block->nodes = block->pressure = MLR_ARRAY(arena, double, cells);
        block->node_count = piece->cell_count;
    }
    MLR_TRY(mlr_arena_status(arena));

    double *transmissibility = mlr_allocate(cells * mlr_pair_count(piece->sides), sizeof(double));
    if (!transmissibility)
        return MLRDD_ERROR_MEMORY;
    set_geometry(block, problem, transmissibility);
    const mlrdd_status status = list_pairs(block, arena, transmissibility);
    free(transmissibility);
    MLR_TRY(status);
    if (method->nodes_are_faces)
        MLR_TRY(mlr_block_share_storage(block, arena));
    return mlr_block_make_points(block, arena, problem);
}

double mlr_block_side_conductance(const mlr_block *block, int32_t cell, int side)
{
    const mlr_pairs *pairs = &block->pairs;
    const int32_t end = cell * block->piece->sides + side;
    double sum = 0;
    for (int32_t pair = pairs->first[cell]; pair < pairs->first[cell + 1]; pair++)
        if (pairs->ends[pair][0] == end || pairs->ends[pair][1] == end)
            sum += pairs->transmissibility[pair];
    return sum;
}

mlrdd_status mlr_block_lag(mlr_block *block)
{
    const int64_t mobilities =
        block->method->nodes_are_faces ? block->pairs.count : block->piece->cell_count;
    if (!block->kept_nodes) {
        block->kept_nodes = mlr_allocate(block->node_count + mobilities, sizeof(double));
        if (!block->kept_nodes)
            return MLRDD_ERROR_MEMORY;
        block->kept_mobility = block->kept_nodes + block->node_count;
    }
    for (int32_t node = 0; node < block->node_count; node++)
        block->kept_nodes[node] = block->nodes[node];
    block->method->keep_mobility(block);
    block->lags = true;
    return MLRDD_OK;
}
