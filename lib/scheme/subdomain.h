/* What a subdomain owns. It meets the others only through traces and sums. Private to this folder.
 */
#ifndef MLR_SUBDOMAIN_H
#define MLR_SUBDOMAIN_H

#include "scheme/scheme.h"

/* What one side of an interface face tells the other. */
typedef struct mlr_trace {
    double pressure;
    double robin_flux; /* q.n by the Robin condition */
    double cell_flux;  /* q.n out of the cell; the same, but for the error of the solve */
    double admittance; /* the q.n that a unit rise in pressure would draw into this side */
} mlr_trace;

/* What it tells the other in a joint system: its part of the face's row, and later where it would
 * move the face. */
typedef struct mlr_share {
    double diagonal, rhs, conductance, pressure;
} mlr_share;

typedef struct mlr_interface {
    double measure;
    double conductivity;          /* saturated, along the normal */
    double conductance;           /* saturated, across the cell, per area */
    double given_robin;           /* NaN for automatic */
    double robin, accepted_robin; /* alpha */
    double data;                  /* g */
    double start, start_flux;     /* the pressure and q.n before the last solve */
    mlr_trace own, other;
    mlr_share own_share, other_share;
} mlr_interface;

typedef struct mlr_boundary_face {
    int32_t face, cell;
    int side;
    mlr_face_rule rule;
    double drainage; /* the outflow per unit of mobility; NaN until the rule first asks for it */
    bool held;       /* in the last solve, at its pressure or at a corner of its outflow */
    double floor, ceiling; /* how far it could move then */
} mlr_boundary_face;

/* One cell of one source. */
typedef struct mlr_tap {
    int32_t condition, member, cell;
} mlr_tap;

/* Of a sink, in volume per time and before compensation. */
typedef struct mlr_supply {
    double demand, met;
} mlr_supply;

/* Volumes are over the step. */
enum {
    MLR_SUM_MISPLACED, /* |imbalance| in cells and on faces */
    MLR_SUM_LOST,      /* the same with its sign */
    MLR_SUM_STORED,    /* |change in water| */
    MLR_SUM_EXCHANGED, /* |inflow| through boundaries and sources */
    MLR_SUM_FLOW,      /* |flux| out of every cell */
    MLR_SUM_FLOW_DEFECT,
    MLR_SUM_MISPLACED_SCALE, /* the sizes whose rounding limits the first two */
    MLR_SUM_LOST_SCALE,
    MLR_SUM_UPTAKE, /* the water that a unit rise in pressure would take */

    MLR_SUM_LOW_CAPS,   /* cells */
    MLR_SUM_HELD,       /* subdomains that held a face in the last assembly */
    MLR_SUM_HELD_BACK,  /* subdomains whose last update was shortened */
    MLR_SUM_RIGHT_SIDE, /* |rhs|, in volume per time */
    MLR_SUM_SUPPLY_CHANGE,
    MLR_SUM_STORAGE_CHANGE, /* these four make an mlr_rate_changes */
    MLR_SUM_EXCHANGE_CHANGE,
    MLR_SUM_FLUX_CHANGE,
    MLR_SUM_FLUX,
    MLR_SUM_HEADWAY, /* of an accelerated update, along the plain one */

    MLR_SUM_FLUX_JUMP, /* these and the rest are sums of squares */
    MLR_SUM_INTERFACE_CHANGE,
    MLR_SUM_MASS_RESIDUAL,
    MLR_SUM_MASS_RIGHT_SIDE,
    MLR_SUM_FLOW_RESIDUAL,
    MLR_SUM_FLOW_RIGHT_SIDE,
    MLR_SUM_COUNT
};

enum {
    MLR_LARGEST_CHANGE,
    MLR_LARGEST_PRESSURE_ERROR,
    MLR_LARGEST_PRESSURE,
    MLR_LARGEST_LEAP,
    MLR_LARGEST_COUNT
};

typedef struct mlr_history mlr_history;
typedef struct mlr_coarse mlr_coarse;

/* A matrix with its solver: one for each subdomain under Robin conditions, or else one for all. */
typedef struct mlr_face_system {
    mlr_matrix matrix;
    mlr_linear *linear;
} mlr_face_system;

typedef struct mlr_joint {
    mlr_face_system faces;
    int32_t *range_starts, *shared_rows;
    double *rhs, *solution; /* NULL if the rows are those of a subdomain alone */
} mlr_joint;

