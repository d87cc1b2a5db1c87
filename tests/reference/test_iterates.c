/* The library's schemes, as published, against the plain saddle-point assembly. */
#include "saddle.h"
#include "sample.h"

#include <stdbool.h>

static const double AGREEMENT = 1e-9, TOLERANCE = 1e-6;
static const double UNIFORM_STABILIZATION = 0.15, UNIFORM_ROBIN = 0.9;

struct trial {
    const char *scheme;
    enum linearization linearization;
    const char *stopping;
    int most_iterations; /* after which a step is accepted as it is; 0 to converge */
    bool uniform;        /* one L and one alpha, given as options */
    bool initial_flux, no_gravity, threaded;
};

/* Both solvers of one problem. */
struct pair {
    struct problem problem;
    int64_t *subdomains;
    double *stabilization, *robin;
    mlrdd_solver *solver;
    struct saddle saddle;
};

/* Thirds along each axis: ragged interfaces, cross points, and a subdomain in the middle that
 * touches no boundary. */
static mlrdd_partition *create_partition(struct pair *pair)
{
    const struct grid *grid = &pair->problem.grid;
    mlrdd_partition *partition;
    pair->subdomains = NEW(int64_t, grid->cell_count);
    for (int64_t c = 0; c < grid->cell_count; c++)
        for (int a = 0; a < grid->dimension; a++) {
            const double x = grid->cell_centers[grid->dimension * c + a];
            pair->subdomains[c] = 3 * pair->subdomains[c] + (x > 1.0 / 3) + (x > 2.0 / 3);
        }
    assert_ok(
        mlrdd_partition_create(pair->problem.mesh, grid->cell_count, pair->subdomains, &partition));
    assert_ok(mlrdd_partition_get_subdomains(partition, grid->cell_count, pair->subdomains));
    return partition;
}

static void set_stabilization(struct pair *pair, bool uniform)
{
    const int64_t cells = pair->problem.grid.cell_count;
    pair->stabilization = NEW(double, cells);
    assert_ok(mlrdd_solver_set_option_number(pair->solver, "stabilization", UNIFORM_STABILIZATION));
    for (int64_t c = 0; c < cells; c++) {
        const int64_t own = pair->subdomains[c];
        pair->stabilization[c] = UNIFORM_STABILIZATION;
        if (uniform || own == 0)
            continue;
        pair->stabilization[c] = 0.11 + 0.015 * (double)(own % 7);
        assert_ok(mlrdd_solver_set_stabilization(pair->solver, own, pair->stabilization[c]));
    }
}

static void set_robin(struct pair *pair, bool uniform)
{
    const struct grid *grid = &pair->problem.grid;
    pair->robin = NEW(double, grid->face_count);
    assert_ok(mlrdd_solver_set_option_number(pair->solver, "robin", UNIFORM_ROBIN));
    for (int64_t f = 0; f < grid->face_count; f++) {
        const int64_t *cells = grid->face_cells + 2 * f;
        pair->robin[f] = UNIFORM_ROBIN;
        if (uniform || cells[1] < 0)
            continue;
        const int64_t own = pair->subdomains[cells[0]], other = pair->subdomains[cells[1]];
        if (own == other || own * other == 0)
            continue;
        pair->robin[f] = 0.4 + 0.13 * (double)((own * other + own + other) % 5);
        assert_ok(mlrdd_solver_set_robin(pair->solver, own, other, pair->robin[f]));
    }
}

static void set_options(mlrdd_solver *solver, const struct trial *trial)
{
    const char *const options[][2] = {
        {"scheme", trial->scheme},
        {"stopping", trial->stopping},
        {"acceleration", "0"},
        {"max_iterations", "1000"},
        {"threads", trial->threaded ? "2" : "1"},
    };
    for (int i = 0; i < COUNT_OF(options); i++)
        assert_ok(mlrdd_solver_set_option(solver, options[i][0], options[i][1]));
    assert_ok(mlrdd_solver_set_option_number(solver, "tolerance", TOLERANCE));
}

