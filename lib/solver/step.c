/* A step's life: begin, iterate, and accept or reject. */
#include "solver/solver.h"

#include <inttypes.h>
#include <math.h>

enum { NEWTON_PATIENCE = 25, LINEAR_PATIENCE = 100 };

static bool predicts(const mlrdd_solver *solver)
{
    const mlr_options *options = &solver->options;
    return solver->has_earlier && mlr_is_on(options->predictor, options->acceleration != 0);
}

static bool repays(const mlrdd_solver *solver)
{
    return solver->options.acceleration != 0 && solver->options.stopping == MLR_STOP_BALANCE &&
           !solver->sealed && !solver->seeks_steady;
}

static mlrdd_status take_conditions(mlrdd_solver *solver)
{
    solver->in_callback = true;
    const mlrdd_status status = mlr_problem_evaluate(&solver->problem, solver->end_of_step,
                                                     solver->seeks_steady ? 0 : solver->step);
    solver->in_callback = false;
    MLR_TRY(status);
    MLR_TRY(mlr_solver_check_sealed(solver, &solver->sealed));
    MLR_TRY(mlr_system_begin(solver->system,
                             &(mlr_step){solver->step, solver->seeks_steady, solver->sealed,
                                         repays(solver) ? solver->books.balance_scale : 0}));
    solver->conditions_edited = solver->trial_current = false;
    return MLRDD_OK;
}

static mlrdd_status at_time(const mlrdd_solver *solver, mlrdd_status status)
{
    if (status != MLRDD_OK && !solver->seeks_steady)
        mlr_prefix_error("in the step from t = %.9g to %.9g", solver->time, solver->end_of_step);
    return status;
}

static void warn_of_flat_cells(mlrdd_solver *solver, int64_t count)
{
    if (count == 0 || solver->warned_of_flat_cells)
        return;
    solver->warned_of_flat_cells = true;
    mlr_solver_message(solver, MLRDD_MESSAGE_WARNING,
                       "at t = %.9g, %" PRId64
                       " cells with obtuse angles are made to conduct more freely than the soil, "
                       "to keep the flow stable; better-shaped cells would be more accurate",
                       solver->time, count);
}

mlrdd_status mlr_solver_begin(mlrdd_solver *solver, double step, double end)
{
    solver->may_reject = true;
    MLR_TRY(mlr_trial_make_room(solver));
    MLR_TRY(mlr_public_status(mlr_solver_load_accepted(solver)));
    warn_of_flat_cells(solver, mlr_system_commit(solver->system));
    solver->step = step;
    solver->end_of_step = end;
    solver->step_iterations = 0;
    solver->monitors = (mlr_monitors){0};
    solver->residuals_current = true;
    solver->given[1] = (mlr_given){0};
    solver->system_holds_accepted = solver->trial_edited = false;
    if (predicts(solver))
        MLR_TRY(at_time(solver, mlr_solver_predict(solver)));
    MLR_TRY(at_time(solver, take_conditions(solver)));
    if (repays(solver))
        mlr_system_repay(solver->system, solver->books.lost);
    solver->phase = MLR_IN_STEP;
    return MLRDD_OK;
}

static mlrdd_status fail_to_converge(const mlrdd_solver *solver)
{
    mlr_solver_add_place_to_error(solver);
    return MLRDD_NOT_CONVERGED;
}

static mlrdd_status iterate(mlrdd_solver *solver, bool *converged)
{
    if (mlr_team_any(solver->problem.team, solver->interrupted))
        return MLR_FAIL(MLRDD_INTERRUPTED, "the host interrupted the solve");
    if (solver->step_iterations >= solver->max_iterations) {
        mlr_set_error("no convergence in max_iterations = %" PRId64
                      " (%.3g against a tolerance of %.3g)",
                      solver->max_iterations, solver->monitors.stopping_value, solver->tolerance);
        return fail_to_converge(solver);
    }
    MLR_TRY(mlr_solver_load_edited_trial(solver));
    if (solver->conditions_edited)
        MLR_TRY(take_conditions(solver));

    const double start = mlr_seconds();
    solver->iterations++;
    solver->step_iterations++;
    solver->trial_current = false;
    solver->given[1] = (mlr_given){0};
    solver->in_callback = true;
    const mlrdd_status status = mlr_system_iterate(solver->system, &solver->monitors);
    solver->in_callback = false;
    solver->residuals_current =
        status != MLRDD_OK || solver->options.stopping == MLR_STOP_PUBLISHED;
    solver->iteration_seconds += mlr_seconds() - start;
    MLR_TRY(status == MLRDD_NOT_CONVERGED ? fail_to_converge(solver) : status);

    *converged = solver->monitors.stopping_value < solver->tolerance;
    if (!*converged)
        mlr_solver_message(solver, MLRDD_MESSAGE_ITERATION, "t = %.9g, iteration %" PRId64 ": %.3g",
                           solver->end_of_step, solver->step_iterations,
                           solver->monitors.stopping_value);
    return MLRDD_OK;
}

static mlrdd_status iterate_or_fail(mlrdd_solver *solver, bool *converged)
{
    const mlrdd_status status = at_time(solver, iterate(solver, converged));
    if (status != MLRDD_OK) {
        solver->phase = MLR_STEP_FAILED;
        solver->interrupted = false;
    }
    return status;
}

