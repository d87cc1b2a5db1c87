/* The built-in laws against their formulas in long double. */
#include "materials.h"

#include <float.h>

typedef long double real;
typedef struct curves {
    real saturation, permeability;
} curves;
typedef curves (*formula_fn)(const real *values, real suction);

static real genuchten_saturation(real alpha, real n, real suction)
{
    return powl(1 + powl(alpha * suction, n), 1 / n - 1);
}

static real genuchten_integral(real alpha, real n, real suction)
{
    return -expm1l((1 / n - 1) * log1pl(powl(alpha * suction, -n)));
}

static curves mualem(real saturation, real integral, real l)
{
    return (curves){saturation, integral > 0 ? powl(saturation, l) * integral * integral : 0};
}

static curves van_genuchten(const real *v, real suction)
{
    const real h = fmaxl(suction, v[3]);
    return mualem(genuchten_saturation(v[0], v[1], h) / genuchten_saturation(v[0], v[1], v[3]),
                  genuchten_integral(v[0], v[1], h) / genuchten_integral(v[0], v[1], v[3]), v[2]);
}

static curves brooks_corey(const real *v, real suction)
{
    const real saturation = fminl(powl(v[0] / suction, v[1]), 1);
    return (curves){saturation, powl(saturation, 2 / v[1] + v[2] + 2)};
}

static curves gardner(const real *v, real suction)
{
    return (curves){expl(-v[0] * suction), expl(-v[0] * suction)};
}

static curves haverkamp(const real *v, real suction)
{
    return (curves){v[0] / (v[0] + powl(suction, v[1])), v[2] / (v[2] + powl(suction, v[3]))};
}

static curves kosugi(const real *v, real suction)
{
    const real deviations = logl(suction / v[0]) / v[1];
    return mualem(erfcl(deviations / sqrtl(2)) / 2, erfcl((deviations + v[1]) / sqrtl(2)) / 2,
                  v[2]);
}

static curves durner(const real *v, real suction)
{
    const real w1 = 1 - v[2], w2 = v[2];
    return mualem(w1 * genuchten_saturation(v[0], v[1], suction) +
                      w2 * genuchten_saturation(v[3], v[4], suction),
                  (w1 * v[0] * genuchten_integral(v[0], v[1], suction) +
                   w2 * v[3] * genuchten_integral(v[3], v[4], suction)) /
                      (w1 * v[0] + w2 * v[3]),
                  v[5]);
}

static const struct example {
    formula_fn formula;
    law_values values;
} examples[] = {
    {van_genuchten, {"van_genuchten", {{"alpha", 0.008}, {"n", 1.05}, {"l", 0.5}}}},
    {van_genuchten, {"van_genuchten", {{"alpha", 14.5}, {"n", 2.68}, {"l", 0.5}}}},
    {van_genuchten, {"van_genuchten", {{"alpha", 1.17}, {"n", 10.4}, {"l", -2.1}}}},
    {van_genuchten, {"van_genuchten", {{"alpha", 0.02}, {"n", 1.2}, {"l", -4}, {"air_entry", 2}}}},
    {brooks_corey, {"brooks_corey", {{"air_entry", 7.26}, {"lambda", 0.592}, {"l", 1}}}},
    {brooks_corey, {"brooks_corey", {{"air_entry", 0.37}, {"lambda", 5}, {"l", -2}}}},
    {gardner, {"gardner", {{"alpha", 0.328}}}},
    {haverkamp,
     {"haverkamp", {{"alpha", 1.611e6}, {"beta", 3.96}, {"a", 1.175e6}, {"gamma", 4.74}}}},
    {haverkamp, {"haverkamp", {{"alpha", 30}, {"beta", 0.6}, {"a", 124.6}, {"gamma", 0.9}}}},
    {kosugi, {"kosugi", {{"h_m", 30}, {"sigma", 0.4}, {"l", 0.5}}}},
    {kosugi, {"kosugi", {{"h_m", 120}, {"sigma", 3.5}, {"l", -1.9}}}},
    {durner,
     {"durner",
      {{"alpha", 0.01}, {"n", 1.2}, {"w2", 0.1}, {"alpha2", 0.5}, {"n2", 3}, {"l", 0.5}}}},
    {durner,
     {"durner", {{"alpha", 2}, {"n", 1.4}, {"w2", 0.6}, {"alpha2", 0.7}, {"n2", 1.3}, {"l", -3}}}},
};

static curves expected_at(const struct example *example, real suction)
{
    real values[COUNT_OF(example->values.parameters)];
    for (int i = 0; i < COUNT_OF(values); i++)
        values[i] = (real)example->values.parameters[i].value;
    return example->formula(values, suction);
}

static void compare(const struct example *example, const mlrdd_material *material,
                    mlrdd_property property, double pressure, real expected, real tolerance)
{
    const real value = (real)property_at(material, property, pressure);
    if (!(fabsl(value - expected) <= tolerance))
        STOP_TEST("example %d: property %d at %g is %.17Lg, not %.17Lg", (int)(example - examples),
                  (int)property, pressure, value, expected);
}