static double *set_initial_flux(const struct pair *pair)
{
    const struct grid *grid = &pair->problem.grid;
    double *flux = NEW(double, grid->face_count);
    for (int64_t f = 0; f < grid->face_count; f++)
        flux[f] = 0.1 * grid->areas[f] * sin((double)f);
    assert_ok(mlrdd_solver_set_field(pair->solver, MLRDD_FIELD_FACE_FLUX, grid->face_count, flux));
    return flux;
}

static double *read_field(const struct pair *pair, mlrdd_field field, int64_t length)
{
    double *values = NEW(double, length);
    assert_ok(mlrdd_solver_get_field(pair->solver, field, length, values));
    return values;
}

static void pair_create(struct pair *pair, const struct trial *trial, int dimension)
{
    pair->problem = sample_problem(dimension);
    if (trial->no_gravity)
        memset(pair->problem.gravity, 0, sizeof pair->problem.gravity);
    mlrdd_partition *partition = create_partition(pair);
    pair->solver = problem_create_solver(&pair->problem, partition);
    mlrdd_partition_destroy(partition);
    set_options(pair->solver, trial);
    set_stabilization(pair, trial->uniform);
    set_robin(pair, trial->uniform);

    double *flux = trial->initial_flux ? set_initial_flux(pair) : NULL;
    /* How these follow from the cells' is the library's convention, not part of the method. */
    double *pressure = read_field(pair, MLRDD_FIELD_FACE_PRESSURE, pair->problem.grid.face_count);
    const struct method method = {
        .linearization = trial->linearization,
        .subdomains = strcmp(trial->scheme, "mlrdd") == 0 ? pair->subdomains : NULL,
        .stabilization = pair->stabilization,
        .robin = pair->robin,
    };
    pair->saddle = saddle_create(&pair->problem, method, pressure, flux);
    free(pressure);
    free(flux);
}

static void pair_free(struct pair *pair)
{
    saddle_free(&pair->saddle);
    mlrdd_solver_destroy(pair->solver);
    problem_free(&pair->problem);
    free(pair->subdomains);
    free(pair->stabilization);
    free(pair->robin);
}

/* Fails with the place in the run, which assert_near cannot know. */
static void expect(const struct pair *pair, const char *what, double library, double reference)
{
    if (fabs(library - reference) <= AGREEMENT)
        return;
    int64_t iteration;
    assert_ok(mlrdd_solver_get_counter(pair->solver, MLRDD_COUNTER_STEP_ITERATIONS, &iteration));
    STOP_TEST("%dD, step to %g, iteration %d: the library's %s is %.15g, the reference's %.15g",
              pair->problem.grid.dimension, pair->saddle.time, (int)iteration, what, library,
              reference);
}

static void compare_cells(const struct pair *pair)
{
    const struct grid *grid = &pair->problem.grid;
    const int sides = grid->dimension + 1;
    double *pressure = read_field(pair, MLRDD_FIELD_PRESSURE, grid->cell_count);
    double *flux = read_field(pair, MLRDD_FIELD_CELL_FLUX, sides * grid->cell_count);
    for (int64_t c = 0; c < grid->cell_count; c++) {
        const struct cell *cell = &pair->saddle.cells[c];
        expect(pair, "p", pressure[c], cell->pressure);
        for (int i = 0; i < sides; i++) {
            const double area = grid->areas[cell->sides[i].face];
            expect(pair, "q.n", flux[sides * c + i] / area, cell->sides[i].flux / area);
        }
    }
    free(pressure);
    free(flux);
}

static void compare_interfaces(const struct pair *pair)
{
    const struct grid *grid = &pair->problem.grid;
    int64_t count, compared = 0;
    assert_ok(mlrdd_solver_get_counter(pair->solver, MLRDD_COUNTER_INTERFACE_FACES, &count));
    double *data = read_field(pair, MLRDD_FIELD_INTERFACE_DATA, 2 * count);
    double *flux = read_field(pair, MLRDD_FIELD_INTERFACE_FLUX, 2 * count);
    double *pressure = read_field(pair, MLRDD_FIELD_INTERFACE_PRESSURE, 2 * count);
    for (int64_t f = 0; f < grid->face_count; f++)
        for (int which = 0; which < 2; which++) {
            const struct side *side = saddle_side(&pair->saddle, f, which);
            if (!side || side->kind != SIDE_INTERFACE)
                continue;
            if (compared == 2 * count)
                STOP_TEST("the library has only %d interface faces", (int)count);
            const double normal_flux = side->flux / grid->areas[f];
            expect(pair, "g", data[compared], side->given);
            expect(pair, "interface flux", flux[compared], normal_flux);
            expect(pair, "interface pressure", pressure[compared++],
                   side->given + pair->robin[f] * normal_flux);
        }
    assert_int_equal(compared, 2 * count);
    free(data);
    free(flux);
    free(pressure);
}

