/* The water budget, by condition and by cell. */
#include "solver/solver.h"

#include <math.h>
#include <string.h>

void mlr_books_allocate(mlr_books *books, mlr_arena *arena, const mlrdd_mesh *mesh)
{
    double **const by_cell[] = {&books->volume,          &books->residual_water,
                                &books->initial_water,   &books->booked_water,
                                &books->transport_water, &books->transport_source,
                                &books->source_rate};
    for (int i = 0; i < MLR_LENGTH(by_cell); i++)
        *by_cell[i] = MLR_ARRAY(arena, double, mesh->cell_count);
    books->transport_flux = MLR_ARRAY(arena, double, mesh->face_count);
    books->face_volume = MLR_ARRAY(arena, double, mesh->face_count);
}

void mlr_books_take_water(mlrdd_solver *solver)
{
    mlr_books *books = &solver->books;
    for (int64_t cell = 0; cell < solver->problem.mesh->cell_count; cell++) {
        const double water = solver->accepted.water[cell],
                     added = water - books->booked_water[cell];
        const double residual =
            mlr_material_parameter(mlr_problem_material(&solver->problem, cell), MLR_THETA_R, cell);
        const double total_added = added + (residual - books->residual_water[cell]);
        const bool begun = solver->steps > 0;
        books->initial_water[cell] = begun ? books->initial_water[cell] + added : water;
        books->transport_water[cell] =
            begun ? books->transport_water[cell] + books->volume[cell] * total_added
                  : books->volume[cell] * (water + residual);
        books->booked_water[cell] = water;
        books->residual_water[cell] = residual;
    }
}

void mlr_books_clear_transport(mlrdd_solver *solver)
{
    const mlrdd_mesh *mesh = solver->problem.mesh;
    memset(solver->books.transport_source, 0, (size_t)mesh->cell_count * sizeof(double));
    memset(solver->books.transport_flux, 0, (size_t)mesh->face_count * sizeof(double));
}

/* What a condition gave one of its faces or cells in the step, in volume per time. */
static double book_member(mlrdd_solver *solver, mlr_condition *condition, int64_t i)
{
    const int64_t member = condition->members[i];
    if (condition->type->draw) {
        solver->books.source_rate[member] += condition->rates[i];
        return condition->rates[i];
    }
    const double inflow = -solver->accepted.face_flux[member];
    if (condition->type->account)
        condition->type->account(&solver->problem, condition, i,
                                 solver->accepted.face_pressure[0][member], inflow);
    return inflow;
}

static void book_condition(mlrdd_solver *solver, mlr_condition *condition)
{
    /* Compensation meets a demand only to rounding. */
    const double rounding = 1e-12;
    double *budget = condition->budget, in = 0, out = 0, demand = 0, ponded = 0;
    for (int64_t i = 0; i < condition->count; i++) {
        const double rate = book_member(solver, condition, i);
        *(rate > 0 ? &in : &out) += fabs(rate);
        if (condition->type->draw)
            demand -= fmin(condition->draws[i].rate, 0);
        else
            ponded += condition->ponds[i];
    }
    solver->books.exchanged += solver->step * (in + out);
    budget[MLRDD_BUDGET_RATE] = in - out;
    budget[MLRDD_BUDGET_IN] += solver->step * in;
    budget[MLRDD_BUDGET_OUT] += solver->step * out;
    budget[MLRDD_BUDGET_NET] = budget[MLRDD_BUDGET_IN] - budget[MLRDD_BUDGET_OUT];
    budget[MLRDD_BUDGET_PONDED] = ponded;
    if (demand - out > rounding * demand)
        budget[MLRDD_BUDGET_SHORTFALL] += solver->step * (demand - out);
}

static void strike_balance(mlrdd_solver *solver)
{
    mlr_books *books = &solver->books;
    double lost = 0, changes = 0, inflows = 0;
    for (int64_t cell = 0; cell < solver->problem.mesh->cell_count; cell++) {
        const double change =
            books->volume[cell] * (books->booked_water[cell] - books->initial_water[cell]);
        lost -= change;
        changes += fabs(change);
    }
    for (int32_t i = 0; i < solver->problem.condition_count; i++) {
        const mlr_condition *condition = &solver->problem.conditions[i];
        lost += condition->budget[MLRDD_BUDGET_NET];
        inflows += fabs(condition->budget[MLRDD_BUDGET_NET]);
    }
    books->lost = lost;
    books->balance_scale = fmax(changes, inflows);
    books->largest_departure = fmax(books->largest_departure, changes);
}

void mlr_books_add_step(mlrdd_solver *solver)
{
    const mlr_problem *problem = &solver->problem;
    const mlrdd_mesh *mesh = problem->mesh;
    mlr_books *books = &solver->books;

    memset(books->source_rate, 0, (size_t)mesh->cell_count * sizeof(double));
    for (int32_t i = 0; i < problem->condition_count; i++)
        book_condition(solver, &problem->conditions[i]);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        books->booked_water[cell] = solver->accepted.water[cell];
        books->transport_source[cell] += solver->step * books->source_rate[cell];
        books->transport_water[cell] += solver->step * books->source_rate[cell];
    }
    for (int64_t face = 0; face < mesh->face_count; face++) {
        const double volume = solver->step * solver->accepted.face_flux[face];
        books->transport_flux[face] += volume;
        books->face_volume[face] += volume;
        books->transport_water[mesh->face_cells[2 * face]] -= volume;
        if (mesh->face_cells[2 * face + 1] >= 0)
            books->transport_water[mesh->face_cells[2 * face + 1]] += volume;
    }
    strike_balance(solver);
    books->rounding += solver->monitors.rounding;
}

/* With Kahan's compensation, since hosts take the difference of two such totals. */
double mlr_books_total_water(const mlrdd_solver *solver, const double *water)
{
    const mlr_books *books = &solver->books;
    double total = 0, lost = 0;
    for (int64_t cell = 0; cell < solver->problem.mesh->cell_count; cell++) {
        const double term =
            books->volume[cell] * (water[cell] + books->residual_water[cell]) - lost;
        const double next = total + term;
        lost = (next - total) - term;
        total = next;
    }
    return total;
}

double mlr_books_balance_error(const mlr_books *books)
{
    /* A tide on saturated soil moves water, yet may leave no net inflow to compare with. */
    const double least_share_of_exchange = 0.1;
    const double scale = fmax(books->balance_scale, least_share_of_exchange * books->exchanged);
    return fabs(books->lost) <= books->rounding ? 0 : fabs(books->lost) / scale;
}

mlrdd_status mlrdd_solver_get_budget(const mlrdd_solver *solver, const char *condition,
                                     mlrdd_budget term, double *value)
{
    mlr_condition *found;
    MLR_REQUIRE(solver);
    MLR_REQUIRE(condition);
    MLR_REQUIRE(value);
    MLR_TRY(mlr_problem_find_condition(&solver->problem, condition, &found));
    if ((int)term < 0 || (int)term >= MLR_BUDGET_TERMS)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "unknown budget term %d", (int)term);
    *value = found->budget[term];
    return MLRDD_OK;
}
