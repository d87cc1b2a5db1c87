/* States in the mesh's numbering: which one the host sees, and completing and predicting them. */
#include "solver/solver.h"

#include <math.h>
#include <stdlib.h>

void mlr_state_allocate(mlr_state *state, mlr_arena *arena, const mlrdd_mesh *mesh)
{
    const int64_t cells = mesh->cell_count, faces = mesh->face_count;
    state->pressure = MLR_ARRAY(arena, double, cells);
    state->face_pressure[0] = MLR_ARRAY(arena, double, faces);
    state->face_pressure[1] = MLR_ARRAY(arena, double, faces);
    state->cell_flux = MLR_ARRAY(arena, double, cells *(mesh->dimension + 1));
    state->face_flux = MLR_ARRAY(arena, double, faces);
    state->water = MLR_ARRAY(arena, double, cells);
    state->saturation = MLR_ARRAY(arena, double, cells);
    state->mobility = MLR_ARRAY(arena, double, cells);
    state->storage_rate = MLR_ARRAY(arena, double, cells);
    state->exchange_rate = MLR_ARRAY(arena, double, cells);
}

static void cells_from_faces(const mlrdd_mesh *mesh, const mlr_state *state)
{
    const int sides = mesh->dimension + 1;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        double sum = 0;
        for (int side = 0; side < sides; side++)
            sum += state->face_pressure[0][mesh->cell_faces[cell * sides + side]];
        state->pressure[cell] = sum / sides;
    }
}

/* What passes over each shared face: its cell's pressure and elevation, and then that cell's terms
 * of the slope. */
enum { PRESSURE, ELEVATION, PRODUCTS, SQUARES, TOLD };

typedef struct cell_values {
    const mlr_problem *problem;
    const double *pressure;
    double *elevation;
    double *own, *beyond; /* TOLD for each shared face */
} cell_values;

static const double *told_over(const cell_values *cells, int64_t face)
{
    const int64_t shared =
        cells->problem->team ? mlr_team_shared_index(cells->problem->team, face) : -1;
    return shared < 0 ? NULL : cells->beyond + shared * TOLD;
}

/* The terms of the least-squares slope of pressure in elevation, over a cell's faces. */
static void add_slope_terms(const cell_values *cells, int64_t cell, double *terms)
{
    const mlrdd_mesh *mesh = cells->problem->mesh;
    const int sides = mesh->dimension + 1;
    for (int side = 0; side < sides; side++) {
        const int32_t face = mesh->cell_faces[cell * sides + side],
                      *pair = mesh->face_cells + 2 * face;
        const double *far = pair[1] < 0 ? told_over(cells, face) : NULL;
        if (pair[1] < 0 && !far)
            continue;
        const double rise =
            (far ? far[ELEVATION] : cells->elevation[pair[1]]) - cells->elevation[pair[0]];
        terms[PRODUCTS] +=
            rise * ((far ? far[PRESSURE] : cells->pressure[pair[1]]) - cells->pressure[pair[0]]);
        terms[SQUARES] += rise * rise;
    }
}

static void tell_neighbors(const cell_values *cells)
{
    const mlr_team *team = cells->problem->team;
    for (int round = 0; round < 2; round++) {
        for (int64_t i = 0; i < mlr_team_shared_count(team); i++) {
            const int64_t cell =
                cells->problem->mesh->face_cells[2 * mlr_team_shared_faces(team)[i]];
            double *told = cells->own + i * TOLD;
            told[PRESSURE] = cells->pressure[cell];
            told[ELEVATION] = cells->elevation[cell];
            if (round > 0)
                add_slope_terms(cells, cell, told);
        }
        mlr_team_swap(team, TOLD, cells->own, cells->beyond);
    }
}

static double pressure_on_face(const cell_values *cells, int64_t face)
{
    const mlrdd_mesh *mesh = cells->problem->mesh;
    const int64_t first = mesh->face_cells[2 * face], second = mesh->face_cells[2 * face + 1];
    const double *far = second < 0 ? told_over(cells, face) : NULL;
    const int64_t other = second < 0 ? first : second;
    double center[MLR_MAX_DIMENSION],
        terms[TOLD] = {cells->pressure[other], cells->elevation[other]};
    add_slope_terms(cells, first, terms);
    if (second >= 0)
        add_slope_terms(cells, second, terms);
    for (int i = 0; far && i < TOLD; i++)
        terms[i] = i < PRODUCTS ? far[i] : terms[i] + far[i];
    mlr_mesh_face_center(mesh, face, center);
    const double rise = mlr_problem_elevation(cells->problem, center) -
                        (cells->elevation[first] + terms[ELEVATION]) / 2;
    const double gradient =
        terms[SQUARES] > 0 ? fmax(fmin(terms[PRODUCTS] / terms[SQUARES], 0), -1) : 0;
    return (cells->pressure[first] + terms[PRESSURE]) / 2 + rise * gradient;
}

