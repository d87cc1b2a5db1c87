/* Named boundaries and sources, and the values of their parameters. */
#include "problem/problem.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_boundary(const mlr_condition *condition)
{
    return condition->type->rule != NULL;
}

static mlr_place member_place(const mlrdd_mesh *mesh, const mlr_condition *condition, int64_t i)
{
    return is_boundary(condition) ? mlr_mesh_face_place(mesh, condition->members[i])
                                  : mlr_mesh_cell_place(mesh, condition->members[i]);
}

static mlrdd_status check_member(const mlr_problem *problem, const mlr_condition *condition,
                                 int64_t i, bool *listed)
{
    const mlrdd_mesh *mesh = problem->mesh;
    const bool boundary = is_boundary(condition);
    const int64_t member = condition->members[i];
    const int64_t limit = boundary ? mesh->face_count : mesh->cell_count;
    if (member < 0 || member >= limit)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "there is no %s %" PRId64 ": the mesh has %" PRId64,
                        boundary ? "face" : "cell", member, limit);
    if (listed[member])
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "%s is listed twice",
                        member_place(mesh, condition, i).text);
    listed[member] = true;
    if (boundary && mesh->face_cells[2 * member + 1] >= 0)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "%s lies inside the mesh, not on its boundary",
                        member_place(mesh, condition, i).text);
    if (boundary && problem->face_owners[member].condition)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "%s is already in the boundary '%s'",
                        member_place(mesh, condition, i).text,
                        problem->conditions[problem->face_owners[member].condition - 1].name);
    return MLRDD_OK;
}

static mlrdd_status check_members(const mlr_problem *problem, const mlr_condition *condition)
{
    bool *listed =
        mlr_allocate(problem->mesh->face_count + problem->mesh->cell_count, sizeof *listed);
    mlrdd_status status = listed ? MLRDD_OK : MLRDD_ERROR_MEMORY;
    for (int64_t i = 0; i < condition->count && status == MLRDD_OK; i++)
        status = check_member(problem, condition, i, listed);
    free(listed);
    return status;
}

static mlrdd_status allocate_parameters(mlr_condition *condition, const mlr_condition_type *type)
{
    for (int i = 0; type->parameters[i]; i++)
        if (!condition->parameters[i].values)
            condition->parameters[i].values =
                MLR_ARRAY(&condition->arena, double, condition->count);
    const mlrdd_status status = mlr_arena_status(&condition->arena);
    condition->arena.failed = false;
    return status;
}

static mlrdd_status build(const mlr_problem *problem, const char *name, const int64_t *members,
                          mlr_condition *condition)
{
    const mlrdd_mesh *mesh = problem->mesh;
    mlr_arena *arena = &condition->arena;
    const int64_t count = condition->count;
    const size_t name_size = strlen(name) + 1;
    condition->name = MLR_ARRAY(arena, char, (int64_t)name_size);
    condition->members = MLR_ARRAY(arena, int64_t, count);
    condition->measures = MLR_ARRAY(arena, double, count);
    condition->centers = MLR_ARRAY(arena, double, count * mesh->dimension);
    MLR_TRY(allocate_parameters(condition, condition->type));

    memcpy(condition->name, name, name_size);
    for (int64_t i = 0; i < count; i++)
        condition->members[i] = members ? members[i] : i;
    MLR_TRY(check_members(problem, condition));
    const bool boundary = is_boundary(condition);
    for (int64_t i = 0; i < count; i++) {
        const int64_t member = condition->members[i];
        (boundary ? mlr_mesh_face_center
                  : mlr_mesh_cell_center)(mesh, member, condition->centers + i * mesh->dimension);
        condition->measures[i] =
            (boundary ? mlr_mesh_face_measure : mlr_mesh_cell_measure)(mesh, member);
    }
    return MLRDD_OK;
}

mlrdd_status mlr_problem_add_condition(mlr_problem *problem, const char *name,
                                       const mlr_condition_type *type, int64_t count,
                                       const int64_t *members)
{
    if (!*name)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "a boundary or source needs a name");
    if (mlr_problem_condition_named(problem, name))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "a boundary or source is already named '%s'", name);
    if (count < 1 || count > problem->mesh->face_count + problem->mesh->cell_count)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "'%s' cannot lie on %" PRId64 " %s", name, count,
                        type->rule ? "faces" : "cells");
    mlr_condition *grown =
        mlr_reallocate(problem->conditions, problem->condition_count + 1, sizeof *grown);
    if (!grown)
        return MLRDD_ERROR_MEMORY;
    problem->conditions = grown;

    mlr_condition condition = {.type = type, .count = count};
    const mlrdd_status status = build(problem, name, members, &condition);
    if (status != MLRDD_OK) {
        mlr_prefix_error("%s '%s'", type->rule ? "boundary" : "source", name);
        mlr_condition_free(&condition);
        return status;
    }
    problem->conditions[problem->condition_count++] = condition;
    for (int32_t i = 0; is_boundary(&condition) && i < count; i++)
        problem->face_owners[condition.members[i]] = (mlr_face_owner){problem->condition_count, i};
    return MLRDD_OK;
}

mlrdd_status mlr_condition_change_type(mlr_condition *condition, const mlr_condition_type *type)
{
    const double zero = 0;
    if (!is_boundary(condition))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "'%s' is a source, not a boundary", condition->name);
    MLR_TRY(allocate_parameters(condition, type));
    for (int i = 0; condition->type->parameters[i]; i++)
        MLR_TRY(mlr_parameter_set_values(condition, &condition->parameters[i], &zero, 0));
    condition->type = type;
    return MLRDD_OK;
}

