/* Taking a trial's steps again, with no error estimate to change them. */
#include "solver/trial.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_HALVINGS = 30 };

static mlrdd_status attempt(mlrdd_solver *solver, struct mlr_leg leg, int64_t patience)
{
    const bool may_lag = patience > 0 && solver->options.acceleration != 0;
    mlrdd_status status = mlr_solver_begin(solver, leg.step, leg.end);
    if (status == MLRDD_OK)
        status = mlr_solver_converge(solver, patience, may_lag ? leg.end : (double)NAN);
    if (status != MLRDD_OK) {
        mlr_solver_reject(solver);
        return status;
    }
    mlr_solver_accept(solver);
    solver->in_series = true;
    return MLRDD_OK;
}

static mlrdd_status cover(mlrdd_solver *solver, struct mlr_leg leg, int halvings)
{
    if (solver->options.max_iterations > 0)
        return attempt(solver, leg, 0);
    const double start = solver->time, middle = start + leg.step / 2;
    const mlrdd_status status = attempt(solver, leg, mlr_solver_patience(solver, 1 + halvings));
    if (!mlr_shorter_step_may_help(status) || halvings == MOST_HALVINGS ||
        !(start < middle && middle < leg.end))
        return status;
    MLR_TRY(cover(solver, (struct mlr_leg){leg.step / 2, middle}, halvings + 1));
    return cover(solver, (struct mlr_leg){leg.step / 2, leg.end}, halvings + 1);
}

mlrdd_status mlr_trial_follow(mlrdd_solver *solver, mlr_route route, mlr_route *taken)
{
    mlr_trial *trial = solver->open_trial;
    const mlr_route own = trial->route;
    mlrdd_status status = MLRDD_OK;
    trial->route = (mlr_route){0};
    mlr_trial_rewind(solver);
    for (int64_t i = 0; i < route.count && status == MLRDD_OK; i++)
        status = cover(solver, route.legs[i], 0);
    solver->in_series = false;
    *taken = trial->route;
    trial->route = own;
    return mlr_public_status(status);
}

mlrdd_status mlrdd_solver_replay_trial(mlrdd_solver *solver)
{
    mlr_route taken;
    MLR_REQUIRE(solver);
    MLR_TRY(mlr_trial_check_open(solver, "replay a trial"));
    const mlr_route route = solver->open_trial->route;
    if (route.count == 0)
        return MLR_FAIL(MLRDD_ERROR_STATE,
                        "cannot replay a trial that has taken no step; advance it first");
    const mlrdd_status status = mlr_trial_follow(solver, route, &taken);
    free(taken.legs);
    if (status == MLRDD_OK)
        solver->pace = route.pace;
    else
        mlr_trial_rewind(solver);
    return status;
}