int64_t mlr_solver_patience(const mlrdd_solver *solver, int failures)
{
    const bool newton = solver->options.scheme == MLR_AUTO || solver->options.scheme == MLR_NEWTON;
    if (solver->options.acceleration == 0 && !newton)
        return 0;
    return (int64_t)(newton ? NEWTON_PATIENCE : LINEAR_PATIENCE) * (1 + failures);
}

mlrdd_status mlr_solver_converge(mlrdd_solver *solver, int64_t patience, double goal)
{
    bool lags = false;
    for (bool converged = false; !converged;) {
        const bool exhausted = patience > 0 && solver->step_iterations >= patience;
        if (!isnan(goal) && !lags && (exhausted || solver->monitors.stalled) &&
            solver->monitors.misplaced <= mlr_pace_lag_allowance(solver, goal)) {
            MLR_TRY(mlr_system_lag(solver->system));
            lags = true;
            patience += patience > 0 ? solver->step_iterations : 0;
        } else if (exhausted)
            return MLR_FAIL(MLRDD_NOT_CONVERGED, "no convergence in %" PRId64 " iterations",
                            patience);
        MLR_TRY(iterate_or_fail(solver, &converged));
    }
    return MLRDD_OK;
}

static void swap(double **a, double **b)
{
    double *kept = *a;
    *a = *b;
    *b = kept;
}

void mlr_solver_keep_iterate(mlrdd_solver *solver)
{
    swap(&solver->earlier_pressure, &solver->accepted.pressure);
    swap(&solver->earlier_face_pressure, &solver->accepted.face_pressure[0]);
    mlr_system_store(solver->system, &solver->accepted);
    mlr_system_accept_robin(solver->system);
    solver->has_earlier = true;
    solver->given[0] = (mlr_given){0};
    solver->system_holds_accepted = true;
}

void mlr_solver_accept(mlrdd_solver *solver)
{
    mlr_solver_keep_iterate(solver);
    if (!solver->in_series)
        mlr_books_clear_transport(solver);
    mlr_books_add_step(solver);
    mlr_observers_add_step(solver);
    mlr_trial_add_step(solver);
    solver->time = solver->end_of_step;
    solver->last_step = solver->step;
    solver->steps++;
    solver->phase = MLR_BETWEEN_STEPS;
    solver->may_reject = false;
    mlr_solver_message(solver, MLRDD_MESSAGE_STEP,
                       "t = %.9g after a step of %.3g in %" PRId64 " iterations", solver->time,
                       solver->step, solver->step_iterations);
}

void mlr_solver_reject(mlrdd_solver *solver)
{
    solver->rejected_steps += solver->phase != MLR_BETWEEN_STEPS;
    solver->phase = MLR_BETWEEN_STEPS;
}

mlrdd_status mlr_solver_check_step(const mlrdd_solver *solver, double step)
{
    MLR_TRY(mlr_solver_check_no_open_step(solver, "begin a step"));
    if (!(step > 0 && isfinite(solver->time + step)))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "the step is %g, but must be positive and finite",
                        step);
    if (!(solver->time + step > solver->time && isfinite(1 / step)))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                        "the step %g is too short to move the clock from %.17g", step,
                        solver->time);
    return MLRDD_OK;
}

mlrdd_status mlrdd_solver_begin_step(mlrdd_solver *solver, double step)
{
    MLR_REQUIRE(solver);
    MLR_ENTER(solver, mlr_solver_check_step(solver, step), NULL, step);
    return mlr_public_status(mlr_solver_begin(solver, step, solver->time + step));
}

static mlrdd_status check_open(const mlrdd_solver *solver, const char *what)
{
    MLR_TRY(mlr_solver_check_changeable(solver));
    if (solver->phase == MLR_BETWEEN_STEPS)
        return MLR_FAIL(MLRDD_ERROR_STATE,
                        "cannot %s: no step is open; call mlrdd_solver_begin_step first", what);
    if (solver->phase == MLR_STEP_FAILED)
        return MLR_FAIL(MLRDD_ERROR_STATE,
                        "cannot %s: the step has failed; call mlrdd_solver_reject_step", what);
    return MLRDD_OK;
}

mlrdd_status mlrdd_solver_iterate(mlrdd_solver *solver, int *converged)
{
    bool done = false;
    MLR_REQUIRE(solver);
    MLR_REQUIRE(converged);
    *converged = 0;
    MLR_ENTER(solver, check_open(solver, "iterate"), NULL, 0);
    MLR_TRY(mlr_public_status(iterate_or_fail(solver, &done)));
    *converged = done;
    return MLRDD_OK;
}

mlrdd_status mlrdd_solver_accept_step(mlrdd_solver *solver)
{
    MLR_REQUIRE(solver);
    MLR_ENTER(solver, check_open(solver, "accept"), NULL, 0);
    if (solver->step_iterations == 0 || solver->conditions_edited || solver->trial_edited)
        return MLR_FAIL(
            MLRDD_ERROR_STATE,
            "cannot accept: nothing has been solved since %s; call mlrdd_solver_iterate first",
            solver->step_iterations == 0 ? "the step began" : "the last change");
    mlr_solver_accept(solver);
    return MLRDD_OK;
}

mlrdd_status mlrdd_solver_reject_step(mlrdd_solver *solver)
{
    MLR_REQUIRE(solver);
    MLR_ENTER(solver, mlr_solver_check_changeable(solver), NULL, 0);
    if (solver->phase == MLR_BETWEEN_STEPS && !solver->may_reject)
        return check_open(solver, "reject");
    mlr_solver_reject(solver);
    solver->may_reject = false;
    return MLRDD_OK;
}
