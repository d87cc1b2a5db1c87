/* Probes, planes and zones. Private to this folder. */
#ifndef MLR_OBSERVE_H
#define MLR_OBSERVE_H

#include "mesh/mesh.h"

#include <mlrdd/observe.h>

typedef struct mlr_volumes {
    double in, out, rate;
} mlr_volumes;

typedef struct mlr_observer {
    struct mlr_observer *next;
    mlr_arena arena;
    mlrdd_observer kind;
    const char *name;
    double up[MLR_MAX_DIMENSION];

    /* A probe: the cells that hold its point, and those on its vertical from the bottom up. */
    int64_t holder_count, span_count;
    struct mlr_sample *holders;
    struct mlr_span *spans;
    /* In a team, the spans are all its members', and the holders are this one's. */
    double *span_readings, all_holders;
    bool has_first_holder;

    /* A plane, or a zone and its boundary. */
    int64_t term_count, cell_count;
    struct mlr_gate_term *terms;
    int64_t *cells;
    mlr_volumes crossed, sourced;
    double earlier_change; /* of the zone's water, before it was added */
} mlr_observer;

typedef mlrdd_status (*mlr_observer_fn)(const mlrdd_solver *solver, mlr_observer *observer,
                                        const void *place);

/* Adds an observer, which `locate` fills in from `place`. */
mlrdd_status mlr_observer_add(mlrdd_solver *solver, mlrdd_observer kind, const char *name,
                              mlr_observer_fn locate, const void *place);
mlrdd_status mlr_observer_find(const mlrdd_solver *solver, mlrdd_observer kind, const char *name,
                               const mlr_observer **observer);
double mlr_zone_change_since_start(const mlrdd_solver *solver, const mlr_observer *zone);
void mlr_observers_free(mlrdd_solver *solver);
/* Books the step that has just become the accepted state. */
void mlr_observers_add_step(mlrdd_solver *solver);

#endif
