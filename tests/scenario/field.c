/* Weather, rivers, roots and wells reach the solver from their keys, and their terms the outputs.
 */
#include "fixture.h"

#define WEATHER "[boundary sky]\npatches = top\ntype = atmosphere\n"
#define WELL "[well w]\nfrom = 1.1 0.1\nto = 1.1 0.4\nrate = -0.001\n"
#define ROOTS \
    "[roots r]\ntranspiration = 0.001\ndensity = z\nh1 = 0\nh2 = -0.1\nh3 = -9\nh4 = -80\n"

static mlrdd_scenario *run(const char *text, const char *overrides)
{
    mlrdd_scenario *scenario = build_scenario(text, overrides);
    assert_ok(mlrdd_scenario_open_output(scenario, "out"));
    assert_ok(mlrdd_scenario_advance_to(scenario, HUGE_VAL));
    assert_ok(mlrdd_scenario_close_output(scenario));
    return scenario;
}

/* The first number under `key` after `place` in summary.json. */
static double figure(const char *place, const char *key)
{
    const char *found = strstr(read_text("out/summary.json"), place);
    if (!found || !(found = strstr(found, key)))
        STOP_TEST("no %s in %s", key, place);
    return strtod(strchr(found, ':') + 1, NULL);
}

static void the_atmosphere_accounts_for_its_rain(void **state)
{
    (void)state;
    mlrdd_scenario *scenario =
        run(BOX WEATHER "rain = 2\nevaporation = 0.1\nmax_pond = 0.05\n", "output.every=0.5");
    assert_near(figure("\"atmosphere\"", "rain"), 4, 1e-12);
    assert_near(figure("\"atmosphere\"", "evaporation"), 0.2, 1e-12);
    assert_near(figure("\"atmosphere\"", "ponded"), 0.1, 1e-12);
    assert_near(figure("\"atmosphere\"", "runoff"), 3.7 - inflow_of(scenario, "sky"), 1e-9);
    assert_non_null(strstr(read_text("out/totals.csv"),
                           "sky.out,sky.rain,sky.evaporation,sky.runoff,sky.ponded\n"));
    assert_non_null(strstr(strstr(read_text("out/totals.csv"), "\n1,"), ",0.1\n"));
    mlrdd_scenario_destroy(scenario);
}

static void wells_and_roots_draw_what_is_there(void **state)
{
    (void)state;
    mlrdd_scenario *scenario = run(BOX WELL ROOTS, "");
    assert_near(inflow_of(scenario, "r"), -0.002, 1e-12);
    assert_near(figure("\"shortfall\"", "\"w\""), 0.001, 1e-12);
    assert_non_null(strstr(read_text("out/budget.csv"), ",w.shortfall,r.shortfall\n"));
    mlrdd_scenario_destroy(scenario);
    scenario = run(BOX WELL, "initial.water_table=0.9");
    assert_near(inflow_of(scenario, "w"), -0.001, 1e-12);
    mlrdd_scenario_destroy(scenario);
}

static void a_negative_demand_in_a_file_counts_as_none(void **state)
{
    (void)state;
    static const char file[] = "t,demand\n0,0.001\n0.4,-0.001\n1,0\n";
    write_bytes("f.csv", file, strlen(file));
    mlrdd_scenario *scenario = run(BOX ROOTS, "forcing.f.file=f.csv\nroots.r.transpiration=demand");
    assert_near(inflow_of(scenario, "r"), -0.0008, 1e-12);
    mlrdd_scenario_destroy(scenario);
}

static void stress_pressures_out_of_order_stop_the_first_step(void **state)
{
    (void)state;
    mlrdd_scenario *scenario;
    mlrdd_status status = try_scenario(BOX ROOTS, "roots.r.h3=9", &scenario);
    if (status == MLRDD_OK)
        status = mlrdd_scenario_step_toward(scenario, HUGE_VAL);
    assert_true(names_fault(status, "case.ini", "fall in that order"));
    mlrdd_scenario_destroy(scenario);
}

static void open_water_sets_the_steady_water_table(void **state)
{
    (void)state;
    static const char *const types[] = {"boundary.b.type=water_level",
                                        "boundary.b.type=river\nboundary.b.conductance=1"};
    for (int i = 0; i < COUNT_OF(types); i++) {
        mlrdd_scenario *scenario =
            run("[boundary b]\npatches = left\nlevel = 0.6\n[probe p]\nat = 2 0\n"
                "[mesh]\nlower = 0 0\nupper = 2 1\ndivisions = 4 2\n[material m]\nsoil = sand\n"
                "[initial]\nsteady = yes\n[time]\nend = 1\n",
                types[i]);
        assert_near(probe_of(scenario, "p", MLRDD_READING_WATER_TABLE), 0.6, 1e-6);
        mlrdd_scenario_destroy(scenario);
    }
}

static void an_axisymmetric_mesh_takes_rain_on_a_disc(void **state)
{
    (void)state;
    mlrdd_scenario *scenario =
        run(BOX RAIN "[plane lid]\nelevation = 1\n", "mesh.axisymmetric=yes\nmesh.refine=1");
    assert_near(inflow_of(scenario, "rain"), 0.04 * M_PI, 1e-12);
    assert_near(figure("\"planes\"", "net"), 0.04 * M_PI, 1e-12);
    mlrdd_scenario_destroy(scenario);
}

static void wrong_conditions_are_refused_before_the_run(void **state)
{
    (void)state;
    static const char file[] = "t,rain\n0,0\n0.5,-1\n1,0\n";
    static const char *const cases[][4] = {
        {BOX WEATHER "rain = rain\n", "forcing.f.file=f.csv", "f.csv:3: ", "negative"},
        {BOX WEATHER "rain = -1\n", "", "case.ini:20: ", "at least 0"},
        {BOX WEATHER "level = 1\n", "", "case.ini:20: ", "unknown key"},
        {BOX WELL, "well.w.to=9 9", "case.ini:17: ", "outside"},
        {BOX WELL, "well.w.to=1", "[well w] to", "2 coordinates"},
        {BOX WELL, "well.w.rate=z", "[well w] rate", "place"},
        {BOX ROOTS, "roots.r.h3=", "case.ini:17: ", "h3 is missing"},
        {BOX RAIN, "plane.rain.elevation=1", "[plane rain]", "that name"},
        {BOX, "probe.p.at=3 0", "[probe p] at", "outside"},
        {BOX, "output.every=month", "[output] every", "start_date"},
    };
    write_bytes("f.csv", file, strlen(file));
    for (int i = 0; i < COUNT_OF(cases); i++) {
        mlrdd_scenario *scenario;
        assert_true(names_fault(try_scenario(cases[i][0], cases[i][1], &scenario), cases[i][2],
                                cases[i][3]));
        mlrdd_scenario_destroy(scenario);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_atmosphere_accounts_for_its_rain),
        cmocka_unit_test(wells_and_roots_draw_what_is_there),
        cmocka_unit_test(a_negative_demand_in_a_file_counts_as_none),
        cmocka_unit_test(stress_pressures_out_of_order_stop_the_first_step),
        cmocka_unit_test(open_water_sets_the_steady_water_table),
        cmocka_unit_test(an_axisymmetric_mesh_takes_rain_on_a_disc),
        cmocka_unit_test(wrong_conditions_are_refused_before_the_run),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
