/* A formula as a condition's parameter: a constant, an array or a callback, whichever is cheapest.
 */
#include "scenario/scenario.h"

#include <math.h>
#include <stdlib.h>

static int evaluate(void *formula, double time, double step, int64_t n, const int64_t *indices,
                    const double *centers, double *values)
{
    (void)step;
    (void)indices;
    /* Fatal: a shorter step would only come to the same time later. */
    return mlr_formula_at_points(formula, time, NULL, n, centers, values) == MLRDD_OK ? 0 : -1;
}

/* A step that ends on a jump takes the value before it, whether that is written t < 5 or t <= 5. */
static int evaluate_early(void *formula, double time, double step, int64_t n,
                          const int64_t *indices, const double *centers, double *values)
{
    return evaluate(formula, time - fmin(4e-13 * fabs(time), step / 2), step, n, indices, centers,
                    values);
}

/* Takes `*formula` if the solver goes on needing it. */
static mlrdd_status bind(mlr_builder *builder, const mlr_entry *entry, const char *key,
                         const mlr_selection *selection, mlr_formula **formula, double *values)
{
    const mlr_model *model = builder->model;
    const char *name = entry->section->name;
    /* Every run evaluates the formula at its end, so a fault there can be reported now. */
    MLR_TRY(mlr_formula_at_points(*formula, model->schedule.end, NULL, selection->count,
                                  selection->centers, values));
    mlrdd_status status;
    if (mlr_formula_uses(*formula, MLR_TIME)) {
        const bool adapts = mlr_steps_adapt(builder);
        builder->follows_clock = true;
        if (adapts)
            MLR_TRY(mlr_find_events(builder, entry, *formula, selection->centers));
        status = mlrdd_solver_set_value_callback(model->solver, name, key,
                                                 adapts ? evaluate_early : evaluate, *formula,
                                                 mlr_formula_destroy);
        if (status == MLRDD_OK)
            *formula = NULL;
    } else if (mlr_formula_uses(*formula, MLR_SPACE)) {
        status = mlrdd_solver_set_value_array(model->solver, name, key, selection->count, values);
    } else {
        status = mlrdd_solver_set_value(model->solver, name, key, values[0]);
    }
    return mlr_at_entry(entry, status);
}

mlrdd_status mlr_bind_parameter(mlr_builder *builder, const mlr_section *section, const char *key,
                                const mlr_selection *selection)
{
    const mlr_entry *entry;
    mlr_formula *formula;
    MLR_TRY(mlr_section_require(section, key, &entry));
    MLR_TRY(mlr_formula_create(entry, MLR_SPACE | MLR_TIME, builder->dimension, NULL, &formula));
    double *values = mlr_allocate(selection->count, sizeof *values);
    const mlrdd_status status =
        values ? bind(builder, entry, key, selection, &formula, values) : MLRDD_ERROR_MEMORY;
    free(values);
    mlr_formula_destroy(formula);
    return status;
}