typedef struct mlr_subdomain {
    mlr_arena arena;
    mlr_block block;
    mlr_face_system *faces;
    mlr_equations equations;    /* its arrays by face are scratch outside a solve */
    int32_t *rows;              /* by face, in a joint system; NULL if they are the same */
    int32_t first_row;          /* those before it are an earlier subdomain's to write */
    const mlr_relaxation *room; /* that of the thread that works on it now */
    bool relaxes;
    double *coarse_change, *face_shares; /* by face; only with a coarse correction */
    double *fresh_flux;                  /* scratch, by cell and side */

    double *given_stabilization; /* by point, NaN for automatic; NULL if all are */
    int32_t boundary_count;
    mlr_boundary_face *boundary;
    mlr_interface *interfaces; /* by link */
    int64_t tap_count;
    mlr_tap *taps;
    mlr_supply *supplies; /* by condition */
    double *response;     /* by face, to a source's compensation */

    mlr_history *history;
    mlr_slopes slopes; /* that the first linearisation needs */

    double sums[MLR_SUM_COUNT];
    double largest[MLR_LARGEST_COUNT];
    double worst_imbalance;
    int32_t worst_node;
    mlr_work work;
} mlr_subdomain;

typedef struct mlr_anderson {
    int columns, newest; /* of the ring of differences */
    bool has_last;       /* whether an iterate is kept to take the next difference from */
    double *gram;        /* depth x depth */
    double *coefficients;
    double least_norm;
} mlr_anderson;

typedef struct mlr_safeguard {
    double damping;                /* the share of the linear step that is taken */
    double least, last, milestone; /* misplaced water; the last at the latest progress */
    int iterations, idle;          /* in all, and since then */
    bool troubled;
} mlr_safeguard;

struct mlr_system {
    const mlr_problem *problem;
    const mlrdd_partition *partition;
    mlr_method method;
    mlr_layout layout;
    mlr_subdomain *subdomains;
    bool robin;   /* or else joint */
    bool borrows; /* its scratch space */
    bool divided; /* there is more than one subdomain, here or in the team */
    bool sealed;
    mlr_joint joint;
    mlr_workers *workers;
    mlr_relaxation *rooms;   /* by thread */
    double *sent, *received; /* for the team's shared faces */
    int32_t source_limit;    /* no condition from this one on is a source */
    mlr_linearization linearization;
    mlr_supply *supplies;
    double stabilization_share; /* of L_S, added to the automatic L */
    double repaid_head;         /* the rise in pressure that a repayment amounts to */
    double budget;
    mlr_safeguard safeguard;
    double unrest;              /* the share of recent steps that were troubled */
    bool restless, had_trouble; /* so many that the caps stay low; the last step was one */
    int depth, history_depth;   /* of the acceleration in use, and that there is room for */
    mlr_anderson anderson;
    mlr_coarse *coarse;      /* or NULL */
    bool corrects;           /* whether this step still uses it */
    int setbacks;            /* iterations of this step whose change grew */
    double imbalance;        /* the summed residual that it, or the joint system, last answered */
    double linear_tolerance; /* of this iteration */
    double stopping_value;   /* of the last one in this step, or NaN */
    bool holds_any;          /* the joint system has a held face */
    int32_t compensated;     /* the source whose compensation is being solved for */
    const mlr_state *state;  /* the one being loaded or stored */
    const mlr_prediction *prediction;
};

typedef mlrdd_status (*mlr_subdomain_fn)(mlr_system *system, mlr_subdomain *subdomain);
typedef void (*mlr_subdomain_task)(mlr_system *system, mlr_subdomain *subdomain);

/* method.c */
bool mlr_method_uses_stabilization(const mlr_method *method);
bool mlr_method_gives_stabilization(const mlr_method *method);
mlr_linearization mlr_method_linearization(const mlr_method *method);
/* What it changes to in a step that stalls; the same if there is nothing better. */
mlr_linearization mlr_method_second_linearization(const mlr_method *method);
double mlr_method_override(const mlr_method *method, int64_t subdomain, int64_t neighbor,
                           double otherwise);

/* exchange.c: all that passes between subdomains. */
/* The whole team learns of a failure. */
mlrdd_status mlr_try_each_subdomain(mlr_system *system, mlr_subdomain_fn function);
void mlr_each_subdomain(mlr_system *system, mlr_subdomain_task task);
void mlr_exchange_traces(mlr_system *system);
void mlr_exchange_shares(mlr_system *system);
void mlr_reduce_sums(const mlr_system *system, double sums[MLR_SUM_COUNT]);
double mlr_reduce_sum(const mlr_system *system, int which);
void mlr_reduce_supplies(mlr_system *system);
void mlr_reduce_largest(const mlr_system *system, double largest[MLR_LARGEST_COUNT]);

/* scratch.c: the arrays that mean nothing between calls on a system. A short column borrows them
 * from the stack in each call, since a host may hold many thousands. */
enum { MLR_SMALL_SCRATCH = 4096 };
typedef struct mlr_small_scratch {
    double values[MLR_SMALL_SCRATCH];
} mlr_small_scratch;

mlrdd_status mlr_scratch_create(mlr_system *system, int threads);
void mlr_scratch_borrow(mlr_system *system, mlr_small_scratch *scratch);

