/* What is solved: materials on cells, boundaries, sources and gravity. */
#ifndef MLR_PROBLEM_H
#define MLR_PROBLEM_H

#include "material/material.h"
#include "mesh/mesh.h"

#include <mlrdd/problem.h>

enum { MLR_MAX_CONDITION_PARAMETERS = 4 };

/* What a boundary asks of one face, whatever its type. A closed face is all zeros. */
typedef struct mlr_face_rule {
    bool holds_pressure;
    double pressure;
    double inflow; /* volume per time */
    bool drains;   /* under gravity alone */
} mlr_face_rule;

typedef struct mlr_condition_type {
    const char *name;
    const char *parameters[MLR_MAX_CONDITION_PARAMETERS + 1]; /* ends with NULL */
    /* The rule on a face of this measure. NULL for a source. */
    mlr_face_rule (*rule)(const double *parameters, double measure);
} mlr_condition_type;

/* Each gives NULL, with the thread's message set, for an unknown type. */
const mlr_condition_type *mlr_boundary_type(mlrdd_boundary type);
const mlr_condition_type *mlr_source_type(mlrdd_source type);

typedef struct mlr_parameter {
    double *values; /* by member; a callback's are those of its last call */
    mlrdd_value_fn callback;
    void *user;
    mlrdd_destroy_fn destroy;
} mlr_parameter;

typedef struct mlr_condition {
    mlr_arena arena;
    char *name;
    const mlr_condition_type *type;
    int64_t count;
    int64_t *members; /* faces or cells */
    double *measures, *centers;
    mlr_parameter parameters[MLR_MAX_CONDITION_PARAMETERS];
    double volume_in, volume_out, rate; /* the budget, which the solver keeps */
} mlr_condition;

typedef struct mlr_face_owner {
    int32_t condition; /* counted from 1; 0 for none */
    int32_t member;
} mlr_face_owner;

typedef struct mlr_problem {
    mlr_arena arena;
    mlrdd_mesh *mesh;
    double up[MLR_MAX_DIMENSION]; /* against gravity: a unit vector, or 0 */
    int32_t material_count;
    mlrdd_material **materials;
    char **material_names;     /* NULL for one without */
    int32_t *material_of_cell; /* -1 for none */
    int32_t condition_count;
    mlr_condition *conditions;
    mlr_face_owner *face_owners;
    double *sources; /* by cell, volume per time, as last evaluated */
} mlr_problem;

/* Free the problem also after a failure. */
mlrdd_status mlr_problem_init(mlr_problem *problem, mlrdd_mesh *mesh);
void mlr_problem_free(mlr_problem *problem);

/* NULL `cells` means the first `count` of them. */
mlrdd_status mlr_problem_set_material(mlr_problem *problem, int64_t count, const int64_t *cells,
                                      mlrdd_material *material);
mlrdd_status mlr_problem_name_material(mlr_problem *problem, const mlrdd_material *material,
                                       const char *name);
mlrdd_status mlr_problem_check_materials(const mlr_problem *problem);

static inline const mlrdd_material *mlr_problem_material(const mlr_problem *problem, int64_t cell)
{
    return problem->materials[problem->material_of_cell[cell]];
}

double mlr_problem_elevation(const mlr_problem *problem, const double *point);

/* NULL `members` means the first `count` of them. */
mlrdd_status mlr_problem_add_condition(mlr_problem *problem, const char *name,
                                       const mlr_condition_type *type, int64_t count,
                                       const int64_t *members);
/* From one type of boundary to another, with its parameters at 0. */
mlrdd_status mlr_condition_change_type(mlr_condition *condition, const mlr_condition_type *type);
void mlr_condition_free(mlr_condition *condition);

/* NULL if there is none. */
mlr_condition *mlr_problem_condition_named(const mlr_problem *problem, const char *name);
/* The failures name the nearest. */
mlrdd_status mlr_problem_find_condition(const mlr_problem *problem, const char *name,
                                        mlr_condition **condition);
mlrdd_status mlr_condition_find_parameter(mlr_condition *condition, const char *name,
                                          mlr_parameter **parameter);

/* Takes values[0] for every member if `stride` is 0, or one value each if it is 1. */
mlrdd_status mlr_parameter_set_values(const mlr_condition *condition, mlr_parameter *parameter,
                                      const double *values, int stride);
void mlr_parameter_set_callback(mlr_parameter *parameter, mlrdd_value_fn callback, void *user,
                                mlrdd_destroy_fn destroy);

/* Calls the callbacks for the step that ends at `time`, and sums the sources. */
mlrdd_status mlr_problem_evaluate(mlr_problem *problem, double time, double step);

mlr_face_rule mlr_problem_face_rule(const mlr_problem *problem, int64_t face);

/* What free drainage lets out through a side of a saturated cell, in volume per time. */
double mlr_problem_drainage(const mlr_problem *problem, int64_t cell, int side);

/* What a source gives one of its cells, in volume per time. */
static inline double mlr_source_rate(const mlr_condition *source, int64_t member)
{
    return source->parameters[0].values[member] * source->measures[member];
}

#endif
