/* Problems whose answers are known exactly. */
#include "fixture.h"

static const double gradient[3] = {0.7, -0.4, 0.3};
static const double tensors[3][9] = {
    {2}, {2, 0.6, 0.6, 1}, {2, 0.6, -0.3, 0.6, 1, 0.2, -0.3, 0.2, 1.5}};

static double dot(int dimension, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < dimension; i++)
        sum += a[i] * b[i];
    return sum;
}

static int linear_pressure(void *user, double time, double step, int64_t n, const int64_t *faces,
                           const double *centers, double *values)
{
    const int dimension = *(const int *)user;
    (void)time, (void)step, (void)faces;
    for (int64_t i = 0; i < n; i++)
        values[i] = 2 + dot(dimension, gradient, centers + i * dimension);
    return 0;
}

static void assert_uniform_flow(mlrdd_solver *solver, int dimension, const double *darcy)
{
    double normals[MOST_VALUES], measures[MOST_VALUES];
    const reals velocity = field_of(solver, MLRDD_FIELD_VELOCITY);
    const reals flux = field_of(solver, MLRDD_FIELD_FACE_FLUX);
    get_geometry(solver, MLRDD_GEOMETRY_FACE_NORMALS, normals);
    get_geometry(solver, MLRDD_GEOMETRY_FACE_MEASURES, measures);
    for (int64_t i = 0; i < velocity.count; i++)
        assert_near(velocity.at[i], darcy[i % dimension], 1e-7);
    for (int64_t face = 0; face < flux.count; face++)
        assert_near(flux.at[face],
                    measures[face] * dot(dimension, darcy, normals + face * dimension), 1e-7);
}

static void a_linear_pressure_is_exact_with_a_full_tensor(int dimension, const char *method)
{
    const double *tensor = tensors[dimension - 1];
    double centers[MOST_VALUES], darcy[3] = {0};
    mlrdd_material *soil = make_soil();
    assert_ok(mlrdd_material_set_conductivity(soil, dimension * dimension, tensor));
    mlrdd_solver *solver = make_solver(make_mesh(dimension, 0), soil, method);
    assert_ok(mlrdd_solver_add_boundary(solver, "rim", MLRDD_BOUNDARY_PRESSURE, "all"));
    assert_ok(
        mlrdd_solver_set_value_callback(solver, "rim", "value", linear_pressure, &dimension, NULL));
    assert_ok(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, 1));
    assert_ok(mlrdd_solver_step(solver, 1));

    for (int on_faces = 0; on_faces < 2; on_faces++) {
        const reals got =
            field_of(solver, on_faces ? MLRDD_FIELD_FACE_PRESSURE : MLRDD_FIELD_PRESSURE);
        reals exact = {.count = got.count};
        get_geometry(solver, on_faces ? MLRDD_GEOMETRY_FACE_CENTERS : MLRDD_GEOMETRY_CELL_CENTERS,
                     centers);
        linear_pressure(&dimension, 0, 0, got.count, NULL, centers, exact.at);
        assert_alike(got, exact, 1e-8);
    }
    for (int i = 0; i < dimension; i++)
        darcy[i] =
            -dot(dimension, tensor + i * dimension, gradient) - tensor[(i + 1) * dimension - 1];
    assert_uniform_flow(solver, dimension, darcy);
    mlrdd_solver_destroy(solver);
}

static void gravity_drains_a_uniform_soil_along_its_direction(int dimension, const char *method)
{
    static const char *const directions[] = {"5", "3 -4", "2 -1 2"};
    static const double down[3][3] = {{1}, {0.6, -0.8}, {2 / 3.0, -1 / 3.0, 2 / 3.0}};
    double centers[MOST_VALUES], darcy[3] = {0};
    mlrdd_solver *solver = make_solver(make_mesh(dimension, 0), make_soil(), method);
    assert_ok(mlrdd_solver_set_option(solver, "gravity", directions[dimension - 1]));
    assert_ok(mlrdd_solver_set_boundary(solver, "all", MLRDD_BOUNDARY_PRESSURE, -0.5));
    assert_ok(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, -0.5));
    take_steps(solver, 2);
    for (int i = 0; i < dimension; i++)
        darcy[i] = exp(-0.5 * SOIL_ALPHA) * down[dimension - 1][i];
    assert_uniform_flow(solver, dimension, darcy);
    const reals head = field_of(solver, MLRDD_FIELD_TOTAL_HEAD);
    get_geometry(solver, MLRDD_GEOMETRY_CELL_CENTERS, centers);
    for (int64_t cell = 0; cell < head.count; cell++)
        assert_near(head.at[cell],
                    -0.5 - dot(dimension, down[dimension - 1], centers + cell * dimension), 1e-8);

    set_options(solver, "gravity=0");
    take_steps(solver, 1);
    assert_uniform_flow(solver, dimension, (const double[3]){0});
    mlrdd_solver_destroy(solver);
}

