/* What a checkpoint holds. A key keeps its meaning for ever, and a new one cannot be essential. */
#include "solver/snapshot.h"

/* Each takes a pointer to the values, and their count. */
#define ITEM(key_, role_, values_, count_)                                                        \
    {                                                                                             \
        .key = (key_), .role = (role_), .values = (values_), .count = (count_),                 \
        .type = _Generic((values_), double *: MLR_ITEM_REAL, int64_t *: MLR_ITEM_COUNT,         \
                         bool *: MLR_ITEM_FLAG) \
    }

/* Counts the items, and stores them if there is room by now. */
static void add(mlr_snapshot *snapshot, const mlr_item *items, int count, mlr_item owner)
{
    for (int i = 0; snapshot->items && i < count; i++) {
        mlr_item *item = &snapshot->items[snapshot->count + i];
        *item = items[i];
        item->owner = owner.owner;
        item->members = owner.members;
        item->member_count = owner.member_count;
    }
    snapshot->count += count;
}

static void add_solver(mlr_snapshot *snapshot, mlrdd_solver *solver)
{
    const mlrdd_mesh *mesh = solver->problem.mesh;
    const int64_t cells = mesh->cell_count, faces = mesh->face_count;
    const mlr_state *state = &solver->accepted;
    mlr_books *books = &solver->books;
    mlr_monitors *monitors = &solver->monitors;
    const mlr_item items[] = {
        ITEM("time", MLR_ESSENTIAL, &solver->time, 1),
        ITEM("last_step", MLR_ESSENTIAL, &solver->last_step, 1),
        ITEM("steps", MLR_ESSENTIAL, &solver->steps, 1),
        ITEM("pressure", MLR_ESSENTIAL, state->pressure, cells),
        ITEM("face_pressure.first", MLR_ESSENTIAL, state->face_pressure[0], faces),
        ITEM("face_pressure.second", MLR_ESSENTIAL, state->face_pressure[1], faces),
        ITEM("cell_flux", MLR_ESSENTIAL, state->cell_flux, cells * (mesh->dimension + 1)),
        ITEM("face_flux", MLR_ESSENTIAL, state->face_flux, faces),

        ITEM("water.residual", MLR_ESSENTIAL, books->residual_water, cells),
        ITEM("water.initial", MLR_ESSENTIAL, books->initial_water, cells),
        ITEM("water.booked", MLR_ESSENTIAL, books->booked_water, cells),
        ITEM("transport.water", MLR_ESSENTIAL, books->transport_water, cells),
        ITEM("transport.source", MLR_ESSENTIAL, books->transport_source, cells),
        ITEM("transport.flux", MLR_ESSENTIAL, books->transport_flux, faces),
        ITEM("face_volume", MLR_ESSENTIAL, books->face_volume, faces),
        ITEM("balance.lost", MLR_ESSENTIAL, &books->lost, 1),
        ITEM("balance.scale", MLR_ESSENTIAL, &books->balance_scale, 1),
        ITEM("balance.rounding", MLR_ESSENTIAL, &books->rounding, 1),

        ITEM("pace.next_step", MLR_OPTIONAL, &solver->pace.next_step, 1),
        ITEM("pace.was_cut", MLR_OPTIONAL, &solver->pace.was_cut, 1),
        ITEM("pace.misplaced_rate", MLR_OPTIONAL, &solver->pace.misplaced_rate, 1),
        ITEM("pace.crawling_steps", MLR_OPTIONAL, &solver->pace.crawling_steps, 1),
        ITEM("pace.largest_departure", MLR_OPTIONAL, &books->largest_departure, 1),
        ITEM("pace.exchanged", MLR_OPTIONAL, &books->exchanged, 1),
        ITEM("pace.storage_rate", MLR_OPTIONAL, state->storage_rate, cells),
        ITEM("pace.exchange_rate", MLR_OPTIONAL, state->exchange_rate, cells),
        ITEM("earlier.known", MLR_OPTIONAL, &solver->has_earlier, 1),
        ITEM("earlier.pressure", MLR_OPTIONAL, solver->earlier_pressure, cells),
        ITEM("earlier.face_pressure", MLR_OPTIONAL, solver->earlier_face_pressure, faces),
        ITEM("given.cells", MLR_OPTIONAL, &solver->given[0].cells, 1),
        ITEM("given.faces", MLR_OPTIONAL, &solver->given[0].faces, 1),

        ITEM("count.rejected_steps", MLR_OPTIONAL, &solver->rejected_steps, 1),
        ITEM("count.iterations", MLR_OPTIONAL, &solver->iterations, 1),
        ITEM("count.step_iterations", MLR_OPTIONAL, &solver->step_iterations, 1),
        ITEM("count.factorizations", MLR_OPTIONAL, &solver->work.linear.factorizations, 1),
        ITEM("count.linear_iterations", MLR_OPTIONAL, &solver->work.linear.iterations, 1),
        ITEM("monitor.mass_residual", MLR_OPTIONAL, &monitors->mass_residual, 1),
        ITEM("monitor.flow_residual", MLR_OPTIONAL, &monitors->flow_residual, 1),
        ITEM("monitor.flux_jump", MLR_OPTIONAL, &monitors->flux_jump, 1),
        ITEM("monitor.interface_change", MLR_OPTIONAL, &monitors->interface_change, 1),
        ITEM("monitor.largest_change", MLR_OPTIONAL, &monitors->largest_change, 1),
        ITEM("monitor.stopping_value", MLR_OPTIONAL, &monitors->stopping_value, 1),
    };
    add(snapshot, items, MLR_LENGTH(items), (mlr_item){0});
}

