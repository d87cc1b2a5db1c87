/* Ponding on every USDA class, in a column. */
#include "ponding.h"

static void every_class_finishes_within_2500_iterations(void **state)
{
    (void)state;
    assert_null(mlrdd_soil_name(CLASS_COUNT));
    for (int index = 0; index < CLASS_COUNT; index++) {
        mlrdd_material *soil = make_class_in_cm(index);
        const double conductivity = conductivity_of(soil);
        const outcome usual = pond(200, soil, "");
        print_message("%-16s %4d iterations\n", mlrdd_soil_name(index), (int)usual.iterations);
        assert_in_range(usual.iterations, 1, 2500);
        assert_true(usual.inflow >= conductivity);
    }
}

/* A host's law that reads one property of a built-in soil, and its slope if asked. */
static int read_soil(const mlrdd_material *soil, mlrdd_property property, int64_t n,
                     const double *pressure, double *value, double *slope)
{
    if (mlrdd_material_evaluate(soil, property, n, NULL, pressure, value) != MLRDD_OK)
        return -1;
    return slope && mlrdd_material_evaluate(soil, property + 1, n, NULL, pressure, slope) ? -1 : 0;
}

static int water_law(void *soil, int64_t n, const double *pressure, double *value, double *slope)
{
    return read_soil(soil, MLRDD_PROPERTY_WATER_CONTENT, n, pressure, value, slope);
}

static int flow_law(void *soil, int64_t n, const double *pressure, double *value, double *slope)
{
    return read_soil(soil, MLRDD_PROPERTY_PERMEABILITY, n, pressure, value, slope);
}

static outcome pond_on_host_laws(int index, int slopes_supplied)
{
    mlrdd_material *soil = make_class_in_cm(index), *hosted;
    assert_ok(mlrdd_material_create(water_law, flow_law, soil, &hosted));
    assert_ok(mlrdd_material_set_permeability_argument(hosted, MLRDD_ARGUMENT_PRESSURE));
    assert_ok(mlrdd_material_set_conductivity(hosted, 1, &(double){conductivity_of(soil)}));
    assert_ok(mlrdd_material_set_slopes_supplied(hosted, slopes_supplied));
    const outcome result = pond(200, hosted, "");
    mlrdd_material_destroy(soil);
    return result;
}

static void host_laws_need_no_slopes(void **state)
{
    (void)state;
    for (int index = 0; index < CLASS_COUNT; index++) {
        const outcome with = pond_on_host_laws(index, 1), without = pond_on_host_laws(index, 0);
        print_message("%-16s %4d iterations with slopes, %4d without\n", mlrdd_soil_name(index),
                      (int)with.iterations, (int)without.iterations);
        assert_relative(without.inflow, with.inflow, 1e-3);
        assert_in_range(without.iterations, 1, with.iterations + with.iterations / 5);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_class_finishes_within_2500_iterations),
        cmocka_unit_test(host_laws_need_no_slopes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
