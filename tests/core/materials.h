/* Making and reading materials in one line. */
#ifndef TESTS_MATERIALS_H
#define TESTS_MATERIALS_H

#include "check.h"

typedef struct law_values {
    const char *law;
    struct {
        const char *name;
        double value;
    } parameters[8];
} law_values;

/* theta_r is 0 and theta_s is 1 unless given, so that saturation keeps all its digits. */
static inline mlrdd_material *make_law(const law_values *values)
{
    mlrdd_material *material;
    assert_ok(mlrdd_material_create_law(values->law, &material));
    assert_ok(mlrdd_material_set_parameter(material, "theta_s", 1));
    for (int i = 0; i < COUNT_OF(values->parameters) && values->parameters[i].name; i++)
        assert_ok(mlrdd_material_set_parameter(material, values->parameters[i].name,
                                               values->parameters[i].value));
    return material;
}

static inline double property_at(const mlrdd_material *material, mlrdd_property property,
                                 double pressure)
{
    double value;
    assert_ok(mlrdd_material_evaluate(material, property, 1, NULL, &pressure, &value));
    return value;
}

static inline double parameter_of(const mlrdd_material *material, const char *name)
{
    double value;
    assert_ok(mlrdd_material_get_parameter(material, name, 0, &value));
    return value;
}

static inline double conductivity_of(const mlrdd_material *material)
{
    double value;
    assert_ok(mlrdd_material_get_conductivity(material, 1, 0, 1, &value));
    return value;
}

#define assert_relative(value, expected, share) assert_near(value, expected, (share)*fabs(expected))

/* From the least suction that a double holds to the largest. */
static inline void assert_curves_fall(const mlrdd_material *material)
{
    enum { PER_DECADE = 20, COUNT = (323 + 308) * PER_DECADE };
    static double pressure[COUNT], value[COUNT], slope[COUNT];
    for (int i = 0; i < COUNT; i++)
        pressure[i] = -pow(10, (double)i / PER_DECADE - 323);
    for (int water = 0; water < 2; water++) {
        const mlrdd_property curve =
            water ? MLRDD_PROPERTY_WATER_CONTENT : MLRDD_PROPERTY_PERMEABILITY;
        assert_ok(mlrdd_material_evaluate(material, curve, COUNT, NULL, pressure, value));
        assert_ok(mlrdd_material_evaluate(material, curve + 1, COUNT, NULL, pressure, slope));
        for (int i = 0; i < COUNT; i++) {
            const double wetter = i ? value[i - 1] : 1;
            if (!(value[i] >= 0 && value[i] <= wetter && slope[i] >= 0 && isfinite(slope[i])))
                STOP_TEST("property %d goes from %.17g to %.17g with slope %g at pressure %g",
                          (int)curve, wetter, value[i], slope[i], pressure[i]);
        }
    }
}

#endif
