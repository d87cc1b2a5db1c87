/* A solver's state between steps, as a list of named arrays that a format can save and restore. */
#ifndef MLR_SNAPSHOT_H
#define MLR_SNAPSHOT_H

#include "solver/solver.h"

typedef enum mlr_item_type { MLR_ITEM_REAL, MLR_ITEM_COUNT, MLR_ITEM_FLAG } mlr_item_type;

typedef enum mlr_item_role {
    MLR_ESSENTIAL, /* nothing can be restored without it */
    MLR_WATER,     /* zero if it was not saved; what was saved may be dropped only if it is zero */
    MLR_OPTIONAL   /* zero if it was not saved, and may be dropped */
} mlr_item_role;

typedef struct mlr_item {
    const char *key;
    mlr_item_role role;
    mlr_item_type type;
    void *values; /* double, int64_t or bool */
    int64_t count;
    const char *owner; /* the condition or observer, or NULL */
    /* The faces or cells that the values lose their meaning without. */
    const int64_t *members;
    int64_t member_count;
    bool restored;
} mlr_item;

typedef struct mlr_snapshot {
    mlr_item *items; /* they point into the solver; the caller frees the list */
    int64_t count;
} mlr_snapshot;

mlrdd_status mlr_snapshot_list(mlrdd_solver *solver, mlr_snapshot *snapshot);
/* Steps swap some of the arrays. The conditions and observers must be those that were listed. */
void mlr_snapshot_update(mlrdd_solver *solver, mlr_snapshot *snapshot);

/* Brings all that is listed up to date, and changes no result. */
mlrdd_status mlr_snapshot_prepare(mlrdd_solver *solver);
/* Drops all that is not listed, so that the saved solver goes on as a restored one will. */
void mlr_snapshot_saved(mlrdd_solver *solver);
void mlr_snapshot_restored(mlrdd_solver *solver, const mlr_snapshot *snapshot);

#endif
