/* The convergence theorem of mLRDD, applied to a solver's problem. Include <mlrdd.h>, which states
 * the conventions.
 *
 * With S the stored water, L_S its largest slope in p, k the conductivity and q the flux, the
 * iteration converges from any start if the hypotheses below hold, among them
 *
 *     L > L_S / 2   and   tau < (1/L_S - 1/(2L)) 2 min(1/k) / (Lip(1/k)^2 max|q|^2).
 *
 * Lip is a Lipschitz constant in S. Each extreme is taken over all cells, all directions and a
 * range of pressures, in which the iterates are assumed to stay. The theorem is sufficient, not
 * necessary: many problems outside it converge well. */
#ifndef MLRDD_THEORY_H
#define MLRDD_THEORY_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What the theorem says of one problem. It is immutable and does not depend on the solver. */
typedef struct mlrdd_theorem mlrdd_theorem;

/* Later versions may add some: mlrdd_hypothesis_count gives their number. */
typedef enum mlrdd_hypothesis {
    /* The two bounds, on the L and tau that were given. */
    MLRDD_HYPOTHESIS_STABILIZATION_BOUND = 0,
    MLRDD_HYPOTHESIS_STEP_BOUND = 1,

    /* On the laws, over the range of pressures. */
    MLRDD_HYPOTHESIS_LIPSCHITZ_PERMEABILITY = 2, /* k is Lipschitz in S */
    MLRDD_HYPOTHESIS_POSITIVE_PERMEABILITY = 3,  /* k is bounded away from 0 */

    /* On the problem and its partition. */
    MLRDD_HYPOTHESIS_TWO_SUBDOMAINS = 4,
    MLRDD_HYPOTHESIS_PRESSURE_BOUNDARY = 5, /* each subdomain touches one */
    MLRDD_HYPOTHESIS_GIVEN_CONDITIONS = 6,  /* only given pressures, inflows and sources */

    /* On the options. */
    MLRDD_HYPOTHESIS_SCHEME = 7,              /* mlrdd */
    MLRDD_HYPOTHESIS_DISCRETIZATION = 8,      /* cell */
    MLRDD_HYPOTHESIS_FIXED_STABILIZATION = 9, /* L is automatic nowhere */
    MLRDD_HYPOTHESIS_ONE_ROBIN = 10,          /* one fixed alpha on all interfaces */
    MLRDD_HYPOTHESIS_NO_ACCELERATION = 11,
    MLRDD_HYPOTHESIS_EXACT_SOLVES = 12 /* of the linear systems */
} mlrdd_hypothesis;

typedef enum mlrdd_theorem_value {
    MLRDD_THEOREM_STABILIZATION_BOUND = 0, /* [1/length]: L must lie above it */
    /* [time]: tau must lie below it. It may be INFINITY, and is 0 if L or the laws allow no tau. */
    MLRDD_THEOREM_STEP_BOUND = 1,
    MLRDD_THEOREM_STORAGE_LIPSCHITZ = 2,    /* [1/length]: L_S */
    MLRDD_THEOREM_LEAST_RESISTANCE = 3,     /* [time/length]: min(1/k) */
    MLRDD_THEOREM_RESISTANCE_LIPSCHITZ = 4, /* [time/length]: Lip(1/k), or INFINITY */
    MLRDD_THEOREM_LARGEST_FLUX = 5          /* [length/time]: max|q| */
} mlrdd_theorem_value;

/* Applies the theorem to the solver's problem and options as they stand, for L = `stabilization`
 * (whatever L the solver has), tau = `step`, and finite pressures from `lowest` to `highest`.
 * `largest_flux` is max|q|. NAN takes it from the solver's present flux, which must not be all 0.
 *
 * The constants are estimates from samples of the laws: about two thousand for each material, or
 * for each cell if its laws vary by cell. k counts as not Lipschitz if its chords keep steepening
 * as far as double precision resolves S. */
MLRDD_API mlrdd_status mlrdd_theorem_create(mlrdd_solver *solver, double stabilization, double step,
                                            double lowest, double highest, double largest_flux,
                                            mlrdd_theorem **theorem);
MLRDD_API void mlrdd_theorem_destroy(mlrdd_theorem *theorem);

/* Whether L and tau meet their two bounds, and whether all hypotheses hold, those two included. An
 * output may be NULL. */
MLRDD_API mlrdd_status mlrdd_theorem_get_verdict(const mlrdd_theorem *theorem, int *bounds_met,
                                                 int *applies);

/* One of the bounds or constants, in the unit that its enumerator gives. */
MLRDD_API mlrdd_status mlrdd_theorem_get_value(const mlrdd_theorem *theorem,
                                               mlrdd_theorem_value what, double *value);

/* The number of hypotheses that this version knows. */
MLRDD_API int64_t mlrdd_hypothesis_count(void);

/* Whether a hypothesis holds, and one line that states it and, if it fails, why. The text lives as
 * long as the theorem. An output may be NULL. */
MLRDD_API mlrdd_status mlrdd_theorem_get_hypothesis(const mlrdd_theorem *theorem,
                                                    mlrdd_hypothesis hypothesis, int *holds,
                                                    const char **text);

#ifdef __cplusplus
}
#endif

#endif
