/* The published schemes on the RT0-P0 saddle-point system, assembled term by term as the equations
 * in doc/method.md stand. It shares nothing with the library but the mesh and the laws. */
#ifndef REFERENCE_SADDLE_H
#define REFERENCE_SADDLE_H

#include "element.h"

/* mLRDD is the L-scheme on more than one subdomain. */
enum linearization { L_SCHEME, PICARD, NEWTON };

struct method {
    enum linearization linearization;
    const int64_t *subdomains;   /* by cell, or NULL for one */
    const double *stabilization; /* L by cell, for the L-scheme */
    const double *robin;         /* alpha by face, for interfaces */
};

enum side_kind { SIDE_INTERIOR, SIDE_INTERFACE, SIDE_PRESSURE, SIDE_FLUX };

/* A face as one of its cells sees it. */
struct side {
    enum side_kind kind;
    int64_t face;
    struct side *twin; /* the other cell's, or NULL */
    formula value;     /* on a boundary that is not closed */
    int64_t unknown;   /* none for SIDE_FLUX */
    double sign;       /* of the unknown's basis function in this cell */
    double given;      /* by kind: 0, g, the pressure or the outward flux */
    double flux;       /* outward, through the whole face */
};

struct cell {
    struct element element;
    struct side sides[4];
    const mlrdd_material *material;
    double pressure, source;
    double water, capacity, permeability, permeability_slope; /* at `pressure` */
    double water_before;                                      /* at the step's start */
};

/* Of the last iteration. */
struct monitors {
    double mass_residual, flow_residual, flux_jump, interface_change;
    double largest_change; /* what the rule `change` tests */
    double published;      /* what the rule `published` tests */
};

struct saddle {
    const struct problem *problem;
    struct method method;
    struct cell *cells;
    int64_t flux_count; /* these unknowns come first, then the pressures */
    struct sparse *matrix;
    double time, step;
};

/* Each face's initial pressure (for g) and flux out of its first cell may be NULL for 0. The
 * problem and the method's arrays must outlive the result. */
struct saddle saddle_create(const struct problem *problem, struct method method,
                            const double *face_pressure, const double *face_flux);
void saddle_free(struct saddle *saddle);

/* Takes the last iterate as the old state, and moves the clock to the new step's end. */
void saddle_begin_step(struct saddle *saddle, double step);
struct monitors saddle_iterate(struct saddle *saddle);

/* `which` is 0 for the face's first cell and 1 for its second, which may give NULL. */
struct side *saddle_side(const struct saddle *saddle, int64_t face, int which);

/* Evaluates every cell's laws at its pressure. */
void saddle_update_laws(struct saddle *saddle);
double saddle_water(const struct saddle *saddle);

#endif
