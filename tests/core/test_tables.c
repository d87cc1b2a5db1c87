/* Measured tables. */
#include "materials.h"

enum { ROWS = 7 };

typedef struct columns {
    double pressure[ROWS], water[ROWS], conductivity[ROWS];
} columns;

static const columns measured = {{0, -10, -30, -100, -330, -1000, -15000},
                                 {0.43, 0.41, 0.35, 0.24, 0.24, 0.12, 0.12},
                                 {25, 5.4, 0.9, 0.03, 7e-4, 2e-5, 2e-5}};

static mlrdd_status create(const columns *table, int rows, mlrdd_material **material)
{
    return mlrdd_material_create_table(rows, table->pressure, table->water, table->conductivity,
                                       material);
}

static void rows_are_met_in_either_order(void **state)
{
    (void)state;
    columns reversed;
    mlrdd_material *down, *up;
    for (int i = 0; i < ROWS; i++) {
        reversed.pressure[i] = measured.pressure[ROWS - 1 - i];
        reversed.water[i] = measured.water[ROWS - 1 - i];
        reversed.conductivity[i] = measured.conductivity[ROWS - 1 - i];
    }
    assert_ok(create(&measured, ROWS, &down));
    assert_ok(create(&reversed, ROWS, &up));
    for (int i = 0; i < ROWS; i++) {
        const double p = measured.pressure[i];
        assert_relative(property_at(down, MLRDD_PROPERTY_WATER_CONTENT, p), measured.water[i],
                        1e-14);
        assert_relative(conductivity_of(up) * property_at(down, MLRDD_PROPERTY_PERMEABILITY, p),
                        measured.conductivity[i], 1e-14);
        for (mlrdd_property what = 0; what <= MLRDD_PROPERTY_PERMEABILITY_SLOPE; what++)
            assert_near(property_at(up, what, 1.3 * p), property_at(down, what, 1.3 * p), 0);
    }
    mlrdd_material_destroy(down);
    mlrdd_material_destroy(up);
}

static void assert_slope(const mlrdd_material *material, mlrdd_property curve, double p)
{
    const double width = -1e-7 * p, value = property_at(material, curve, p);
    const double slope = property_at(material, curve + 1, p), tolerance = 1e-4 * value / -p;
    assert_near((property_at(material, curve, p + width) - value) / width, slope, tolerance);
    assert_near((value - property_at(material, curve, p - width)) / width, slope, tolerance);
}

static void curves_are_smooth_and_keep_falling(void **state)
{
    (void)state;
    for (int rows = 2; rows <= ROWS; rows++) {
        mlrdd_material *material;
        assert_ok(create(&measured, rows, &material));
        assert_curves_fall(material);
        for (int i = 1; i < ROWS; i++)
            for (int quarter = 1; quarter < 8; quarter++) {
                const double p = measured.pressure[i] * quarter / 4;
                assert_slope(material, MLRDD_PROPERTY_WATER_CONTENT, p);
                assert_slope(material, MLRDD_PROPERTY_PERMEABILITY, p);
            }
        for (int decade = 5; decade <= 30; decade++) {
            assert_true(property_at(material, MLRDD_PROPERTY_CAPACITY, -pow(10, decade)) > 0);
            assert_true(property_at(material, MLRDD_PROPERTY_PERMEABILITY_SLOPE, -pow(10, decade)) >
                        0);
        }
        mlrdd_material_destroy(material);
    }
}

