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

/* The least-squares slope of pressure in elevation around a face. */
static double vertical_gradient(const mlrdd_mesh *mesh, const double *pressure,
                                const double *elevation, int64_t face)
{
    const int sides = mesh->dimension + 1;
    double products = 0, squares = 0;
    for (int i = 0; i < 2 * sides; i++) {
        const int64_t cell = mesh->face_cells[2 * face + i / sides];
        const int64_t *pair =
            cell < 0 ? NULL : mesh->face_cells + 2 * mesh->cell_faces[cell * sides + i % sides];
        if (!pair || pair[1] < 0)
            continue;
        const double rise = elevation[pair[1]] - elevation[pair[0]];
        products += rise * (pressure[pair[1]] - pressure[pair[0]]);
        squares += rise * rise;
    }
    return squares > 0 ? fmax(fmin(products / squares, 0), -1) : 0;
}

static mlrdd_status faces_from_cells(const mlr_problem *problem, const mlr_state *state)
{
    const mlrdd_mesh *mesh = problem->mesh;
    double center[MLR_MAX_DIMENSION],
        *elevation = mlr_allocate(mesh->cell_count, sizeof *elevation);
    if (!elevation)
        return MLRDD_ERROR_MEMORY;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        mlr_mesh_cell_center(mesh, cell, center);
        elevation[cell] = mlr_problem_elevation(problem, center);
    }
    for (int64_t face = 0; face < mesh->face_count; face++) {
        const int64_t first = mesh->face_cells[2 * face];
        const int64_t second =
            mesh->face_cells[2 * face + 1] < 0 ? first : mesh->face_cells[2 * face + 1];
        mlr_mesh_face_center(mesh, face, center);
        const double rise =
            mlr_problem_elevation(problem, center) - (elevation[first] + elevation[second]) / 2;
        state->face_pressure[0][face] = state->face_pressure[1][face] =
            (state->pressure[first] + state->pressure[second]) / 2 +
            rise * vertical_gradient(mesh, state->pressure, elevation, face);
    }
    free(elevation);
    return MLRDD_OK;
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

void mlr_solver_store_trial(mlrdd_solver *solver)
{
    if (!solver->trial_current)
        mlr_system_store(solver->system, &solver->trial);
    solver->trial_current = true;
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
    mlr_solver_store_trial(solver);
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
