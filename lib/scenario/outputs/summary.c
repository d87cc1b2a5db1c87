/* summary.json. It is written after failures too, so a figure that cannot be had becomes null. */
#include "scenario/scenario.h"

#include <inttypes.h>
#include <math.h>

static const char *const plane_terms[] = {"net", "in", "out", NULL};
static const char *const zone_terms[] = {"water",     "change",     "in", "out",
                                         "source_in", "source_out", NULL};

typedef struct summary {
    const char *path;
    double *pressures; /* set aside at the start, as the run may end for lack of memory */
} summary;

static void put_key(mlr_output *output, const char *key)
{
    mlr_output_print(output, ",\n  \"%s\": ", key);
}

static void put_real(mlr_output *output, const char *key, double value)
{
    put_key(output, key);
    mlr_write_json_real(output, value);
}

static void put_scalar(mlr_output *output, mlrdd_solver *solver, const char *key,
                       mlrdd_scalar scalar)
{
    double value;
    const bool known = mlrdd_solver_get_scalar(solver, scalar, &value) == MLRDD_OK;
    put_real(output, key, known ? value : (double)NAN);
}

static void put_counter(mlr_output *output, mlrdd_solver *solver, const char *key,
                        mlrdd_counter counter)
{
    int64_t value;
    put_key(output, key);
    if (mlrdd_solver_get_counter(solver, counter, &value) == MLRDD_OK)
        mlr_output_print(output, "%" PRId64, value);
    else
        mlr_output_print(output, "null");
}

static void put_pressure_range(mlr_output *output, const mlr_model *model, double *pressures)
{
    double lowest = (double)NAN, highest = (double)NAN;
    if (mlrdd_solver_get_field(model->solver, MLRDD_FIELD_PRESSURE, model->cell_count, pressures) ==
        MLRDD_OK)
        for (int64_t cell = 0; cell < model->cell_count; cell++) {
            lowest = fmin(lowest, pressures[cell]);
            highest = fmax(highest, pressures[cell]);
        }
    if (mlr_range_together(model, &lowest, &highest) != MLRDD_OK)
        lowest = highest = (double)NAN;
    put_real(output, "pressure_min", lowest);
    put_real(output, "pressure_max", highest);
}

/* The subdomains of all ranks, and the traffic of the busiest. */
static void put_team(mlr_output *output, const mlr_model *model)
{
    static const char *const keys[] = {"shared_faces",  "neighbors", "reductions",
                                       "reduced_bytes", "exchanges", "sent_bytes"};
    double most[MLR_LENGTH(keys)];
    int64_t count = 0;
    for (int i = 0; i < MLR_LENGTH(keys); i++) {
        (void)mlrdd_solver_get_team_count(model->solver,
                                          (mlrdd_team_count)(MLRDD_TEAM_SHARED_FACES + i), &count);
        most[i] = (double)count;
    }
    const bool known =
        mlrdd_team_reduce(model->team, MLRDD_REDUCTION_LARGEST, MLR_LENGTH(most), most) ==
            MLRDD_OK &&
        mlrdd_solver_get_counter(model->solver, MLRDD_COUNTER_SUBDOMAINS, &count) == MLRDD_OK &&
        mlr_count_together(model, count, &count) == MLRDD_OK;
    put_real(output, "subdomains", known ? (double)count : (double)NAN);
    put_real(output, "ranks", (double)model->team->rank_count);
    put_key(output, "traffic");
    for (int i = 0; i < MLR_LENGTH(keys); i++) {
        mlr_output_print(output, "%s\"%s\": ", i ? ", " : "{", keys[i]);
        mlr_write_json_real(output, known ? most[i] : (double)NAN);
    }
    mlr_output_print(output, "}");
}

static double budget_of(const mlrdd_solver *solver, const char *condition, mlrdd_budget term)
{
    double value = (double)NAN;
    (void)mlrdd_solver_get_budget(solver, condition, term, &value);
    return value;
}

static void put_conditions(mlr_output *output, mlrdd_solver *solver, const char *key,
                           mlrdd_budget term)
{
    int64_t count = 0;
    const char *name;
    (void)mlrdd_solver_get_counter(solver, MLRDD_COUNTER_CONDITIONS, &count);
    put_key(output, key);
    mlr_output_print(output, "{");
    for (int64_t i = 0; i < count && mlrdd_solver_get_condition_name(solver, i, &name) == MLRDD_OK;
         i++) {
        mlr_output_print(output, "%s", i ? ", " : "");
        mlr_write_json_text(output, name);
        mlr_output_print(output, ": ");
        mlr_write_json_real(output, budget_of(solver, name, term));
    }
    mlr_output_print(output, "}");
}

/* Figures of one named thing. */
static void put_figure(mlr_output *output, int index, const char *key, double value)
{
    mlr_output_print(output, "%s\"%s\": ", index ? ", " : ": {", key);
    mlr_write_json_real(output, value);
}

