/* Parameters by name, the USDA classes, and warnings about units. */
#include "materials.h"

#include <stdio.h>

enum { DAY = 86400, HOUR = 3600 };

/* "" for none. */
static void assert_warns(const mlrdd_material *material, double metres, double seconds,
                         const char *words)
{
    char warnings[1024];
    assert_ok(mlrdd_material_check_units(material, metres, seconds, sizeof warnings, warnings));
    if (*words ? !strstr(warnings, words) : *warnings != '\0')
        STOP_TEST("the warnings are \"%s\", not \"%s\"", warnings, words);
}

static void compare_with_line(char *line)
{
    static const char *const names[] = {"theta_r", "theta_s", "alpha", "n"};
    mlrdd_material *material;
    char *rest = line + strcspn(line, ",");
    *rest = '\0';
    assert_ok(mlrdd_material_create_soil(line, 0.01, DAY, &material));
    for (int i = 0; i < COUNT_OF(names); i++)
        assert_near(parameter_of(material, names[i]), strtod(rest + 1, &rest), 0);
    assert_near(conductivity_of(material), strtod(rest + 1, &rest), 0);
    mlrdd_material_destroy(material);
}

static void classes_match_the_published_table(void **state)
{
    (void)state;
    char line[4096];
    const char *data = getenv("MLRDD_DATA");
    snprintf(line, sizeof line, "%s/soils/carsel_parrish_1988.csv", data ? data : ".");
    FILE *file = fopen(line, "r");
    if (!file) {
        print_message("no soil table under MLRDD_DATA\n");
        skip();
        return;
    }
    int count = -1;
    for (; fgets(line, sizeof line, file); count++)
        if (count >= 0)
            compare_with_line(line);
    fclose(file);
    assert_int_equal(count, 12);
    assert_null(mlrdd_soil_name(12));
    assert_null(mlrdd_soil_name(-1));
}

static void classes_take_any_spelling_and_units(void **state)
{
    (void)state;
    static const char *const spellings[] = {"silt_loam", "Silt Loam", "silt-loam", "SiltLoam"};
    mlrdd_material *material;
    for (int i = 0; i < COUNT_OF(spellings); i++) {
        assert_ok(mlrdd_material_create_soil(spellings[i], 1, 1, &material));
        assert_near(parameter_of(material, "alpha"), 2, 1e-15);
        assert_relative(conductivity_of(material), 1.25e-6, 1e-15);
        assert_ok(mlrdd_material_set_parameter(material, "n", 1.5));
        assert_near(parameter_of(material, "N"), 1.5, 0);
        mlrdd_material_destroy(material);
    }
    assert_fails(mlrdd_material_create_soil("silty loam", 1, 1, &material), MLRDD_ERROR_ARGUMENT,
                 "nearest is 'silt_loam'");
    assert_fails(mlrdd_material_create_soil("loam", 0, 1, &material), MLRDD_ERROR_ARGUMENT,
                 "units");
}

static void classes_warn_only_in_the_wrong_units(void **state)
{
    (void)state;
    for (int i = 0; mlrdd_soil_name(i); i++) {
        mlrdd_material *in_cm, *in_si;
        assert_ok(mlrdd_material_create_soil(mlrdd_soil_name(i), 0.01, DAY, &in_cm));
        assert_ok(mlrdd_material_create_soil(mlrdd_soil_name(i), 1, 1, &in_si));
        assert_warns(in_cm, 0.01, DAY, "");
        assert_warns(in_si, 1, 1, "");
        assert_warns(in_cm, 1, DAY, "alpha = ");
        assert_warns(in_si, 0.01, 1, "alpha = ");
        assert_warns(in_si, 1, DAY, "ks = ");
        mlrdd_material_destroy(in_cm);
        mlrdd_material_destroy(in_si);
    }
}

