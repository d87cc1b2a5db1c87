/* From options to a partition and a system, built when first needed. */
#include "solver/solver.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Subdomains of this size factor cheaply and fit in a core's cache. */
enum { AUTOMATIC_SUBDOMAIN_CELLS = 2500 };

void mlr_solver_drop_system(mlrdd_solver *solver)
{
    if (solver->system)
        mlr_system_collect_work(solver->system, &solver->work);
    mlr_system_destroy(solver->system);
    solver->system = NULL;
    solver->system_holds_accepted = solver->accepted_evaluated = false;
    solver->residuals_current = true;
}

void mlr_solver_drop_partition(mlrdd_solver *solver)
{
    mlr_solver_drop_system(solver);
    mlrdd_partition_destroy(solver->partition);
    solver->partition = NULL;
    solver->override_count = 0;
}

static mlrdd_status partition_by_material(const mlr_problem *problem, mlrdd_partition **partition)
{
    MLR_TRY(mlr_problem_check_materials(problem));
    int64_t *labels = mlr_allocate(problem->mesh->cell_count, sizeof *labels);
    if (!labels)
        return MLRDD_ERROR_MEMORY;
    for (int64_t cell = 0; cell < problem->mesh->cell_count; cell++)
        labels[cell] = problem->material_of_cell[cell];
    const mlrdd_status status =
        mlrdd_partition_create(problem->mesh, problem->mesh->cell_count, labels, partition);
    free(labels);
    return status;
}

/* A power of two, so that the subdomains divide evenly among threads. */
static int64_t automatic_count(const mlrdd_mesh *mesh)
{
    int64_t count = 1;
    while (count * AUTOMATIC_SUBDOMAIN_CELLS < mesh->cell_count)
        count *= 2;
    return count;
}

static int thread_count(const mlr_options *options)
{
    return options->threads > 0 ? (int)options->threads : mlr_core_count();
}

static mlrdd_status partition_automatically(mlrdd_solver *solver)
{
    const int64_t count = automatic_count(solver->problem.mesh);
    const int threads = thread_count(&solver->options);
    mlr_workers *workers;
    MLR_TRY(mlr_workers_create(threads < count / 2 ? threads : (int)(count / 2), &workers));
    const mlrdd_status status =
        mlr_partition_balance(solver->problem.mesh, count, workers, &solver->partition);
    mlr_workers_destroy(workers);
    return status;
}

mlrdd_status mlr_solver_need_partition(mlrdd_solver *solver)
{
    mlrdd_mesh *mesh = solver->problem.mesh;
    const int64_t choice = solver->options.subdomains;
    if (solver->partition)
        return MLRDD_OK;
    if (choice == MLR_SUBDOMAINS_REGIONS)
        return mlrdd_partition_create_by_region(mesh, &solver->partition);
    if (choice == MLR_SUBDOMAINS_MATERIALS)
        return partition_by_material(&solver->problem, &solver->partition);
    if (choice > 0)
        return mlrdd_partition_create_balanced(mesh, choice, &solver->partition);
    if (!solver->host_partition)
        return partition_automatically(solver);
    mlr_handle_retain(&solver->host_partition->handle);
    solver->partition = solver->host_partition;
    return MLRDD_OK;
}

static double given_or(double given, double otherwise)
{
    return isnan(given) ? otherwise : given;
}

static mlr_method choose_method(const mlrdd_solver *solver)
{
    const mlr_options *options = &solver->options;
    const mlr_scheme scheme = (mlr_scheme)options->scheme;
    const bool plain = options->acceleration == 0;
    const bool newton = scheme == MLR_NEWTON || scheme == MLR_AUTO;
    return (mlr_method){
        .scheme = scheme,
        .discretization =
            options->discretization == 0 ? &mlr_face_discretization : &mlr_cell_discretization,
        .plain = plain,
        .coarse = mlr_is_on(options->coarse_correction, !plain && isnan(options->robin)),
        .depth = options->acceleration >= 0 ? (int)options->acceleration
                 : newton                   ? 0
                                            : MLR_DEFAULT_DEPTH,
        .stabilization = options->stabilization,
        .robin = options->robin,
        .override_count = solver->override_count,
        .overrides = solver->overrides,
        .linear_tolerance = given_or(options->linear_tolerance, plain    ? 0
                                                                : newton ? 1e-3
                                                                         : 0.1),
        .eases_last_solve = isnan(options->linear_tolerance) && newton && !plain &&
                            options->stopping == MLR_STOP_BALANCE,
        .stopping = (mlr_stopping)options->stopping,
        .tolerance =
            given_or(options->tolerance, options->stopping == MLR_STOP_BALANCE ? 1e-5 : 1e-6)};
}

