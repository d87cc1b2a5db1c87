/* What keeps an iteration going when it stops making progress. In turn: damping, lower caps on the
 * negative pairs, the other linearisation, and a mobility that lags. */
#include "scheme/subdomain.h"

#include <math.h>

/* Progress is halving the misplaced water. These count iterations without any. */
enum {
    NEWTON_TROUBLE = 3,
    NEWTON_STALL = 6,
    RESTLESS_STALL = 2,
    ACCELERATED_TROUBLE = 6,
    ACCELERATED_STALL = 15,
    SWITCH = 6
};
enum { UNDAMPED_ITERATIONS = 2 };

static const double least_damping = 0.05, slow_recovery = 1.2;
/* A stalled iteration is stopped only this near its best iterate. */
static const double near_best = 3;
/* Of L_S, in the L-scheme's automatic L. */
static const double lscheme_share = 0.05;

static const double unrest_memory = 0.03, lasting_unrest = 0.4, calm = 0.05;

static void restart(mlr_system *system)
{
    system->safeguard =
        (mlr_safeguard){.damping = 1, .least = HUGE_VAL, .last = HUGE_VAL, .milestone = HUGE_VAL};
    mlr_anderson_restart(&system->anderson);
}

void mlr_safeguard_begin(mlr_system *system, bool steady)
{
    const mlr_method *method = &system->method;
    system->depth = method->depth;
    system->linearization = mlr_method_linearization(method);
    system->stabilization_share =
        method->scheme == MLR_LSCHEME && isnan(method->stabilization) ? lscheme_share : 0;
    for (int64_t index = 0; index < system->layout.count; index++) {
        system->subdomains[index].block.lags = false;
        system->subdomains[index].block.slopes = system->subdomains[index].slopes;
    }
    restart(system);
    /* Over very long steps a frozen mobility would spoil even a good first iterate. */
    if (steady && mlr_method_second_linearization(method) == MLR_GUARDED_NEWTON)
        system->safeguard.idle = SWITCH;
}

static bool can_switch(const mlr_system *system)
{
    return !system->method.plain &&
           (system->stabilization_share > 0 ||
            system->linearization != mlr_method_second_linearization(&system->method));
}

static void damp(mlr_safeguard *guard, double misplaced)
{
    if (misplaced > guard->last && guard->iterations > UNDAMPED_ITERATIONS)
        guard->damping = fmax(guard->damping / 2, least_damping);
    else
        guard->damping = fmin(1, guard->damping * (misplaced < guard->least ? 2 : slow_recovery));
}

bool mlr_safeguard_observe(mlr_system *system, double misplaced)
{
    mlr_safeguard *guard = &system->safeguard;
    const bool accelerated = system->depth > 0;
    if (system->method.plain)
        return false;
    guard->iterations++;
    if (!accelerated)
        damp(guard, misplaced);
    guard->idle++;
    if (misplaced < guard->milestone / 2) {
        guard->milestone = misplaced;
        guard->idle = 0;
    }
    guard->last = misplaced;
    guard->least = fmin(misplaced, guard->least);
    guard->troubled |= guard->idle >= (accelerated ? ACCELERATED_TROUBLE : NEWTON_TROUBLE);
    system->had_trouble |= guard->troubled && system->linearization == MLR_GUARDED_NEWTON;
    const int stall = accelerated        ? ACCELERATED_STALL
                      : system->restless ? RESTLESS_STALL
                                         : NEWTON_STALL;
    return !can_switch(system) && guard->idle >= stall && misplaced <= near_best * guard->least;
}

/* In very flat cells near saturation, caps that follow each step's mobility can set up an
 * oscillation that no shorter step calms. It ends when they are no longer raised. */
void mlr_safeguard_review(mlr_system *system)
{
    system->unrest += unrest_memory * (system->had_trouble - system->unrest);
    system->restless = system->unrest > (system->restless ? calm : lasting_unrest);
    system->had_trouble = false;
}

static mlrdd_status take_slopes(mlr_system *system, mlr_subdomain *subdomain)
{
    if (system->linearization == MLR_FROZEN_MOBILITY)
        return MLRDD_OK;
    subdomain->block.slopes = MLR_BOTH_SLOPES;
    return mlr_subdomain_evaluate(subdomain);
}

mlrdd_status mlr_safeguard_switch(mlr_system *system)
{
    const mlr_linearization second = mlr_method_second_linearization(&system->method);
    if (system->safeguard.idle < SWITCH || !can_switch(system))
        return MLRDD_OK;
    system->linearization = second;
    system->depth = second == MLR_FROZEN_MOBILITY ? system->history_depth : 0;
    system->stabilization_share = 0;
    restart(system);
    MLR_TRY(mlr_try_each_subdomain(system, take_slopes));
    mlr_sources_update(system);
    return MLRDD_OK;
}

static mlrdd_status keep_mobility(mlr_system *system, mlr_subdomain *subdomain)
{
    (void)system;
    return mlr_block_lag(&subdomain->block);
}

mlrdd_status mlr_system_lag(mlr_system *system)
{
    MLR_TRY(mlr_try_each_subdomain(system, keep_mobility));
    restart(system);
    mlr_sources_update(system);
    return MLRDD_OK;
}