/* assembly.c */
mlrdd_status mlr_subdomain_evaluate(mlr_subdomain *subdomain);
void mlr_subdomain_add_conductance(mlr_subdomain *subdomain, int32_t face, double conductance);
/* The subdomain's own equations, with nothing of its neighbours'. */
void mlr_subdomain_assemble(mlr_system *system, mlr_subdomain *subdomain);
/* Puts the diagonal into the matrix, with a trace more if nothing else would keep that regular. */
void mlr_subdomain_write_diagonal(const mlr_system *system, const mlr_subdomain *subdomain);
mlrdd_status mlr_face_system_solve(const mlr_system *system, const mlr_face_system *faces,
                                   double *rhs, double *solution, mlr_work *work);

/* update.c */
/* Moves the iterate by face_change, which answers a summed residual of `imbalance`. */
mlrdd_status mlr_subdomain_update(mlr_system *system, mlr_subdomain *subdomain, double imbalance);

/* joint.c */
mlrdd_status mlr_joint_create(mlr_system *system);
/* For the subdomains' right-hand sides, into their `response`, with the matrix as last solved. */
mlrdd_status mlr_joint_respond(mlr_system *system);
/* One solve and update of all subdomains. */
mlrdd_status mlr_joint_advance(mlr_system *system);

/* boundary.c */
/* What leaves through a face of the mesh's boundary, in volume per time. */
double mlr_boundary_outflow(const mlr_block *block, const mlr_boundary_face *outer);
mlrdd_status mlr_boundary_init(const mlr_system *system, mlr_subdomain *subdomain);
void mlr_boundary_take_rules(const mlr_system *system, mlr_subdomain *subdomain);
/* Sets held pressures and lowers those above a ceiling. Says whether any moved. */
bool mlr_boundary_enforce(mlr_subdomain *subdomain);
/* Completes the rows of the faces, and says whether any is held. */
bool mlr_boundary_assemble(const mlr_system *system, mlr_subdomain *subdomain);
/* Keeps the faces within what that assembly allowed, or if they are the nodes sets their room. */
void mlr_boundary_limit(mlr_subdomain *subdomain);

/* sources.c */
mlrdd_status mlr_sources_init(mlr_system *system);
/* Sets every subdomain's sources, and their slopes, at the iterate. */
void mlr_sources_update(mlr_system *system);
/* Narrows the nodes' room to move. */
void mlr_sources_limit(const mlr_system *system, const mlr_subdomain *subdomain);
/* Corrects the joint solve's change for what it does to the compensation. */
mlrdd_status mlr_sources_compensate(mlr_system *system);

/* robin.c */
void mlr_interfaces_init(const mlr_system *system, mlr_subdomain *subdomain);
/* Fills the subdomain's own traces with the iterate's pressure and flux. */
void mlr_interfaces_publish(mlr_subdomain *subdomain);
/* One solve and update of each subdomain. */
mlrdd_status mlr_robin_advance(mlr_system *system);

/* residuals.c */
/* What flows into each face and does not leave it, in volume per time; 0 on interfaces. */
void mlr_subdomain_face_imbalances(const mlr_subdomain *subdomain, const double *flux,
                                   double *imbalance);
/* The volume that enters a cell of the `cell` discretisation and is not stored. */
double mlr_cell_imbalance(const mlr_block *block, int32_t cell);
void mlr_subdomain_measure_stored(mlr_system *system, mlr_subdomain *subdomain);
void mlr_subdomain_measure(mlr_system *system, mlr_subdomain *subdomain);
void mlr_subdomain_measure_jumps(mlr_system *system, mlr_subdomain *subdomain);
double mlr_balance_value(const double sums[MLR_SUM_COUNT], double pressure_error, double budget,
                         double *rounding);

/* safeguard.c */
void mlr_safeguard_begin(mlr_system *system, bool steady);
/* Takes note of an iteration's result, and says whether it has stalled. */
bool mlr_safeguard_observe(mlr_system *system, double misplaced);
/* Between steps. */
void mlr_safeguard_review(mlr_system *system);
/* Changes to the second linearisation, if the first makes no progress. */
mlrdd_status mlr_safeguard_switch(mlr_system *system);

/* coarse.c */
mlrdd_status mlr_coarse_create(mlr_system *system);
mlr_linear *mlr_coarse_linear(const mlr_system *system);
/* From the subdomains' systems as assembled, before their Robin terms. */
mlrdd_status mlr_coarse_solve(mlr_system *system, bool *solved);
/* Takes the correction out of the subdomain's right-hand side. */
void mlr_coarse_correct(const mlr_system *system, mlr_subdomain *subdomain);

/* anderson.c */
mlrdd_status mlr_anderson_init(mlr_system *system);
mlrdd_status mlr_history_create(const mlr_system *system, mlr_subdomain *subdomain);
void mlr_anderson_restart(mlr_anderson *anderson);
/* Adds the last solve to the history. */
void mlr_anderson_record(mlr_system *system);
/* Replaces the iterate by the best combination of the last ones, if there are any. */
mlrdd_status mlr_anderson_mix(mlr_system *system);

#endif
