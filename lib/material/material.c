/* The material handle and its parameters. */
#include "material/material.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const mlr_law *const laws[] = {&mlr_van_genuchten};

static const mlr_parameter_spec common_parameters[MLR_COMMON_PARAMETERS] = {
    [MLR_THETA_S] = {"theta_s", (double)NAN, 0, 1, false},
    [MLR_SPECIFIC_STORAGE] = {"specific_storage", 0, 0, HUGE_VAL, true},
    [MLR_THETA_R] = {"theta_r", 0, 0, 1, true},
};

/* A host's saturation law holds its residual water itself. */
static int parameter_count(const mlrdd_material *material)
{
    return material->law ? MLR_COMMON_PARAMETERS + material->law->parameter_count : MLR_THETA_R;
}

static const mlr_parameter_spec *parameter_spec(const mlrdd_material *material, int index)
{
    return index < MLR_COMMON_PARAMETERS
               ? &common_parameters[index]
               : &material->law->parameters[index - MLR_COMMON_PARAMETERS];
}

static const char *parameter_name(const mlrdd_material *material, int index)
{
    return !material->law && index == MLR_THETA_S ? "porosity"
                                                  : parameter_spec(material, index)->name;
}

static mlrdd_status create(const mlr_law *law, mlr_host_laws host, mlrdd_material **material)
{
    mlrdd_material *made = mlr_allocate(1, sizeof *made);
    if (!made)
        return MLRDD_ERROR_MEMORY;
    mlr_handle_init(&made->handle);
    made->law = law;
    made->host = host;
    made->host.slopes_supplied = true;
    for (int i = 0; i < parameter_count(made); i++)
        made->parameters[i] = parameter_spec(made, i)->initial;
    if (!law)
        made->parameters[MLR_THETA_S] = 1;
    *material = made;
    return MLRDD_OK;
}

mlrdd_status mlrdd_material_create(mlrdd_law_fn saturation, mlrdd_law_fn permeability, void *user,
                                   mlrdd_material **material)
{
    MLR_REQUIRE(material);
    *material = NULL;
    MLR_REQUIRE(saturation);
    MLR_REQUIRE(permeability);
    return create(NULL, (mlr_host_laws){.plain = {saturation, permeability}, .user = user},
                  material);
}

mlrdd_status mlrdd_material_create_by_cell(mlrdd_cell_law_fn saturation,
                                           mlrdd_cell_law_fn permeability, void *user,
                                           mlrdd_material **material)
{
    MLR_REQUIRE(material);
    *material = NULL;
    MLR_REQUIRE(saturation);
    MLR_REQUIRE(permeability);
    return create(NULL, (mlr_host_laws){.by_cell = {saturation, permeability}, .user = user},
                  material);
}

mlrdd_status mlrdd_material_create_law(const char *law, mlrdd_material **material)
{
    MLR_REQUIRE(material);
    *material = NULL;
    MLR_REQUIRE(law);
    mlr_nearest nearest = {.wanted = law};
    for (int i = 0; i < MLR_LENGTH(laws); i++) {
        if (mlr_same_name(law, laws[i]->name))
            return create(laws[i], (mlr_host_laws){0}, material);
        mlr_nearest_offer(&nearest, laws[i]->name);
    }
    return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "unknown law '%s'; the nearest is '%s'", law,
                    nearest.best);
}

mlrdd_status mlrdd_material_create_van_genuchten(double theta_r, double theta_s, double alpha,
                                                 double n, double ks, mlrdd_material **material)
{
    const char *const names[] = {"theta_r", "theta_s", "alpha", "n"};
    const double values[] = {theta_r, theta_s, alpha, n};
    MLR_REQUIRE(material);
    MLR_TRY(mlrdd_material_create_law(mlr_van_genuchten.name, material));
    mlrdd_status status = mlrdd_material_set_conductivity(*material, 1, &ks);
    for (int i = 0; i < MLR_LENGTH(names) && status == MLRDD_OK; i++)
        status = mlrdd_material_set_parameter(*material, names[i], values[i]);
    if (status == MLRDD_OK)
        status = mlr_material_check(*material);
    if (status != MLRDD_OK) {
        mlrdd_material_destroy(*material);
        *material = NULL;
    }
    return status;
}

