/* The solver's list of observers. */
#include "solver/solver.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char *const kind_names[] = {"probe", "plane", "zone"};

static void destroy(mlr_observer *observer)
{
    mlr_arena_free(&observer->arena);
    free(observer);
}

void mlr_observers_free(mlrdd_solver *solver)
{
    while (solver->observers) {
        mlr_observer *next = solver->observers->next;
        destroy(solver->observers);
        solver->observers = next;
    }
}

static mlrdd_status init(const mlrdd_solver *solver, mlr_observer *observer, const char *name)
{
    const size_t size = strlen(name) + 1;
    char *copy = MLR_ARRAY(&observer->arena, char, (int64_t)size);
    if (!copy)
        return MLRDD_ERROR_MEMORY;
    observer->name = memcpy(copy, name, size);
    memcpy(observer->up, solver->problem.up, sizeof observer->up);
    if (mlr_dot3(observer->up, observer->up) == 0)
        observer->up[solver->problem.mesh->dimension - 1] = 1;
    return MLRDD_OK;
}

mlrdd_status mlr_observer_add(mlrdd_solver *solver, mlrdd_observer kind, const char *name,
                              mlr_observer_fn locate, const void *place)
{
    MLR_REQUIRE(solver);
    MLR_REQUIRE(name);
    MLR_ENTER(solver, mlr_solver_check_between_steps(solver, "add an observer"), name, kind);
    if (!*name)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "a %s needs a name", kind_names[kind]);
    mlr_observer **link = &solver->observers;
    for (; *link; link = &(*link)->next)
        if ((*link)->kind == kind && mlr_same_name((*link)->name, name))
            return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "there is already a %s named '%s'",
                            kind_names[kind], name);
    mlr_observer *made = mlr_allocate(1, sizeof *made);
    if (!made)
        return mlr_team_agree(solver->problem.team, MLRDD_ERROR_MEMORY);
    made->kind = kind;
    mlrdd_status status = mlr_team_agree(solver->problem.team, init(solver, made, name));
    if (status == MLRDD_OK)
        status = mlr_team_agree(solver->problem.team, locate(solver, made, place));
    if (status == MLRDD_OK)
        *link = made;
    else
        destroy(made);
    return status;
}

mlrdd_status mlr_observer_find(const mlrdd_solver *solver, mlrdd_observer kind, const char *name,
                               const mlr_observer **observer)
{
    MLR_REQUIRE(solver);
    MLR_REQUIRE(name);
    for (*observer = solver->observers; *observer; *observer = (*observer)->next)
        if ((*observer)->kind == kind && mlr_same_name((*observer)->name, name))
            return MLRDD_OK;
    mlr_nearest nearest = {.wanted = name};
    for (const mlr_observer *other = solver->observers; other; other = other->next)
        if (other->kind == kind)
            mlr_nearest_offer(&nearest, other->name);
    return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "there is no %s '%s'%s%s", kind_names[kind], name,
                    nearest.best ? "; the nearest is " : "", nearest.best ? nearest.best : "");
}

mlrdd_status mlrdd_solver_get_observer_name(const mlrdd_solver *solver, mlrdd_observer kind,
                                            int64_t index, const char **name)
{
    MLR_REQUIRE(solver);
    MLR_REQUIRE(name);
    if ((int)kind < 0 || (int)kind >= MLR_LENGTH(kind_names) || index < 0)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "there is no observer %" PRId64 " of kind %d", index,
                        (int)kind);
    const mlr_observer *observer = solver->observers;
    for (; observer; observer = observer->next)
        if (observer->kind == kind && index-- == 0)
            break;
    *name = observer ? observer->name : NULL;
    return MLRDD_OK;
}
