/* Saturated soil with no storage and no pressure boundary, whose equations are singular. */
#include "solver/solver.h"

#include <math.h>
#include <stdlib.h>

static const double inflow_rounding = 1e-10;

/* A connected part of the mesh. */
struct mlr_component {
    int64_t cell;
    bool anchored; /* something in it sets the level of the pressure */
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

static void survey(mlrdd_solver *solver, const mlr_state *state)
{
    const mlr_problem *problem = &solver->problem;
    for (int32_t i = 0; i < solver->component_count; i++)
        solver->components[i] = (struct mlr_component){0};
    for (int64_t cell = 0; cell < problem->mesh->cell_count; cell++) {
        struct mlr_component *component = &solver->components[solver->component_of_cell[cell]];
        component->cell = cell;
        component->anchored = component->anchored || state->saturation[cell] < 1 ||
                              mlr_material_parameter(mlr_problem_material(problem, cell),
                                                     MLR_SPECIFIC_STORAGE, cell) > 0;
        add_inflow(component, problem->sources[cell]);
    }
    for (int32_t index = 0; index < problem->condition_count; index++) {
        const mlr_condition *condition = &problem->conditions[index];
        for (int64_t i = 0; condition->type->rule && i < condition->count; i++) {
            const int64_t face = condition->members[i];
            const mlr_face_rule rule = mlr_problem_face_rule(problem, face);
            struct mlr_component *component =
                &solver->components[solver->component_of_cell[problem->mesh->face_cells[2 * face]]];
            component->anchored |= rule.holds_pressure;
            add_inflow(component, rule.inflow);
        }
    }
}

/* Whether more must enter than the pores have room for. */
static bool overflows(const mlrdd_solver *solver, const struct mlr_component *component)
{
    return component->inflow > inflow_rounding * component->turnover && solver->step > 0;
}

mlrdd_status mlr_solver_check_sealed(mlrdd_solver *solver, bool *sealed)
{
    const char *const advice = "give it a pressure boundary or a specific_storage";
    *sealed = false;
    if (!solver->components)
        MLR_TRY(find_components(solver));
    survey(solver, &solver->accepted);
    for (int32_t i = 0; i < solver->component_count; i++) {
        const struct mlr_component *component = &solver->components[i];
        if (component->anchored)
            continue;
        const mlr_place place = mlr_mesh_cell_place(solver->problem.mesh, component->cell);
        *sealed = true;
        if (overflows(solver, component))
            return MLR_FAIL(
                MLRDD_ERROR_SINGULAR,
                "the soil around %s is saturated, with no pressure boundary and no storage, so the "
                "problem is singular and the inflow has nowhere to go; %s",
                place.text, advice);
        if (component->inflow >= -inflow_rounding * component->turnover &&
            !solver->warned_of_sealing) {
            solver->warned_of_sealing = true;
            mlr_solver_message(
                solver, MLRDD_MESSAGE_WARNING,
                "the soil around %s is saturated, with no pressure boundary and no storage, so the "
                "problem is singular and its pressure is known only up to a constant; %s",
                place.text, advice);
        }
    }
    return MLRDD_OK;
}
