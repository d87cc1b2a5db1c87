/* Feddes uptake. Gravity is off, so a uniform pressure stays uniform. */
#include "site.h"

static mlrdd_solver *make_crop(int dimension, const char *method, double pressure)
{
    mlrdd_solver *solver = make_plot(dimension, method, pressure);
    set_options(solver, "gravity=0");
    add_source(solver, "crop", MLRDD_SOURCE_ROOTS, NULL,
               "transpiration=0.01 h1=-0.1 h2=-0.3 h3=-1 h4=-3");
    assert_ok(mlrdd_solver_add_zone(solver, "lower", "lower"));
    assert_ok(mlrdd_solver_add_zone(solver, "upper", "upper"));
    return solver;
}

/* The uptake in a step too short to change the pressures. Destroys the solver. */
static double first_uptake(mlrdd_solver *solver)
{
    assert_ok(mlrdd_solver_step(solver, 1e-6));
    const double uptake = -budget_of(solver, "crop", MLRDD_BUDGET_RATE);
    mlrdd_solver_destroy(solver);
    return uptake;
}

static void uptake_follows_the_stress_curve(int dimension, const char *method)
{
    const double curve[][2] = {{-0.05, 0}, {-0.15, 0.25}, {-0.3, 1}, {-0.7, 1},
                               {-1, 1},    {-1.5, 0.75},  {-3, 0},   {-4, 0}};
    for (int i = 0; i < COUNT_OF(curve); i++)
        assert_near(first_uptake(make_crop(dimension, method, curve[i][0])), 0.01 * curve[i][1],
                    1e-7);
}

static void stress_begins_later_under_a_low_demand(int dimension, const char *method)
{
    const double onsets[][2] = {{0.001, -2}, {0.002, -2}, {0.003, -1.75}, {0.006, -1}, {0.02, -1}};
    for (int i = 0; i < COUNT_OF(onsets); i++) {
        mlrdd_solver *solver = make_crop(dimension, method, -2.5);
        set_values(solver, "crop", "h3_low=-2 demand_low=0.002 demand_high=0.006");
        assert_ok(mlrdd_solver_set_value(solver, "crop", "transpiration", onsets[i][0]));
        assert_relative(first_uptake(solver), onsets[i][0] * 0.5 / (onsets[i][1] + 3), 1e-4);
    }
}

/* The reduction rises linearly from 0.25 at the bottom to 0.75 at the top, so its mean is 0.5. */
static void compensation_divides_by_the_mean_reduction(int dimension, const char *method)
{
    const double shares[][2] = {{1, 0.5}, {0.8, 0.625}, {0.5, 1}, {0.2, 1}, {0, 1}};
    for (int i = 0; i < COUNT_OF(shares); i++) {
        mlrdd_solver *solver = make_crop(dimension, method, 0);
        set_profile(solver, -2.5, 1);
        assert_ok(mlrdd_solver_set_value(solver, "crop", "compensation", shares[i][0]));
        assert_ok(mlrdd_solver_step(solver, 1e-6));
        const reals taken = field_of(solver, MLRDD_FIELD_TRANSPORT_SOURCE);
        double centers[MOST_VALUES], volumes[MOST_VALUES];
        get_geometry(solver, MLRDD_GEOMETRY_CELL_CENTERS, centers);
        get_geometry(solver, MLRDD_GEOMETRY_CELL_MEASURES, volumes);
        for (int64_t cell = 0; cell < taken.count; cell++)
            assert_relative(-taken.at[cell] / (1e-6 * 0.01 * volumes[cell]),
                            shares[i][1] * (0.5 + centers[(cell + 1) * dimension - 1]), 1e-3);
        mlrdd_solver_destroy(solver);
    }
}

static void roots_stop_at_the_wilting_point(int dimension, const char *method)
{
    const double available = 0.4 * (exp(-0.5 * SOIL_ALPHA) - exp(-3 * SOIL_ALPHA));
    const double compensations[] = {1, 0.5, 0};
    for (int i = 0; i < COUNT_OF(compensations); i++) {
        mlrdd_solver *solver = make_crop(dimension, method, -0.5);
        assert_ok(mlrdd_solver_set_value(solver, "crop", "compensation", compensations[i]));
        advance(solver, 5);
        assert_relative(budget_of(solver, "crop", MLRDD_BUDGET_OUT), 0.05, 1e-12);
        assert_near(budget_of(solver, "crop", MLRDD_BUDGET_SHORTFALL), 0, 0);
        advance(solver, 100);
        assert_relative(budget_of(solver, "crop", MLRDD_BUDGET_OUT), available, 1e-4);
        assert_relative(budget_of(solver, "crop", MLRDD_BUDGET_SHORTFALL), 1 - available, 1e-4);
        assert_near(lowest_of(solver, MLRDD_FIELD_PRESSURE), -3, 0.01);
        mlrdd_solver_destroy(solver);
    }
}

/* No roots until time 1, then only in the upper half, and from time 2 in both. */
static int grow(void *user, double time, double step, int64_t n, const int64_t *cells,
                const double *centers, double *density)
{
    const int dimension = *(const int *)user;
    (void)step, (void)cells;
    for (int64_t i = 0; i < n; i++)
        density[i] = centers[(i + 1) * dimension - 1] > 0.5 ? 30 * (time > 1) : 10 * (time > 2);
    return 0;
}

