/* Study 7 in small. */
#include "check.h"
#include "eight_blocks.h"

static void the_callbacks_are_the_built_in_law(void **state)
{
    static const double pressures[] = {-3, -1, -0.7, -0.2, -0.02, -0.01, 0.5};
    (void)state;
    for (int kind = 0; kind < SOILS; kind++) {
        const block_soil *law = &block_soils[kind];
        mlrdd_material *host = block_material(kind, false), *built_in;
        assert_ok(mlrdd_material_create_van_genuchten(law->theta_r, law->theta_s, law->alpha,
                                                      law->n, law->ks, &built_in));
        assert_ok(mlrdd_material_set_parameter(built_in, "air_entry", law->air_entry));
        for (mlrdd_property what = 0; what <= MLRDD_PROPERTY_PERMEABILITY_SLOPE; what++)
            for (int i = 0; i < LENGTH(pressures); i++) {
                double got, wanted;
                assert_ok(mlrdd_material_evaluate(host, what, 1, NULL, &pressures[i], &got));
                assert_ok(mlrdd_material_evaluate(built_in, what, 1, NULL, &pressures[i], &wanted));
                assert_near(got, wanted, 1e-7 * wanted);
            }
        mlrdd_material_destroy(host);
        mlrdd_material_destroy(built_in);
    }
}

static double gain_of(mlrdd_solver *solver)
{
    return scalar_of(solver, MLRDD_SCALAR_WATER) - scalar_of(solver, MLRDD_SCALAR_INITIAL_WATER);
}

static void only_the_described_layout_has_a_water_table(void **state)
{
    const method how = {.scheme = MLRDD, .style = DEFAULTS};
    grid mesh = grid_box(3, 4);
    mlrdd_solver *described = blocks_solver(&layout_described, &mesh, &how);
    mlrdd_solver *listed = blocks_solver(&layout_listed, &mesh, &how);
    (void)state;
    assert_int_equal(run_steps(described, block_step, 20).steps, 20);
    const double early = saturated_share(described, &mesh);
    assert_int_equal(run_steps(described, block_step, 10).steps, 30);
    assert_true(saturated_share(described, &mesh) > early);
    /* The NumPy model's gain at t = 1, on a mesh with 23 times the cells. */
    assert_int_equal(run_steps(described, block_step, 70).steps, 100);
    assert_near(gain_of(described), 0.0879644, 0.01 * 0.0879644);
    assert_int_equal(run_steps(listed, block_step, 30).steps, 30);
    assert_near(saturated_share(listed, &mesh), 0, 0);
    mlrdd_solver_destroy(described);
    mlrdd_solver_destroy(listed);
    grid_destroy(&mesh);
}

static void the_published_schemes_agree(void **state)
{
    grid mesh = grid_box(3, 2);
    double gains[SCHEMES];
    (void)state;
    for (scheme which = PICARD; which < SCHEMES; which++) {
        const method how = {.scheme = which, .style = PUBLISHED, .stopping = "change"};
        mlrdd_solver *solver = blocks_solver(&layout_described, &mesh, &how);
        assert_int_equal(run_steps(solver, block_step, 25).steps, 25);
        gains[which] = gain_of(solver);
        assert_near(gains[which], gains[PICARD], 1e-4 * gains[PICARD]);
        mlrdd_solver_destroy(solver);
    }
    grid_destroy(&mesh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_callbacks_are_the_built_in_law),
        cmocka_unit_test(only_the_described_layout_has_a_water_table),
        cmocka_unit_test(the_published_schemes_agree)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
