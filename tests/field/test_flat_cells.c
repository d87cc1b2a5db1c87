/* Cells far wider than they are high, as a groundwater model has them. */
#include "site.h"

/* What has left 4 m of sand, for each unit of area, as the front from ten days of rain arrives. */
static double drainage(int dimension, double width)
{
    const double upper[] = {width, width, 4};
    const int64_t divisions[] = {2, 2, 100};
    mlrdd_mesh *mesh = make_box(dimension, upper + 3 - dimension, divisions + 3 - dimension);
    mlrdd_solver *solver = make_site(mesh, make_class("sand"), "step=0.1");
    set_profile(solver, 0, -1);
    add_boundary(solver, "bottom", MLRDD_BOUNDARY_PRESSURE, "value=0");
    add_boundary(solver, "top", MLRDD_BOUNDARY_INFLOW, "value=0.06");
    advance(solver, 10);
    const double volume = budget_of(solver, "bottom", MLRDD_BUDGET_OUT);
    mlrdd_solver_destroy(solver);
    return volume / pow(width, dimension - 1);
}

static void vertical_flow_is_that_of_a_column(void **state)
{
    (void)state;
    const double expected = drainage(1, 1);
    assert_true(expected > 0.01 && expected < 0.2);
    for (int dimension = 2; dimension <= 3; dimension++) {
        assert_relative(drainage(dimension, 10), expected, 0.01);
        assert_relative(drainage(dimension, 1000), expected, 0.01);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(vertical_flow_is_that_of_a_column)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
