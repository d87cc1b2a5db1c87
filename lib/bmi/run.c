/* An instance's life and its clock. */
#include "bmi/instance.h"

#include <math.h>
#include <stdlib.h>

/* An update may stretch by this share to land on a time, as the solver's steps do. */
static const double landing_slack = 1e-6;
/* Of the clock's reading: a host that sums its steps may be off by so much. */
static const double clock_rounding = 1e-10;

mlrdd_status mlr_bmi_instance(const Bmi *model, mlr_bmi **instance)
{
    MLR_REQUIRE(model);
    *instance = model->data;
    if (!*instance)
        return MLR_FAIL(MLRDD_ERROR_STATE, "the model has no scenario; call initialize first");
    return MLRDD_OK;
}

static int finalize(Bmi *model)
{
    MLR_BMI_REQUIRE(model);
    mlr_bmi *instance = model->data;
    if (instance) {
        mlrdd_scenario_destroy(instance->scenario);
        mlr_arena_free(&instance->arena);
    }
    free(instance);
    model->data = NULL;
    return BMI_SUCCESS;
}

static mlrdd_status build(mlr_bmi *instance, const char *path)
{
    MLR_TRY(mlrdd_scenario_read(path, &instance->scenario));
    MLR_TRY(mlrdd_scenario_build(instance->scenario));
    MLR_TRY(mlrdd_scenario_start(instance->scenario));
    instance->model = mlr_scenario_model(instance->scenario);
    MLR_TRY(mlrdd_solver_get_scalar(instance->model->solver, MLRDD_SCALAR_TIME, &instance->start));
    MLR_TRY(mlr_bmi_make_grids(instance));
    MLR_TRY(mlr_bmi_list_variables(instance));
    return mlr_bmi_read_all(instance);
}

static int initialize(Bmi *model, const char *path)
{
    MLR_BMI_REQUIRE(model);
    MLR_BMI_REQUIRE(path);
    if (model->data)
        return MLR_FAIL(BMI_FAILURE, "the model has a scenario already; call finalize first");
    model->data = mlr_allocate(1, sizeof(mlr_bmi));
    if (model->data && build(model->data, path) == MLRDD_OK)
        return BMI_SUCCESS;
    finalize(model);
    return BMI_FAILURE;
}

/* The variables show the last accepted step also after a failure. */
static mlrdd_status advance(mlr_bmi *instance, double time)
{
    char message[MLR_MESSAGE_SIZE];
    MLR_TRY(mlr_bmi_take_inputs(instance));
    const mlrdd_status status = mlrdd_scenario_advance_to(instance->scenario, time);
    if (status == MLRDD_OK)
        return mlr_bmi_read_all(instance);
    mlr_format(message, sizeof message, "%s", mlrdd_last_error());
    (void)mlr_bmi_read_all(instance);
    mlrdd_set_last_error(message);
    return status;
}

static double option_or_infinity(const mlr_bmi *instance, const char *name)
{
    const char *text;
    double value;
    return mlrdd_solver_get_option(instance->model->solver, name, &text) == MLRDD_OK &&
                   mlr_parse_real(text, &value)
               ? value
               : HUGE_VAL;
}

/* The length of the next update, and its end. */
static double plan_update(const mlr_bmi *instance, double *end)
{
    const double longest =
        fmin(option_or_infinity(instance, "step"), option_or_infinity(instance, "max_step"));
    *end = mlr_schedule_next(&instance->model->schedule, instance->time, HUGE_VAL);
    const double remaining = *end - instance->time;
    if (remaining > longest * (1 + landing_slack))
        *end = instance->time + longest;
    return remaining < longest * (1 - landing_slack) ? remaining : longest;
}

static int update(Bmi *model)
{
    mlr_bmi *instance;
    double end;
    MLR_BMI_TRY(mlr_bmi_instance(model, &instance));
    if (plan_update(instance, &end) <= 0)
        return MLR_FAIL(BMI_FAILURE, "the scenario has reached its end, t = %g", instance->time);
    MLR_BMI_TRY(advance(instance, end));
    return BMI_SUCCESS;
}

static int update_until(Bmi *model, double time)
{
    mlr_bmi *instance;
    MLR_BMI_TRY(mlr_bmi_instance(model, &instance));
    const double end = instance->model->schedule.end;
    if (time > end * (1 + clock_rounding))
        return MLR_FAIL(BMI_FAILURE, "cannot update until t = %.12g: the scenario ends at %.12g",
                        time, end);
    if (fabs(time - instance->time) <= clock_rounding * instance->time)
        time = instance->time;
    MLR_BMI_TRY(advance(instance, time >= end * (1 - clock_rounding) ? end : time));
    return BMI_SUCCESS;
}

static int get_component_name(Bmi *model, char *text)
{
    (void)model;
    MLR_BMI_REQUIRE(text);
    mlr_format(text, BMI_MAX_COMPONENT_NAME, "mlrdd");
    return BMI_SUCCESS;
}

static int get_current_time(Bmi *model, double *time)
{
    mlr_bmi *instance;
    MLR_BMI_REQUIRE(time);
    MLR_BMI_TRY(mlr_bmi_instance(model, &instance));
    *time = instance->time;
    return BMI_SUCCESS;
}

static int get_start_time(Bmi *model, double *time)
{
    mlr_bmi *instance;
    MLR_BMI_REQUIRE(time);
    MLR_BMI_TRY(mlr_bmi_instance(model, &instance));
    *time = instance->start;
    return BMI_SUCCESS;
}

static int get_end_time(Bmi *model, double *time)
{
    mlr_bmi *instance;
    MLR_BMI_REQUIRE(time);
    MLR_BMI_TRY(mlr_bmi_instance(model, &instance));
    *time = instance->model->schedule.end;
    return BMI_SUCCESS;
}

static int get_time_units(Bmi *model, char *text)
{
    mlr_bmi *instance;
    MLR_BMI_REQUIRE(text);
    MLR_BMI_TRY(mlr_bmi_instance(model, &instance));
    mlr_format(text, BMI_MAX_UNITS_NAME, "%s", instance->model->time_unit);
    return BMI_SUCCESS;
}

static int get_time_step(Bmi *model, double *step)
{
    mlr_bmi *instance;
    double end;
    MLR_BMI_REQUIRE(step);
    MLR_BMI_TRY(mlr_bmi_instance(model, &instance));
    *step = plan_update(instance, &end);
    return BMI_SUCCESS;
}

void mlr_bmi_register_run(Bmi *model)
{
    model->initialize = initialize;
    model->update = update;
    model->update_until = update_until;
    model->finalize = finalize;
    model->get_component_name = get_component_name;
    model->get_current_time = get_current_time;
    model->get_start_time = get_start_time;
    model->get_end_time = get_end_time;
    model->get_time_units = get_time_units;
    model->get_time_step = get_time_step;
}
