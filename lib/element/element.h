/* Cell kernels: from a subdomain's state to its face system, and back. */
#ifndef MLR_ELEMENT_H
#define MLR_ELEMENT_H

#include "partition/partition.h"
#include "problem/problem.h"

/* Kernels take the number of sides as a constant, so that the compiler unrolls their loops. */
#define MLR_FOR_SIDES(sides, kernel, ...)    \
    ((sides) == 4   ? kernel(4, __VA_ARGS__) \
     : (sides) == 3 ? kernel(3, __VA_ARGS__) \
                    : kernel(2, __VA_ARGS__))

/* The pairs of sides i < j of each cell. Under `face`, those at a right angle are left out. */
typedef struct mlr_pairs {
    int32_t count;
    int32_t *first;           /* by cell, and one more */
    int32_t (*ends)[2];       /* each as cell x sides + side */
    double *transmissibility; /* -N_i.K N_j / V */
} mlr_pairs;

/* Where the system for the change in face pressures goes. Two faces meet in only one cell, so each
 * entry off the diagonal belongs to one pair. */
typedef struct mlr_equations {
    double *values;
    int32_t (*entries)[2];  /* by pair: the places in `values` of its first and its second row */
    double *diagonal, *rhs; /* by face; `rhs` is what flows into it */
} mlr_equations;

typedef struct mlr_run {
    const mlrdd_material *material;
    int32_t first, count;
    double lipschitz;
} mlr_run;

/* The places where a law is evaluated, each at the pressure of one node, in runs by material. */
typedef struct mlr_points {
    int32_t count, run_count;
    mlr_run *runs;
    bool are_nodes; /* each node has one point, of the same number */
    int32_t *nodes;
    int64_t *cells;               /* the mesh's numbers */
    double *volume, *conductance; /* the latter saturated, to the node's neighbours */
    double *pressure, *saturation, *water, *mobility;
    double *capacity, *mobility_slope; /* kept current only as far as `slopes` asks */
    double *old_water;                 /* at the last accepted step */
    double *stabilization;             /* L */
    double *feed;                      /* the node's outflow per unit of this mobility */
} mlr_points;

/* Runs a statement for each `point` and its `node`, in vector instructions if they are the same. */
#define MLR_EACH_POINT(points, statement)                          \
    if ((points).are_nodes) {                                      \
        MLR_SIMD()                                                 \
        for (int32_t point = 0; point < (points).count; point++) { \
            const int32_t node = point;                            \
            statement;                                             \
        }                                                          \
    } else                                                         \
        for (int32_t point = 0; point < (points).count; point++) { \
            const int32_t node = (points).nodes[point];            \
            statement;                                             \
        }

typedef enum mlr_slopes { MLR_NO_SLOPES, MLR_CAPACITY_ONLY, MLR_BOTH_SLOPES } mlr_slopes;

typedef enum mlr_linearization {
    MLR_FROZEN_MOBILITY, /* the L-scheme and Picard: symmetric */
    MLR_PUBLISHED_NEWTON,
    MLR_GUARDED_NEWTON /* leaves the mobility's slope out of a cell that it would make singular */
} mlr_linearization;

typedef struct mlr_block mlr_block;

/* Fluxes are in volume per time, out of each cell through each of its sides. */
typedef struct mlr_discretization {
    bool nodes_are_faces; /* or else cells */
    /* The fluxes that the pressures and mobilities imply. */
    void (*fluxes)(const mlr_block *block, double *flux);
    /* Writes the equations, the nodes' conductances and the points' feeds. */
    void (*assemble)(mlr_block *block, mlr_linearization linearization,
                     const mlr_equations *equations);
    /* Applies face_change to all but the nodes, and sets node_change. NULL if those are the faces.
     */
    void (*update)(mlr_block *block, mlr_linearization linearization);
    /* Fills block->kept_mobility. */
    void (*keep_mobility)(mlr_block *block);
} mlr_discretization;

extern const mlr_discretization mlr_cell_discretization, mlr_face_discretization;

/* One subdomain's coefficients and iterate. Its owner provides the arrays that last one iteration:
 * the changes, the nodes' starts and conductances, and the points' L and feeds. */
struct mlr_block {
    const mlr_piece *piece;
    const mlr_discretization *method;
    double extent; /* the diagonal of the bounding box */
    mlr_pairs pairs;
    double *bubble; /* by cell, for `cell`: s, the conductance between it and its faces' mean */
    /* By cell, for `face`: how far a negative pair's mobility may exceed the others', and its limit
     * in this step. NULL if no pair is negative. */
    double *headroom, *mobility_cap;
    bool *flickers; /* by cell: its cap has fallen suddenly */
    double *volume;
    double *shares; /* by cell and side, for `face`: of the cell's water; NULL if all are equal */
    double *elevation; /* by face */
    int32_t *point_of; /* by cell, or by cell and side if the nodes are faces */
    mlr_points points;
    mlr_slopes slopes;