static void put_atmospheres(mlr_output *output, const mlr_model *model)
{
    const char *separator = "";
    put_key(output, "atmosphere");
    mlr_output_print(output, "{");
    for (const mlr_account *account = model->accounts; account; account = account->next) {
        if (account->terms != mlr_atmosphere_terms)
            continue;
        mlr_output_print(output, "%s\n    ", separator);
        mlr_write_json_text(output, account->condition);
        for (int i = 0; account->terms[i].name; i++)
            put_figure(output, i, account->terms[i].name,
                       budget_of(model->solver, account->condition, account->terms[i].term));
        mlr_output_print(output, "}");
        separator = ",";
    }
    mlr_output_print(output, "}");
}

static double observe(mlrdd_solver *solver, mlrdd_observer kind, const char *name, int term)
{
    double value = (double)NAN;
    if (kind == MLRDD_OBSERVER_PROBE)
        (void)mlrdd_solver_get_probe(solver, name, (mlrdd_reading)term, &value);
    else if (kind == MLRDD_OBSERVER_PLANE)
        (void)mlrdd_solver_get_plane(solver, name, (mlrdd_budget)term, &value);
    else
        (void)mlrdd_solver_get_zone(solver, name, (mlrdd_zone_term)term, &value);
    return value;
}

/* `terms` are in the order of the kind's enumeration. */
static void put_observers(mlr_output *output, mlrdd_solver *solver, const char *key,
                          mlrdd_observer kind, const char *const *terms)
{
    const char *name;
    put_key(output, key);
    mlr_output_print(output, "{");
    for (int64_t i = 0; (name = mlr_observer_name(solver, kind, i)); i++) {
        mlr_output_print(output, "%s\n    ", i ? "," : "");
        mlr_write_json_text(output, name);
        for (int term = 0; terms[term]; term++)
            put_figure(output, term, terms[term], observe(solver, kind, name, term));
        mlr_output_print(output, "}");
    }
    mlr_output_print(output, "}");
}

static mlrdd_status open_summary(mlr_run *run, void *state)
{
    summary *self = state;
    self->pressures = MLR_ARRAY(&run->arena, double, run->model->cell_count);
    MLR_TRY(mlr_arena_status(&run->arena));
    return mlr_run_claim(run, "summary.json", &self->path);
}

static mlrdd_status close_summary(mlr_run *run, void *state)
{
    const mlr_model *model = run->model;
    mlrdd_solver *solver = model->solver;
    mlr_output output;
    MLR_TRY(mlr_run_open_file(run, &output, ((summary *)state)->path));
    mlr_output_print(&output, "{\n  \"status\": \"%s\"", run->failure ? "failed" : "ok");
    if (run->failure) {
        put_key(&output, "message");
        mlr_write_json_text(&output, run->failure);
    }
    put_real(&output, "time", run->time);
    put_key(&output, "units");
    mlr_output_print(&output, "{\"length\": \"%s\", \"time\": \"%s\"}", model->length_unit,
                     model->time_unit);
    put_key(&output, "cells");
    mlr_output_print(&output, "%" PRId64, model->whole_cell_count);
    if (model->team)
        put_team(&output, model);
    else
        put_counter(&output, solver, "subdomains", MLRDD_COUNTER_SUBDOMAINS);
    put_counter(&output, solver, "steps", MLRDD_COUNTER_STEPS);
    put_counter(&output, solver, "rejected_steps", MLRDD_COUNTER_REJECTED_STEPS);
    put_counter(&output, solver, "iterations", MLRDD_COUNTER_ITERATIONS);
    put_counter(&output, solver, "linear_iterations", MLRDD_COUNTER_LINEAR_ITERATIONS);
    put_real(&output, "wall_seconds", run->wall_seconds);
    put_scalar(&output, solver, "water_initial", MLRDD_SCALAR_INITIAL_WATER);
    put_scalar(&output, solver, "water_final", MLRDD_SCALAR_WATER);
    put_pressure_range(&output, model, ((summary *)state)->pressures);
    put_conditions(&output, solver, "inflow", MLRDD_BUDGET_NET);
    put_conditions(&output, solver, "shortfall", MLRDD_BUDGET_SHORTFALL);
    put_atmospheres(&output, model);
    put_observers(&output, solver, "probes", MLRDD_OBSERVER_PROBE, mlr_reading_names);
    put_observers(&output, solver, "planes", MLRDD_OBSERVER_PLANE, plane_terms);
    put_observers(&output, solver, "regions", MLRDD_OBSERVER_ZONE, zone_terms);
    put_scalar(&output, solver, "balance_error", MLRDD_SCALAR_BALANCE_ERROR);
    mlr_output_print(&output, "\n}\n");
    return mlr_output_commit(&output);
}

const mlr_output_kind mlr_summary_output = {sizeof(summary), open_summary, NULL, close_summary,
                                            NULL};
