/* Whole steps, and steps toward a time. */
#include "solver/solver.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A step may stretch by this share to land on a time, rather than leave a sliver of rounding. */
static const double landing_slack = 1e-6;
/* Steps are not shortened below this share of the clock's reading or of the time to cover. */
static const double shortest_share = 1e-13;
static const double cut_after_failure = 0.25;

/* A run that needs this many steps in a row, each this small a share of what remains, is stuck. */
enum { MOST_CRAWLING_STEPS = 20000 };
static const double crawling_share = 1e-9;

static double shortest_step(const mlrdd_solver *solver, double goal)
{
    return shortest_share * fmax(fabs(solver->time), (goal - solver->time) * 1e-3);
}

/* Leaves the step open if it converges, and rejects it if not. */
static mlrdd_status attempt(mlrdd_solver *solver, double step, double end, double goal,
                            int64_t patience)
{
    const bool may_lag = patience > 0 && solver->options.acceleration != 0;
    MLR_TRY(mlr_solver_check_step(solver, step));
    MLR_TRY(mlr_solver_begin(solver, step, end));
    const mlrdd_status status = mlr_solver_converge(solver, patience, may_lag ? goal : (double)NAN);
    if (status != MLRDD_OK)
        mlr_solver_reject(solver);
    return status;
}

static mlrdd_status attempt_toward(mlrdd_solver *solver, double step, double goal, int64_t patience)
{
    const double remaining = goal - solver->time;
    return remaining <= step * (1 + landing_slack)
               ? attempt(solver, remaining, goal, goal, patience)
               : attempt(solver, step, solver->time + step, goal, patience);
}

static mlrdd_status give_up(mlrdd_solver *solver, mlrdd_status status)
{
    if (status == MLRDD_NOT_CONVERGED)
        MLR_TRY(mlr_solver_explain_failure(solver));
    mlr_prefix_error("giving up at t = %.9g, where even a step of %.3g fails", solver->time,
                     solver->step);
    return status;
}

static mlrdd_status check_progress(mlrdd_solver *solver, double goal)
{
    mlr_pace *pace = &solver->pace;
    pace->crawling_steps =
        solver->step < crawling_share * (goal - solver->time) ? pace->crawling_steps + 1 : 0;
    if (pace->crawling_steps < MOST_CRAWLING_STEPS)
        return MLRDD_OK;
    pace->crawling_steps = 0;
    MLR_TRY(mlr_solver_explain_failure(solver));
    mlr_prefix_error("giving up at t = %.9g, where steps stay as short as %.3g", solver->time,
                     solver->step);
    return MLRDD_NOT_CONVERGED;
}

/* Covers one step of the host's length. Only the scheme `auto` may do so in shorter parts, and not
 * if the host has taken charge of the iterations. */
static mlrdd_status take_fixed_step(mlrdd_solver *solver, double step, double end)
{
    const bool may_split = solver->options.scheme == MLR_AUTO &&
                           solver->options.acceleration != 0 && solver->options.max_iterations < 0;
    const bool in_series = solver->in_series;
    const double shortest = shortest_step(solver, end);
    int failures = 0;
    mlrdd_status status =
        attempt(solver, step, end, end, may_split ? mlr_solver_patience(solver, 1) : 0);
    for (;;) {
        if (status == MLRDD_OK) {
            mlr_solver_accept(solver);
            solver->in_series = true;
            status = solver->time < end ? check_progress(solver, end) : MLRDD_OK;
            if (solver->time == end || status != MLRDD_OK)
                break;
            step *= failures > 0 ? 1 : 2;
            failures = 0;
        } else if (!may_split || !mlr_shorter_step_may_help(status))
            break;
        else if (solver->step <= shortest) {
            status = give_up(solver, status);
            break;
        } else {
            step = cut_after_failure * solver->step;
            failures++;
        }
        status = attempt_toward(solver, step, end, mlr_solver_patience(solver, failures));
    }
    solver->in_series = in_series;
    return status;
}

