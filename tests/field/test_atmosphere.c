/* Rain, evaporation and ponds, against closed forms for Gardner's soil with Ks = 1. */
#include "site.h"

static double top(const mlrdd_solver *solver, mlrdd_budget term)
{
    return budget_of(solver, "top", term);
}

static void advance_weather(mlrdd_solver *solver, const char *weather, double time)
{
    set_values(solver, "top", weather);
    advance(solver, time);
    assert_rain_is_accounted_for(solver, "top");
}

static void mild_weather_passes_in_full(int dimension, const char *method)
{
    mlrdd_solver *solver = make_plot(dimension, method, -1);
    add_boundary(solver, "top", MLRDD_BOUNDARY_ATMOSPHERE, "min_pressure=-50 max_pond=0.1");
    advance_weather(solver, "rain=0.25 evaporation=0.05", 0.2);
    assert_relative(top(solver, MLRDD_BUDGET_IN), 0.04, 1e-12);
    advance_weather(solver, "rain=0 evaporation=0.02", 0.4);
    assert_relative(top(solver, MLRDD_BUDGET_OUT), 0.004, 1e-12);
    /* Dew counts as rain. */
    advance_weather(solver, "evaporation=-0.01", 0.6);
    assert_relative(top(solver, MLRDD_BUDGET_RAIN), 0.052, 1e-12);
    assert_relative(top(solver, MLRDD_BUDGET_EVAPORATION), 0.014, 1e-12);
    assert_near(top(solver, MLRDD_BUDGET_RUNOFF), 0, 1e-15);
    assert_near(top(solver, MLRDD_BUDGET_PONDED), 0, 0);
    mlrdd_solver_destroy(solver);
}

/* Gardner (1958): the most that a water table at depth 1 can feed. */
static void evaporation_falls_to_what_the_soil_can_lift(int dimension, const char *method)
{
    const double limit = -1.5, at_rest = exp(-SOIL_ALPHA);
    const double most = (at_rest - exp(SOIL_ALPHA * limit)) / (1 - at_rest);
    mlrdd_solver *solver = make_site(make_column(dimension, 20), make_soil(), method);
    set_profile(solver, 0, -1);
    add_boundary(solver, "bottom", MLRDD_BOUNDARY_PRESSURE, "value=0");
    add_boundary(solver, "top", MLRDD_BOUNDARY_ATMOSPHERE, "min_pressure=-1.5");
    advance_weather(solver, "evaporation=1", 3);
    assert_relative(top(solver, MLRDD_BUDGET_RATE), -most, 0.01);
    assert_patch_pressure(solver, "top", limit, 1e-12);
    assert_near(top(solver, MLRDD_BUDGET_RUNOFF), 0, 1e-15);

    /* A lower demand frees the surface again. */
    advance_weather(solver, "evaporation=0.05", 6);
    assert_relative(top(solver, MLRDD_BUDGET_RATE), -0.05, 1e-12);
    assert_patch_pressure(solver, "top", log(1.05 * at_rest - 0.05) / SOIL_ALPHA, 0.01);
    mlrdd_solver_destroy(solver);
}

static void soil_below_the_dry_limit_draws_no_water_from_the_air(int dimension, const char *method)
{
    mlrdd_solver *solver = make_plot(dimension, method, -3);
    add_boundary(solver, "top", MLRDD_BOUNDARY_ATMOSPHERE, "min_pressure=-2");
    advance_weather(solver, "evaporation=0.1", 1);
    assert_near(top(solver, MLRDD_BUDGET_IN), 0, 1e-15);
    assert_near(top(solver, MLRDD_BUDGET_EVAPORATION), 0, 1e-15);
    mlrdd_solver_destroy(solver);
}

static void rain_beyond_the_conductivity_runs_off(int dimension, const char *method)
{
    mlrdd_solver *solver = make_plot(dimension, method, -1);
    add_boundary(solver, "bottom", MLRDD_BOUNDARY_PRESSURE, "value=0");
    add_boundary(solver, "top", MLRDD_BOUNDARY_ATMOSPHERE, "");
    advance_weather(solver, "rain=3 evaporation=0.5", 2);
    const double runoff = top(solver, MLRDD_BUDGET_RUNOFF);
    advance_weather(solver, "", 3);
    assert_relative(top(solver, MLRDD_BUDGET_RATE), 1.0, 1e-4);
    assert_relative(top(solver, MLRDD_BUDGET_RUNOFF) - runoff, 1.5, 1e-4);
    assert_relative(top(solver, MLRDD_BUDGET_EVAPORATION), 1.5, 1e-12);
    assert_near(top(solver, MLRDD_BUDGET_PONDED), 0, 0);
    assert_patch_pressure(solver, "top", 0, 1e-12);
    mlrdd_solver_destroy(solver);
}

