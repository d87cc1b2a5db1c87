/* Kosugi's (1996) lognormal pore sizes, with Mualem's permeability. */
#include "material/law.h"

enum { MEDIAN, SIGMA, CONNECTIVITY, PARAMETER_COUNT };

static const mlr_parameter_spec parameters[PARAMETER_COUNT] = {
    [MEDIAN] = {"h_m", MLR_UNSET, 0, HUGE_VAL, false},
    [SIGMA] = {"sigma", MLR_UNSET, 0, HUGE_VAL, false},
    [CONNECTIVITY] = {"l", 0.5, -HUGE_VAL, HUGE_VAL, false},
};

static const mlr_parameter_alias aliases[] = {{"alpha", MEDIAN, NULL}, {"n", SIGMA, NULL}};

static void evaluate(const double *values, int64_t count, const double *pressure,
                     mlr_law_point *points)
{
    const double scale = M_SQRT1_2 / values[SIGMA], shift = M_SQRT1_2 * values[SIGMA];
    mlr_pores pores[MLR_LAW_CHUNK];
    for (int64_t i = 0; i < count; i++) {
        const double suction = -pressure[i];
        if (suction <= MLR_LEAST_SUCTION) {
            pores[i] = (mlr_pores){1, 0, 1, 0};
            continue;
        }
        const double z = scale * log(suction / values[MEDIAN]), shifted = z + shift;
        const double density = M_2_SQRTPI / 2 * scale / suction;
        const double saturation = erfc(z) / 2, integral = erfc(shifted) / 2;
        pores[i] = (mlr_pores){saturation, density * mlr_ratio(exp(-z * z), saturation), integral,
                               density * mlr_ratio(exp(-shifted * shifted), integral)};
    }
    mlr_mualem_points(count, pores, values[CONNECTIVITY], points);
}

/* One standard deviation wetter than the median, which for a clay is very dry. */
static mlr_drainage drainage(const double *values)
{
    return (mlr_drainage){values[MEDIAN] * exp(-values[SIGMA]), MEDIAN};
}

static mlrdd_status check(const double *values)
{
    return values[CONNECTIVITY] == -2 ? MLRDD_OK : mlr_check_connectivity(values[CONNECTIVITY], -2);
}

const mlr_law mlr_kosugi = {.name = "kosugi",
                            .parameter_count = PARAMETER_COUNT,
                            .parameters = parameters,
                            .alias_count = MLR_LENGTH(aliases),
                            .aliases = aliases,
                            .evaluate = evaluate,
                            .drainage = drainage,
                            .check = check};
