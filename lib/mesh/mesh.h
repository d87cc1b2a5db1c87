/* Simplices in 1D to 3D: topology, geometry, regions and patches. */
#ifndef MLR_MESH_H
#define MLR_MESH_H

#include "base/base.h"

#include <mlrdd/mesh.h>

enum { MLR_MAX_DIMENSION = 3, MLR_MAX_SIDES = MLR_MAX_DIMENSION + 1 };

/* Keeps a subdomain's own indices within 32 bits. */
#define MLR_MAX_CELLS INT64_C(100000000)

typedef struct mlr_group {
    char *name;
    int64_t tag; /* the file's number for it, or -1 */
    int64_t count;
    int64_t *members; /* rising */
} mlr_group;

typedef struct mlr_group_list {
    int64_t count;
    mlr_group *items;
} mlr_group_list;

struct mlrdd_mesh {
    mlr_handle handle;
    int dimension;
    int64_t vertex_count, cell_count, face_count;
    double *coordinates;
    int64_t *cell_vertices;
    int64_t *cell_faces;      /* face i lies opposite vertex i */
    int64_t *face_cells;      /* the lower cell, then the higher or -1 */
    mlr_group_list groups[2]; /* by mlrdd_group */
};

/* One cell's shape. Offsets from the centre keep their digits under map coordinates. */
typedef struct mlr_cell_shape {
    double measure;
    double center[MLR_MAX_DIMENSION];
    double offsets[MLR_MAX_SIDES][MLR_MAX_DIMENSION]; /* of the vertices */
    double normals[MLR_MAX_SIDES][MLR_MAX_DIMENSION]; /* outward, scaled by the face's measure */
} mlr_cell_shape;

/* Components past the mesh's dimension are 0. */
void mlr_mesh_cell_shape(const mlrdd_mesh *mesh, int64_t cell, mlr_cell_shape *shape);

/* Each writes as many coordinates as the mesh has dimensions. */
void mlr_mesh_cell_center(const mlrdd_mesh *mesh, int64_t cell, double *center);
void mlr_mesh_face_center(const mlrdd_mesh *mesh, int64_t face, double *center);

double mlr_mesh_cell_measure(const mlrdd_mesh *mesh, int64_t cell);
double mlr_mesh_face_measure(const mlrdd_mesh *mesh, int64_t face);

/* Which of the cell's faces `face` is. */
static inline int mlr_mesh_side(const mlrdd_mesh *mesh, int64_t cell, int64_t face)
{
    const int64_t *faces = mesh->cell_faces + cell * (mesh->dimension + 1);
    int side = 0;
    while (faces[side] != face)
        side++;
    return side;
}

/* For messages: "cell 7 at (0.5, 1.25)". */
typedef struct mlr_place {
    char text[112];
} mlr_place;

mlr_place mlr_mesh_cell_place(const mlrdd_mesh *mesh, int64_t cell);
mlr_place mlr_mesh_face_place(const mlrdd_mesh *mesh, int64_t face);

/* By name or tag. The failure names the nearest group. */
mlrdd_status mlr_mesh_find_group(const mlrdd_mesh *mesh, mlrdd_group kind, const char *name,
                                 const mlr_group **group);

#endif