void mlrdd_material_destroy(mlrdd_material *material)
{
    if (!material || !mlr_handle_release(&material->handle))
        return;
    if (material->host.destroy)
        material->host.destroy(material->host.user);
    for (int i = 0; i < MLR_MAX_LAW_PARAMETERS; i++)
        free(material->parameters_by_cell[i]);
    free(material->conductivity);
    free(material);
}

mlrdd_status mlrdd_material_get_parameter_name(const mlrdd_material *material, int64_t index,
                                               const char **name)
{
    MLR_REQUIRE(material);
    MLR_REQUIRE(name);
    if (index < 0)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "there is no parameter number %" PRId64, index);
    *name = index < parameter_count(material) ? parameter_name(material, (int)index) : NULL;
    return MLRDD_OK;
}

static mlrdd_status find_parameter(const mlrdd_material *material, const char *name, int *index)
{
    mlr_nearest nearest = {.wanted = name};
    *index = MLR_THETA_S;
    if (mlr_same_name(name, "porosity") || mlr_same_name(name, "theta_s"))
        return MLRDD_OK;
    for (; *index < parameter_count(material); ++*index) {
        if (mlr_same_name(name, parameter_name(material, *index)))
            return MLRDD_OK;
        mlr_nearest_offer(&nearest, parameter_name(material, *index));
    }
    return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "%s has no parameter '%s'; the nearest is '%s'",
                    material->law ? material->law->name : "a host's law", name, nearest.best);
}

static mlrdd_status check_range(const mlrdd_material *material, int index, double value)
{
    const mlr_parameter_spec *spec = parameter_spec(material, index);
    const char *name = parameter_name(material, index);
    if (!isfinite(value))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "%s is %g, but must be finite", name, value);
    if (value < spec->lowest || (value == spec->lowest && !spec->lowest_allowed))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "%s is %g, but must be %s %g", name, value,
                        spec->lowest_allowed ? "at least" : "above", spec->lowest);
    if (value > spec->highest)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "%s is %g, but must be at most %g", name, value,
                        spec->highest);
    return MLRDD_OK;
}

static bool has_parameters_by_cell(const mlrdd_material *material)
{
    for (int i = 0; i < MLR_MAX_LAW_PARAMETERS; i++)
        if (material->parameters_by_cell[i])
            return true;
    return false;
}

bool mlr_material_varies(const mlrdd_material *material)
{
    return material->host.by_cell[0] || has_parameters_by_cell(material);
}

mlrdd_status mlr_material_check_cell_count(const mlrdd_material *material, int64_t cell_count)
{
    if (cell_count < 1)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "the cell count is %" PRId64 ", but must be positive",
                        cell_count);
    if (cell_count != material->cell_count &&
        (material->conductivity_by_cell || has_parameters_by_cell(material)))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                        "the material has values for %" PRId64 " cells, not for %" PRId64,
                        material->cell_count, cell_count);
    return MLRDD_OK;
}

mlrdd_status mlrdd_material_set_parameter(mlrdd_material *material, const char *name, double value)
{
    int index;
    MLR_REQUIRE(material);
    MLR_REQUIRE(name);
    MLR_TRY(mlr_handle_check_mutable(&material->handle, "material"));
    MLR_TRY(find_parameter(material, name, &index));
    MLR_TRY(check_range(material, index, value));
    free(material->parameters_by_cell[index]);
    material->parameters_by_cell[index] = NULL;
    material->parameters[index] = value;
    return MLRDD_OK;
}