static void growing_roots_share_the_same_demand(int dimension, const char *method)
{
    mlrdd_solver *solver = make_crop(dimension, method, -0.5);
    const double lower = zone_of(solver, "lower", MLRDD_ZONE_WATER),
                 upper = zone_of(solver, "upper", MLRDD_ZONE_WATER);
    assert_ok(mlrdd_solver_set_value_callback(solver, "crop", "density", grow, &dimension, NULL));
    advance(solver, 1);
    assert_near(budget_of(solver, "crop", MLRDD_BUDGET_OUT), 0, 0);
    advance(solver, 2);
    assert_relative(zone_of(solver, "upper", MLRDD_ZONE_SOURCE_OUT), 0.01, 1e-12);
    assert_near(zone_of(solver, "lower", MLRDD_ZONE_SOURCE_OUT), 0, 0);
    advance(solver, 3);
    assert_relative(budget_of(solver, "crop", MLRDD_BUDGET_OUT), 0.02, 1e-12);
    assert_relative(zone_of(solver, "lower", MLRDD_ZONE_SOURCE_OUT),
                    0.01 * lower / (lower + 3 * upper), 1e-12);
    mlrdd_solver_destroy(solver);
}

static void buried_roots_transpire_for_the_ground_above_them(void **state)
{
    (void)state;
    for (int dimension = 1; dimension <= 3; dimension++) {
        mlrdd_solver *solver = make_plot(dimension, "", -0.5);
        add_source(solver, "crop", MLRDD_SOURCE_ROOTS, "lower",
                   "transpiration=0.01 h1=-0.1 h2=-0.3 h3=-1 h4=-3");
        assert_relative(first_uptake(solver), 0.01, 1e-12);
    }
}

static void wrong_stress_pressures_are_named_and_can_be_mended(void **state)
{
    (void)state;
    const char *const slips[][2] = {
        {"h1=-0.5", "h2 (-0.3) is above h1 (-0.5)"},
        {"h3=1 h4=3", "h3 (1) is above h2 (-0.3)"},
        {"h4=-0.5", "h4 (-0.5) is above h3 (-1)"},
        {"h1=-1 h2=-1 h4=-1", "h1 to h4 are all -1"},
        {"h3_low=-4 demand_low=0.001 demand_high=0.005", "h3_low is -4"},
        {"h3_low=-2 demand_low=0.005 demand_high=0.001", "demand_high is 0.001"}};
    mlrdd_solver *solver = make_crop(1, "", -0.5);
    for (int i = 0; i < COUNT_OF(slips); i++) {
        set_values(solver, "crop", slips[i][0]);
        assert_fails(mlrdd_solver_advance_to(solver, i + 1), MLRDD_ERROR_ARGUMENT, slips[i][1]);
        assert_fails(mlrdd_solver_solve_steady(solver), MLRDD_ERROR_ARGUMENT, "roots 'crop'");
        set_values(solver, "crop",
                   "h1=-0.1 h2=-0.3 h3=-1 h4=-3 h3_low=-2 demand_low=0.001 demand_high=0.005");
        advance(solver, i + 1);
    }
    assert_relative(budget_of(solver, "crop", MLRDD_BUDGET_OUT), 0.01 * COUNT_OF(slips), 1e-12);
    add_source(solver, "weeds", MLRDD_SOURCE_ROOTS, NULL, "h1=0 h2=-1 h4=-3");
    assert_fails(mlrdd_solver_step(solver, 1), MLRDD_ERROR_STATE, "roots 'weeds': h1, h2, h3");
    mlrdd_solver_destroy(solver);
}

static void equal_stress_pressures_make_a_sharp_edge(int dimension, const char *method)
{
    mlrdd_solver *solver = make_crop(dimension, method, -0.5);
    set_values(solver, "crop", "h1=0 h2=0 h3=-1 h4=-1");
    advance(solver, 20);
    assert_near(lowest_of(solver, MLRDD_FIELD_PRESSURE), -1, 0.005);
    mlrdd_solver_destroy(solver);
}

static void one_compensation_serves_all_cells(void **state)
{
    (void)state;
    mlrdd_solver *solver = make_crop(1, "", -0.5);
    reals values = field_of(solver, MLRDD_FIELD_SATURATION);
    values.at[3] = 1;
    assert_ok(
        mlrdd_solver_set_value_array(solver, "crop", "compensation", values.count, values.at));
    assert_fails(mlrdd_solver_step(solver, 1), MLRDD_ERROR_ARGUMENT,
                 "compensation must be the same in all its cells");
    mlrdd_solver_destroy(solver);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        METHOD_TEST(uptake_follows_the_stress_curve),
        METHOD_TEST(stress_begins_later_under_a_low_demand),
        METHOD_TEST(compensation_divides_by_the_mean_reduction),
        METHOD_TEST(roots_stop_at_the_wilting_point),
        METHOD_TEST(growing_roots_share_the_same_demand),
        METHOD_TEST(equal_stress_pressures_make_a_sharp_edge),
        cmocka_unit_test(buried_roots_transpire_for_the_ground_above_them),
        cmocka_unit_test(wrong_stress_pressures_are_named_and_can_be_mended),
        cmocka_unit_test(one_compensation_serves_all_cells),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