    double step;
    double pressure_scale; /* the mesh's size plus the largest |pressure| when the step began */
    /* Both NULL without sources: volume per time, like point_of; and by node, how fast its sources
     * fall as its pressure rises. */
    double *source, *sink_slope;
    double *pressure; /* by cell, for `cell` */
    double *face_pressure, *face_change, *flux;

    int32_t node_count;
    double *nodes;      /* pressure or face_pressure */
    double *node_start; /* before the last solve */
    double *node_change, *node_conductance;
    double *
        beyond; /* by link, or NULL: how fast the far side's storage and feeds rise with its node */
    /* While it lags, flows take the mobility of an earlier iterate: by cell, or by pair. */
    bool lags;
    double *kept_nodes, *kept_mobility; /* one allocation, made at first need; the owner frees it */
};

mlrdd_status mlr_block_init(mlr_block *block, mlr_arena *arena, const mlr_problem *problem,
                            const mlr_piece *piece, const mlr_discretization *method);
mlrdd_status mlr_block_make_points(mlr_block *block, mlr_arena *arena, const mlr_problem *problem);

/* Evaluates the laws at the nodes' pressures, for all points or a rising list of them. */
mlrdd_status mlr_block_evaluate(mlr_block *block);
mlrdd_status mlr_block_evaluate_some(mlr_block *block, int32_t count, const int32_t *list);
/* Evaluates them where a node has moved since the last time. */
mlrdd_status mlr_block_evaluate_moved(mlr_block *block);

/* Room to move the nodes of any block of up to so many nodes and points, one block at a time. */
typedef struct mlr_relaxation {
    double *floor, *ceiling; /* by node: how far it may move, which the caller sets */
    /* Of each node's own terms: their value and slope at its start, the slope of their linear part,
     * and their value at its first trial. */
    double *value, *slope, *linear, *reached;
    int32_t *search_of_node, *searching_points;
    struct mlr_search *searches;
} mlr_relaxation;

/* It lies in so many doubles, which may be NULL until it is used. */
int64_t mlr_relaxation_size(int32_t node_count, int32_t point_count);
void mlr_relaxation_place(mlr_relaxation *room, double *memory, int32_t node_count);

/* Moves each node from node_start so that its own nonlinear terms change as the linear system
 * predicted for node_change, and leaves the laws evaluated there. `imbalance` is the summed
 * residual that the change answers, in volume per time. */
mlrdd_status mlr_block_relax(mlr_block *block, const mlr_relaxation *room, double imbalance,
                             double longest_drop);

/* For the `cell` discretisation: the drop in head from the cell to each face that its stored fluxes
 * need at the present mobility. */
void mlr_block_head_drops(const mlr_block *block, int32_t cell, double *drops);

static inline int mlr_pair_count(int sides)
{
    return sides * (sides - 1) / 2;
}

static inline int32_t mlr_block_point(const mlr_block *block, int32_t cell, int side)
{
    return block
        ->point_of[block->method->nodes_are_faces ? cell * block->piece->sides + side : cell];
}

/* Sets block->shares from the pairs. */
mlrdd_status mlr_block_share_storage(mlr_block *block, mlr_arena *arena);

double mlr_face_headroom(int sides, const double *transmissibility);

/* Keeps the iterate's mobilities and pressures, and lags behind them. */
mlrdd_status mlr_block_lag(mlr_block *block);

/* Makes the laws as last evaluated the start of a step. Returns how many caps it kept well below
 * their due. */
int32_t mlr_block_commit(mlr_block *block, bool keeps_caps_low);
/* For the rest of the step, caps the negative pairs by these mobilities too. */
void mlr_block_lower_caps(mlr_block *block);

/* The saturated conductance between one side of a cell and the others, N.K N / V. */
double mlr_block_side_conductance(const mlr_block *block, int32_t cell, int side);

/* The part of a cell whose water and sources belong to one of its `shares` nodes. */
MLR_KERNEL double mlr_block_share(const mlr_block *block, int shares, int32_t cell, int share)
{
    return block->shares ? block->shares[cell * shares + share] : 1.0 / shares;
}

static inline double mlr_block_source(const mlr_block *block, int32_t share)
{
    return block->source ? block->source[share] : 0;
}

static inline double mlr_block_sink_slope(const mlr_block *block, int32_t node)
{
    return block->sink_slope ? block->sink_slope[node] : 0;
}

#endif
