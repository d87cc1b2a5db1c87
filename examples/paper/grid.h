/* Meshes of the box (-1, 1) x (0, 1) [x (0, 1)], with their arrays at hand. */
#ifndef PAPER_GRID_H
#define PAPER_GRID_H

#include "report.h"

typedef struct grid {
    mlrdd_mesh *mesh;
    int dimension;
    int64_t cells, faces;
    int64_t *cell_vertices, *face_vertices, *face_cells;
    double *vertices, *centers, *volumes, *face_centers, *areas, *normals;
    double h; /* the mean cell diameter */
} grid;

/* Takes over the mesh. */
grid grid_of(mlrdd_mesh *mesh);

/* The library's box mesh, with `divisions` to a unit of length. */
grid grid_box(int dimension, int divisions);

/* The Delaunay triangles of a shaken lattice, with an edge all along x = 0. The same arguments
 * always give the same mesh. */
grid grid_unstructured(int divisions);

void grid_destroy(grid *mesh);

/* The coordinates of a cell's vertex number `corner`. */
const double *grid_corner(const grid *mesh, int64_t cell, int corner);

#endif