static void compare_monitors(const struct pair *pair, const struct monitors *monitors,
                             double stopping_value)
{
    const struct {
        const char *name;
        mlrdd_scalar scalar;
        double reference;
    } rows[] = {
        {"mass residual", MLRDD_SCALAR_MASS_RESIDUAL, monitors->mass_residual},
        {"flow residual", MLRDD_SCALAR_FLOW_RESIDUAL, monitors->flow_residual},
        {"flux jump", MLRDD_SCALAR_FLUX_JUMP, monitors->flux_jump},
        {"change in g", MLRDD_SCALAR_INTERFACE_CHANGE, monitors->interface_change},
        {"largest change", MLRDD_SCALAR_LARGEST_CHANGE, monitors->largest_change},
        {"stopping value", MLRDD_SCALAR_STOPPING_VALUE, stopping_value},
    };
    for (int i = 0; i < COUNT_OF(rows); i++) {
        double value;
        assert_ok(mlrdd_solver_get_scalar(pair->solver, rows[i].scalar, &value));
        expect(pair, rows[i].name, value, rows[i].reference);
    }
}

static void compare_step(struct pair *pair, const struct trial *trial, double step)
{
    const bool published = strcmp(trial->stopping, "published") == 0;
    int converged = 0, iterations = 0;
    assert_ok(mlrdd_solver_begin_step(pair->solver, step));
    saddle_begin_step(&pair->saddle, step);
    do {
        assert_ok(mlrdd_solver_iterate(pair->solver, &converged));
        const struct monitors monitors = saddle_iterate(&pair->saddle);
        const double stopping_value = published ? monitors.published : monitors.largest_change;
        compare_cells(pair);
        compare_interfaces(pair);
        compare_monitors(pair, &monitors, stopping_value);
        expect(pair, "verdict", converged != 0, stopping_value < TOLERANCE);
    } while (++iterations != trial->most_iterations && !converged);
    assert_true(iterations > 1);
    assert_ok(mlrdd_solver_accept_step(pair->solver));
    compare_cells(pair);
}

static void iterates_agree(void **state)
{
    const double steps[] = {0.02, 0.05, 0.03};
    for (int dimension = 1; dimension <= 3; dimension++) {
        struct pair pair;
        pair_create(&pair, *state, dimension);
        for (int i = 0; i < COUNT_OF(steps); i++)
            compare_step(&pair, *state, steps[i]);
        pair_free(&pair);
    }
}

#define TRIAL(title, ...)                                                              \
    {                                                                                  \
        .name = (title), .test_func = iterates_agree, .initial_state = &(struct trial) \
        {                                                                              \
            .scheme = __VA_ARGS__                                                      \
        }                                                                              \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {
        TRIAL("lscheme_to_change", "lscheme", L_SCHEME, "change"),
        TRIAL("lscheme_to_published", "lscheme", L_SCHEME, "published", .uniform = true),
        TRIAL("picard_to_change", "picard", PICARD, "change"),
        TRIAL("picard_to_published", "picard", PICARD, "published"),
        TRIAL("newton_to_change", "newton", NEWTON, "change"),
        TRIAL("newton_to_published", "newton", NEWTON, "published"),
        TRIAL("newton_from_a_flux", "newton", NEWTON, "change", 2, .initial_flux = true),
        TRIAL("mlrdd_to_change", "mlrdd", L_SCHEME, "change", .threaded = true),
        TRIAL("mlrdd_to_published", "mlrdd", L_SCHEME, "published", .uniform = true),
        TRIAL("mlrdd_from_a_flux", "mlrdd", L_SCHEME, "change", 4, .initial_flux = true),
        TRIAL("mlrdd_without_gravity", "mlrdd", L_SCHEME, "published", 4, .no_gravity = true),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
