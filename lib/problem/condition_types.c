/* The types of boundary and source. */
#include "problem/problem.h"

static mlr_face_rule pressure_rule(const double *parameters, double measure)
{
    (void)measure;
    return (mlr_face_rule){.holds_pressure = true, .pressure = parameters[0]};
}

static mlr_face_rule inflow_rule(const double *parameters, double measure)
{
    return (mlr_face_rule){.inflow = parameters[0] * measure};
}

static mlr_face_rule free_drainage_rule(const double *parameters, double measure)
{
    (void)parameters;
    (void)measure;
    return (mlr_face_rule){.drains = true};
}

static const mlr_condition_type boundary_types[] = {
    [MLRDD_BOUNDARY_PRESSURE] = {"pressure", {"value"}, pressure_rule},
    [MLRDD_BOUNDARY_INFLOW] = {"inflow", {"value"}, inflow_rule},
    [MLRDD_BOUNDARY_FREE_DRAINAGE] = {"free_drainage", {NULL}, free_drainage_rule},
};

static const mlr_condition_type source_types[] = {
    [MLRDD_SOURCE_VOLUMETRIC] = {"volumetric", {"value"}, NULL},
};

const mlr_condition_type *mlr_boundary_type(mlrdd_boundary type)
{
    if ((int)type >= 0 && (int)type < MLR_LENGTH(boundary_types))
        return &boundary_types[type];
    mlr_set_error("unknown boundary type %d", (int)type);
    return NULL;
}

const mlr_condition_type *mlr_source_type(mlrdd_source type)
{
    if ((int)type >= 0 && (int)type < MLR_LENGTH(source_types))
        return &source_types[type];
    mlr_set_error("unknown source type %d", (int)type);
    return NULL;
}
