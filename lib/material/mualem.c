/* Mualem's (1976) permeability from a curve's pores. */
#include "material/law.h"

/* Below this a negative power of the saturation may overflow. */
static const double least_integral = 1e-300;

MLR_VECTORIZED static void combine(int count, const mlr_pores *pores, double l,
                                   mlr_law_point *points)
{
    double mobility[MLR_LAW_CHUNK];
    if (l == 0.5) {
        MLR_SIMD()
        for (int i = 0; i < count; i++)
            mobility[i] = sqrt(pores[i].saturation) * pores[i].integral * pores[i].integral;
    } else
        for (int i = 0; i < count; i++) {
            const double root = pores[i].integral > least_integral
                                    ? pow(pores[i].saturation, l / 2) * pores[i].integral
                                    : 0;
            mobility[i] = root * root;
        }
    MLR_SIMD()
    for (int i = 0; i < count; i++) {
        const double rate = pores[i].saturation_rate,
                     slope = mobility[i] * (l * rate + 2 * pores[i].integral_rate);
        points[i].saturation = pores[i].saturation;
        points[i].saturation_slope = pores[i].saturation * rate;
        points[i].mobility = mobility[i];
        points[i].mobility_slope = mobility[i] > 0 ? slope : 0;
    }
}

void mlr_mualem_points(int64_t count, const mlr_pores *pores, double l, mlr_law_point *points)
{
    combine((int)count, pores, l, points);
}

mlrdd_status mlr_check_connectivity(double l, double least)
{
    if (l <= least)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                        "l is %g, so conductivity would not fall as the soil dries; with the other "
                        "parameters as they are, keep it above %g",
                        l, least);
    return MLRDD_OK;
}