static mlrdd_status faces_from_cells(const mlr_problem *problem, const mlr_state *state)
{
    const mlrdd_mesh *mesh = problem->mesh;
    const int64_t told = TOLD * mlr_team_shared_count(problem->team);
    double center[MLR_MAX_DIMENSION],
        *room = mlr_allocate(mesh->cell_count + 2 * told, sizeof *room);
    const mlrdd_status status = mlr_team_agree(problem->team, room ? MLRDD_OK : MLRDD_ERROR_MEMORY);
    if (status == MLRDD_OK) {
        const cell_values cells = {problem, state->pressure, room + 2 * told, room, room + told};
        for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
            mlr_mesh_cell_center(mesh, cell, center);
            cells.elevation[cell] = mlr_problem_elevation(problem, center);
        }
        tell_neighbors(&cells);
        for (int64_t face = 0; face < mesh->face_count; face++)
            state->face_pressure[0][face] = state->face_pressure[1][face] =
                pressure_on_face(&cells, face);
    }
    free(room);
    return status;
}

mlrdd_status mlr_solver_complete_pressures(mlrdd_solver *solver, mlr_state *state)
{
    mlr_given *given = &solver->given[state == &solver->trial];
    if (!solver->has_pressure)
        return MLR_FAIL(MLRDD_ERROR_STATE, "there is no initial pressure; set it with "
                                           "mlrdd_solver_fill or mlrdd_solver_set_field");
    if (given->pending && !given->faces)
        MLR_TRY(faces_from_cells(&solver->problem, state));
    else if (given->pending && !given->cells)
        cells_from_faces(solver->problem.mesh, state);
    given->pending = false;
    return MLRDD_OK;
}

/* Most hosts never look into a step, so the trial is made when one first does. */
static mlrdd_status store_trial(mlrdd_solver *solver)
{
    if (!solver->trial_arena.last)
        mlr_state_allocate(&solver->trial, &solver->trial_arena, solver->problem.mesh);
    if (solver->trial_arena.failed) {
        mlr_arena_free(&solver->trial_arena);
        return MLRDD_ERROR_MEMORY;
    }
    if (!solver->trial_current)
        mlr_system_store(solver->system, &solver->trial);
    solver->trial_current = true;
    return MLRDD_OK;
}

mlrdd_status mlr_solver_load_edited_trial(mlrdd_solver *solver)
{
    if (!solver->trial_edited)
        return MLRDD_OK;
    MLR_TRY(mlr_solver_complete_pressures(solver, &solver->trial));
    MLR_TRY(mlr_system_load(solver->system, &solver->trial));
    solver->trial_edited = solver->trial_current = false;
    solver->conditions_edited = true;
    return MLRDD_OK;
}

mlrdd_status mlr_solver_current_state(mlrdd_solver *solver, bool evaluated, mlr_state **state)
{
    *state = solver->phase == MLR_IN_STEP ? &solver->trial : &solver->accepted;
    if (solver->phase != MLR_IN_STEP)
        return evaluated && !solver->accepted_evaluated
                   ? mlr_solver_load_accepted(solver)
                   : mlr_solver_complete_pressures(solver, *state);
    if (evaluated)
        MLR_TRY(mlr_solver_load_edited_trial(solver));
    MLR_TRY(store_trial(solver));
    return mlr_solver_complete_pressures(solver, *state);
}

mlrdd_status mlr_solver_predict(mlrdd_solver *solver)
{
    const mlr_prediction prediction = {&solver->accepted, solver->earlier_pressure,
                                       solver->earlier_face_pressure,
                                       fmin(solver->step / solver->last_step, 2)};
    const mlrdd_status status = mlr_system_predict(solver->system, &prediction);
    return status == MLR_REFUSED ? mlr_system_load(solver->system, &solver->accepted) : status;
}
