/* Steady states, by ever longer steps under frozen conditions. That works from any start, and ends
 * as Newton's method on the steady equations. */
#include "solver/solver.h"

#include <math.h>
#include <string.h>

enum { MOST_STEPS = 3000, QUICK_ITERATIONS = 6, QUIET_STEPS = 3 };

static const double settled_change = 1e-6;
/* In units of the time in which water would cross the mesh if it were saturated. */
static const double first_step = 1e-4, shortest_step = 1e-20, longest_step = 1e60;

static double crossing_time(const mlrdd_solver *solver)
{
    const mlrdd_mesh *mesh = solver->problem.mesh;
    double fastest = 0, tensor[3][3];
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        mlr_material_tensor(mlr_problem_material(&solver->problem, cell), mesh->dimension, cell,
                            tensor);
        fastest = fmax(fastest, tensor[mesh->dimension - 1][mesh->dimension - 1]);
    }
    mlr_team_largest(solver->problem.team, 1, &fastest);
    return solver->problem.extent / fastest;
}

/* Of the step just taken, relative to the pressures and the mesh's size. */
static double largest_change(const mlrdd_solver *solver)
{
    const double extent = solver->problem.extent;
    double largest = 0;
    for (int64_t cell = 0; cell < solver->problem.mesh->cell_count; cell++) {
        const double pressure = solver->accepted.pressure[cell];
        largest = fmax(largest,
                       fabs(pressure - solver->earlier_pressure[cell]) / (extent + fabs(pressure)));
    }
    mlr_team_largest(solver->problem.team, 1, &largest);
    return largest;
}

static mlrdd_status take_step(mlrdd_solver *solver, double step, int failures)
{
    solver->has_earlier = false;
    MLR_TRY(mlr_solver_begin(solver, step, solver->time));
    const mlrdd_status status =
        mlr_solver_converge(solver, mlr_solver_patience(solver, failures), (double)NAN);
    if (status == MLRDD_OK)
        mlr_solver_keep_iterate(solver);
    solver->phase = MLR_BETWEEN_STEPS;
    return status;
}

/* A mesh that nothing holds keeps its water only as long as the steps stay finite, so it stops once
 * the changes die away. Otherwise the steps grow until even the driest soil has settled. */
static mlrdd_status settle(mlrdd_solver *solver)
{
    const double unit = crossing_time(solver);
    double step = first_step, last_change = 0;
    for (int count = 0, failures = 0, quiet = 0; count < MOST_STEPS && step > shortest_step;
         count++) {
        const mlrdd_status status = take_step(solver, step * unit, failures);
        if (status != MLRDD_OK) {
            if (!mlr_shorter_step_may_help(status))
                return status;
            step /= 8;
            failures++;
            continue;
        }
        const double change = largest_change(solver);
        quiet = change < settled_change && (change <= last_change || step > 1) ? quiet + 1 : 0;
        if (quiet >= QUIET_STEPS && (step >= longest_step || !mlr_solver_is_held(solver)))
            return MLRDD_OK;
        const double growth = failures > 0 ? 1 : solver->step_iterations > QUICK_ITERATIONS ? 2 : 8;
        step = fmin(step * (quiet >= QUIET_STEPS ? 1e6 : growth), longest_step);
        last_change = change;
        failures = 0;
    }
    MLR_TRY(mlr_solver_explain_failure(solver));
    return MLRDD_NOT_CONVERGED;
}

static void copy_state(const mlrdd_mesh *mesh, const mlr_state *from, const mlr_state *to)
{
    const size_t cells = (size_t)mesh->cell_count * sizeof(double),
                 faces = (size_t)mesh->face_count * sizeof(double);
    memcpy(to->pressure, from->pressure, cells);
    memcpy(to->face_pressure[0], from->face_pressure[0], faces);
    memcpy(to->face_pressure[1], from->face_pressure[1], faces);
    memcpy(to->cell_flux, from->cell_flux, cells * (size_t)(mesh->dimension + 1));
    memcpy(to->face_flux, from->face_flux, faces);
}

mlrdd_status mlrdd_solver_solve_steady(mlrdd_solver *solver)
{
    mlr_arena arena = {0};
    mlr_state before;
    MLR_REQUIRE(solver);
    MLR_ENTER(solver, mlr_solver_check_between_steps(solver, "solve for a steady state"), NULL, 0);
    MLR_TRY(mlr_public_status(mlr_solver_load_accepted(solver)));
    mlr_state_allocate(&before, &arena, solver->problem.mesh);
    mlrdd_status status = mlr_team_agree(solver->problem.team, mlr_arena_status(&arena));
    if (status == MLRDD_OK) {
        copy_state(solver->problem.mesh, &solver->accepted, &before);
        solver->seeks_steady = true;
        status = settle(solver);
        solver->seeks_steady = solver->has_earlier = false;
        solver->system_holds_accepted = solver->accepted_evaluated = false;
        if (status != MLRDD_OK) {
            copy_state(solver->problem.mesh, &before, &solver->accepted);
            mlr_prefix_error("no steady state was found");
        }
    }
    mlr_arena_free(&arena);
    return mlr_public_status(status);
}
