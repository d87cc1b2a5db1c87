#include "grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int64_t count_of(const mlrdd_mesh *mesh, mlrdd_mesh_count what)
{
    int64_t count;
    check(mlrdd_mesh_get_count(mesh, what, &count));
    return count;
}

static int64_t *topology(const mlrdd_mesh *mesh, mlrdd_topology what, int64_t length)
{
    int64_t *indices = allocate(length, sizeof *indices);
    check(mlrdd_mesh_get_topology(mesh, what, length, indices));
    return indices;
}

static double *geometry(const mlrdd_mesh *mesh, mlrdd_geometry what, int64_t length)
{
    double *values = allocate(length, sizeof *values);
    check(mlrdd_mesh_get_geometry(mesh, what, length, values));
    return values;
}

const double *grid_corner(const grid *mesh, int64_t cell, int corner)
{
    const int d = mesh->dimension;
    return mesh->vertices + d * mesh->cell_vertices[cell * (d + 1) + corner];
}

static double diameter(const grid *mesh, int64_t cell)
{
    double longest = 0;
    for (int i = 1; i <= mesh->dimension; i++)
        for (int j = 0; j < i; j++) {
            const double *a = grid_corner(mesh, cell, i), *b = grid_corner(mesh, cell, j);
            double length = 0;
            for (int axis = 0; axis < mesh->dimension; axis++)
                length = hypot(length, a[axis] - b[axis]);
            longest = fmax(longest, length);
        }
    return longest;
}

grid grid_of(mlrdd_mesh *mesh)
{
    const int d = (int)count_of(mesh, MLRDD_MESH_DIMENSION);
    const int64_t cells = count_of(mesh, MLRDD_MESH_CELLS),
                  faces = count_of(mesh, MLRDD_MESH_FACES);
    grid result = {.mesh = mesh,
                   .dimension = d,
                   .cells = cells,
                   .faces = faces,
                   .cell_vertices = topology(mesh, MLRDD_TOPOLOGY_CELL_VERTICES, (d + 1) * cells),
                   .face_vertices = topology(mesh, MLRDD_TOPOLOGY_FACE_VERTICES, d * faces),
                   .face_cells = topology(mesh, MLRDD_TOPOLOGY_FACE_CELLS, 2 * faces),
                   .vertices = geometry(mesh, MLRDD_GEOMETRY_VERTICES,
                                        d * count_of(mesh, MLRDD_MESH_VERTICES)),
                   .centers = geometry(mesh, MLRDD_GEOMETRY_CELL_CENTERS, d * cells),
                   .volumes = geometry(mesh, MLRDD_GEOMETRY_CELL_MEASURES, cells),
                   .face_centers = geometry(mesh, MLRDD_GEOMETRY_FACE_CENTERS, d * faces),
                   .areas = geometry(mesh, MLRDD_GEOMETRY_FACE_MEASURES, faces),
                   .normals = geometry(mesh, MLRDD_GEOMETRY_FACE_NORMALS, d * faces)};
    for (int64_t cell = 0; cell < cells; cell++)
        result.h += diameter(&result, cell) / (double)cells;
    return result;
}

grid grid_box(int dimension, int divisions)
{
    const double lower[] = {-1, 0, 0}, upper[] = {1, 1, 1};
    const int64_t counts[] = {2 * divisions, divisions, divisions};
    mlrdd_mesh *mesh;
    check(mlrdd_mesh_create_box(dimension, lower, upper, counts, &mesh));
    return grid_of(mesh);
}

/* Up to a quarter of a spacing each way, which keeps every quadrilateral convex. */
static double shake(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return 0.48 * (ldexp((double)(*seed >> 11), -53) - 0.5);
}

static double angle_at(const double *points, int64_t tip, int64_t from, int64_t to)
{
    const double ax = points[2 * from] - points[2 * tip], bx = points[2 * to] - points[2 * tip];
    const double ay = points[2 * from + 1] - points[2 * tip + 1];
    const double by = points[2 * to + 1] - points[2 * tip + 1];
    return atan2(fabs(ax * by - ay * bx), ax * bx + ay * by);
}

grid grid_unstructured(int divisions)
{
    const int64_t n = divisions, row = 2 * n + 1, vertex_count = row * (n + 1);
    double *points = allocate(2 * vertex_count, sizeof *points);
    int64_t *triangles = allocate(12 * n * n, sizeof *triangles);
    uint64_t seed = 1;
    for (int64_t vertex = 0; vertex < vertex_count; vertex++) {
        const int64_t i = vertex % row, j = vertex / row;
        points[2 * vertex] = ((double)(i - n) + (i % n ? shake(&seed) : 0)) / divisions;
        points[2 * vertex + 1] = ((double)j + (j % n ? shake(&seed) : 0)) / divisions;
    }
    for (int64_t quad = 0; quad < 2 * n * n; quad++) {
        const int64_t a = quad + quad / (2 * n), b = a + 1, c = b + row, d = a + row;
        const int64_t cuts[2][6] = {{a, b, c, a, c, d}, {a, b, d, b, c, d}};
        const bool flipped = angle_at(points, b, a, c) + angle_at(points, d, a, c) > M_PI;
        memcpy(triangles + 6 * quad, cuts[flipped], sizeof cuts[0]);
    }
    mlrdd_mesh *mesh;
    check(mlrdd_mesh_create(2, vertex_count, points, 4 * n * n, triangles, &mesh));
    free(points);
    free(triangles);
    return grid_of(mesh);
}

void grid_destroy(grid *mesh)
{
    void *arrays[] = {mesh->cell_vertices, mesh->face_vertices, mesh->face_cells,
                      mesh->vertices,      mesh->centers,       mesh->volumes,
                      mesh->face_centers,  mesh->areas,         mesh->normals};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    mlrdd_mesh_destroy(mesh->mesh);
}
