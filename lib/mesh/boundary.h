/* A search tree over the boundary faces. Private to this folder. */
#ifndef MLR_MESH_BOUNDARY_H
#define MLR_MESH_BOUNDARY_H

#include "mesh/mesh.h"

/* A boundary face less a narrow rim, so that cells which only meet its edge do not touch it. */
typedef struct mlr_face_core {
    double corners[MLR_MAX_DIMENSION][3];
    double height; /* its cell's least */
    int64_t face;
} mlr_face_core;

/* Points are measured from one of the mesh's vertices, which keeps the digits of map coordinates.
 */
typedef struct mlr_boundary_tree {
    const mlrdd_mesh *mesh;
    mlr_arena arena;
    mlr_face_core *cores;
    mlr_keyed *order; /* of the cores in the leaves */
    struct mlr_boundary_node *nodes;
    int64_t node_count;
} mlr_boundary_tree;

/* A cell as its corners and as the points with normal . point <= level for each side. */
typedef struct mlr_solid {
    int64_t cell;
    double corners[MLR_MAX_SIDES][3];
    double normals[MLR_MAX_SIDES][3], levels[MLR_MAX_SIDES];
    double height;   /* the least */
    double noise[3]; /* of its coordinates */
} mlr_solid;

/* Pieces of a mesh that are closer than this share of a cell's height touch. */
#define MLR_TOUCHING_GAP 1e-10

/* Free the tree's arena whatever the status. */
mlrdd_status mlr_boundary_tree_build(const mlrdd_mesh *mesh, mlr_boundary_tree *tree);

typedef mlrdd_status (*mlr_core_visitor)(const void *context, const mlr_solid *solid,
                                         const mlr_face_core *core);

/* Visits at least every core that touches the cell, until a visit fails. */
mlrdd_status mlr_boundary_tree_search(const mlr_boundary_tree *tree, int64_t cell,
                                      mlr_core_visitor visit, const void *context);

#endif
