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

/* What a condition did in one step. A team's members add theirs up before they book them. */
enum { RATE_IN, RATE_OUT, DEMAND, PONDED, OWN_TERMS, TALLY = OWN_TERMS + MLR_BUDGET_TERMS };
enum { CONDITIONS_IN_ONE_SUM = 32 };

static void count_condition(mlrdd_solver *solver, mlr_condition *condition, double *tally)
{
    const bool shared = solver->problem.team != NULL;
    double before[MLR_BUDGET_TERMS], in = 0, out = 0, demand = 0, ponded = 0;
    if (shared) {
        memcpy(before, condition->budget, sizeof before);
        memset(condition->budget, 0, sizeof before);
    }
    for (int64_t i = 0; i < condition->count; i++) {
        const double rate = book_member(solver, condition, i);
        in += mlr_max(rate, 0);
        out -= mlr_min(rate, 0);
        if (condition->type->draw)
            demand -= mlr_min(condition->draws[i].rate, 0);
        else
            ponded += condition->ponds[i];
    }
    tally[RATE_IN] = in;
    tally[RATE_OUT] = out;
    tally[DEMAND] = demand;
    tally[PONDED] = ponded;
    if (shared) {
        memcpy(tally + OWN_TERMS, condition->budget, sizeof before);
        memcpy(condition->budget, before, sizeof before);
    }
}

static void book_condition(mlrdd_solver *solver, mlr_condition *condition, const double *tally)
{
    /* Compensation meets a demand only to rounding. */
    const double rounding = 1e-12;
    const double in = tally[RATE_IN], out = tally[RATE_OUT], demand = tally[DEMAND];
    double *budget = condition->budget;
    for (int term = 0; solver->problem.team && term < MLR_BUDGET_TERMS; term++)
        budget[term] += tally[OWN_TERMS + term];
    solver->books.exchanged += solver->step * (in + out);
    budget[MLRDD_BUDGET_RATE] = in - out;
    budget[MLRDD_BUDGET_IN] += solver->step * in;
    budget[MLRDD_BUDGET_OUT] += solver->step * out;
    budget[MLRDD_BUDGET_NET] = budget[MLRDD_BUDGET_IN] - budget[MLRDD_BUDGET_OUT];
    budget[MLRDD_BUDGET_PONDED] = tally[PONDED];
    if (demand - out > rounding * demand)
        budget[MLRDD_BUDGET_SHORTFALL] += solver->step * (demand - out);
}

static void book_conditions(mlrdd_solver *solver)
{
    const mlr_problem *problem = &solver->problem;
    double tallies[CONDITIONS_IN_ONE_SUM * TALLY];
    for (int32_t first = 0; first < problem->condition_count; first += CONDITIONS_IN_ONE_SUM) {
        const int left = problem->condition_count - first;
        const int count = left < CONDITIONS_IN_ONE_SUM ? left : CONDITIONS_IN_ONE_SUM;
        for (int64_t i = 0; i < count; i++)
            count_condition(solver, &problem->conditions[first + i], tallies + i * TALLY);
        mlr_team_sum(problem->team, count * TALLY, tallies);
        for (int64_t i = 0; i < count; i++)
            book_condition(solver, &problem->conditions[first + i], tallies + i * TALLY);
    }
}

MLR_VECTORIZED static void strike_balance(mlrdd_solver *solver)
{
    mlr_books *books = &solver->books;
    const double *volume = books->volume, *water = books->booked_water,
                 *initial = books->initial_water;
    const int64_t cells = solver->problem.mesh->cell_count;
    double lost = 0, changes = 0, inflows = 0;
    MLR_SIMD(reduction(+ : lost, changes))
    for (int64_t cell = 0; cell < cells; cell++) {
        const double change = volume[cell] * (water[cell] - initial[cell]);
        lost -= change;
        changes += fabs(change);
    }
    double sums[2] = {lost, changes};
    mlr_team_sum(solver->problem.team, 2, sums);
    lost = sums[0];
    changes = sums[1];
    for (int32_t i = 0; i < solver->problem.condition_count; i++) {
        const mlr_condition *condition = &solver->problem.conditions[i];
        lost += condition->budget[MLRDD_BUDGET_NET];
        inflows += fabs(condition->budget[MLRDD_BUDGET_NET]);
    }
    books->lost = lost;
    books->balance_scale = fmax(changes, inflows);
    books->largest_departure = fmax(books->largest_departure, changes);
}

MLR_VECTORIZED static void book_transport(const mlrdd_solver *solver)
{
    const mlrdd_mesh *mesh = solver->problem.mesh;
    const mlr_books books = solver->books;
    const double step = solver->step, *water = solver->accepted.water,
                 *flux = solver->accepted.face_flux;
    const int64_t cells = mesh->cell_count, faces = mesh->face_count;
    MLR_SIMD()
    for (int64_t cell = 0; cell < cells; cell++) {
        books.booked_water[cell] = water[cell];
        books.transport_source[cell] += step * books.source_rate[cell];
        books.transport_water[cell] += step * books.source_rate[cell];
    }
    MLR_SIMD()
    for (int64_t face = 0; face < faces; face++) {
        books.transport_flux[face] += step * flux[face];
        books.face_volume[face] += step * flux[face];
    }
    for (int64_t face = 0; face < faces; face++) {
        books.transport_water[mesh->face_cells[2 * face]] -= step * flux[face];
        if (mesh->face_cells[2 * face + 1] >= 0)
            books.transport_water[mesh->face_cells[2 * face + 1]] += step * flux[face];
    }
}

void mlr_books_add_step(mlrdd_solver *solver)
{
    mlr_books *books = &solver->books;
    memset(books->source_rate, 0, (size_t)solver->problem.mesh->cell_count * sizeof(double));
    book_conditions(solver);
    book_transport(solver);
    strike_balance(solver);
    books->rounding += solver->monitors.rounding;
}

MLR_VECTORIZED static double water_in(const mlr_books *books, const double *water, int64_t first,
                                      int64_t end)
{
    const double *volume = books->volume, *residual = books->residual_water;
    double sum = 0;
    MLR_SIMD(reduction(+ : sum))
    for (int64_t cell = first; cell < end; cell++)
        sum += volume[cell] * (water[cell] + residual[cell]);
    return sum;
}

/* Short runs of cells are added with Kahan's compensation, since hosts take the difference of two
 * such totals. */
double mlr_books_total_water(const mlrdd_solver *solver, const double *water)
{
    enum { RUN = 32 };
    const int64_t cells = solver->problem.mesh->cell_count;
    double total = 0, lost = 0;
    for (int64_t first = 0; first < cells; first += RUN) {
        const double term =
            water_in(&solver->books, water, first, first + RUN < cells ? first + RUN : cells) -
            lost;
        const double next = total + term;
        lost = (next - total) - term;
        total = next;
    }
    mlr_team_sum(solver->problem.team, 1, &total);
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