mlrdd_status mlr_solver_need_system(mlrdd_solver *solver)
{
    const mlr_options *options = &solver->options;
    if (solver->system)
        return MLRDD_OK;
    const double start = mlr_seconds();
    MLR_TRY(mlr_team_agree(solver->problem.team, mlr_problem_check_materials(&solver->problem)));
    const mlr_method method = choose_method(solver);
    /* A count that the mesh cannot meet is an error under every scheme. */
    const bool divides = mlr_method_uses_partition(&method) || options->subdomains > 0;
    MLR_TRY(mlr_team_agree(solver->problem.team,
                           divides ? mlr_solver_need_partition(solver) : MLRDD_OK));
    const mlrdd_status status = mlr_system_create(&solver->problem, solver->partition, &method,
                                                  thread_count(options), &solver->system);
    if (status != MLRDD_OK) {
        mlr_system_destroy(solver->system);
        solver->system = NULL;
    }
    solver->tolerance = method.tolerance;
    solver->max_iterations = options->max_iterations > 0 ? options->max_iterations
                             : method.plain              ? 10000
                                                         : 1000;
    solver->setup_seconds += mlr_seconds() - start;
    return status;
}

mlrdd_status mlr_solver_load_accepted(mlrdd_solver *solver)
{
    MLR_TRY(mlr_solver_need_system(solver));
    MLR_TRY(mlr_solver_complete_pressures(solver, &solver->accepted));
    if (solver->system_holds_accepted)
        return MLRDD_OK;
    solver->residuals_current = true;

    MLR_TRY(mlr_system_load(solver->system, &solver->accepted));
    solver->system_holds_accepted = true;
    if (!solver->accepted_evaluated) {
        mlr_system_store_laws(solver->system, &solver->accepted);
        mlr_books_take_water(solver);
        solver->accepted_evaluated = true;
    }
    return MLRDD_OK;
}

mlrdd_status mlrdd_solver_prepare(mlrdd_solver *solver)
{
    MLR_REQUIRE(solver);
    MLR_ENTER(solver, mlr_solver_check_between_steps(solver, "prepare"), NULL, 0);
    return mlr_public_status(mlr_solver_load_accepted(solver));
}

static mlrdd_status check_subdomain(const mlrdd_solver *solver, int64_t subdomain)
{
    if (subdomain < 0 || subdomain >= solver->partition->count)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                        "there is no subdomain %" PRId64 ": the partition has %" PRId64, subdomain,
                        solver->partition->count);
    return MLRDD_OK;
}

static mlrdd_status prepare_override(mlrdd_solver *solver, bool robin, mlr_override item)
{
    MLR_TRY(mlr_solver_check_between_steps(solver, robin ? "set alpha" : "set L"));
    if (!(item.value > 0 && isfinite(item.value)))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "%s is %g, but must be above 0",
                        robin ? "robin" : "stabilization", item.value);
    MLR_TRY(mlr_solver_need_partition(solver));
    MLR_TRY(check_subdomain(solver, item.subdomain));
    if (robin)
        MLR_TRY(check_subdomain(solver, item.neighbor));
    if (item.neighbor == item.subdomain)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "subdomain %" PRId64 " has no interface with itself",
                        item.subdomain);
    mlr_override *grown =
        mlr_reallocate(solver->overrides, solver->override_count + 1, sizeof *grown);
    if (!grown)
        return MLRDD_ERROR_MEMORY;
    solver->overrides = grown;
    return MLRDD_OK;
}

static mlrdd_status add_override(mlrdd_solver *solver, bool robin, mlr_override item)
{
    MLR_TRY(mlr_solver_enter(solver, prepare_override(solver, robin, item), "setting L or alpha",
                             NULL, robin));
    mlr_solver_drop_system(solver);
    solver->overrides[solver->override_count++] = item;
    return MLRDD_OK;
}

mlrdd_status mlrdd_solver_set_stabilization(mlrdd_solver *solver, int64_t subdomain,
                                            double stabilization)
{
    MLR_REQUIRE(solver);
    return add_override(solver, false, (mlr_override){subdomain, -1, stabilization});
}

mlrdd_status mlrdd_solver_set_robin(mlrdd_solver *solver, int64_t subdomain, int64_t neighbor,
                                    double robin)
{
    MLR_REQUIRE(solver);
    return add_override(solver, true, (mlr_override){subdomain, neighbor, robin});
}
