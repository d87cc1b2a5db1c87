/* Solves random problems, and fails unless each finishes and closes its budget.
 * Usage: sweep plain|field [SEED | FIRST-LAST | OPTION=VALUE | --dimension=D | --limit=ITERATIONS
 *                           | --verbose]...      Options hold for the seeds after them. */
#include "random_problem.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_OPTIONS = 16, DEFAULT_LIMIT = 1000000 };

static const double largest_balance_error = 1e-6;

typedef struct sweep {
    bool in_the_field, verbose;
    int dimension; /* 0 for all */
    int64_t limit; /* so that a problem that crawls fails rather than hangs */
    int option_count;
    const char *names[MOST_OPTIONS], *values[MOST_OPTIONS];
    int64_t solved, failed, iterations, most_iterations;
    double worst_balance;
} sweep;

static int64_t counter(mlrdd_solver *solver, mlrdd_counter which)
{
    int64_t value = 0;
    return mlrdd_solver_get_counter(solver, which, &value) == MLRDD_OK ? value : -1;
}

/* Returns why the problem failed, or NULL. */
static const char *solve(const sweep *run, const random_problem *problem, double *balance)
{
    mlrdd_solver *solver = problem->solver;
    for (int i = 0; i < run->option_count; i++)
        if (mlrdd_solver_set_option(solver, run->names[i], run->values[i]) != MLRDD_OK)
            return mlrdd_last_error();
    for (double time = 0; time < problem->end;) {
        if (counter(solver, MLRDD_COUNTER_ITERATIONS) > run->limit)
            return "too many iterations";
        if (mlrdd_solver_step_toward(solver, problem->end) != MLRDD_OK ||
            mlrdd_solver_get_scalar(solver, MLRDD_SCALAR_TIME, &time) != MLRDD_OK)
            return mlrdd_last_error();
    }
    if (mlrdd_solver_get_scalar(solver, MLRDD_SCALAR_BALANCE_ERROR, balance) != MLRDD_OK)
        return mlrdd_last_error();
    return *balance < largest_balance_error ? NULL : "the budget does not close";
}

static void try_seed(sweep *run, int64_t seed)
{
    random_problem problem;
    double balance = 0;
    const mlrdd_status status = random_problem_create(seed, run->in_the_field, &problem);
    if (status != MLRDD_OK || run->dimension == 0 || run->dimension == problem.dimension) {
        const char *fault =
            status == MLRDD_OK ? solve(run, &problem, &balance) : mlrdd_last_error();
        const int64_t iterations = fault ? 0 : counter(problem.solver, MLRDD_COUNTER_ITERATIONS);
        if (fault)
            printf("FAILED seed %" PRId64 ": %s\n  %s\n", seed, fault, problem.description);
        else if (run->verbose)
            printf("seed %" PRId64 ", %dD: %" PRId64 " steps, %" PRId64 " rejected, %" PRId64
                   " iterations, balance error %.1e\n",
                   seed, problem.dimension, counter(problem.solver, MLRDD_COUNTER_STEPS),
                   counter(problem.solver, MLRDD_COUNTER_REJECTED_STEPS), iterations, balance);
        (void)fflush(stdout);
        *(fault ? &run->failed : &run->solved) += 1;
        run->iterations += iterations;
        run->most_iterations =
            iterations > run->most_iterations ? iterations : run->most_iterations;
        run->worst_balance = balance > run->worst_balance ? balance : run->worst_balance;
    }
    mlrdd_solver_destroy(problem.solver);
}

static bool take_argument(sweep *run, char *argument)
{
    char *value = strchr(argument, '='), *end = NULL;
    if (value)
        *value++ = '\0';
    if (strcmp(argument, "--verbose") == 0)
        run->verbose = true;
    else if (value && strcmp(argument, "--dimension") == 0)
        run->dimension = (int)strtol(value, &end, 10);
    else if (value && strcmp(argument, "--limit") == 0)
        run->limit = strtoll(value, &end, 10);
    else if (value && run->option_count < MOST_OPTIONS) {
        run->names[run->option_count] = argument;
        run->values[run->option_count++] = value;
    } else {
        const int64_t first = strtoll(argument, &end, 10);
        const int64_t last = *end == '-' ? strtoll(end + 1, &end, 10) : first;
        for (int64_t seed = first; seed <= last && *end == '\0'; seed++)
            try_seed(run, seed);
    }
    return !end || *end == '\0';
}

int main(int argc, char **argv)
{
    sweep run = {.in_the_field = argc > 1 && strcmp(argv[1], "field") == 0, .limit = DEFAULT_LIMIT};
    bool understood = argc > 2 && (run.in_the_field || strcmp(argv[1], "plain") == 0);
    for (int i = 2; understood && i < argc; i++)
        understood = take_argument(&run, argv[i]);
    if (!understood) {
        (void)fputs("Usage: sweep plain|field [OPTION=VALUE]... FIRST-LAST\n", stderr);
        return 2;
    }
    printf("%" PRId64 " finished, %" PRId64 " failed; %" PRId64 " iterations, at most %" PRId64
           " in one; largest balance error %.1e\n",
           run.solved, run.failed, run.iterations, run.most_iterations, run.worst_balance);
    return run.failed > 0 || run.solved == 0;
}