static reals set_water_table(mlrdd_solver *solver, int dimension, double level)
{
    double centers[MOST_VALUES];
    reals pressure = {0};
    assert_ok(mlrdd_solver_get_field_length(solver, MLRDD_FIELD_PRESSURE, &pressure.count));
    get_geometry(solver, MLRDD_GEOMETRY_CELL_CENTERS, centers);
    for (int64_t cell = 0; cell < pressure.count; cell++)
        pressure.at[cell] = level - centers[(cell + 1) * dimension - 1];
    assert_ok(mlrdd_solver_set_field(solver, MLRDD_FIELD_PRESSURE, pressure.count, pressure.at));
    return pressure;
}

static void layered_soil_stays_at_rest(int dimension, const char *method)
{
    mlrdd_material *clay;
    mlrdd_solver *solver = make_solver(make_mesh(dimension, 0), make_soil(), method);
    assert_ok(mlrdd_material_create_soil("clay", 1, 86400, &clay));
    assert_ok(mlrdd_solver_set_material(solver, "upper", clay));
    mlrdd_material_destroy(clay);
    assert_ok(mlrdd_solver_set_boundary(solver, "bottom", MLRDD_BOUNDARY_PRESSURE, 0.3));
    const reals start = set_water_table(solver, dimension, 0.3);
    assert_ok(mlrdd_solver_step(solver, 1e-6));
    assert_ok(mlrdd_solver_step(solver, 1e3));
    assert_uniform_flow(solver, dimension, (const double[3]){0});
    assert_near(scalar_of(solver, MLRDD_SCALAR_BALANCE_ERROR), 0, 1e-6);
    assert_alike(finish(solver, 1), start, 1e-11);
}

static void map_coordinates_change_nothing(int dimension, const char *method)
{
    mlrdd_solver *far = make_solver(make_mesh(dimension, 5e6), make_soil(), method);
    describe_wetting(far);
    /* Vertices there are rounded to 1e-9. */
    assert_alike(finish(far, 2), finish(make_wetting(dimension, make_soil(), method), 2), 1e-7);
}

/* A saturated column whose pressure is 1 + sin(pi z) at first. Backward Euler damps that mode by a
 * known factor, which leaves only the error in space. */
static double diffusion_error(const char *method, int64_t cells)
{
    const double lower = 0, upper = 1, storage = 0.2, ks = 0.5;
    double centers[MOST_VALUES];
    mlrdd_mesh *mesh;
    mlrdd_material *soil = make_soil();
    assert_ok(mlrdd_material_set_parameter(soil, "specific_storage", storage));
    assert_ok(mlrdd_material_set_conductivity(soil, 1, &ks));
    assert_ok(mlrdd_mesh_create_box(1, &lower, &upper, &cells, &mesh));
    mlrdd_solver *solver = make_solver(mesh, soil, method);
    set_options(solver, "gravity=0");
    assert_ok(mlrdd_solver_set_boundary(solver, "top", MLRDD_BOUNDARY_PRESSURE, 1));
    assert_ok(mlrdd_solver_set_boundary(solver, "bottom", MLRDD_BOUNDARY_PRESSURE, 1));
    reals start = {.count = cells}, exact = start;
    get_geometry(solver, MLRDD_GEOMETRY_CELL_CENTERS, centers);
    for (int64_t i = 0; i < cells; i++) {
        start.at[i] = 1 + sin(M_PI * centers[i]);
        exact.at[i] = 1 + sin(M_PI * centers[i]) * pow(1 + STEP * M_PI * M_PI * ks / storage, -3);
    }
    assert_ok(mlrdd_solver_set_field(solver, MLRDD_FIELD_PRESSURE, cells, start.at));
    assert_near(scalar_of(solver, MLRDD_SCALAR_WATER), 0.4 + storage * (1 + 2 / M_PI), 1e-3);
    return largest_difference(finish(solver, 3), exact);
}

static void specific_storage_diffuses_at_second_order(void **state)
{
    (void)state;
    for (int i = 0; i < METHOD_COUNT; i++) {
        const double coarse = diffusion_error(methods[i], 20),
                     fine = diffusion_error(methods[i], 40);
        assert_near(fine, 0, 1e-3);
        assert_near(log2(coarse / fine), 2, 0.2);
    }
}

