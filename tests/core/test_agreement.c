/* Different ways to state or solve one problem give one answer. */
#include "fixture.h"

#include <locale.h>

static const char *reference_for(const char *method)
{
    return strstr(method, "cell") ? "discretization=cell scheme=picard" : "scheme=picard";
}

static reals reference(int dimension, const char *method)
{
    return finish(make_wetting(dimension, make_soil(), reference_for(method)), 2);
}

static void schemes_agree(int dimension, const char *method)
{
    static const char *const variants[] = {
        "", "stopping=change", "acceleration=3 predictor=no",
        "stabilization=0.35 robin=0.5 acceleration=0 linear_tolerance=1e-6"};
    const reals expected = reference(dimension, method);
    for (int i = 0; i < COUNT_OF(variants); i++) {
        mlrdd_solver *solver = make_wetting(dimension, make_soil(), method);
        set_options(solver, variants[i]);
        assert_alike(finish(solver, 2), expected, 1e-7);
    }
}

static int law_without_slopes(void *user, int64_t n, const double *pressure, double *value,
                              double *slope)
{
    return slope ? -1 : exponential_law(user, n, pressure, value, NULL);
}

static void host_laws_agree_with_the_built_in_one(int dimension, const char *method)
{
    const reals expected = reference(dimension, method);
    for (int form = 0; form < 3; form++) {
        const mlrdd_law_fn law = form == 2 ? law_without_slopes : exponential_law;
        mlrdd_material *soil;
        assert_ok(mlrdd_material_create(law, form ? law : identity_law, NULL, &soil));
        assert_ok(mlrdd_material_set_porosity(soil, 0.4));
        assert_ok(mlrdd_material_set_slopes_supplied(soil, form != 2));
        if (form)
            assert_ok(mlrdd_material_set_permeability_argument(soil, MLRDD_ARGUMENT_PRESSURE));
        assert_relative(property_at(soil, MLRDD_PROPERTY_PERMEABILITY_SLOPE, -1),
                        SOIL_ALPHA * exp(-SOIL_ALPHA), 1e-5);
        assert_alike(finish(make_wetting(dimension, soil, method), 2), expected, 1e-8);
    }
}

static int law_by_cell(void *user, int64_t n, const int64_t *cells, const double *pressure,
                       double *value, double *slope)
{
    const double *alpha = user;
    for (int64_t i = 0; i < n; i++) {
        value[i] = exp(alpha[cells[i]] * fmin(pressure[i], 0));
        if (slope)
            slope[i] = pressure[i] < 0 ? alpha[cells[i]] * value[i] : 0;
    }
    return 0;
}

static void values_by_cell_agree_with_regions(int dimension, const char *method)
{
    const int size = dimension * dimension;
    double alpha[MOST_VALUES], porosity[MOST_VALUES], tensors[MOST_VALUES], upper_tensor[9];
    mlrdd_material *upper = make_law(&(law_values){"gardner", {{"alpha", 0.8}, {"theta_s", 0.3}}});
    for (int i = 0; i < size; i++)
        upper_tensor[i] = i % (dimension + 1) ? 0.2 : 2;
    assert_ok(mlrdd_material_set_conductivity(upper, size, upper_tensor));
    mlrdd_solver *solver = make_wetting(dimension, make_soil(), method);
    assert_ok(mlrdd_solver_set_material(solver, "upper", upper));
    mlrdd_material_destroy(upper);
    const reals is_upper = field_of(solver, MLRDD_FIELD_MATERIAL), expected = finish(solver, 2);
    for (int64_t cell = 0; cell < is_upper.count; cell++) {
        alpha[cell] = is_upper.at[cell] > 0 ? 0.8 : SOIL_ALPHA;
        porosity[cell] = is_upper.at[cell] > 0 ? 0.3 : 0.4;
        for (int i = 0; i < size; i++)
            tensors[cell * size + i] =
                is_upper.at[cell] > 0 ? upper_tensor[i] : i % (dimension + 1) == 0;
    }
    mlrdd_material *soils[2] = {make_soil()};
    assert_ok(mlrdd_material_set_parameter_by_cell(soils[0], "alpha", is_upper.count, alpha));
    assert_ok(mlrdd_material_create_by_cell(law_by_cell, law_by_cell, alpha, &soils[1]));
    assert_ok(mlrdd_material_set_permeability_argument(soils[1], MLRDD_ARGUMENT_PRESSURE));
    for (int i = 0; i < 2; i++) {
        assert_ok(
            mlrdd_material_set_parameter_by_cell(soils[i], "porosity", is_upper.count, porosity));
        assert_ok(mlrdd_material_set_conductivity_by_cell(soils[i], is_upper.count, size, tensors));
        assert_alike(finish(make_wetting(dimension, soils[i], method), 2), expected, 1e-8);
    }
}

