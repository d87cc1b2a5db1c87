/* The water budget, and the fields that hosts balance themselves. */
#include "fixture.h"

static double sum_of(reals values)
{
    double sum = 0;
    for (int64_t i = 0; i < values.count; i++)
        sum += values.at[i];
    return sum;
}

static void the_terms_add_up_to_the_change_in_water(int dimension, const char *method)
{
    mlrdd_material *soil = make_soil();
    assert_ok(mlrdd_material_set_parameter(soil, "theta_r", 0.1));
    mlrdd_solver *solver = make_wetting(dimension, soil, method);
    const double start = 0.1 + 0.3 * exp(-SOIL_ALPHA);
    double inflow = 0;
    assert_near(scalar_of(solver, MLRDD_SCALAR_WATER), start, 1e-15);
    take_steps(solver, 2);
    assert_ok(mlrdd_solver_set_value(solver, "top", "value", -0.05));
    take_steps(solver, 1);
    assert_near(budget_of(solver, "top", MLRDD_BUDGET_IN), 2 * STEP * 0.6, 1e-12);
    assert_near(budget_of(solver, "top", MLRDD_BUDGET_OUT), STEP * 0.05, 1e-12);
    assert_near(budget_of(solver, "TOP", MLRDD_BUDGET_RATE), -0.05, 1e-12);
    for (int64_t i = 0; i < counter_of(solver, MLRDD_COUNTER_CONDITIONS); i++) {
        const char *name;
        assert_ok(mlrdd_solver_get_condition_name(solver, i, &name));
        inflow += budget_of(solver, name, MLRDD_BUDGET_NET);
    }
    assert_near(scalar_of(solver, MLRDD_SCALAR_INITIAL_WATER), start, 1e-15);
    assert_near(scalar_of(solver, MLRDD_SCALAR_WATER), start + inflow, 1e-11);
    assert_near(scalar_of(solver, MLRDD_SCALAR_BALANCE_ERROR), 0, 1e-9);
    assert_near(scalar_of(solver, MLRDD_SCALAR_TIME), 3 * STEP, 1e-16);
    assert_int_equal(counter_of(solver, MLRDD_COUNTER_STEPS), 3);
    mlrdd_solver_destroy(solver);
}

static void sources_overlap_and_follow_their_lists(int dimension, const char *method)
{
    const int64_t cells[] = {5, 2};
    const double rates[] = {0.3, -0.2};
    double measures[MOST_VALUES];
    mlrdd_solver *solver = make_solver(make_mesh(dimension, 0), make_soil(), method);
    get_geometry(solver, MLRDD_GEOMETRY_CELL_MEASURES, measures);
    assert_ok(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, -1));
    assert_ok(mlrdd_solver_add_source(solver, "everywhere", MLRDD_SOURCE_VOLUMETRIC, NULL));
    assert_ok(mlrdd_solver_set_value(solver, "everywhere", "value", 0.1));
    assert_ok(mlrdd_solver_add_source_on_cells(solver, "pair", MLRDD_SOURCE_VOLUMETRIC, 2, cells));
    assert_ok(mlrdd_solver_set_value_array(solver, "pair", "value", 2, rates));
    take_steps(solver, 1);
    const reals given = field_of(solver, MLRDD_FIELD_TRANSPORT_SOURCE);
    assert_near(given.at[5], STEP * 0.4 * measures[5], 1e-16);
    assert_near(given.at[2], STEP * -0.1 * measures[2], 1e-16);
    assert_near(budget_of(solver, "pair", MLRDD_BUDGET_IN), STEP * 0.3 * measures[5], 1e-16);
    assert_near(budget_of(solver, "pair", MLRDD_BUDGET_OUT), STEP * 0.2 * measures[2], 1e-16);
    assert_near(scalar_of(solver, MLRDD_SCALAR_WATER), 0.4 * exp(-SOIL_ALPHA) + sum_of(given),
                1e-11);
    mlrdd_solver_destroy(solver);
}

static void assert_cells_balance(mlrdd_solver *solver, int sides, const reals *before)
{
    int64_t faces[MOST_VALUES], pairs[MOST_VALUES];
    double by_face[MOST_VALUES] = {0}, measures[MOST_VALUES];
    const reals after = field_of(solver, MLRDD_FIELD_TRANSPORT_WATER);
    const reals outflow = field_of(solver, MLRDD_FIELD_TRANSPORT_OUTFLOW);
    const reals source = field_of(solver, MLRDD_FIELD_TRANSPORT_SOURCE);
    const reals content = field_of(solver, MLRDD_FIELD_WATER_CONTENT);
    get_topology(solver, MLRDD_TOPOLOGY_CELL_FACES, faces);
    get_topology(solver, MLRDD_TOPOLOGY_FACE_CELLS, pairs);
    get_geometry(solver, MLRDD_GEOMETRY_CELL_MEASURES, measures);
    for (int64_t cell = 0; cell < after.count; cell++) {
        double gain = source.at[cell];
        for (int64_t i = cell * sides; i < (cell + 1) * sides; i++) {
            gain -= outflow.at[i];
            by_face[faces[i]] += outflow.at[i];
        }
        assert_near(after.at[cell] - before->at[cell], gain, 1e-16);
        assert_near(after.at[cell], measures[cell] * content.at[cell], 1e-6);
    }
    for (int64_t i = 0; i < outflow.count; i++)
        if (pairs[2 * faces[i] + 1] >= 0)
            assert_near(by_face[faces[i]], 0, 0);
}

