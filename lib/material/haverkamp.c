/* The rational curves of Haverkamp and others (1977). */
#include "material/law.h"

enum { ALPHA, BETA, A, GAMMA, PARAMETER_COUNT };

static const mlr_parameter_spec parameters[PARAMETER_COUNT] = {
    [ALPHA] = {"alpha", MLR_UNSET, 0, HUGE_VAL, false},
    [BETA] = {"beta", MLR_UNSET, 0, HUGE_VAL, false},
    [A] = {"a", MLR_UNSET, 0, HUGE_VAL, false},
    [GAMMA] = {"gamma", MLR_UNSET, 0, HUGE_VAL, false},
};

/* 1 / (1 + e^exponent), and its slope in p if the exponent falls at `rate`. */
static double logistic(double exponent, double rate, double *slope)
{
    const double small = exp(-fabs(exponent)), share = 1 / (1 + small);
    *slope = rate * small * share * share;
    return exponent > 0 ? small * share : share;
}

static void evaluate(const double *values, int64_t count, const double *pressure,
                     mlr_law_point *points)
{
    const double log_alpha = log(values[ALPHA]), log_a = log(values[A]);
    for (int64_t i = 0; i < count; i++) {
        const double suction = -pressure[i];
        points[i] = MLR_SATURATED;
        if (suction <= MLR_LEAST_SUCTION)
            continue;
        const double logarithm = log(suction);
        points[i].saturation = logistic(values[BETA] * logarithm - log_alpha,
                                        values[BETA] / suction, &points[i].saturation_slope);
        points[i].mobility = logistic(values[GAMMA] * logarithm - log_a, values[GAMMA] / suction,
                                      &points[i].mobility_slope);
    }
}

static mlr_drainage drainage(const double *values)
{
    return (mlr_drainage){pow(values[ALPHA], 1 / values[BETA]), ALPHA};
}

const mlr_law mlr_haverkamp = {.name = "haverkamp",
                               .parameter_count = PARAMETER_COUNT,
                               .parameters = parameters,
                               .evaluate = evaluate,
                               .drainage = drainage};