mlrdd_status mlrdd_material_set_parameter_by_cell(mlrdd_material *material, const char *name,
                                                  int64_t cell_count, const double *values)
{
    int index;
    MLR_REQUIRE(material);
    MLR_REQUIRE(name);
    MLR_REQUIRE(values);
    MLR_TRY(mlr_handle_check_mutable(&material->handle, "material"));
    MLR_TRY(find_parameter(material, name, &index));
    MLR_TRY(mlr_material_check_cell_count(material, cell_count));
    for (int64_t cell = 0; cell < cell_count; cell++)
        if (check_range(material, index, values[cell]) != MLRDD_OK) {
            mlr_prefix_error("cell %" PRId64, cell);
            return MLRDD_ERROR_ARGUMENT;
        }
    double *copy = mlr_allocate(cell_count, sizeof *copy);
    if (!copy)
        return MLRDD_ERROR_MEMORY;
    free(material->parameters_by_cell[index]);
    material->parameters_by_cell[index] = memcpy(copy, values, (size_t)cell_count * sizeof *copy);
    material->cell_count = cell_count;
    return MLRDD_OK;
}

mlrdd_status mlrdd_material_set_porosity(mlrdd_material *material, double porosity)
{
    return mlrdd_material_set_parameter(material, "porosity", porosity);
}

static mlrdd_status check_cell(const mlrdd_material *material, int64_t cell)
{
    double values[MLR_MAX_LAW_PARAMETERS] = {0};
    for (int i = 0; i < parameter_count(material); i++) {
        values[i] = mlr_material_parameter(material, i, cell);
        if (isnan(values[i]))
            return MLR_FAIL(MLRDD_ERROR_STATE, "the law %s needs a value for %s",
                            material->law->name, parameter_name(material, i));
    }
    if (values[MLR_THETA_R] >= values[MLR_THETA_S])
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "theta_r is %g, but must be below theta_s, %g",
                        values[MLR_THETA_R], values[MLR_THETA_S]);
    return material->law->check ? material->law->check(values + MLR_COMMON_PARAMETERS) : MLRDD_OK;
}

mlrdd_status mlr_material_check(const mlrdd_material *material)
{
    /* A material is checked before it is frozen. */
    if (!material->law || atomic_load(&material->handle.frozen))
        return MLRDD_OK;
    if (!has_parameters_by_cell(material))
        return check_cell(material, 0);
    for (int64_t cell = 0; cell < material->cell_count; cell++) {
        const mlrdd_status status = check_cell(material, cell);
        if (status != MLRDD_OK) {
            mlr_prefix_error("cell %" PRId64, cell);
            return status;
        }
    }
    return MLRDD_OK;
}

static mlrdd_status check_host_setter(const mlrdd_material *material)
{
    MLR_TRY(mlr_handle_check_mutable(&material->handle, "material"));
    if (material->law)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "the built-in law %s has no callbacks to describe",
                        material->law->name);
    return MLRDD_OK;
}

mlrdd_status mlrdd_material_set_permeability_argument(mlrdd_material *material,
                                                      mlrdd_argument argument)
{
    MLR_REQUIRE(material);
    MLR_TRY(check_host_setter(material));
    if (argument != MLRDD_ARGUMENT_SATURATION && argument != MLRDD_ARGUMENT_PRESSURE)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "unknown permeability argument %d", (int)argument);
    material->host.permeability_argument = argument;
    return MLRDD_OK;
}

mlrdd_status mlrdd_material_set_slopes_supplied(mlrdd_material *material, int supplied)
{
    MLR_REQUIRE(material);
    MLR_TRY(check_host_setter(material));
    material->host.slopes_supplied = supplied != 0;
    return MLRDD_OK;
}

mlrdd_status mlrdd_material_set_destructor(mlrdd_material *material, mlrdd_destroy_fn destroy)
{
    MLR_REQUIRE(material);
    MLR_TRY(check_host_setter(material));
    material->host.destroy = destroy;
    return MLRDD_OK;
}
