#include "method.h"

#include <math.h>

const char *const scheme_names[SCHEMES] = {"Newton", "Picard", "L-scheme", "mLRDD"};
const setting settings[SETTINGS] = {{"published", PUBLISHED, "published"},
                                    {"change", PUBLISHED, "change"},
                                    {"defaults", DEFAULTS, NULL}};

static void set_if_given(mlrdd_solver *solver, const char *name, double value)
{
    if (value > 0)
        check(mlrdd_solver_set_option_number(solver, name, value));
}

void method_apply(const method *how, mlrdd_solver *solver)
{
    static const char *const options[SCHEMES] = {"newton", "picard", "lscheme", "mlrdd"};
    check(mlrdd_solver_set_option(solver, "discretization", "cell"));
    check(mlrdd_solver_set_option(solver, "scheme", options[how->scheme]));
    check(mlrdd_solver_set_option(solver, "stopping", how->stopping));
    if (how->style == PUBLISHED || how->style == AUTOMATIC)
        check(mlrdd_solver_set_option(solver, "acceleration", "0"));
    if (how->style == ANDERSON) {
        check(mlrdd_solver_set_option(solver, "acceleration", "10"));
        check(mlrdd_solver_set_option(solver, "predictor", "no"));
        check(mlrdd_solver_set_option(solver, "linear_tolerance", "0"));
    }
    if (how->style == PUBLISHED || how->style == ANDERSON) {
        set_if_given(solver, "stabilization", how->stabilization);
        set_if_given(solver, "robin", how->robin);
    }
    set_if_given(solver, "tolerance", how->tolerance);
    set_if_given(solver, "max_iterations", how->max_iterations);
    set_if_given(solver, "threads", how->threads);
}

bool diverged(mlrdd_status status)
{
    if (status != MLRDD_NOT_CONVERGED && status != MLRDD_ERROR_CALLBACK)
        check(status);
    return status != MLRDD_OK;
}

double scalar_of(mlrdd_solver *solver, mlrdd_scalar scalar)
{
    double value;
    check(mlrdd_solver_get_scalar(solver, scalar, &value));
    return value;
}

double *field_of(mlrdd_solver *solver, mlrdd_field field)
{
    int64_t length;
    check(mlrdd_solver_get_field_length(solver, field, &length));
    double *values = allocate(length, sizeof *values);
    check(mlrdd_solver_get_field(solver, field, length, values));
    return values;
}

cost run_steps(mlrdd_solver *solver, double step, int steps)
{
    int64_t iterations, accepted;
    int done = 0;
    while (done < steps && !diverged(mlrdd_solver_step(solver, step)))
        done++;
    check(mlrdd_solver_get_counter(solver, MLRDD_COUNTER_ITERATIONS, &iterations));
    check(mlrdd_solver_get_counter(solver, MLRDD_COUNTER_STEPS, &accepted));
    const double iterating = scalar_of(solver, MLRDD_SCALAR_ITERATION_SECONDS);
    return (cost){.steps = (int)accepted,
                  .iterations = done < steps ? HUGE_VAL : (double)iterations / (double)accepted,
                  .seconds = iterating + scalar_of(solver, MLRDD_SCALAR_SETUP_SECONDS),
                  .seconds_per_iteration = iterating / (double)iterations};
}

label count_label(double iterations)
{
    return isfinite(iterations) ? label_of("%.1f", iterations) : label_of("–");
}

label cost_cells(cost spent)
{
    if (!isfinite(spent.iterations))
        return label_of(" fails in step %d | – | – |", spent.steps + 1);
    return label_of(" %.1f | %.2f | %.2f |", spent.iterations, 1e3 * spent.seconds_per_iteration,
                    spent.seconds);
}