static mlrdd_status take_adaptive_step(mlrdd_solver *solver, double goal)
{
    const double shortest = shortest_step(solver, goal);
    for (int failures = 0;;) {
        const double step = fmax(mlr_pace_choose(solver, goal), shortest);
        const mlrdd_status status =
            attempt_toward(solver, step, goal, mlr_solver_patience(solver, failures));
        if (status == MLRDD_OK) {
            if (mlr_pace_judge(solver, goal) || step <= shortest)
                break;
            mlr_solver_reject(solver);
        } else if (!mlr_shorter_step_may_help(status))
            return status;
        else if (step <= shortest)
            return give_up(solver, status);
        else {
            mlr_pace_cut(&solver->pace, cut_after_failure * solver->step);
            failures++;
        }
    }
    mlr_solver_accept(solver);
    return check_progress(solver, goal);
}

mlrdd_status mlrdd_solver_step(mlrdd_solver *solver, double step)
{
    MLR_REQUIRE(solver);
    MLR_ENTER(solver, MLRDD_OK, NULL, step);
    return mlr_public_status(take_fixed_step(solver, step, solver->time + step));
}

/* The first break after the present time, or `goal` if that comes first. */
static double next_stop(const mlrdd_solver *solver, double goal)
{
    const double after = solver->time + shortest_step(solver, goal);
    int64_t low = 0, high = solver->break_count;
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        if (solver->breaks[middle] > after)
            high = middle;
        else
            low = middle + 1;
    }
    return low < solver->break_count && solver->breaks[low] < goal - shortest_share * fabs(goal)
               ? solver->breaks[low]
               : goal;
}

static mlrdd_status step_toward(mlrdd_solver *solver, double time)
{
    const double goal = next_stop(solver, time), remaining = goal - solver->time;
    if (isnan(solver->options.step))
        return take_adaptive_step(solver, goal);
    const double step = fmin(solver->options.step, solver->options.max_step);
    return remaining <= step * (1 + landing_slack)
               ? take_fixed_step(solver, remaining, goal)
               : take_fixed_step(solver, step, solver->time + step);
}

static mlrdd_status check_goal(const mlrdd_solver *solver, double time)
{
    MLR_TRY(mlr_solver_check_no_open_step(solver, "advance"));
    if (!isfinite(time) || time < solver->time)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "cannot advance to t = %.9g from t = %.9g", time,
                        solver->time);
    return MLRDD_OK;
}

mlrdd_status mlrdd_solver_step_toward(mlrdd_solver *solver, double time)
{
    MLR_REQUIRE(solver);
    MLR_ENTER(solver, check_goal(solver, time), NULL, time);
    if (time == solver->time)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "the solver is already at t = %.9g", time);
    return mlr_public_status(step_toward(solver, time));
}

mlrdd_status mlrdd_solver_advance_to(mlrdd_solver *solver, double time)
{
    MLR_REQUIRE(solver);
    MLR_ENTER(solver, check_goal(solver, time), NULL, time);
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
    MLR_ENTER(solver, mlr_solver_check_between_steps(solver, "set the time"), NULL, time);
    if (!isfinite(time))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "the time cannot be %g", time);
    solver->time = time;
    return MLRDD_OK;
}

static int compare_times(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static mlrdd_status copy_breaks(const mlrdd_solver *solver, int64_t count, const double *times,
                                double **copy)
{
    MLR_TRY(mlr_solver_check_changeable(solver));
    if (count < 0 || (count > 0 && !times))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "cannot take %" PRId64 " breaks%s", count,
                        times ? "" : " from NULL");
    for (int64_t i = 0; i < count; i++)
        if (!isfinite(times[i]))
            return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "break %" PRId64 " is %g", i, times[i]);
    double *breaks = *copy = mlr_allocate(count, sizeof *breaks);
    if (!breaks)
        return MLRDD_ERROR_MEMORY;
    if (count > 0)
        qsort(memcpy(breaks, times, (size_t)count * sizeof *breaks), (size_t)count, sizeof *breaks,
              compare_times);
    return MLRDD_OK;
}

mlrdd_status mlrdd_solver_set_breaks(mlrdd_solver *solver, int64_t count, const double *times)
{
    double *breaks = NULL, sum = 0;
    MLR_REQUIRE(solver);
    mlrdd_status status = copy_breaks(solver, count, times, &breaks);
    for (int64_t i = 0; status == MLRDD_OK && i < count; i++)
        sum += breaks[i];
    status = mlr_solver_enter(solver, status, __func__, NULL, sum);
    if (status != MLRDD_OK) {
        free(breaks);
        return status;
    }
    free(solver->breaks);
    solver->breaks = breaks;
    solver->break_count = count;
    return MLRDD_OK;
}
