/* A trial's life, and its record of the steps. */
#include "solver/trial.h"

#include <stdlib.h>

void mlr_trial_close(mlrdd_solver *solver)
{
    mlr_trial *trial = solver->open_trial;
    if (!trial)
        return;
    free(trial->snapshot.items);
    free(trial->start);
    free(trial->outflow);
    free(trial->route.legs);
    free(trial);
    solver->open_trial = NULL;
}

void mlr_trial_rewind(mlrdd_solver *solver)
{
    mlr_trial_restore(solver, solver->open_trial->start);
    solver->open_trial->rewound = true;
}

static mlrdd_status open_trial(mlrdd_solver *solver)
{
    mlr_trial *trial = solver->open_trial = mlr_allocate(1, sizeof *trial);
    if (!trial)
        return MLRDD_ERROR_MEMORY;
    MLR_TRY(mlr_snapshot_list(solver, &trial->snapshot));
    trial->outflow = mlr_allocate(solver->problem.mesh->face_count, sizeof *trial->outflow);
    trial->start = trial->outflow ? mlr_trial_save(solver) : NULL;
    if (!trial->start)
        return MLRDD_ERROR_MEMORY;
    /* The first run must start exactly as the later ones will. */
    mlr_trial_rewind(solver);
    return MLRDD_OK;
}

mlrdd_status mlrdd_solver_begin_trial(mlrdd_solver *solver)
{
    MLR_REQUIRE(solver);
    MLR_ENTER(solver, mlr_solver_check_between_steps(solver, "begin a trial"), NULL, 0);
    MLR_TRY(mlr_snapshot_prepare(solver));
    const mlrdd_status status = mlr_team_agree(solver->problem.team, open_trial(solver));
    if (status != MLRDD_OK)
        mlr_trial_close(solver);
    return status;
}

mlrdd_status mlr_trial_make_room(mlrdd_solver *solver)
{
    mlr_route *route = solver->open_trial ? &solver->open_trial->route : NULL;
    if (!route || route->count < route->capacity)
        return MLRDD_OK;
    const int64_t capacity = 2 * route->capacity + 8;
    struct mlr_leg *legs = mlr_reallocate(route->legs, capacity, sizeof *legs);
    route->legs = legs ? legs : route->legs;
    MLR_TRY(mlr_team_agree(solver->problem.team, legs ? MLRDD_OK : MLRDD_ERROR_MEMORY));
    route->capacity = capacity;
    return MLRDD_OK;
}

void mlr_trial_add_step(mlrdd_solver *solver)
{
    mlr_trial *trial = solver->open_trial;
    if (!trial)
        return;
    if (trial->rewound)
        trial->route.count = 0;
    trial->rewound = false;
    trial->route.legs[trial->route.count++] = (struct mlr_leg){solver->step, solver->end_of_step};
    trial->route.pace = solver->pace;
    for (int64_t face = 0; face < solver->problem.mesh->face_count; face++)
        trial->outflow[face] += solver->step * solver->accepted.face_flux[face];
}

static mlrdd_status check_begun(const mlrdd_solver *solver, const char *what)
{
    if (!solver->open_trial)
        return MLR_FAIL(MLRDD_ERROR_STATE,
                        "cannot %s: no trial is open; call mlrdd_solver_begin_trial first", what);
    return MLRDD_OK;
}

mlrdd_status mlr_trial_check_open(const mlrdd_solver *solver, const char *what)
{
    MLR_TRY(check_begun(solver, what));
    return mlr_solver_enter(solver, mlr_solver_check_no_open_step(solver, what), what, NULL, 0);
}

mlrdd_status mlrdd_solver_rewind_trial(mlrdd_solver *solver)
{
    MLR_REQUIRE(solver);
    MLR_TRY(mlr_trial_check_open(solver, "rewind a trial"));
    mlr_trial_rewind(solver);
    return MLRDD_OK;
}

mlrdd_status mlrdd_solver_accept_trial(mlrdd_solver *solver)
{
    MLR_REQUIRE(solver);
    MLR_TRY(mlr_trial_check_open(solver, "accept a trial"));
    mlr_trial_close(solver);
    return MLRDD_OK;
}

mlrdd_status mlrdd_solver_reject_trial(mlrdd_solver *solver)
{
    MLR_REQUIRE(solver);
    MLR_TRY(mlr_trial_check_open(solver, "reject a trial"));
    mlr_trial_rewind(solver);
    mlr_trial_close(solver);
    return MLRDD_OK;
}

mlrdd_status mlr_trial_find_faces(const mlrdd_solver *solver, const char *boundary, int64_t *count,
                                  const int64_t **faces)
{
    mlr_condition *condition = NULL;
    if (boundary)
        MLR_TRY(mlr_problem_find_condition(&solver->problem, boundary, &condition));
    if (condition && !condition->type->rule)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "'%s' is a source, not a boundary", condition->name);
    *count = condition ? condition->count : solver->problem.mesh->face_count;
    *faces = condition ? condition->members : NULL;
    return MLRDD_OK;
}

mlrdd_status mlrdd_solver_get_trial_outflow(const mlrdd_solver *solver, const char *boundary,
                                            int64_t length, double *volumes)
{
    int64_t count;
    const int64_t *faces;
    MLR_REQUIRE(solver);
    MLR_TRY(check_begun(solver, "get a trial's outflow"));
    MLR_TRY(mlr_trial_find_faces(solver, boundary, &count, &faces));
    MLR_TRY(mlr_check_buffer("the trial's outflow", volumes, length, count));
    for (int64_t i = 0; i < count; i++)
        volumes[i] = solver->open_trial->outflow[faces ? faces[i] : i];
    return MLRDD_OK;
}
