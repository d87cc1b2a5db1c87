/* Van Genuchten's (1980) retention curve with Mualem's (1976) permeability, and the air-entry
 * value of Ippisch, Vogel and Bastian (2006). */
#include "material/law.h"

enum { ALPHA, N, CONNECTIVITY, AIR_ENTRY, PARAMETER_COUNT };

static const mlr_parameter_spec parameters[PARAMETER_COUNT] = {
    [ALPHA] = {"alpha", MLR_UNSET, 0, HUGE_VAL, false},
    [N] = {"n", MLR_UNSET, 1, HUGE_VAL, false},
    [CONNECTIVITY] = {"l", 0.5, -HUGE_VAL, HUGE_VAL, false},
    [AIR_ENTRY] = {"air_entry", 0, 0, HUGE_VAL, true},
};

/* With x = alpha h, all is written in powers of whichever of x and 1/x is at most 1, so nothing
 * overflows or cancels. Through S, a clay near saturation would lose its permeability to rounding.
 * Each pass makes one slow call a point, so that the processor overlaps neighbouring points. */
void mlr_van_genuchten_pores(double alpha, double n, int64_t count, const double *pressure,
                             mlr_pores *pores)
{
    const double m = (n - 1) / n;
    double lower[MLR_LAW_CHUNK], power[MLR_LAW_CHUNK], logarithm[MLR_LAW_CHUNK];
    int unsaturated[MLR_LAW_CHUNK], found = 0;
    for (int i = 0; i < count; i++)
        if (-pressure[i] <= MLR_LEAST_SUCTION) {
            pores[i] = (mlr_pores){1, 0, 1, 0};
        } else {
            const double x = -alpha * pressure[i];
            power[found] = x > 1 ? 1 / x : x;
            logarithm[found] = log(x);
            unsaturated[found++] = i;
        }
    for (int j = 0; j < found; j++) {
        lower[j] = exp((1 - n) * fabs(logarithm[j]));
        power[j] *= lower[j];
    }
    for (int j = 0; j < found; j++)
        logarithm[j] = log(1 + power[j]);
    for (int j = 0; j < found; j++) {
        const int i = unsaturated[j];
        const double sum = 1 + power[j], share = 1 / sum, rate = (1 - n) * share / pressure[i];
        if (-alpha * pressure[i] > 1) {
            /* Restores what rounding took from the sum, as log1p would at twice the cost. */
            const double integral = -expm1(-m * (logarithm[j] + (power[j] - (sum - 1)) * share));
            pores[i] = (mlr_pores){lower[j] * (1 - integral), rate, integral,
                                   rate * mlr_ratio(power[j], integral) * (1 - integral)};
        } else {
            const double saturation = exp(-m * logarithm[j]), emptied = lower[j] * saturation;
            pores[i] = (mlr_pores){saturation, (n - 1) * alpha * lower[j] * share, 1 - emptied,
                                   rate * mlr_ratio(emptied, 1 - emptied)};
        }
    }
}

static mlr_pores pores_at_entry(const double *values)
{
    const double pressure = -values[AIR_ENTRY];
    mlr_pores pores;
    mlr_van_genuchten_pores(values[ALPHA], values[N], 1, &pressure, &pores);
    return pores;
}

static void cut_at_entry(const double *values, int64_t count, const double *pressure,
                         mlr_pores *pores)
{
    const mlr_pores full = pores_at_entry(values);
    for (int64_t i = 0; i < count; i++)
        pores[i] =
            -pressure[i] <= values[AIR_ENTRY]
                ? (mlr_pores){1, 0, 1, 0}
                : (mlr_pores){pores[i].saturation / full.saturation, pores[i].saturation_rate,
                              pores[i].integral / full.integral, pores[i].integral_rate};
}

static void evaluate(const double *values, int64_t count, const double *pressure,
                     mlr_law_point *points)
{
    mlr_pores pores[MLR_LAW_CHUNK];
    mlr_van_genuchten_pores(values[ALPHA], values[N], count, pressure, pores);
    if (values[AIR_ENTRY] > 0)
        cut_at_entry(values, count, pressure, pores);
    for (int64_t i = 0; i < count; i++)
        points[i] = mlr_mualem_point(pores[i], values[CONNECTIVITY]);
}

static mlr_drainage drainage(const double *values)
{
    return (mlr_drainage){1 / values[ALPHA], ALPHA};
}

static mlrdd_status check(const double *values)
{
    const double least_integral = 1e-100;
    if (pores_at_entry(values).integral < least_integral)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                        "air_entry is %g, but with alpha = %g the soil is dry long before that",
                        values[AIR_ENTRY], values[ALPHA]);
    return mlr_check_connectivity(values[CONNECTIVITY], -2 * values[N] / (values[N] - 1));
}

const mlr_law mlr_van_genuchten = {.name = "van_genuchten",
                                   .parameter_count = PARAMETER_COUNT,
                                   .parameters = parameters,
                                   .evaluate = evaluate,
                                   .drainage = drainage,
                                   .check = check};
