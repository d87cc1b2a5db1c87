/* Van Genuchten's (1980) retention curve with Mualem's (1976) permeability, and the air-entry
 * value of Ippisch, Vogel and Bastian (2006). */
#include "material/material.h"

#include <math.h>

enum { ALPHA, N, CONNECTIVITY, AIR_ENTRY, PARAMETER_COUNT };

static const mlr_parameter_spec parameters[PARAMETER_COUNT] = {
    [ALPHA] = {"alpha", (double)NAN, 0, HUGE_VAL, false},
    [N] = {"n", (double)NAN, 1, HUGE_VAL, false},
    [CONNECTIVITY] = {"l", 0.5, -HUGE_VAL, HUGE_VAL, false},
    [AIR_ENTRY] = {"air_entry", 0, 0, HUGE_VAL, true},
};

/* For n < 2 the permeability's slope grows without bound; below this it would overflow. */
static const double least_scaled_suction = 1e-200;
/* Past this value of (alpha h)^n, the direct form of Mualem's integral cancels. */
static const double dry_power = 16;
static const double largest_exponent = 300;

/* The curve with no air entry, and the slopes in p of its logarithms. */
typedef struct curve {
    double saturation, saturation_rate;
    double integral, integral_rate; /* Mualem's 1 - (1 - S^(1/m))^m */
} curve;

/* From the suction itself: through S, a clay near saturation loses its permeability to rounding. */
static curve curve_at(double alpha, double n, double suction)
{
    const double m = 1 - 1 / n, scaled = alpha * suction;
    const double exponent = (n - 1) * log(scaled);
    const double lower_power = exp(exponent < largest_exponent ? exponent : largest_exponent);
    const double power = lower_power * scaled, share = 1 / (1 + power);
    const double saturation = exp(-m * log(1 + power));
    const double complement = lower_power * saturation;
    const double integral = power < dry_power ? 1 - complement : -expm1(m * log1p(-share));
    const double rate = (n - 1) * share / suction;
    return (curve){saturation, rate * power, integral,
                   integral > 0 ? rate * complement / integral : 0};
}

static void evaluate(const double *values, int64_t count, const double *pressure,
                     mlr_law_point *points)
{
    const double alpha = values[ALPHA], n = values[N], l = values[CONNECTIVITY];
    const double entry = fmax(values[AIR_ENTRY], least_scaled_suction / alpha);
    const curve full = values[AIR_ENTRY] > 0 ? curve_at(alpha, n, entry) : (curve){1, 0, 1, 0};
    for (int64_t i = 0; i < count; i++) {
        if (-pressure[i] <= entry) {
            points[i] = (mlr_law_point){1, 0, 1, 0};
            continue;
        }
        const curve at = curve_at(alpha, n, -pressure[i]);
        const double saturation = at.saturation / full.saturation;
        const double integral = at.integral / full.integral;
        const double root = (l == 0.5 ? sqrt(saturation) : pow(saturation, l)) * integral;
        const double mobility = integral > 0 ? root * integral : 0;
        points[i] = (mlr_law_point){saturation, saturation * at.saturation_rate, mobility,
                                    mobility * (l * at.saturation_rate + 2 * at.integral_rate)};
    }
}

static mlrdd_status check(const double *values)
{
    const double least = -2 / (1 - 1 / values[N]);
    if (values[CONNECTIVITY] <= least)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                        "l is %g, so conductivity would not fall as the soil dries; with n = %g it "
                        "must be above %g",
                        values[CONNECTIVITY], values[N], least);
    return MLRDD_OK;
}

const mlr_law mlr_van_genuchten = {"van_genuchten", PARAMETER_COUNT, parameters, evaluate, check};