static void soils_of_known_cases_give_no_warning(void **state)
{
    (void)state;
    static const struct {
        law_values values;
        double ks, metres, seconds;
    } cases[] = {
        {{"van_genuchten", {{"alpha", 0.0335}, {"n", 2}}}, 0.00922, 0.01, 1},
        {{"van_genuchten", {{"alpha", 0.022674}, {"n", 1.52}}}, 211.8, 0.01, DAY},
        {{"van_genuchten", {{"alpha", 1.1692}, {"n", 10.4}, {"air_entry", 0.0135}}}, 1, 1, 1},
        {{"van_genuchten", {{"alpha", 0.62604}, {"n", 2.06}}}, 0.016, 1, 1},
        {{"van_genuchten", {{"alpha", 0.22496}, {"n", 1.17}}}, 0.000266, 1, 1},
        {{"van_genuchten", {{"alpha", 0.423}, {"n", 2.06}}}, 0.0496, 1, DAY},
        {{"gardner", {{"alpha", 0.1}}}, 1, 0.01, HOUR},
        {{"gardner", {{"alpha", 0.328}}}, 1e-5, 1, 1},
        {{"haverkamp", {{"alpha", 4e4}, {"beta", 2.9}, {"a", 2.99e6}, {"gamma", 5}}},
         35,
         0.01,
         HOUR},
        {{"kosugi", {{"h_m", 1e4}, {"sigma", 3}}}, 2, 0.01, DAY},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        mlrdd_material *material = make_law(&cases[i].values);
        assert_ok(mlrdd_material_set_conductivity(material, 1, &cases[i].ks));
        assert_warns(material, cases[i].metres, cases[i].seconds, "");
        mlrdd_material_destroy(material);
    }
}

static void each_doubtful_value_is_named(void **state)
{
    (void)state;
    const double alpha[] = {2, 0.02}, permeability = 1e-13;
    char few[8];
    mlrdd_material *material;
    assert_ok(mlrdd_material_create_van_genuchten(0.1, 0.4, 2, 1.4, 10.8, &material));
    assert_warns(material, 1, 1, "ks = 10.8");
    assert_ok(mlrdd_material_set_conductivity(material, 1, &permeability));
    assert_ok(mlrdd_material_set_parameter(material, "air_entry", 2));
    assert_ok(mlrdd_material_set_parameter(material, "specific_storage", 0.2));
    assert_ok(mlrdd_material_set_parameter_by_cell(material, "alpha", 2, alpha));
    assert_warns(material, 1, 1, "cell 1: alpha = 0.02");
    assert_warns(material, 1, 1, "air_entry = 2");
    assert_warns(material, 1, 1, "permeability in m^2");
    assert_warns(material, 1, 1, "specific yield?");
    assert_ok(mlrdd_material_check_units(material, 1, 1, sizeof few, few));
    assert_string_equal(few, "cell 1:");
    mlrdd_material_destroy(material);
}

static void other_names_reach_the_same_parameter(void **state)
{
    (void)state;
    static const struct {
        const char *law, *other, *name;
        double value;
    } aliases[] = {{"Brooks-Corey", "alpha", "air_entry", 4},
                   {"brooks corey", "n", "lambda", 0.25},
                   {"kosugi", "alpha", "h_m", 0.25},
                   {"kosugi", "n", "sigma", 0.25},
                   {"durner", "w1", "w2", 0.75},
                   {"durner", "alpha1", "alpha", 0.25}};
    const double given = 0.25;
    for (int i = 0; i < COUNT_OF(aliases); i++) {
        mlrdd_material *material =
            make_law(&(law_values){aliases[i].law, {{aliases[i].other, given}}});
        const char *listed = "";
        assert_near(parameter_of(material, aliases[i].name), aliases[i].value, 0);
        assert_ok(mlrdd_material_set_parameter_by_cell(material, aliases[i].other, 1, &given));
        assert_near(parameter_of(material, aliases[i].name), aliases[i].value, 0);
        assert_near(parameter_of(material, aliases[i].other), given, 0);
        for (int j = 0; listed && strcmp(listed, aliases[i].other) != 0; j++)
            assert_ok(mlrdd_material_get_parameter_name(material, j, &listed));
        assert_non_null(listed);
        mlrdd_material_destroy(material);
    }
}

