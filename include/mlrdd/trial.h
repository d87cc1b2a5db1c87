/* Trials: runs over an interval that can be repeated and taken back, for iterative coupling.
 * Include <mlrdd.h>, which states the conventions. doc/coupling.md shows their use.
 *
 * While a trial is open, the host steps with the usual calls, and may set fields and the
 * conditions' parameters. Options, materials, the clock, steady states, checkpoints, and new
 * conditions or observers must wait until it is closed. Every call here is made between steps. */
#ifndef MLRDD_TRIAL_H
#define MLRDD_TRIAL_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Opens a trial, which starts at the present state and holds a copy of it until it is closed. It
 * drops kept factors, so later results may differ, within the tolerance, from a run without it. */
MLRDD_API mlrdd_status mlrdd_solver_begin_trial(mlrdd_solver *solver);

/* Goes back to the trial's start, and leaves it open. The clock, fields, budgets, ponds, observers,
 * counters and the choice of the next step are bit for bit as they were, so the same calls give the
 * same bits again. Parameters and breaks stay as the host last set them. The interfaces' alpha and
 * g show the last run's until the next step. */
MLRDD_API mlrdd_status mlrdd_solver_rewind_trial(mlrdd_solver *solver);

/* Rewinds, and takes the steps of the last run again under the parameters as they are now. So the
 * result is smooth in those, and the same parameters give the same bits. A step that fails is
 * covered in shorter ones, unless `max_iterations` is set. On failure the solver is rewound. */
MLRDD_API mlrdd_status mlrdd_solver_replay_trial(mlrdd_solver *solver);

/* The volumes that have left the soil since the trial's start through each face of a boundary, in
 * the order of its members. With a NULL `boundary`, those out of every face's first cell. */
MLRDD_API mlrdd_status mlrdd_solver_get_trial_outflow(const mlrdd_solver *solver,
                                                      const char *boundary, int64_t length,
                                                      double *volumes);

/* The slopes [volume/length] of those volumes with respect to a head that rises alike on all faces
 * of the boundary `raised`, over the whole run: a pressure boundary's "value", or the "level" of a
 * river or water level. Each is the mean over a range of heads, of width `span` [length], around
 * the present ones. A `span` of 0 asks for the derivative. It costs two replays, whose callbacks
 * the host sees, and leaves the solver in the state that it found. */
MLRDD_API mlrdd_status mlrdd_solver_get_trial_slopes(mlrdd_solver *solver, const char *boundary,
                                                     const char *raised, double span,
                                                     int64_t length, double *slopes);

/* Closes the trial, and keeps the present state. */
MLRDD_API mlrdd_status mlrdd_solver_accept_trial(mlrdd_solver *solver);

/* Rewinds the trial and closes it. */
MLRDD_API mlrdd_status mlrdd_solver_reject_trial(mlrdd_solver *solver);

#ifdef __cplusplus
}
#endif

#endif
