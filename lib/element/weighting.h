/* The mobility k_ij of a pair under `face`. Every case is computed and one is kept, so that a loop
 * over pairs runs in vector instructions. Private to this folder. */
#ifndef MLR_WEIGHTING_H
#define MLR_WEIGHTING_H

#include "base/vector.h"

#include <math.h>

typedef struct mlr_pair_end {
    double pressure, mobility, slope;
} mlr_pair_end;

/* k_ij with its derivatives: in each end's mobility, and in its pressure at a fixed mobility. */
typedef struct mlr_pair_mobility {
    double value;
    double by_up, by_down, by_up_pressure, by_down_pressure;
} mlr_pair_mobility;

MLR_KERNEL double mlr_downstream_weight(double peclet)
{
    const double largest_squarable = 1e100, weight = 1 / (2 + peclet * peclet);
    return peclet < largest_squarable ? weight : 0;
}

/* The mean of the two mobilities where capillarity drives the flow, and the upstream one where
 * gravity or positive pressure does. The downstream weight 1 / (2 + Pe^2) stays below
 * 1 / (1 + Pe), which keeps the flow within the bounds of a steady Darcy flow between the two
 * pressures (Szymkiewicz 2009). `drive` is the drop in total head. */
MLR_KERNEL mlr_pair_mobility mlr_weigh(mlr_pair_end up, mlr_pair_end down, double drive)
{
    /* Below this relative difference in mobility, a chord's slope is mostly rounding. */
    const double resolved_difference = 1e-9;
    const double difference = up.mobility - down.mobility;
    const double suction = mlr_max(-up.pressure, 0), down_suction = mlr_max(-down.pressure, 0);
    const double capillary = down_suction - suction, advective = drive - capillary;

    /* A wetter face downstream loses its say as it saturates, where its slope may be infinite. */
    const double wetness = down_suction / suction, say = capillary < 0 ? wetness : 1;
    const double per_mobility = 1 / up.mobility, chord = fabs(difference / capillary);
    const double weight = mlr_downstream_weight(advective * chord * per_mobility);
    const double limit =
        say * mlr_downstream_weight(fabs(advective * mlr_max(up.slope, down.slope) * per_mobility));

    const double direct = say * weight * (4 * weight - 1),
                 through_peclet = (say * weight - direct) * difference;
    const double unsaturated = through_peclet / capillary, saturated = -through_peclet / advective;
    const double per_suction = weight * difference / suction,
                 through_say = capillary < 0 ? per_suction : 0;
    const double by_up_pressure = up.pressure < 0 ? -unsaturated - say * through_say : -saturated,
                 by_down_pressure = down.pressure < 0 ? unsaturated + through_say : saturated;

    /* Where it is 0, the derivatives through the weight vanish. */
    const bool unresolved = fabs(difference) <= resolved_difference * up.mobility;
    const double resolved_weight = unresolved ? 0 : weight,
                 varying = advective > 0 ? resolved_weight : 0;
    const double steady_limit = unresolved ? limit : 0, steady = advective > 0 ? steady_limit : 0.5;
    const double by_up = 1 - direct - through_peclet * per_mobility, share = say * weight;
    return (mlr_pair_mobility){up.mobility - (advective > 0 ? share : 0.5) * difference,
                               varying > 0 ? by_up : 1 - steady, varying > 0 ? direct : steady,
                               varying > 0 ? by_up_pressure : 0,
                               varying > 0 ? by_down_pressure : 0};
}

/* A negative transmissibility carries water to the higher head. It takes the mobility of the face
 * that loses the water, but no more than keeps the cell's matrix positive. That cap dates from the
 * step's start, so that within a step the flow depends on no third face. */
MLR_KERNEL mlr_pair_mobility mlr_weigh_pair(double transmissibility, double cap, mlr_pair_end up,
                                            mlr_pair_end down, double drive)
{
    const mlr_pair_mobility positive = mlr_weigh(up, down, drive);
    const double capped = mlr_min(down.mobility, cap), by_loser = down.mobility <= cap ? 1 : 0;
    return (mlr_pair_mobility){transmissibility > 0 ? positive.value : capped,
                               transmissibility > 0 ? positive.by_up : 0,
                               transmissibility > 0 ? positive.by_down : by_loser,
                               transmissibility > 0 ? positive.by_up_pressure : 0,
                               transmissibility > 0 ? positive.by_down_pressure : 0};
}

#endif