static void impossible_values_are_refused(void **state)
{
    (void)state;
    static const struct {
        const char *law, *name;
        double value;
        const char *words;
    } faults[] = {{"van_genuchten", "n", 1, "above 1"},
                  {"van_genuchten", "alpha", -1, "above 0"},
                  {"van_genuchten", "air_entry", -2, "at least 0"},
                  {"van_genuchten", "theta_s", 43, "per cent"},
                  {"van_genuchten", "alhpa", 1, "nearest is 'alpha'"},
                  {"brooks_corey", "alpha", 0, "alpha is 0"},
                  {"brooks_corey", "alpha", 1e-320, "too small"},
                  {"gardner", "alpha", HUGE_VAL, "finite"},
                  {"gardner", "n", 2, "no parameter 'n'"},
                  {"haverkamp", "gamma", 0, "above 0"},
                  {"kosugi", "sigma", (double)NAN, "finite"},
                  {"durner", "w2", 1.5, "at most 1"}};
    for (int i = 0; i < COUNT_OF(faults); i++) {
        mlrdd_material *material = make_law(&(law_values){.law = faults[i].law});
        assert_fails(mlrdd_material_set_parameter(material, faults[i].name, faults[i].value),
                     MLRDD_ERROR_ARGUMENT, faults[i].words);
        mlrdd_material_destroy(material);
    }
}

static void values_that_do_not_fit_together_are_refused(void **state)
{
    (void)state;
    static const struct {
        law_values values;
        const char *words;
    } faults[] = {
        {{"gardner", {{"alpha", 1}, {"theta_s", 0.3}, {"theta_r", 0.3}}}, "below theta_s"},
        {{"van_genuchten", {{"alpha", 1}, {"n", 2}, {"l", -4}}}, "above -4"},
        {{"van_genuchten", {{"alpha", 1}, {"n", 9}, {"air_entry", 1e40}}}, "air_entry"},
        {{"brooks_corey", {{"alpha", 1}, {"n", 2}, {"l", -3}}}, "above -3"},
        {{"kosugi", {{"h_m", 1}, {"sigma", 2}, {"l", -2.1}}}, "above -2"},
        {{"durner",
          {{"alpha", 1e-3}, {"n", 1.2}, {"w2", 0.9}, {"alpha2", 1}, {"n2", 9}, {"l", -8}}},
         "above -2"},
    };
    char warnings[1024];
    double value;
    for (int i = 0; i < COUNT_OF(faults); i++) {
        mlrdd_material *material = make_law(&faults[i].values);
        assert_fails(mlrdd_material_check_units(material, 1, 1, sizeof warnings, warnings),
                     MLRDD_ERROR_ARGUMENT, faults[i].words);
        mlrdd_material_destroy(material);
    }
    for (int i = 0; mlrdd_law_name(i); i++) {
        mlrdd_material *material = make_law(&(law_values){.law = mlrdd_law_name(i)});
        assert_fails(mlrdd_material_estimate_lipschitz(material, 0, -1, 0, &value),
                     MLRDD_ERROR_STATE, "needs a value");
        assert_fails(mlrdd_material_get_parameter(material, "alpha", 0, &value), MLRDD_ERROR_STATE,
                     "no value");
        mlrdd_material_destroy(material);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(classes_match_the_published_table),
        cmocka_unit_test(classes_take_any_spelling_and_units),
        cmocka_unit_test(classes_warn_only_in_the_wrong_units),
        cmocka_unit_test(soils_of_known_cases_give_no_warning),
        cmocka_unit_test(each_doubtful_value_is_named),
        cmocka_unit_test(other_names_reach_the_same_parameter),
        cmocka_unit_test(impossible_values_are_refused),
        cmocka_unit_test(values_that_do_not_fit_together_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
