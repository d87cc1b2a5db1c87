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

typedef struct mlr_interface {
    double measure;
    double conductivity;          /* saturated, along the normal */
    double conductance;           /* saturated, across the cell, per area */
    double given_robin;           /* NaN for automatic */
    double robin, accepted_robin; /* alpha */
    double data;                  /* g */
    double start, start_flux;     /* the pressure and q.n before the last solve */
    mlr_trace own, other;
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

    MLR_SUM_LOW_CAPS, /* cells */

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

typedef struct mlr_subdomain {
    mlr_arena arena;
    mlr_block block;
    mlr_matrix matrix;
    mlr_linear *linear;
    double *rhs, *change;                /* by face; scratch outside a solve */
    double *coarse_change, *face_shares; /* by face; only with a coarse correction */
    double *fresh_flux;                  /* scratch, by cell and side */

    double *given_stabilization; /* by point, NaN for automatic; NULL if all are */
    int32_t boundary_count;
    mlr_boundary_face *boundary;
    mlr_interface *interfaces; /* by link */
    double *start;             /* the nodes' pressures before the last solve */
    int64_t tap_count;
    mlr_tap *taps;
    mlr_supply *supplies; /* by condition */
    double *response;     /* by face, to a source's compensation */

    mlr_history *history;
    mlr_slopes slopes; /* that the first linearisation needs */

    bool held_back; /* the last update was shortened, so its size says nothing of convergence */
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
    mlr_workers *workers;
    int32_t source_limit; /* no condition from this one on is a source */
    mlr_supply *supplies;
    mlr_linearization linearization;
    double stabilization_share; /* of L_S, added to the automatic L */
    bool sealed;
    double repaid_head; /* the rise in pressure that a repayment amounts to */
    double budget;
    mlr_safeguard safeguard;
    double unrest;              /* the share of recent steps that were troubled */
    bool restless, had_trouble; /* so many that the caps stay low; the last step was one */
    int depth, history_depth;   /* of the acceleration in use, and that there is room for */
    mlr_anderson anderson;
    mlr_coarse *coarse;      /* or NULL */
    bool corrects;           /* whether this step still uses it */
    int setbacks;            /* iterations of this step whose change grew */
    double coarse_imbalance; /* the summed residual that it last answered */
    const mlr_state *state;  /* the one being loaded or stored */
};

typedef mlrdd_status (*mlr_subdomain_fn)(mlr_system *system, mlr_subdomain *subdomain);

mlr_linearization mlr_method_linearization(const mlr_method *method);
/* What it changes to in a step that stalls; the same if there is nothing better. */
mlr_linearization mlr_method_second_linearization(const mlr_method *method);
double mlr_method_override(const mlr_method *method, int64_t subdomain, int64_t neighbor,
                           double otherwise);

/* exchange.c: all that passes between subdomains. */
mlrdd_status mlr_each_subdomain(mlr_system *system, mlr_subdomain_fn function);
void mlr_exchange_traces(mlr_system *system);
void mlr_reduce_sums(const mlr_system *system, double sums[MLR_SUM_COUNT]);
void mlr_reduce_supplies(mlr_system *system);
double mlr_reduce_largest(const mlr_system *system, int which);

/* local_solve.c */
mlrdd_status mlr_subdomain_evaluate(mlr_subdomain *subdomain);

void mlr_subdomain_add_conductance(mlr_subdomain *subdomain, int32_t face, double conductance);
/* With the matrix as assembled, and `rhs`. */
mlrdd_status mlr_subdomain_solve_linear(const mlr_system *system, mlr_subdomain *subdomain,
                                        double *solution);
/* All but the Robin terms, which the solve adds. */
mlrdd_status mlr_subdomain_assemble(mlr_system *system, mlr_subdomain *subdomain);
mlrdd_status mlr_subdomain_solve(mlr_system *system, mlr_subdomain *subdomain);

/* boundary.c */
/* What leaves through a face of the mesh's boundary, in volume per time. */
double mlr_boundary_outflow(const mlr_block *block, const mlr_boundary_face *outer);
mlrdd_status mlr_boundary_init(const mlr_system *system, mlr_subdomain *subdomain);
void mlr_boundary_take_rules(const mlr_system *system, mlr_subdomain *subdomain);
/* Sets held pressures and lowers those above a ceiling. Says whether any moved. */
bool mlr_boundary_enforce(mlr_subdomain *subdomain);
/* Completes the rows of the faces, and says whether any is held. */
bool mlr_boundary_assemble(const mlr_system *system, mlr_subdomain *subdomain);
/* Keeps the faces within what that assembly allowed. */
void mlr_boundary_limit(mlr_subdomain *subdomain);

/* sources.c */
mlrdd_status mlr_sources_init(mlr_system *system);
/* Sets every subdomain's sources, and their slopes, at the iterate. */
void mlr_sources_update(mlr_system *system);
void mlr_sources_limit(const mlr_system *system, mlr_subdomain *subdomain);
/* Corrects the solve's change for what it does to the compensation. */
mlrdd_status mlr_sources_compensate(const mlr_system *system, mlr_subdomain *subdomain);

/* robin.c */
void mlr_interfaces_init(const mlr_system *system, mlr_subdomain *subdomain);
/* Fills the subdomain's own traces: for the next solve, once it is assembled, and after it. */
void mlr_interfaces_offer(const mlr_system *system, mlr_subdomain *subdomain);
void mlr_interfaces_publish(mlr_subdomain *subdomain);
/* Sets alpha and g from the other side's trace, and measures the change in g. */
void mlr_interfaces_receive(mlr_subdomain *subdomain);

/* residuals.c */
/* What flows into each face and does not leave it, in volume per time; 0 on interfaces. */
void mlr_subdomain_face_imbalances(const mlr_subdomain *subdomain, const double *flux,
                                   double *imbalance);
/* The volume that enters a cell of the `cell` discretisation and is not stored. */
double mlr_cell_imbalance(const mlr_block *block, int32_t cell);
void mlr_subdomain_measure(mlr_subdomain *subdomain);
void mlr_subdomain_measure_jumps(mlr_subdomain *subdomain);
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
mlrdd_status mlr_history_create(mlr_subdomain *subdomain, int depth);
void mlr_anderson_restart(mlr_anderson *anderson);
/* Adds the last solve to the subdomain's history; then, once, to the system's. */
void mlr_history_record(const mlr_system *system, mlr_subdomain *subdomain);
void mlr_anderson_record(mlr_system *system);
/* Replaces the iterate by the best combination of the last ones, if there are any. */
mlrdd_status mlr_anderson_mix(mlr_system *system);

#endif
