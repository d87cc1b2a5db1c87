/* Whole steps, and steps toward a time. */
#include "solver/solver.h"

#include <math.h>

/* A step may stretch by this share to land on a time, rather than leave a sliver of rounding. */
static const double landing_slack = 1e-6;

static mlrdd_status take_step(mlrdd_solver *solver, double step, double end)
{
    MLR_TRY(mlr_solver_check_step(solver, step));
    MLR_TRY(mlr_solver_begin(solver, step, end));
    const mlrdd_status status = mlr_solver_converge(solver);
    if (status == MLRDD_OK)
        mlr_solver_accept(solver);
    else
        mlr_solver_reject(solver);
    return status;
}

mlrdd_status mlrdd_solver_step(mlrdd_solver *solver, double step)
{
    MLR_REQUIRE(solver);
    return mlr_public_status(take_step(solver, step, solver->time + step));
}

static mlrdd_status step_toward(mlrdd_solver *solver, double time)
{
    const double remaining = time - solver->time;
    const double step = fmin(solver->options.step, solver->options.max_step);
    if (isnan(step))
        return MLR_FAIL(MLRDD_ERROR_STATE,
                        "the length of a step is not known; set the option step");
    return remaining <= step * (1 + landing_slack) ? take_step(solver, remaining, time)
                                                   : take_step(solver, step, solver->time + step);
}

static mlrdd_status check_goal(const mlrdd_solver *solver, double time)
{
    MLR_TRY(mlr_solver_check_between_steps(solver, "advance"));
    if (!isfinite(time) || time < solver->time)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "cannot advance to t = %.9g from t = %.9g", time,
                        solver->time);
    return MLRDD_OK;
}

mlrdd_status mlrdd_solver_step_toward(mlrdd_solver *solver, double time)
{
    MLR_REQUIRE(solver);
    MLR_TRY(check_goal(solver, time));
    if (time == solver->time)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "the solver is already at t = %.9g", time);
    return mlr_public_status(step_toward(solver, time));
}

mlrdd_status mlrdd_solver_advance_to(mlrdd_solver *solver, double time)
{
    MLR_REQUIRE(solver);
    MLR_TRY(check_goal(solver, time));
    mlrdd_status status = MLRDD_OK;
    if (time == solver->time)
        mlr_books_clear_transport(solver);
    while (status == MLRDD_OK && solver->time < time) {
        status = step_toward(solver, time);
        solver->in_series = true;
    }
    solver->in_series = false;
    return mlr_public_status(status);
}

mlrdd_status mlrdd_solver_set_time(mlrdd_solver *solver, double time)
{
    MLR_REQUIRE(solver);
    MLR_TRY(mlr_solver_check_between_steps(solver, "set the time"));
    if (!isfinite(time))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "the time cannot be %g", time);
    solver->time = time;
    return MLRDD_OK;
}
