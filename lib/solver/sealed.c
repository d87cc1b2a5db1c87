/* Saturated soil with no storage and no pressure boundary, whose equations are singular. */
#include "solver/solver.h"

#include <math.h>
#include <stdlib.h>

static const double inflow_rounding = 1e-10, nearly_saturated = 1 - 1e-4;

/* A connected part of the mesh. */
struct mlr_component {
    int64_t cell;
    bool held, drains, spills; /* by some boundary */
    bool has_room;             /* for more water */
    double inflow, turnover;
};

static int32_t root_of(int32_t *parent, int32_t cell)
{
    while (parent[cell] != cell)
        cell = parent[cell] = parent[parent[cell]];
    return cell;
}

static mlrdd_status find_components(mlrdd_solver *solver)
{
    const mlrdd_mesh *mesh = solver->problem.mesh;
    int32_t count = 0, *label = mlr_allocate(mesh->cell_count, sizeof *label);
    if (!label)
        return MLRDD_ERROR_MEMORY;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        label[cell] = cell;
    for (const int64_t *pair = mesh->face_cells; pair < mesh->face_cells + 2 * mesh->face_count;
         pair += 2)
        if (pair[1] >= 0) {
            const int32_t a = root_of(label, (int32_t)pair[0]),
                          b = root_of(label, (int32_t)pair[1]);
            label[a > b ? a : b] = a > b ? b : a;
        }
    /* A parent is lower than its child, so it has its final label first. */
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        label[cell] = label[cell] == cell ? count++ : label[label[cell]];
    solver->components = mlr_allocate(count, sizeof *solver->components);
    if (!solver->components) {
        free(label);
        return MLRDD_ERROR_MEMORY;
    }
    solver->component_of_cell = label;
    solver->component_count = count;
    return MLRDD_OK;
}

static void add_inflow(struct mlr_component *component, double inflow)
{
    component->inflow += inflow;
    component->turnover += fabs(inflow);
}

static void survey(mlrdd_solver *solver, double full_saturation)
{
    const mlr_problem *problem = &solver->problem;
    for (int32_t i = 0; i < solver->component_count; i++)
        solver->components[i] = (struct mlr_component){0};
    for (int64_t cell = 0; cell < problem->mesh->cell_count; cell++) {
        struct mlr_component *component = &solver->components[solver->component_of_cell[cell]];
        component->cell = cell;
        component->has_room = component->has_room ||
                              solver->accepted.saturation[cell] < full_saturation ||
                              mlr_material_parameter(mlr_problem_material(problem, cell),
                                                     MLR_SPECIFIC_STORAGE, cell) > 0;
    }
    for (int32_t index = 0; index < problem->condition_count; index++) {
        const mlr_condition *condition = &problem->conditions[index];
        for (int64_t i = 0; condition->type->draw && i < condition->count; i++)
            add_inflow(&solver->components[solver->component_of_cell[condition->members[i]]],
                       condition->draws[i].rate);
        for (int64_t i = 0; condition->type->rule && i < condition->count; i++) {
            const int64_t face = condition->members[i], cell = problem->mesh->face_cells[2 * face];
            const mlr_face_rule rule = mlr_problem_face_rule(problem, face);
            struct mlr_component *component = &solver->components[solver->component_of_cell[cell]];
            component->held |= rule.holds_pressure;
            component->drains |= rule.drains || (rule.conductance > 0 && !rule.has_ceiling);
            component->spills |= rule.has_ceiling || rule.conductance > 0;
            add_inflow(component, rule.inflow - rule.withdrawal);
            if (rule.drains && !component->has_room)
                add_inflow(component, -mlr_problem_drainage(
                                          problem, cell, mlr_mesh_side(problem->mesh, cell, face)));
        }
    }
}

static void describe(const mlrdd_solver *solver, const struct mlr_component *component,
                     const char *consequence)
{
    mlr_set_error("the soil around %s is saturated, with no pressure boundary and no storage, so "
                  "the problem is "
                  "singular and %s; give it a pressure boundary or a specific_storage",
                  mlr_mesh_cell_place(solver->problem.mesh, component->cell).text, consequence);
}

static mlrdd_status check(mlrdd_solver *solver, double full_saturation, bool *sealed)
{
    *sealed = false;
    if (!solver->components)
        MLR_TRY(find_components(solver));
    survey(solver, full_saturation);
    for (int32_t i = 0; i < solver->component_count; i++) {
        const struct mlr_component *component = &solver->components[i];
        const double rounding = inflow_rounding * component->turnover;
        if (component->held || component->spills || component->has_room)
            continue;
        *sealed = true;
        if (component->inflow > rounding) {
            describe(solver, component, "the inflow has nowhere to go");
            return MLRDD_ERROR_SINGULAR;
        }
        if (component->inflow >= -rounding && !solver->warned_of_sealing) {
            solver->warned_of_sealing = true;
            describe(solver, component, "its pressure is known only up to a constant");
            mlr_solver_message(solver, MLRDD_MESSAGE_WARNING, "%s", mlrdd_last_error());
        }
    }
    return MLRDD_OK;
}

mlrdd_status mlr_solver_check_sealed(mlrdd_solver *solver, bool *sealed)
{
    return check(solver, 1, sealed);
}

mlrdd_status mlr_solver_check_full(mlrdd_solver *solver)
{
    bool sealed;
    return check(solver, nearly_saturated, &sealed);
}

bool mlr_solver_is_held(const mlrdd_solver *solver)
{
    for (int32_t i = 0; i < solver->component_count; i++)
        if (!solver->components[i].held && !solver->components[i].drains)
            return false;
    return true;
}
