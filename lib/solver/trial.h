/* An open trial: the state that it started from, and the steps taken since. Private to this folder.
 */
#ifndef MLR_TRIAL_H
#define MLR_TRIAL_H

#include "solver/snapshot.h"

#include <mlrdd/trial.h>

/* The steps of one run through a trial. */
typedef struct mlr_route {
    struct mlr_leg {
        double step, end;
    } * legs;
    int64_t count, capacity;
    mlr_pace pace; /* after the last */
} mlr_route;

typedef struct mlr_trial {
    mlr_snapshot snapshot; /* kept, so that going back needs no memory */
    void *start;
    double *outflow; /* by face, since the start */
    mlr_route route;
    bool rewound; /* the route is an earlier run's, and the next step replaces it */
} mlr_trial;

/* trial.c */

/* Fails unless a trial is open and no step is. */
mlrdd_status mlr_trial_check_open(const mlrdd_solver *solver, const char *what);
/* A boundary's faces, or for no name NULL, which stands for all. */
mlrdd_status mlr_trial_find_faces(const mlrdd_solver *solver, const char *boundary, int64_t *count,
                                  const int64_t **faces);
void mlr_trial_rewind(mlrdd_solver *solver);

/* trial_state.c */

/* A copy of the evaluated state and of the trial's outflow, which the caller frees, or NULL. */
void *mlr_trial_save(mlrdd_solver *solver);
void mlr_trial_restore(mlrdd_solver *solver, void *copy);

/* trial_replay.c */

/* Rewinds and follows a route. The trial's own route stays, and `taken` receives the steps that
 * were needed, also after a failure. The caller frees its legs. */
mlrdd_status mlr_trial_follow(mlrdd_solver *solver, mlr_route route, mlr_route *taken);

#endif