enum { QUADRANTS, FLOATING, SCATTERED, SINGLE_CELLS, PATTERN_COUNT };

static int64_t label_of(int pattern, int dimension, int64_t cell, const double *center)
{
    const double x = center[0], z = center[dimension - 1];
    return pattern == QUADRANTS   ? 7 * (x > 0.5) + 20 * (z > 0.5)
           : pattern == FLOATING  ? fabs(x - 0.5) < 0.25 && fabs(z - 0.5) < 0.25
           : pattern == SCATTERED ? cell % 3
                                  : cell;
}

static mlrdd_solver *make_partitioned(int dimension, int pattern)
{
    double centers[MOST_VALUES];
    indices labels;
    mlrdd_partition *partition;
    mlrdd_solver *solver;
    mlrdd_mesh *mesh = make_mesh(dimension, 0);
    mlrdd_material *soil = make_soil();
    assert_ok(mlrdd_mesh_get_count(mesh, MLRDD_MESH_CELLS, &labels.count));
    assert_ok(mlrdd_mesh_get_geometry(mesh, MLRDD_GEOMETRY_CELL_CENTERS, MOST_VALUES, centers));
    for (int64_t cell = 0; cell < labels.count; cell++)
        labels.at[cell] = label_of(pattern, dimension, cell, centers + cell * dimension);
    assert_ok(mlrdd_partition_create(mesh, labels.count, labels.at, &partition));
    assert_ok(mlrdd_solver_create(mesh, partition, &solver));
    assert_ok(mlrdd_solver_set_material(solver, NULL, soil));
    mlrdd_partition_destroy(partition);
    mlrdd_material_destroy(soil);
    mlrdd_mesh_destroy(mesh);
    describe_wetting(solver);
    return solver;
}

static void any_partition_gives_the_same_answer(int dimension, const char *method)
{
    const reals expected = reference(dimension, method);
    for (int pattern = 0; pattern < PATTERN_COUNT; pattern++) {
        mlrdd_solver *solver = make_partitioned(dimension, pattern);
        set_options(solver, method);
        set_options(solver, "subdomains=auto tolerance=1e-10");
        assert_true(counter_of(solver, MLRDD_COUNTER_SUBDOMAINS) > 1 || !strstr(method, "mlrdd"));
        assert_alike(finish(solver, 2), expected, 1e-7);
    }
}

static void threads_change_no_bit(int dimension, const char *method)
{
    mlrdd_solver *solvers[3];
    for (int i = 0; i < COUNT_OF(solvers); i++) {
        solvers[i] = make_wetting(dimension, make_soil(), method);
        set_options(solvers[i], "subdomains=5 tolerance=auto");
        assert_ok(mlrdd_solver_set_option_number(solvers[i], "threads", i + 1));
        take_steps(solvers[i], 2);
        assert_same_bits(solvers[i], solvers[0]);
    }
    for (int i = 0; i < COUNT_OF(solvers); i++)
        mlrdd_solver_destroy(solvers[i]);
}

static void a_decimal_comma_changes_nothing(void **state)
{
    (void)state;
    static const char *const names[] = {"de_DE.UTF-8", "fr_FR.UTF-8", "de_DE", "nb_NO.UTF-8"};
    const char *options = "scheme=lscheme stabilization=0.35", *text;
    const reals expected = finish(make_wetting(2, make_soil(), options), 1);
    for (int i = 0; i < COUNT_OF(names) && *localeconv()->decimal_point != ','; i++)
        setlocale(LC_NUMERIC, names[i]);
    if (*localeconv()->decimal_point != ',') {
        print_message("no locale with a decimal comma is installed\n");
        skip();
    }
    mlrdd_solver *solver = make_wetting(2, make_soil(), options);
    assert_ok(mlrdd_solver_set_option_number(solver, "step", 0.25));
    assert_ok(mlrdd_solver_get_option(solver, "step", &text));
    assert_string_equal(text, "0.25");
    assert_fails(mlrdd_solver_step(solver, -0.5), MLRDD_ERROR_ARGUMENT, "-0.5");
    assert_alike(finish(solver, 1), expected, 0);
    assert_int_equal(*localeconv()->decimal_point, ',');
    setlocale(LC_NUMERIC, "C");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        METHOD_TEST(schemes_agree),
        METHOD_TEST(host_laws_agree_with_the_built_in_one),
        METHOD_TEST(values_by_cell_agree_with_regions),
        METHOD_TEST(any_partition_gives_the_same_answer),
        METHOD_TEST(threads_change_no_bit),
        cmocka_unit_test(a_decimal_comma_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