/* A saturated column that drains at its foot: the pond's depth d obeys d' = rain - (1 + d). */
static mlrdd_solver *make_permeameter(int dimension, const char *method)
{
    mlrdd_solver *solver = make_plot(dimension, method, 0);
    add_boundary(solver, "bottom", MLRDD_BOUNDARY_PRESSURE, "value=0");
    add_boundary(solver, "top", MLRDD_BOUNDARY_ATMOSPHERE, "max_pond=0.5");
    return solver;
}

static void a_pond_fills_spills_and_infiltrates_later(int dimension, const char *method)
{
    const double full_at = log(4.0 / 3);
    mlrdd_solver *solver = make_permeameter(dimension, method);
    advance_weather(solver, "rain=3", 0.2);
    assert_relative(top(solver, MLRDD_BUDGET_PONDED), 2 * (1 - exp(-0.2)), 0.01);
    assert_patch_pressure(solver, "top", top(solver, MLRDD_BUDGET_PONDED), 1e-4);
    assert_near(top(solver, MLRDD_BUDGET_RUNOFF), 0, 1e-12);
    advance_weather(solver, "", 1);
    assert_relative(top(solver, MLRDD_BUDGET_PONDED), 0.5, 1e-12);
    assert_relative(top(solver, MLRDD_BUDGET_RUNOFF), 1.5 * (1 - full_at), 0.01);

    const double runoff = top(solver, MLRDD_BUDGET_RUNOFF);
    advance_weather(solver, "rain=0", 1.2);
    assert_near(top(solver, MLRDD_BUDGET_PONDED), 1.5 * exp(-0.2) - 1, 0.01);
    advance_weather(solver, "", 2);
    assert_near(top(solver, MLRDD_BUDGET_PONDED), 0, 0);
    assert_relative(top(solver, MLRDD_BUDGET_NET), 3 - runoff, 1e-10);
    mlrdd_solver_destroy(solver);
}

static void a_pond_on_a_full_tank_evaporates_first(int dimension, const char *method)
{
    mlrdd_solver *solver = make_plot(dimension, method, 0);
    set_profile(solver, 0.7, -1);
    const double room = 0.4 - scalar_of(solver, MLRDD_SCALAR_WATER);
    add_boundary(solver, "top", MLRDD_BOUNDARY_ATMOSPHERE, "max_pond=1");
    advance_weather(solver, "rain=0.2", 1);
    assert_relative(top(solver, MLRDD_BUDGET_PONDED), 0.2 - room, 1e-5);
    advance_weather(solver, "rain=0 evaporation=0.1", 2);
    assert_relative(top(solver, MLRDD_BUDGET_PONDED), 0.1 - room, 1e-5);
    advance_weather(solver, "", 3);
    assert_near(top(solver, MLRDD_BUDGET_PONDED), 0, 0);
    assert_relative(top(solver, MLRDD_BUDGET_EVAPORATION), 0.2, 1e-10);
    mlrdd_solver_destroy(solver);
}

static void a_pond_that_loses_its_rim_runs_off(int dimension, const char *method)
{
    mlrdd_solver *solver = make_permeameter(dimension, method);
    advance_weather(solver, "rain=3", 1);
    const double runoff = top(solver, MLRDD_BUDGET_RUNOFF);
    advance_weather(solver, "max_pond=0.25", 2);
    assert_relative(top(solver, MLRDD_BUDGET_RUNOFF) - runoff, 0.25 + 1.75, 1e-4);

    assert_ok(mlrdd_solver_set_boundary(solver, "top", MLRDD_BOUNDARY_PRESSURE, 0));
    assert_near(top(solver, MLRDD_BUDGET_PONDED), 0, 0);
    assert_rain_is_accounted_for(solver, "top");
    assert_ok(mlrdd_solver_set_boundary(solver, "top", MLRDD_BOUNDARY_ATMOSPHERE, 0));
    const double entered = top(solver, MLRDD_BUDGET_IN);
    advance_weather(solver, "", 2.1);
    assert_near(top(solver, MLRDD_BUDGET_IN), entered, 1e-12);
    mlrdd_solver_destroy(solver);
}

