/* One description of a problem, which both the library and the saddle-point assembly solve. */
#ifndef REFERENCE_PROBLEM_H
#define REFERENCE_PROBLEM_H

#include "check.h"

enum { MOST_SOILS = 8, MOST_BOUNDARIES = 3 };

/* `x` has three coordinates, of which those past the mesh's dimension are 0. */
typedef double (*formula)(const double *x, double time);

struct soil {
    const char *region;
    mlrdd_material *material;
    double tensor[3][3]; /* its leading d x d block counts */
};

struct boundary {
    const char *patch;
    mlrdd_boundary type;
    formula value;
};

/* The mesh's arrays, as its public calls give them. */
struct grid {
    int dimension;
    int64_t vertex_count, cell_count, face_count;
    int64_t *cell_vertices, *cell_faces, *face_vertices, *face_cells;
    double *vertices, *cell_centers, *volumes, *face_centers, *areas;
};

/* It owns its mesh, grid and materials. */
struct problem {
    mlrdd_mesh *mesh;
    struct grid grid;
    int soil_count, boundary_count;
    struct soil soils[MOST_SOILS];
    struct boundary boundaries[MOST_BOUNDARIES];
    formula source; /* or NULL */
    formula initial_pressure;
    double gravity[3]; /* the direction in which it pulls, of any length; all 0 for none */
};

/* Zeroed. It fails the test rather than return NULL. */
void *allocate(int64_t count, size_t size);
#define NEW(type, count) ((type *)allocate(count, sizeof(type)))

void grid_read(const mlrdd_mesh *mesh, struct grid *grid);
void grid_free(struct grid *grid);

/* The caller frees the list. */
int64_t *group_members(const mlrdd_mesh *mesh, mlrdd_group kind, const char *name, int64_t *count);

/* A formula at point number `index` of an array with `dimension` coordinates a point. */
double evaluate(formula value, int dimension, const double *points, int64_t index, double time);

/* A solver of the problem with the `cell` discretisation. The problem must outlive it. */
mlrdd_solver *problem_create_solver(const struct problem *problem, mlrdd_partition *partition);
void problem_free(struct problem *problem);

#endif