static void compare_at(const struct example *example, const mlrdd_material *material,
                       double suction)
{
    const real h = (real)suction;
    const real width = 1e-7L, run = 2 * width * h, rounding = 100 * LDBL_EPSILON / run;
    const real underflow = 1e-300L;
    const curves at = expected_at(example, h), wet = expected_at(example, h * (1 - width)),
                 dry = expected_at(example, h * (1 + width));
    const real ds = (wet.saturation - dry.saturation) / run;
    const real dk = (wet.permeability - dry.permeability) / run;
    compare(example, material, MLRDD_PROPERTY_SATURATION, -suction, at.saturation,
            1e-12L * at.saturation + underflow);
    compare(example, material, MLRDD_PROPERTY_CAPACITY, -suction, ds,
            1e-7L * ds + rounding * at.saturation + underflow);
    if (at.saturation < 1e-250L)
        return;
    compare(example, material, MLRDD_PROPERTY_PERMEABILITY, -suction, at.permeability,
            2e-12L * at.permeability + underflow);
    compare(example, material, MLRDD_PROPERTY_PERMEABILITY_SLOPE, -suction, dk,
            1e-7L * dk + rounding * at.permeability + underflow);
}

static void values_and_slopes_match_the_formulas(void **state)
{
    (void)state;
    if (LDBL_MANT_DIG <= DBL_MANT_DIG)
        skip();
    for (int i = 0; i < COUNT_OF(examples); i++) {
        mlrdd_material *material = make_law(&examples[i].values);
        for (int step = -2000; step <= 300; step += abs(step + 20) < 80 ? 1 : 20)
            compare_at(&examples[i], material, pow(10, step / 10.0));
        mlrdd_material_destroy(material);
    }
}

static void curves_fall_from_saturation(void **state)
{
    (void)state;
    for (int i = 0; i < COUNT_OF(examples); i++) {
        mlrdd_material *material = make_law(&examples[i].values);
        assert_curves_fall(material);
        for (int pressure = 0; pressure < 2; pressure++) {
            assert_near(property_at(material, MLRDD_PROPERTY_SATURATION, pressure), 1, 0);
            assert_near(property_at(material, MLRDD_PROPERTY_PERMEABILITY, pressure), 1, 0);
            assert_near(property_at(material, MLRDD_PROPERTY_CAPACITY, pressure), 0, 0);
        }
        mlrdd_material_destroy(material);
    }
}

enum { CELLS = 3, POINTS = 700 };

static mlrdd_material *varied(const law_values *values, int parameter, int cell)
{
    law_values changed = *values;
    changed.parameters[parameter].value *= 1 + 0.01 * cell;
    return make_law(&changed);
}

static void compare_by_cell(const law_values *values, int parameter)
{
    double by_cell[CELLS], pressure[POINTS], got[POINTS];
    int64_t cells[POINTS];
    mlrdd_material *all = make_law(values), *each[CELLS];
    for (int cell = 0; cell < CELLS; cell++) {
        each[cell] = varied(values, parameter, cell);
        by_cell[cell] = parameter_of(each[cell], values->parameters[parameter].name);
    }
    assert_ok(mlrdd_material_set_parameter_by_cell(all, values->parameters[parameter].name, CELLS,
                                                   by_cell));
    for (int i = 0; i < POINTS; i++) {
        cells[i] = i / 2 % CELLS;
        pressure[i] = 1 - pow(1.01, i);
    }
    for (mlrdd_property what = 0; what <= MLRDD_PROPERTY_PERMEABILITY_SLOPE; what++) {
        assert_ok(mlrdd_material_evaluate(all, what, POINTS, cells, pressure, got));
        for (int i = 0; i < POINTS; i++)
            assert_near(got[i], property_at(each[cells[i]], what, pressure[i]), 0);
    }
    for (int cell = 0; cell < CELLS; cell++)
        mlrdd_material_destroy(each[cell]);
    mlrdd_material_destroy(all);
}

static void every_parameter_may_vary_by_cell(void **state)
{
    (void)state;
    for (int i = 0; i < COUNT_OF(examples); i++)
        for (int j = 0; examples[i].values.parameters[j].name; j++)
            compare_by_cell(&examples[i].values, j);
}

static void the_lipschitz_estimate_is_the_steepest_slope(void **state)
{
    (void)state;
    enum { SAMPLES = 30000 };
    static double pressure[SAMPLES], slope[SAMPLES];
    for (int i = 0; i < COUNT_OF(examples); i++) {
        mlrdd_material *material = make_law(&examples[i].values);
        const double highest = examples[i].formula == haverkamp ? -0.1 : HUGE_VAL;
        double steepest = 0, estimate;
        for (int j = 0; j < SAMPLES; j++)
            pressure[j] = fmin(highest, -1e-5) * pow(1.0006, j);
        assert_ok(mlrdd_material_evaluate(material, MLRDD_PROPERTY_CAPACITY, SAMPLES, NULL,
                                          pressure, slope));
        for (int j = 0; j < SAMPLES; j++)
            steepest = fmax(steepest, slope[j]);
        assert_ok(mlrdd_material_estimate_lipschitz(material, 0, -HUGE_VAL, highest, &estimate));
        assert_relative(estimate, steepest, 5e-3);
        mlrdd_material_destroy(material);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_and_slopes_match_the_formulas),
        cmocka_unit_test(curves_fall_from_saturation),
        cmocka_unit_test(every_parameter_may_vary_by_cell),
        cmocka_unit_test(the_lipschitz_estimate_is_the_steepest_slope),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
