/* Durner's (1994) two van Genuchten pore systems, with Mualem's permeability in the closed form of
 * Priesack and Durner (2006). */
#include "material/law.h"

enum { ALPHA, N, WEIGHT2, ALPHA2, N2, CONNECTIVITY, PARAMETER_COUNT };

static const mlr_parameter_spec parameters[PARAMETER_COUNT] = {
    [ALPHA] = {"alpha", MLR_UNSET, 0, HUGE_VAL, false},
    [N] = {"n", MLR_UNSET, 1, HUGE_VAL, false},
    [WEIGHT2] = {"w2", MLR_UNSET, 0, 1, true},
    [ALPHA2] = {"alpha2", MLR_UNSET, 0, HUGE_VAL, false},
    [N2] = {"n2", MLR_UNSET, 1, HUGE_VAL, false},
    [CONNECTIVITY] = {"l", 0.5, -HUGE_VAL, HUGE_VAL, false},
};

static double complement(double weight)
{
    return 1 - weight;
}

static const mlr_parameter_alias aliases[] = {
    {"alpha1", ALPHA, NULL}, {"n1", N, NULL}, {"w1", WEIGHT2, complement}};

static double rate_of_sum(double first, double first_rate, double second, double second_rate)
{
    const double sum = first + second;
    return mlr_ratio(first, sum) * first_rate + mlr_ratio(second, sum) * second_rate;
}

static void evaluate(const double *values, int64_t count, const double *pressure,
                     mlr_law_point *points)
{
    /* Rounded, each pair still sums to 1. */
    const double w2 = values[WEIGHT2], w1 = 1 - w2;
    const double c2 = w2 * values[ALPHA2] / (w1 * values[ALPHA] + w2 * values[ALPHA2]), c1 = 1 - c2;
    mlr_pores first[MLR_LAW_CHUNK], second[MLR_LAW_CHUNK];
    mlr_van_genuchten_pores(values[ALPHA], values[N], count, pressure, first);
    mlr_van_genuchten_pores(values[ALPHA2], values[N2], count, pressure, second);
    for (int64_t i = 0; i < count; i++) {
        const double s1 = w1 * first[i].saturation, s2 = w2 * second[i].saturation;
        const double i1 = c1 * first[i].integral, i2 = c2 * second[i].integral;
        first[i] = (mlr_pores){
            s1 + s2, rate_of_sum(s1, first[i].saturation_rate, s2, second[i].saturation_rate),
            i1 + i2, rate_of_sum(i1, first[i].integral_rate, i2, second[i].integral_rate)};
    }
    mlr_mualem_points(count, first, values[CONNECTIVITY], points);
}

/* Either pore system may be extreme, so this lies between them. */
static mlr_drainage drainage(const double *values)
{
    return (mlr_drainage){1 / sqrt(values[ALPHA] * values[ALPHA2]), ALPHA};
}

/* Mualem's permeability falls for any pores if l > -2. Below that it depends on the curve. */
static mlrdd_status check(const double *values)
{
    const double l = values[CONNECTIVITY], decades = 16;
    double pressure[MLR_LAW_CHUNK];
    mlr_law_point points[MLR_LAW_CHUNK];
    if (l > -2)
        return MLRDD_OK;
    const double n = values[WEIGHT2] == 0   ? values[N]
                     : values[WEIGHT2] == 1 ? values[N2]
                                            : fmin(values[N], values[N2]);
    MLR_TRY(mlr_check_connectivity(l, -2 * n / (n - 1)));
    for (int i = 0; i < MLR_LAW_CHUNK; i++)
        pressure[i] =
            -drainage(values).suction * pow(10, decades * ((double)i / MLR_LAW_CHUNK - 0.5));
    evaluate(values, MLR_LAW_CHUNK, pressure, points);
    for (int i = 0; i < MLR_LAW_CHUNK; i++)
        if (points[i].mobility_slope < 0)
            return mlr_check_connectivity(l, -2);
    return MLRDD_OK;
}

const mlr_law mlr_durner = {.name = "durner",
                            .parameter_count = PARAMETER_COUNT,
                            .parameters = parameters,
                            .alias_count = MLR_LENGTH(aliases),
                            .aliases = aliases,
                            .evaluate = evaluate,
                            .drainage = drainage,
                            .check = check};