static void add_condition(mlr_snapshot *snapshot, mlr_condition *condition)
{
    double *budget = condition->budget;
    const mlr_item terms[] = {
        ITEM("condition.net", MLR_WATER, budget + MLRDD_BUDGET_NET, 1),
        ITEM("condition.in", MLR_WATER, budget + MLRDD_BUDGET_IN, 1),
        ITEM("condition.out", MLR_WATER, budget + MLRDD_BUDGET_OUT, 1),
        ITEM("condition.rate", MLR_OPTIONAL, budget + MLRDD_BUDGET_RATE, 1),
        ITEM("condition.rain", MLR_OPTIONAL, budget + MLRDD_BUDGET_RAIN, 1),
        ITEM("condition.evaporation", MLR_OPTIONAL, budget + MLRDD_BUDGET_EVAPORATION, 1),
        ITEM("condition.runoff", MLR_OPTIONAL, budget + MLRDD_BUDGET_RUNOFF, 1),
        ITEM("condition.ponded", MLR_OPTIONAL, budget + MLRDD_BUDGET_PONDED, 1),
        ITEM("condition.shortfall", MLR_OPTIONAL, budget + MLRDD_BUDGET_SHORTFALL, 1),
    };
    _Static_assert(MLR_LENGTH(terms) == MLR_BUDGET_TERMS, "every budget term needs a key");
    add(snapshot, terms, MLR_LENGTH(terms), (mlr_item){.owner = condition->name});
    const mlr_item ponds = ITEM("condition.ponds", MLR_WATER, condition->ponds, condition->count);
    add(snapshot, &ponds, condition->ponds != NULL,
        (mlr_item){.owner = condition->name,
                   .members = condition->members,
                   .member_count = condition->count});
}

static const char earlier_change_key[] = "zone.earlier_change";

static void add_observer(mlr_snapshot *snapshot, mlr_observer *observer)
{
    const mlr_item plane[] = {
        ITEM("plane.in", MLR_OPTIONAL, &observer->crossed.in, 1),
        ITEM("plane.out", MLR_OPTIONAL, &observer->crossed.out, 1),
        ITEM("plane.rate", MLR_OPTIONAL, &observer->crossed.rate, 1),
    };
    const mlr_item zone[] = {
        ITEM("zone.boundary_in", MLR_OPTIONAL, &observer->crossed.in, 1),
        ITEM("zone.boundary_out", MLR_OPTIONAL, &observer->crossed.out, 1),
        ITEM("zone.source_in", MLR_OPTIONAL, &observer->sourced.in, 1),
        ITEM("zone.source_out", MLR_OPTIONAL, &observer->sourced.out, 1),
        ITEM(earlier_change_key, MLR_OPTIONAL, &observer->earlier_change, 1),
    };
    const mlr_item owner = {
        .owner = observer->name, .members = observer->cells, .member_count = observer->cell_count};
    if (observer->kind == MLRDD_OBSERVER_PLANE)
        add(snapshot, plane, MLR_LENGTH(plane), owner);
    if (observer->kind == MLRDD_OBSERVER_ZONE)
        add(snapshot, zone, MLR_LENGTH(zone), owner);
}

void mlr_snapshot_update(mlrdd_solver *solver, mlr_snapshot *snapshot)
{
    if (solver->system)
        mlr_system_collect_work(solver->system, &solver->work);
    snapshot->count = 0;
    add_solver(snapshot, solver);
    for (int32_t i = 0; i < solver->problem.condition_count; i++)
        add_condition(snapshot, &solver->problem.conditions[i]);
    for (mlr_observer *observer = solver->observers; observer; observer = observer->next)
        add_observer(snapshot, observer);
}

mlrdd_status mlr_snapshot_list(mlrdd_solver *solver, mlr_snapshot *snapshot)
{
    snapshot->items = NULL;
    mlr_snapshot_update(solver, snapshot);
    snapshot->items = mlr_allocate(snapshot->count, sizeof *snapshot->items);
    if (!snapshot->items)
        return MLRDD_ERROR_MEMORY;
    mlr_snapshot_update(solver, snapshot);
    return MLRDD_OK;
}

mlrdd_status mlr_snapshot_prepare(mlrdd_solver *solver)
{
    double unused;
    /* Both are computed only when asked for. */
    MLR_TRY(mlrdd_solver_get_scalar(solver, MLRDD_SCALAR_MASS_RESIDUAL, &unused));
    return mlrdd_solver_get_scalar(solver, MLRDD_SCALAR_WATER, &unused);
}

/* The laws are evaluated anew, so a material that has changed since is booked as the host's. */
void mlr_snapshot_saved(mlrdd_solver *solver)
{
    if (solver->system)
        mlr_system_forget(solver->system);
    solver->system_holds_accepted = solver->accepted_evaluated = false;
}

void mlr_snapshot_restored(mlrdd_solver *solver, const mlr_snapshot *snapshot)
{
    mlr_snapshot_saved(solver);
    solver->has_pressure = solver->residuals_current = true;
    solver->given[0].pending = solver->may_reject = false;
    mlr_observer *zone = solver->observers;
    for (const mlr_item *item = snapshot->items; item < snapshot->items + snapshot->count; item++) {
        if (item->key != earlier_change_key || !mlr_team_any(solver->problem.team, !item->restored))
            continue;
        while (item->values != &zone->earlier_change)
            zone = zone->next;
        zone->earlier_change = mlr_zone_change_since_start(solver, zone);
    }
}