void mlr_condition_free(mlr_condition *condition)
{
    for (int i = 0; i < MLR_MAX_CONDITION_PARAMETERS; i++)
        mlr_parameter_set_callback(&condition->parameters[i], NULL, NULL, NULL);
    mlr_arena_free(&condition->arena);
}

mlr_condition *mlr_problem_condition_named(const mlr_problem *problem, const char *name)
{
    for (int32_t i = 0; i < problem->condition_count; i++)
        if (mlr_same_name(name, problem->conditions[i].name))
            return &problem->conditions[i];
    return NULL;
}

mlrdd_status mlr_problem_find_condition(const mlr_problem *problem, const char *name,
                                        mlr_condition **condition)
{
    *condition = mlr_problem_condition_named(problem, name);
    if (*condition)
        return MLRDD_OK;
    mlr_nearest nearest = {.wanted = name};
    for (int32_t i = 0; i < problem->condition_count; i++)
        mlr_nearest_offer(&nearest, problem->conditions[i].name);
    if (!nearest.best)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "no boundary or source is named '%s'; add it first",
                        name);
    return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                    "no boundary or source is named '%s'; the nearest is '%s'", name, nearest.best);
}

mlrdd_status mlr_condition_find_parameter(mlr_condition *condition, const char *name,
                                          mlr_parameter **parameter)
{
    mlr_nearest nearest = {.wanted = name};
    for (int i = 0; condition->type->parameters[i]; i++) {
        *parameter = &condition->parameters[i];
        if (mlr_same_name(name, condition->type->parameters[i]))
            return MLRDD_OK;
        mlr_nearest_offer(&nearest, condition->type->parameters[i]);
    }
    if (!nearest.best)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "'%s', of type %s, has no parameters",
                        condition->name, condition->type->name);
    return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "'%s' has no parameter '%s'; the nearest is '%s'",
                    condition->name, name, nearest.best);
}

mlrdd_status mlr_parameter_set_values(const mlr_condition *condition, mlr_parameter *parameter,
                                      const double *values, int stride)
{
    for (int64_t i = 0; i < condition->count; i++)
        if (!isfinite(values[i * stride]))
            return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "'%s' cannot take the value %g", condition->name,
                            values[i * stride]);
    mlr_parameter_set_callback(parameter, NULL, NULL, NULL);
    for (int64_t i = 0; i < condition->count; i++)
        parameter->values[i] = values[i * stride];
    return MLRDD_OK;
}

void mlr_parameter_set_callback(mlr_parameter *parameter, mlrdd_value_fn callback, void *user,
                                mlrdd_destroy_fn destroy)
{
    /* A user pointer that is handed over again is still in use. */
    if (parameter->destroy && (parameter->user != user || !callback))
        parameter->destroy(parameter->user);
    *parameter = (mlr_parameter){parameter->values, callback, user, destroy};
}

static mlrdd_status call_back(const mlrdd_mesh *mesh, const mlr_condition *condition,
                              const mlr_parameter *parameter, double time, double step)
{
    /* What the callback leaves unwritten is then caught below. */
    for (int64_t i = 0; i < condition->count; i++)
        parameter->values[i] = (double)NAN;
    mlrdd_set_last_error("");
    MLR_TRY(mlr_callback_status(parameter->callback(parameter->user, time, step, condition->count,
                                                    condition->members, condition->centers,
                                                    parameter->values),
                                "the callback"));
    for (int64_t i = 0; i < condition->count; i++)
        if (!isfinite(parameter->values[i]))
            return MLR_FAIL(MLR_REFUSED, "the callback gave %s for %s",
                            isnan(parameter->values[i]) ? "NaN" : "infinity",
                            member_place(mesh, condition, i).text);
    return MLRDD_OK;
}

mlrdd_status mlr_problem_evaluate(mlr_problem *problem, double time, double step)
{
    memset(problem->sources, 0, (size_t)problem->mesh->cell_count * sizeof *problem->sources);
    for (int32_t index = 0; index < problem->condition_count; index++) {
        const mlr_condition *condition = &problem->conditions[index];
        for (int i = 0; condition->type->parameters[i]; i++) {
            const mlr_parameter *parameter = &condition->parameters[i];
            const mlrdd_status status =
                parameter->callback ? call_back(problem->mesh, condition, parameter, time, step)
                                    : MLRDD_OK;
            if (status != MLRDD_OK) {
                mlr_prefix_error("%s of '%s'", condition->type->parameters[i], condition->name);
                return status;
            }
        }
        for (int64_t i = 0; !is_boundary(condition) && i < condition->count; i++)
            problem->sources[condition->members[i]] += mlr_source_rate(condition, i);
    }
    return MLRDD_OK;
}

mlr_face_rule mlr_problem_face_rule(const mlr_problem *problem, int64_t face)
{
    const mlr_face_owner owner = problem->face_owners[face];
    if (!owner.condition)
        return (mlr_face_rule){0};
    const mlr_condition *condition = &problem->conditions[owner.condition - 1];
    double parameters[MLR_MAX_CONDITION_PARAMETERS] = {0};
    for (int i = 0; condition->type->parameters[i]; i++)
        parameters[i] = condition->parameters[i].values[owner.member];
    return condition->type->rule(parameters, condition->measures[owner.member]);
}
