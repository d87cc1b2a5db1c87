#include "storm.h"

#include <stdio.h>
#include <unistd.h>

static int rain(void *user, double time, double step, int64_t n, const int64_t *faces,
                const double *centers, double *values)
{
    (void)user, (void)faces, (void)centers;
    for (int64_t i = 0; i < n; i++)
        values[i] = time - step / 2 < STORM_END ? 3 : 0;
    return 0;
}

mlrdd_solver *make_bare_storm(mlrdd_mesh *mesh, const char *options)
{
    static const struct {
        const char *condition, *parameter;
        double value;
    } values[] = {{"top", "evaporation", 0.05},
                  {"top", "max_pond", 0.03},
                  {"roots", "transpiration", 0.1},
                  {"roots", "h1", -0.05},
                  {"roots", "h2", -0.2},
                  {"roots", "h3", -0.6},
                  {"roots", "h4", -3},
                  {"roots", "compensation", 0.5}};
    mlrdd_solver *solver = make_solver(mesh, make_soil(), "tolerance=1e-6");
    set_options(solver, options);
    assert_ok(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, -1));
    assert_ok(mlrdd_solver_set_boundary(solver, "top", MLRDD_BOUNDARY_ATMOSPHERE, 0));
    assert_ok(mlrdd_solver_set_value_callback(solver, "top", "rain", rain, NULL, NULL));
    assert_ok(mlrdd_solver_set_breaks(solver, 1, &(double){STORM_END}));
    assert_ok(mlrdd_solver_set_boundary(solver, "bottom", MLRDD_BOUNDARY_FREE_DRAINAGE, 0));
    assert_ok(mlrdd_solver_add_source(solver, "roots", MLRDD_SOURCE_ROOTS, "upper"));
    for (int i = 0; i < COUNT_OF(values); i++)
        assert_ok(mlrdd_solver_set_value(solver, values[i].condition, values[i].parameter,
                                         values[i].value));
    return solver;
}

void add_well_and_observers(mlrdd_solver *solver)
{
    assert_ok(mlrdd_solver_add_well(solver, "well", (double[]){0.2, 0.3, 0.1},
                                    (double[]){0.4, 0.4, 0.4}));
    assert_ok(mlrdd_solver_set_value(solver, "well", "rate", -0.02));
    assert_ok(mlrdd_solver_set_value(solver, "well", "min_pressure", -1.05));
    assert_ok(mlrdd_solver_add_plane(solver, "middle", 0.6));
    assert_ok(mlrdd_solver_add_zone(solver, "upper", "upper"));
}

mlrdd_solver *make_storm(int dimension, const char *options)
{
    mlrdd_solver *solver = make_bare_storm(make_mesh(dimension, 0), options);
    add_well_and_observers(solver);
    return solver;
}

static void assert_same_observers(mlrdd_solver *a, mlrdd_solver *b)
{
    double first, second;
    for (mlrdd_budget term = 0; term <= MLRDD_BUDGET_RATE; term++) {
        assert_ok(mlrdd_solver_get_plane(a, "middle", term, &first));
        assert_ok(mlrdd_solver_get_plane(b, "middle", term, &second));
        assert_near(first, second, 0);
    }
    for (mlrdd_zone_term term = 0; term <= MLRDD_ZONE_SOURCE_OUT; term++) {
        assert_ok(mlrdd_solver_get_zone(a, "upper", term, &first));
        assert_ok(mlrdd_solver_get_zone(b, "upper", term, &second));
        assert_near(first, second, 0);
    }
}

void assert_same_storm(mlrdd_solver *a, mlrdd_solver *b)
{
    static const char *const conditions[] = {"top", "bottom", "roots", "well"};
    assert_same_bits(a, b);
    assert_alike(field_of(a, MLRDD_FIELD_FACE_VOLUME), field_of(b, MLRDD_FIELD_FACE_VOLUME), 0);
    for (mlrdd_scalar scalar = 0; scalar <= MLRDD_SCALAR_STOPPING_VALUE; scalar++)
        assert_near(scalar_of(a, scalar), scalar_of(b, scalar), 0);
    for (mlrdd_counter counter = 0; counter <= MLRDD_COUNTER_CONDITIONS; counter++)
        assert_int_equal(counter_of(a, counter), counter_of(b, counter));
    for (int i = 0; i < COUNT_OF(conditions); i++)
        for (mlrdd_budget term = 0; term <= MLRDD_BUDGET_SHORTFALL; term++)
            assert_near(budget_of(a, conditions[i], term), budget_of(b, conditions[i], term), 0);
    assert_same_observers(a, b);
}

static char scratch[] = "/tmp/mlrdd-checkpoint-XXXXXX";

int enter_scratch(void **state)
{
    (void)state;
    return mkdtemp(scratch) ? chdir(scratch) : -1;
}

int leave_scratch(void **state)
{
    (void)state;
    (void)remove(SAVED);
    return rmdir(scratch);
}
