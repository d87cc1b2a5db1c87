/* Brooks and Corey's (1964) power laws. */
#include "material/law.h"

enum { AIR_ENTRY, LAMBDA, CONNECTIVITY, PARAMETER_COUNT };

static const mlr_parameter_spec parameters[PARAMETER_COUNT] = {
    [AIR_ENTRY] = {"air_entry", MLR_UNSET, 0, HUGE_VAL, false},
    [LAMBDA] = {"lambda", MLR_UNSET, 0, HUGE_VAL, false},
    [CONNECTIVITY] = {"l", 1, -HUGE_VAL, HUGE_VAL, false},
};

static double reciprocal(double value)
{
    return 1 / value;
}

static const mlr_parameter_alias aliases[] = {{"alpha", AIR_ENTRY, reciprocal},
                                              {"n", LAMBDA, NULL}};

static void evaluate(const double *values, int64_t count, const double *pressure,
                     mlr_law_point *points)
{
    const double lambda = values[LAMBDA], eta = 2 + (values[CONNECTIVITY] + 2) * lambda;
    double saturation[MLR_LAW_CHUNK], mobility[MLR_LAW_CHUNK];
    for (int64_t i = 0; i < count; i++)
        saturation[i] = mlr_max(-pressure[i] / values[AIR_ENTRY], 1);
    mlr_apply(MLR_LOG, (int)count, saturation);
    for (int64_t i = 0; i < count; i++) {
        mobility[i] = -eta * saturation[i];
        saturation[i] *= -lambda;
    }
    mlr_apply(MLR_EXP, (int)count, saturation);
    mlr_apply(MLR_EXP, (int)count, mobility);
    for (int64_t i = 0; i < count; i++) {
        const double suction = -pressure[i];
        points[i] = suction <= values[AIR_ENTRY]
                        ? MLR_SATURATED
                        : (mlr_law_point){saturation[i], lambda * saturation[i] / suction,
                                          mobility[i], eta * mobility[i] / suction};
    }
}

static mlr_drainage drainage(const double *values)
{
    return (mlr_drainage){values[AIR_ENTRY], AIR_ENTRY};
}

static mlrdd_status check(const double *values)
{
    return mlr_check_connectivity(values[CONNECTIVITY], -2 - 2 / values[LAMBDA]);
}

const mlr_law mlr_brooks_corey = {.name = "brooks_corey",
                                  .parameter_count = PARAMETER_COUNT,
                                  .parameters = parameters,
                                  .alias_count = MLR_LENGTH(aliases),
                                  .aliases = aliases,
                                  .evaluate = evaluate,
                                  .drainage = drainage,
                                  .check = check};
