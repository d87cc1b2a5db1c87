/* The paper's example 3: three soils in eight blocks, wetted from the top and from one side. */
#ifndef PAPER_EIGHT_BLOCKS_H
#define PAPER_EIGHT_BLOCKS_H

#include "grid.h"
#include "method.h"

enum { SANDSTONE, SILT_LOAM, CLAY, SOILS };
enum { BLOCKS = 8 };

/* Van Genuchten's and Mualem's laws, without dimensions. */
typedef struct block_soil {
    const char *name;
    double theta_r, theta_s, alpha, n, ks, air_entry;
} block_soil;

typedef struct block_layout {
    const char *name;
    int soils[BLOCKS];
    bool sharp; /* the soils have no air-entry value */
} block_layout;

extern const block_soil block_soils[SOILS];
/* As the paper's results describe them, and as its list of blocks has them. */
extern const block_layout layout_described, layout_listed;
extern const double block_step;

/* A material with the soil's laws as callbacks. */
mlrdd_material *block_material(int soil, bool sharp);

/* L of a soil, and alpha between two, by the rules that doc/paper.md states. */
double block_stabilization(int soil);
double block_robin(int soil, int other);

/* A solver at time 0, with a subdomain for each block. The mesh must follow the blocks. */
mlrdd_solver *blocks_solver(const block_layout *blocks, const grid *mesh, const method *how);

/* The share of the volume that lies below the water table. */
double saturated_share(mlrdd_solver *solver, const grid *mesh);

#endif