/* Steady rain on a freely draining column wets it until its conductivity equals the rain. */
static void every_law_drains_steady_rain(void **state)
{
    (void)state;
    static const law_values laws[] = {
        {"van_genuchten", {{"alpha", 0.8}, {"n", 1.3}}},
        {"brooks_corey", {{"air_entry", 0.07}, {"lambda", 0.6}}},
        {"gardner", {{"alpha", 3}}},
        {"haverkamp", {{"alpha", 0.019}, {"beta", 3.96}, {"a", 3.9e-4}, {"gamma", 4.74}}},
        {"kosugi", {{"h_m", 0.3}, {"sigma", 0.8}}},
        {"durner", {{"alpha", 1}, {"n", 1.3}, {"w2", 0.1}, {"alpha2", 30}, {"n2", 3}}}};
    const double pressures[] = {0, -0.1, -1, -10}, water[] = {0.4, 0.35, 0.2, 0.1},
                 conductivity[] = {1, 0.3, 1e-3, 1e-7}, rain = 0.2;
    for (int i = 0; i <= COUNT_OF(laws); i++) {
        mlrdd_material *soil = i < COUNT_OF(laws) ? make_law(&laws[i]) : NULL;
        if (!soil)
            assert_ok(mlrdd_material_create_table(4, pressures, water, conductivity, &soil));
        mlrdd_solver *solver = make_solver(make_mesh(1, 0), soil, "tolerance=auto");
        assert_ok(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, -5));
        assert_ok(mlrdd_solver_set_boundary(solver, "top", MLRDD_BOUNDARY_INFLOW, rain));
        assert_ok(mlrdd_solver_set_boundary(solver, "bottom", MLRDD_BOUNDARY_FREE_DRAINAGE, 0));
        assert_ok(mlrdd_solver_advance_to(solver, 100));
        const reals permeability = field_of(solver, MLRDD_FIELD_PERMEABILITY);
        for (int64_t cell = 0; cell < permeability.count; cell++)
            assert_relative(permeability.at[cell], rain, 1e-4);
        assert_near(scalar_of(solver, MLRDD_SCALAR_BALANCE_ERROR), 0, 1e-6);
        mlrdd_solver_destroy(solver);
    }
}

static int count_warnings(void *user, mlrdd_message kind, const char *text)
{
    *(int *)user += kind == MLRDD_MESSAGE_WARNING && strstr(text, "singular");
    return 0;
}

static void a_sealed_saturated_box_settles_and_takes_no_water(int dimension, const char *method)
{
    int warnings = 0;
    mlrdd_solver *solver = make_solver(make_mesh(dimension, 0), make_soil(), method);
    assert_ok(mlrdd_solver_set_message_callback(solver, count_warnings, &warnings, NULL));
    assert_ok(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, 2));
    take_steps(solver, 2);
    assert_int_equal(warnings, 1);
    assert_uniform_flow(solver, dimension, (const double[3]){0});
    assert_near(scalar_of(solver, MLRDD_SCALAR_WATER), 0.4, 1e-12);

    assert_ok(mlrdd_solver_set_boundary(solver, "top", MLRDD_BOUNDARY_INFLOW, 0.1));
    assert_fails(mlrdd_solver_step(solver, STEP), MLRDD_ERROR_SINGULAR, "specific_storage");
    assert_ok(mlrdd_solver_set_boundary(solver, "bottom", MLRDD_BOUNDARY_PRESSURE, 2));
    take_steps(solver, 1);
    assert_near(budget_of(solver, "bottom", MLRDD_BUDGET_RATE), -0.1, 1e-8);
    mlrdd_solver_destroy(solver);
}

static void a_sealed_saturated_box_gives_water(int dimension, const char *method)
{
    mlrdd_solver *solver = make_solver(make_mesh(dimension, 0), make_soil(), method);
    set_water_table(solver, dimension, 1.5);
    assert_ok(mlrdd_solver_set_boundary(solver, "bottom", MLRDD_BOUNDARY_INFLOW, -0.1));
    take_steps(solver, 2);
    assert_near(scalar_of(solver, MLRDD_SCALAR_WATER), 0.4 - 2 * STEP * 0.1, 1e-10);
    mlrdd_solver_destroy(solver);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        METHOD_TEST(a_linear_pressure_is_exact_with_a_full_tensor),
        METHOD_TEST(gravity_drains_a_uniform_soil_along_its_direction),
        METHOD_TEST(layered_soil_stays_at_rest),
        METHOD_TEST(map_coordinates_change_nothing),
        cmocka_unit_test(every_law_drains_steady_rain),
        cmocka_unit_test(specific_storage_diffuses_at_second_order),
        METHOD_TEST(a_sealed_saturated_box_settles_and_takes_no_water),
        METHOD_TEST(a_sealed_saturated_box_gives_water),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
