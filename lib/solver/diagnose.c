/* Saying where an iteration failed, and what to try. */
#include "solver/solver.h"

/* In sizes of the mesh: a suction that only a forced outflow can build up. */
static const double runaway_suction = 1e7;

static const char *advice(const mlrdd_solver *solver, int64_t cell, bool shortest)
{
    if (solver->accepted.pressure[cell] < -runaway_suction * solver->problem.extent)
        return "the soil there has dried out, so lower the outflow or the sink, or hold a pressure "
               "instead";
    if (solver->options.scheme != MLR_AUTO || solver->options.acceleration == 0 ||
        solver->options.discretization != 0 || solver->options.max_iterations > 0)
        return shortest ? "try the default options" : "try a shorter step or the default options";
    return shortest ? "check that soil's parameters and the conditions nearby, and that it can "
                      "take or give the water asked of it"
                    : "try a shorter step";
}

static void add_own_place(const mlrdd_solver *solver, const char *cause, bool shortest)
{
    const int64_t cell = mlr_system_worst_cell(solver->system);
    const int32_t index = solver->problem.material_of_cell[cell];
    char number[24];
    mlr_format(number, sizeof number, "number %d", (int)index);
    const char *name = solver->problem.material_names[index];
    mlr_set_error("%s; the balance is worst in %s, at a pressure of %.4g in the soil %s%s%s; %s",
                  cause, mlr_mesh_cell_place(solver->problem.mesh, cell).text,
                  solver->accepted.pressure[cell], name ? "'" : "", name ? name : number,
                  name ? "'" : "", advice(solver, cell, shortest));
}

/* In a team, the member with the worst place tells the others. */
static void add_place(const mlrdd_solver *solver, const char *cause, bool shortest)
{
    const mlr_team *team = solver->problem.team;
    const double own = mlr_system_worst_imbalance(solver->system);
    double worst = own;
    mlr_team_largest(team, 1, &worst);
    add_own_place(solver, cause, shortest);
    (void)mlr_team_agree(team, own < worst ? MLRDD_OK : MLRDD_NOT_CONVERGED);
}

void mlr_solver_add_place_to_error(const mlrdd_solver *solver)
{
    add_place(solver, mlrdd_last_error(), false);
}

mlrdd_status mlr_solver_explain_failure(mlrdd_solver *solver)
{
    MLR_TRY(mlr_solver_check_full(solver));
    add_place(solver, "the iteration does not converge", true);
    return MLRDD_OK;
}