static void transport_balances_in_every_cell(int dimension, const char *method)
{
    mlrdd_solver *solver = make_wetting(dimension, make_soil(), method);
    set_options(solver, "tolerance=auto step=0.02");
    for (int call = 0; call < 4; call++) {
        const reals before = field_of(solver, MLRDD_FIELD_TRANSPORT_WATER);
        const double time = scalar_of(solver, MLRDD_SCALAR_TIME);
        assert_ok(call == 1 ? mlrdd_solver_step(solver, STEP)
                            : mlrdd_solver_advance_to(solver, time + (call == 3 ? 0 : 2.5 * STEP)));
        assert_cells_balance(solver, dimension + 1, &before);
    }
    assert_near(sum_of(field_of(solver, MLRDD_FIELD_TRANSPORT_SOURCE)), 0, 0);
    mlrdd_solver_destroy(solver);
}

static void interface_fields_fit_together(int dimension, const char *method)
{
    int64_t faces[MOST_VALUES], pairs[MOST_VALUES];
    double measures[MOST_VALUES];
    mlrdd_solver *solver = make_wetting(dimension, make_soil(), method);
    set_options(solver, "subdomains=regions robin=0.3");
    assert_ok(mlrdd_solver_set_robin(solver, 1, 0, 0.25));
    take_steps(solver, 2);
    const int64_t count = counter_of(solver, MLRDD_COUNTER_INTERFACE_FACES);
    assert_int_equal(count,
                     strstr(method, "mlrdd") ? (dimension == 1 ? 1 : 4 * (dimension - 1)) : 0);
    assert_ok(mlrdd_solver_get_interface_faces(solver, count, faces));
    get_topology(solver, MLRDD_TOPOLOGY_FACE_CELLS, pairs);
    get_geometry(solver, MLRDD_GEOMETRY_FACE_MEASURES, measures);
    const reals owner = field_of(solver, MLRDD_FIELD_SUBDOMAIN),
                face_pressure = field_of(solver, MLRDD_FIELD_FACE_PRESSURE),
                face_flux = field_of(solver, MLRDD_FIELD_FACE_FLUX),
                pressure = field_of(solver, MLRDD_FIELD_INTERFACE_PRESSURE),
                flux = field_of(solver, MLRDD_FIELD_INTERFACE_FLUX),
                robin = field_of(solver, MLRDD_FIELD_INTERFACE_ROBIN),
                data = field_of(solver, MLRDD_FIELD_INTERFACE_DATA);
    assert_int_equal(pressure.count, 2 * count);
    for (int64_t i = 0; i < 2 * count; i++) {
        const int64_t face = faces[i / 2];
        assert_true(owner.at[pairs[2 * face]] != owner.at[pairs[2 * face + 1]]);
        assert_near(pressure.at[i], face_pressure.at[face], 1e-8);
        assert_near((i % 2 ? -1 : 1) * flux.at[i] * measures[face], face_flux.at[face], 1e-8);
        assert_near(robin.at[i], 0.25, 1e-15);
        assert_near(data.at[i], pressure.at[i] - 0.25 * flux.at[i], 1e-14);
    }
    mlrdd_solver_destroy(solver);
}

static void water_that_the_host_adds_is_no_error(int dimension, const char *method)
{
    mlrdd_material *loam;
    mlrdd_solver *solver = make_wetting(dimension, make_soil(), method);
    assert_ok(mlrdd_material_create_soil("loam", 1, 86400, &loam));
    for (int change = 0; change < 2; change++) {
        take_steps(solver, 1);
        const double gained =
            scalar_of(solver, MLRDD_SCALAR_WATER) - scalar_of(solver, MLRDD_SCALAR_INITIAL_WATER);
        assert_ok(change ? mlrdd_solver_set_material(solver, "lower", loam)
                         : mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, -0.8));
        const double water = scalar_of(solver, MLRDD_SCALAR_WATER);
        assert_near(water - scalar_of(solver, MLRDD_SCALAR_INITIAL_WATER), gained, 1e-14);
        assert_near(sum_of(field_of(solver, MLRDD_FIELD_TRANSPORT_WATER)), water, 1e-10);
    }
    take_steps(solver, 1);
    assert_near(scalar_of(solver, MLRDD_SCALAR_BALANCE_ERROR), 0, 1e-9);
    mlrdd_material_destroy(loam);
    mlrdd_solver_destroy(solver);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        METHOD_TEST(the_terms_add_up_to_the_change_in_water),
        METHOD_TEST(sources_overlap_and_follow_their_lists),
        METHOD_TEST(transport_balances_in_every_cell),
        METHOD_TEST(interface_fields_fit_together),
        METHOD_TEST(water_that_the_host_adds_is_no_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
