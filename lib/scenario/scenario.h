/* Scenarios: sections build a model, and outputs record its run. */
#ifndef MLR_SCENARIO_H
#define MLR_SCENARIO_H

#include "scenario/document.h"

#include <mlrdd-scenario.h>

/* The times that steps land on. */
typedef struct mlr_schedule {
    double end;
    double every;            /* 0 for no periods */
    mlr_reals times, breaks; /* rising */
} mlr_schedule;

double mlr_schedule_next(const mlr_schedule *schedule, double now, double limit);
bool mlr_schedule_ends_period(const mlr_schedule *schedule, double time);
bool mlr_schedule_is_output(const mlr_schedule *schedule, double time);

/* What building leaves. */
typedef struct mlr_model {
    mlr_arena arena;
    mlrdd_solver *solver;
    int64_t cell_count;
    const char *length_unit, *time_unit;
    double metres, seconds; /* those units */
    mlr_schedule schedule;
    bool seeks_steady; /* the initial state is still to be found */
    bool writes_fields;
    char *description;
} mlr_model;

typedef struct mlr_listener {
    mlrdd_message_fn callback;
    void *user;
} mlr_listener;

/* Free the model whether or not this succeeds. */
mlrdd_status mlr_model_build(mlr_model *model, const mlr_document *document, mlr_listener listener);
void mlr_model_free(mlr_model *model);

/* Sections */

/* What sections share while they build. Its arena goes when they are done. */
typedef struct mlr_builder {
    mlr_arena arena;
    mlr_model *model;
    const mlr_document *document;
    mlr_listener listener;
    mlr_output *description;
    const mlrdd_mesh *mesh;
    int dimension;
    int64_t cell_count, face_count;
    double *cell_centers, *face_centers;
    int64_t *face_cells;
    const mlr_section **cell_materials;
    const char **column_names; /* of all forcings, for formulas */
    bool checks_units;
    bool follows_clock; /* a condition is a formula of t */
    int64_t break_capacity;
} mlr_builder;

typedef struct mlr_section_kind {
    const char *name;
    bool named;
    bool required; /* else `read` sees an empty section where an unnamed one is left out */
    mlrdd_status (*read)(mlr_builder *builder, const mlr_section *section);
    mlrdd_status (*finish)(mlr_builder *builder); /* once all sections are read; may be NULL */
} mlr_section_kind;

extern const mlr_section_kind mlr_units_section, mlr_mesh_section, mlr_time_section,
    mlr_material_section, mlr_boundary_section, mlr_source_section, mlr_solver_section,
    mlr_initial_section, mlr_probe_section, mlr_plane_section, mlr_output_section;

mlrdd_status mlr_find_section_kind(const char *name, const mlr_section_kind **kind);

/* Whether the format has this section (`key` NULL), key (`value` NULL) or value, but this version
 * cannot run it. */
bool mlr_is_unsupported(const char *kind, const char *key, const char *value);
mlrdd_status mlr_fail_unsupported(const char *what);

/* Refuses an entry whose key is in neither list. `more` may be NULL. */
mlrdd_status mlr_check_key(const mlr_entry *entry, const char *const *keys,
                           const char *const *more);
mlrdd_status mlr_check_keys(const mlr_section *section, const char *const *keys,
                            const char *const *more);

/* Describes a section by its keys, and by the count of `things` that it holds unless NULL. */
void mlr_describe_section(mlr_builder *builder, const mlr_section *section, int64_t count,
                          const char *things);
mlrdd_status mlr_describe_mesh(mlr_output *output, const mlrdd_mesh *mesh,
                               mlrdd_scenario_style style);
/* `entry` may be NULL. */
void mlr_warn(const mlr_builder *builder, const mlr_section *section, const mlr_entry *entry,
              const char *format, ...) MLR_PRINTF(4, 5);

/* Cells or faces, with their centres. */
typedef struct mlr_selection {
    mlr_arena arena;
    int64_t count;
    int64_t *members;
    double *centers;
} mlr_selection;

/* Cells by `regions` and `where`, or faces by `patches` and `where`; never none. The caller frees
 * the arena of a selection that succeeded. */
mlrdd_status mlr_select(const mlr_builder *builder, const mlr_section *section, mlrdd_group kind,
                        mlr_selection *selection);
/* Marks the members of a region or patch. */
mlrdd_status mlr_mark_group(const mlrdd_mesh *mesh, mlrdd_group kind, const char *name,
                            bool *marks);

/* Sets the parameter `key` of the section's condition from the formula under that key. */
mlrdd_status mlr_bind_parameter(mlr_builder *builder, const mlr_section *section, const char *key,
                                const mlr_selection *selection);

mlrdd_status mlr_create_formula_law(const mlr_section *section, mlrdd_material **material);
mlrdd_status mlr_create_table_law(mlr_builder *builder, const mlr_section *section,
                                  mlrdd_material **material);

/* Whether the solver chooses the steps. Ask after [solver] is read. */
bool mlr_steps_adapt(const mlr_builder *builder);
mlrdd_status mlr_add_break(mlr_builder *builder, double time);
/* Adds breaks for the entry's formula of t, as it is at one point. */
mlrdd_status mlr_find_events(mlr_builder *builder, const mlr_entry *entry, mlr_formula *formula,
                             const double *point);
mlrdd_status mlr_read_times(mlr_builder *builder, const mlr_entry *entry, mlr_reals *times);
/* The keys stabilization.NAME and robin.NAME.NAME. */
bool mlr_is_tuning_key(const char *key);
mlrdd_status mlr_apply_tuning(mlr_builder *builder);

/* Outputs */

/* A run as its outputs see it. */
typedef struct mlr_run {
    mlr_arena arena;
    const mlr_model *model;
    const char *directory;
    double time;
    double wall_seconds;
    const char *failure; /* NULL while all is well */
    void **states;       /* by output kind */
} mlr_run;

/* Each kind gets `state_size` zeroed bytes. `record` and `release` may be NULL. */
typedef struct mlr_output_kind {
    size_t state_size;
    mlrdd_status (*open)(mlr_run *run, void *state);
    mlrdd_status (*record)(mlr_run *run, void *state); /* after each step */
    mlrdd_status (*close)(mlr_run *run, void *state);
    void (*release)(void *state);
} mlr_output_kind;

extern const mlr_output_kind mlr_fields_output, mlr_budget_output, mlr_totals_output,
    mlr_probes_output, mlr_summary_output;

/* By mlrdd_reading, and then NULL. */
extern const char *const mlr_reading_names[];
/* NULL past the last. */
const char *mlr_observer_name(const mlrdd_solver *solver, mlrdd_observer kind, int64_t index);

mlrdd_status mlr_run_open(mlr_run *run, const mlr_model *model, const char *directory);
mlrdd_status mlr_run_record(mlr_run *run);
mlrdd_status mlr_run_close(mlr_run *run);
void mlr_run_free(mlr_run *run);
/* The path of a file in the run's directory. Claiming it also removes an earlier run's file. */
mlrdd_status mlr_run_path(mlr_run *run, const char *name, const char **path);
mlrdd_status mlr_run_claim(mlr_run *run, const char *name, const char **path);

#endif