static void water_that_wells_up_runs_off(int dimension, const char *method)
{
    mlrdd_solver *solver = make_plot(dimension, method, 0);
    set_profile(solver, 1, -1);
    add_boundary(solver, "bottom", MLRDD_BOUNDARY_PRESSURE, "value=1.3");
    add_boundary(solver, "top", MLRDD_BOUNDARY_ATMOSPHERE, "");
    advance_weather(solver, "evaporation=0.1", 1);
    assert_relative(top(solver, MLRDD_BUDGET_EVAPORATION), 0.1, 1e-12);
    assert_relative(top(solver, MLRDD_BUDGET_RUNOFF), 0.2, 1e-4);
    mlrdd_solver_destroy(solver);
}

/* The unit box sheared into a hillside, with the weather all round it. */
static mlrdd_solver *make_hillside(int dimension, const char *method, double slope)
{
    mlrdd_solver *level = make_plot(dimension, "", 0);
    const mlrdd_mesh *box;
    mlrdd_mesh *hill;
    double vertices[MOST_VALUES];
    int64_t cells[MOST_VALUES], pairs[MOST_VALUES], vertex_count;
    indices outside = {0};
    assert_ok(mlrdd_solver_get_mesh(level, &box));
    assert_ok(mlrdd_mesh_get_count(box, MLRDD_MESH_VERTICES, &vertex_count));
    get_geometry(level, MLRDD_GEOMETRY_VERTICES, vertices);
    get_topology(level, MLRDD_TOPOLOGY_CELL_VERTICES, cells);
    for (int64_t i = 0; dimension > 1 && i < vertex_count; i++)
        vertices[(i + 1) * dimension - 1] += slope * vertices[i * dimension];
    assert_ok(
        mlrdd_mesh_create(dimension, vertex_count, vertices, cell_count_of(level), cells, &hill));
    mlrdd_solver_destroy(level);

    mlrdd_solver *solver = make_site(hill, make_soil(), method);
    assert_ok(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, -1));
    get_topology(solver, MLRDD_TOPOLOGY_FACE_CELLS, pairs);
    for (int64_t face = field_of(solver, MLRDD_FIELD_FACE_PRESSURE).count; face-- > 0;)
        if (pairs[2 * face + 1] < 0)
            outside.at[outside.count++] = face;
    assert_ok(mlrdd_solver_add_boundary_on_faces(solver, "top", MLRDD_BOUNDARY_ATMOSPHERE,
                                                 outside.count, outside.at));
    return solver;
}

static void a_slope_takes_the_weather_of_its_plan(int dimension, const char *method)
{
    mlrdd_solver *solver = make_hillside(dimension, method, 0.75);
    advance_weather(solver, "rain=0.25 evaporation=0.05", 0.1);
    assert_relative(top(solver, MLRDD_BUDGET_RAIN), 0.025, 1e-12);
    assert_relative(top(solver, MLRDD_BUDGET_EVAPORATION), 0.005, 1e-12);
    assert_relative(top(solver, MLRDD_BUDGET_NET), 0.02, 1e-12);
    advance_weather(solver, "rain=10", 0.3);
    assert_relative(top(solver, MLRDD_BUDGET_RAIN), 2.025, 1e-12);
    assert_true(top(solver, MLRDD_BUDGET_RUNOFF) > 1);
    mlrdd_solver_destroy(solver);
}

static void a_tilted_gravity_makes_a_slope(void **state)
{
    (void)state;
    mlrdd_solver *solver = make_plot(2, "", -1);
    assert_ok(mlrdd_solver_set_option(solver, "gravity", "3 -4"));
    add_boundary(solver, "top", MLRDD_BOUNDARY_ATMOSPHERE, "");
    advance_weather(solver, "rain=0.25", 0.1);
    assert_relative(top(solver, MLRDD_BUDGET_NET), 0.8 * 0.025, 1e-12);
    mlrdd_solver_destroy(solver);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        METHOD_TEST(mild_weather_passes_in_full),
        METHOD_TEST(evaporation_falls_to_what_the_soil_can_lift),
        METHOD_TEST(soil_below_the_dry_limit_draws_no_water_from_the_air),
        METHOD_TEST(rain_beyond_the_conductivity_runs_off),
        METHOD_TEST(a_pond_fills_spills_and_infiltrates_later),
        METHOD_TEST(a_pond_on_a_full_tank_evaporates_first),
        METHOD_TEST(a_pond_that_loses_its_rim_runs_off),
        METHOD_TEST(water_that_wells_up_runs_off),
        METHOD_TEST(a_slope_takes_the_weather_of_its_plan),
        cmocka_unit_test(a_tilted_gravity_makes_a_slope),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
