/* The solver handle: its options, the step's life, time control and the water budget. */
#ifndef MLR_SOLVER_H
#define MLR_SOLVER_H

#include "scheme/scheme.h"
#include "solver/observe.h"
#include <mlrdd/results.h>
#include <mlrdd/solver.h>

enum { MLR_MAX_OPTIONS = 24 };

/* Besides these, `subdomains` may be a count. */
enum { MLR_SUBDOMAINS_AUTO = 0, MLR_SUBDOMAINS_REGIONS = -1, MLR_SUBDOMAINS_MATERIALS = -2 };

/* Of an option that is a switch. */
enum { MLR_SWITCH_AUTO, MLR_SWITCH_YES };

static inline bool mlr_is_on(int option, bool automatic)
{
    return option == MLR_SWITCH_AUTO ? automatic : option == MLR_SWITCH_YES;
}

/* A NaN, or -1 for a whole number, stands for "auto". */
typedef struct mlr_options {
    int scheme, discretization, stopping, predictor, coarse_correction;
    int64_t subdomains, acceleration, max_iterations, threads;
    double stabilization, robin, tolerance, linear_tolerance;
    double step, max_step, time_tolerance;
    double up[MLR_MAX_DIMENSION];
} mlr_options;

typedef enum mlr_phase {
    MLR_BETWEEN_STEPS,
    MLR_IN_STEP,
    MLR_STEP_FAILED /* open, and can only be rejected */
} mlr_phase;

/* Which of the cell and the face pressures the host has set, and so which must follow. */
typedef struct mlr_given {
    bool cells, faces;
    bool pending;
} mlr_given;

typedef struct mlr_books {
    double total_volume;
    double lost, balance_scale;      /* the two parts of the balance error */
    double largest_departure;        /* of the water from its start, summed over cells */
    double exchanged;                /* all that has entered or left */
    double *volume, *residual_water; /* by cell */
    double *initial_water;           /* by cell, above the residual content */
    double *booked_water;            /* likewise, at the last step or change by the host */
    double *transport_water, *transport_source, *transport_flux; /* volumes; the last by face */
    double *face_volume;
    double *source_rate; /* by cell, in the last step */
    double rounding;
} mlr_books;

typedef struct mlr_pace {
    double next_step; /* 0 before the first */
    bool was_cut;
    double misplaced_rate; /* that the last step's solve left */
    int64_t crawling_steps;
} mlr_pace;

struct mlrdd_solver {
    mlr_arena arena;
    mlr_problem problem;
    mlr_options options;
    char *option_texts[MLR_MAX_OPTIONS]; /* NULL for the default */
    int64_t override_count;
    mlr_override *overrides;
    mlrdd_partition *host_partition, *partition;
    mlr_system *system; /* NULL until needed, and again after a change that outdates it */
    double tolerance;
    int64_t max_iterations;

    mlr_state accepted, trial;
    mlr_arena trial_arena;
    double *earlier_pressure, *earlier_face_pressure; /* one step before the accepted */
    bool has_pressure, has_earlier;
    bool system_holds_accepted; /* the system's iterate is the accepted state */
    bool accepted_evaluated;    /* its water and mobility follow from its pressures */
    bool trial_current;         /* the trial is the system's iterate */
    bool trial_edited;          /* the host has changed the trial since */
    bool conditions_edited;
    mlr_given given[2]; /* of the accepted state and of the trial */

    mlr_phase phase;
    bool may_reject, interrupted, in_callback, in_series;
    double time, step, end_of_step, last_step;
    bool seeks_steady;

    mlr_pace pace;
    int64_t break_count;
    double *breaks; /* rising */
    mlr_monitors monitors;
    bool residuals_current;
    mlr_books books;
    mlr_observer *observers;
    struct mlr_trial *open_trial; /* or NULL */

    int32_t *component_of_cell; /* connected parts of the mesh, found when first needed */
    struct mlr_component *components;
    int32_t component_count;
    bool sealed, warned_of_sealing, warned_of_flat_cells;

    int64_t steps, rejected_steps, iterations, step_iterations;
    double setup_seconds, iteration_seconds;
    mlr_work work;

    mlrdd_message_fn message_callback;
    void *message_user;
    mlrdd_destroy_fn message_destroy;
};

/* solver.c */
mlrdd_status mlr_solver_check_changeable(const mlrdd_solver *solver);
mlrdd_status mlr_solver_check_no_open_step(const mlrdd_solver *solver, const char *what);
/* This also refuses an open trial, which could not take the change back. */
mlrdd_status mlr_solver_check_between_steps(const mlrdd_solver *solver, const char *what);
void mlr_solver_message(mlrdd_solver *solver, mlrdd_message kind, const char *format, ...)
    MLR_PRINTF(3, 4);

/* team.c */
mlrdd_status mlr_solver_enter_team(const mlrdd_solver *solver, mlrdd_status status,
                                   const char *call, const char *name, double number);

/* How a collective call starts, given the outcome of its checks: see mlr_team_enter. */
static inline mlrdd_status mlr_solver_enter(const mlrdd_solver *solver, mlrdd_status status,
                                            const char *call, const char *name, double number)
{
    const mlrdd_status agreed =
        solver->problem.team ? mlr_solver_enter_team(solver, status, call, name, number) : MLRDD_OK;
    return agreed != MLRDD_OK ? agreed : status;
}