static void a_sampled_loam_is_recovered(void **state)
{
    (void)state;
    enum { SAMPLES = 26 };
    double pressure[SAMPLES] = {0}, water[SAMPLES], conductivity[SAMPLES];
    char warnings[1024];
    mlrdd_material *loam, *table;
    assert_ok(mlrdd_material_create_soil("loam", 0.01, 86400, &loam));
    for (int i = 0; i < SAMPLES; i++) {
        pressure[i] = i ? -pow(10, (i - 5) / 4.0) : 0;
        water[i] = property_at(loam, MLRDD_PROPERTY_WATER_CONTENT, pressure[i]);
        conductivity[i] = 24.96 * property_at(loam, MLRDD_PROPERTY_PERMEABILITY, pressure[i]);
    }
    assert_ok(mlrdd_material_create_table(SAMPLES, pressure, water, conductivity, &table));
    for (int step = -20; step <= 100; step++) {
        const double p = -pow(10, step / 20.0);
        assert_relative(property_at(table, MLRDD_PROPERTY_WATER_CONTENT, p),
                        property_at(loam, MLRDD_PROPERTY_WATER_CONTENT, p), 2e-3);
        assert_relative(property_at(table, MLRDD_PROPERTY_PERMEABILITY, p),
                        property_at(loam, MLRDD_PROPERTY_PERMEABILITY, p), 1e-2);
    }
    assert_ok(mlrdd_material_check_units(table, 0.01, 86400, sizeof warnings, warnings));
    assert_string_equal(warnings, "");
    assert_ok(mlrdd_material_check_units(table, 1, 86400, sizeof warnings, warnings));
    assert_non_null(strstr(warnings, "the table"));
    mlrdd_material_destroy(loam);
    mlrdd_material_destroy(table);
}

static void saturated_rows_end_at_the_air_entry(void **state)
{
    (void)state;
    const columns table = {{5, 0, -20, -80}, {0.4, 0.4, 0.4, 0.2}, {3, 3, 3, 3.0 / 128}};
    mlrdd_material *material;
    assert_ok(create(&table, 4, &material));
    assert_near(property_at(material, MLRDD_PROPERTY_WATER_CONTENT, -19), 0.4, 0);
    /* Two rows make Brooks and Corey's power laws. */
    assert_near(property_at(material, MLRDD_PROPERTY_WATER_CONTENT, -2000), 0.04, 1e-15);
    assert_relative(property_at(material, MLRDD_PROPERTY_PERMEABILITY, -40), pow(2, -3.5), 1e-14);
    assert_ok(mlrdd_material_set_parameter(material, "theta_s", 0.3));
    assert_near(property_at(material, MLRDD_PROPERTY_WATER_CONTENT, -80), 0.15, 1e-15);
    assert_fails(mlrdd_material_set_parameter(material, "theta_r", 0.1), MLRDD_ERROR_ARGUMENT,
                 "table has no parameter");
    mlrdd_material_destroy(material);
}

static void refusals_name_the_row(void **state)
{
    (void)state;
    static const struct {
        columns table;
        const char *words;
    } faults[] = {
        {{{0, (double)NAN, -9}, {0.4, 0.3, 0.2}, {3, 2, 1}}, "row 2: the pressure"},
        {{{0, -9, -9}, {0.4, 0.3, 0.2}, {3, 2, 1}}, "row 3: the pressure -9 repeats"},
        {{{0, -9, -5}, {0.4, 0.3, 0.2}, {3, 2, 1}}, "row 3: the pressure -5 is out of order"},
        {{{0, 5, 9}, {0.4, 0.3, 0.2}, {3, 2, 1}}, "suctions"},
        {{{0, -5, -9}, {40, 30, 20}, {3, 2, 1}}, "per cent"},
        {{{0, -5, -9}, {0.4, 0.3, 0.35}, {3, 2, 1}}, "row 3: the water content"},
        {{{-9, -5, 0}, {0.2, 0.3, 0.4}, {2.5, 2, 3}}, "row 1: the conductivity"},
        {{{0, -5, -9}, {0.4, 0.3, 0.2}, {3, 2, 0}}, "row 3: the conductivity is 0"},
        {{{0, -5, -9}, {0.4, 0.4, 0.4}, {3, 2, 1}}, "in every row"},
        {{{0, -1e-300, -1e300}, {0.4, 0.3, 0.2}, {3, 2, 1}}, "row 3: the pressure"},
    };
    mlrdd_material *material;
    for (int i = 0; i < COUNT_OF(faults); i++) {
        assert_fails(create(&faults[i].table, 3, &material), MLRDD_ERROR_ARGUMENT, faults[i].words);
        assert_null(material);
    }
    assert_fails(create(&measured, 1, &material), MLRDD_ERROR_ARGUMENT, "at least 2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_are_met_in_either_order),
        cmocka_unit_test(curves_are_smooth_and_keep_falling),
        cmocka_unit_test(a_sampled_loam_is_recovered),
        cmocka_unit_test(saturated_rows_end_at_the_air_entry),
        cmocka_unit_test(refusals_name_the_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
