/* Copies in memory of a solver's state between steps. */
#include "solver/trial.h"

#include <string.h>

typedef struct transfer {
    char *copy; /* NULL to count the bytes only */
    bool restores;
    size_t size;
} transfer;

static void move(transfer *bytes, void *values, size_t size)
{
    if (bytes->copy && bytes->restores)
        memcpy(values, bytes->copy + bytes->size, size);
    else if (bytes->copy)
        memcpy(bytes->copy + bytes->size, values, size);
    bytes->size += size;
}

static size_t move_all(mlrdd_solver *solver, transfer bytes)
{
    static const size_t sizes[] = {[MLR_ITEM_REAL] = sizeof(double),
                                   [MLR_ITEM_COUNT] = sizeof(int64_t),
                                   [MLR_ITEM_FLAG] = sizeof(bool)};
    const mlrdd_mesh *mesh = solver->problem.mesh;
    mlr_trial *trial = solver->open_trial;
    mlr_snapshot_update(solver, &trial->snapshot);
    for (int64_t i = 0; i < trial->snapshot.count; i++) {
        const mlr_item *item = &trial->snapshot.items[i];
        move(&bytes, item->values, (size_t)item->count * sizes[item->type]);
    }
    /* A checkpoint leaves these to the laws, which would not give back a mobility that lagged. */
    double *const evaluated[] = {solver->accepted.water, solver->accepted.saturation,
                                 solver->accepted.mobility};
    for (int i = 0; i < MLR_LENGTH(evaluated); i++)
        move(&bytes, evaluated[i], (size_t)mesh->cell_count * sizeof(double));
    move(&bytes, trial->outflow, (size_t)mesh->face_count * sizeof(double));
    return bytes.size;
}

void *mlr_trial_save(mlrdd_solver *solver)
{
    char *copy = mlr_allocate((int64_t)move_all(solver, (transfer){0}), 1);
    if (copy)
        move_all(solver, (transfer){.copy = copy});
    return copy;
}

void mlr_trial_restore(mlrdd_solver *solver, void *copy)
{
    move_all(solver, (transfer){.copy = copy, .restores = true});
    mlr_snapshot_saved(solver);
    solver->accepted_evaluated = solver->residuals_current = true;
    solver->given[0].pending = false;
}
