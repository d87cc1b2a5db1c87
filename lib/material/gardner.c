/* Gardner's (1958) exponential permeability, with the retention curve that makes the flow linear.
 */
#include "material/law.h"

enum { ALPHA, PARAMETER_COUNT };

static const mlr_parameter_spec parameters[PARAMETER_COUNT] = {
    [ALPHA] = {"alpha", MLR_UNSET, 0, HUGE_VAL, false},
};

static void evaluate(const double *values, int64_t count, const double *pressure,
                     mlr_law_point *points)
{
    double value[MLR_LAW_CHUNK];
    for (int64_t i = 0; i < count; i++)
        value[i] = values[ALPHA] * mlr_min(pressure[i], 0);
    mlr_apply(MLR_EXP, (int)count, value);
    for (int64_t i = 0; i < count; i++) {
        const double slope = values[ALPHA] * value[i];
        points[i] =
            pressure[i] >= 0 ? MLR_SATURATED : (mlr_law_point){value[i], slope, value[i], slope};
    }
}

static mlr_drainage drainage(const double *values)
{
    return (mlr_drainage){1 / values[ALPHA], ALPHA};
}

const mlr_law mlr_gardner = {.name = "gardner",
                             .parameter_count = PARAMETER_COUNT,
                             .parameters = parameters,
                             .evaluate = evaluate,
                             .drainage = drainage};