#define MLR_ENTER(solver, status, name, number) \
    MLR_TRY(mlr_solver_enter(solver, status, __func__, name, number))

/* components.c: writes each cell's connected part of the team's mesh, and their count. */
mlrdd_status mlr_label_components(const mlr_problem *problem, int32_t *label, int32_t *count);

/* options.c */
mlrdd_status mlr_options_init(mlrdd_solver *solver);

/* setup.c */
void mlr_solver_drop_system(mlrdd_solver *solver);
void mlr_solver_drop_partition(mlrdd_solver *solver);
mlrdd_status mlr_solver_need_partition(mlrdd_solver *solver);
mlrdd_status mlr_solver_need_system(mlrdd_solver *solver);
/* Makes the accepted state the system's iterate, with all that follows from its pressures. */
mlrdd_status mlr_solver_load_accepted(mlrdd_solver *solver);

/* state.c */
void mlr_state_allocate(mlr_state *state, mlr_arena *arena, const mlrdd_mesh *mesh);
/* The iterate within a step, or else the accepted state; `evaluated` asks for its water too. */
mlrdd_status mlr_solver_current_state(mlrdd_solver *solver, bool evaluated, mlr_state **state);
/* Lets the pressures that the host has not set follow those that it has. */
mlrdd_status mlr_solver_complete_pressures(mlrdd_solver *solver, mlr_state *state);
mlrdd_status mlr_solver_load_edited_trial(mlrdd_solver *solver);
/* Moves the iterate from the accepted state to where the last two steps point. */
mlrdd_status mlr_solver_predict(mlrdd_solver *solver);

/* fields.c: Darcy's flux at the cell's centre. */
void mlr_state_velocity(const mlrdd_mesh *mesh, const mlr_state *state, int64_t cell,
                        double *velocity);

/* budget.c */
void mlr_books_allocate(mlr_books *books, mlr_arena *arena, const mlrdd_mesh *mesh);
/* Takes up the accepted water, as the start of the budget or as a change made by the host. */
void mlr_books_take_water(mlrdd_solver *solver);
void mlr_books_clear_transport(mlrdd_solver *solver);
/* Books the step that has just become the accepted state. */
void mlr_books_add_step(mlrdd_solver *solver);
double mlr_books_total_water(const mlrdd_solver *solver, const double *water);
double mlr_books_balance_error(const mlr_books *books);

/* sealed.c: whether some saturated part of the mesh has nothing that sets its pressure. */
mlrdd_status mlr_solver_check_sealed(mlrdd_solver *solver, bool *sealed);

/* Fails with MLRDD_ERROR_SINGULAR if water is forced into such a part that is all but saturated. */
mlrdd_status mlr_solver_check_full(mlrdd_solver *solver);
/* Whether the boundaries set the level of the pressure in every part. */
bool mlr_solver_is_held(const mlrdd_solver *solver);

/* diagnose.c */
void mlr_solver_add_place_to_error(const mlrdd_solver *solver);
/* Sets the message for a step that fails however short, and fails if the cause has its own status.
 */
mlrdd_status mlr_solver_explain_failure(mlrdd_solver *solver);

static inline bool mlr_shorter_step_may_help(mlrdd_status status)
{
    return status == MLRDD_NOT_CONVERGED || status == MLR_REFUSED;
}

/* trial.c: each does nothing unless a trial is open. */
mlrdd_status mlr_trial_make_room(mlrdd_solver *solver);
/* Records the step that has just become the accepted state, in the room made for it. */
void mlr_trial_add_step(mlrdd_solver *solver);
void mlr_trial_close(mlrdd_solver *solver);

/* pace.c */
double mlr_pace_choose(const mlrdd_solver *solver, double goal);
void mlr_pace_cut(mlr_pace *pace, double step);
/* The volume that a lagging mobility may misplace in the open step. */
double mlr_pace_lag_allowance(const mlrdd_solver *solver, double goal);
/* Whether the open, converged step is accurate enough. Either way it sets the next length. */
bool mlr_pace_judge(mlrdd_solver *solver, double goal);

/* step.c: the public calls, with internal statuses. */
mlrdd_status mlr_solver_check_step(const mlrdd_solver *solver, double step);
mlrdd_status mlr_solver_begin(mlrdd_solver *solver, double step, double end);
/* `patience` is a number of iterations, or 0 for max_iterations. On the way to a `goal` that is not
 * NaN, a stalled iteration finishes with a fixed mobility, where that errs less than the time step
 * may. */
mlrdd_status mlr_solver_converge(mlrdd_solver *solver, int64_t patience, double goal);
/* The patience for a step that may be retried shorter, after so many failures in a row. */
int64_t mlr_solver_patience(const mlrdd_solver *solver, int failures);
/* Makes the iterate the accepted state, with no change to the clock or the budget. */
void mlr_solver_keep_iterate(mlrdd_solver *solver);
void mlr_solver_accept(mlrdd_solver *solver);
void mlr_solver_reject(mlrdd_solver *solver);

#endif
