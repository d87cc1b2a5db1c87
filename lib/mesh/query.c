/* Counts, topology and geometry, copied out to the host. */
#include "mesh/build.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

mlrdd_status mlrdd_mesh_get_count(const mlrdd_mesh *mesh, mlrdd_mesh_count what, int64_t *count)
{
    MLR_REQUIRE(mesh);
    MLR_REQUIRE(count);
    const int64_t counts[] = {
        [MLRDD_MESH_DIMENSION] = mesh->dimension,
        [MLRDD_MESH_VERTICES] = mesh->vertex_count,
        [MLRDD_MESH_CELLS] = mesh->cell_count,
        [MLRDD_MESH_FACES] = mesh->face_count,
        [MLRDD_MESH_REGIONS] = mesh->groups[MLRDD_GROUP_REGION].count,
        [MLRDD_MESH_PATCHES] = mesh->groups[MLRDD_GROUP_PATCH].count,
        [MLRDD_MESH_AXISYMMETRIC] = mesh->axisymmetric,
    };
    if ((int)what < 0 || (int)what >= MLR_LENGTH(counts))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "%d is not an mlrdd_mesh_count", (int)what);
    *count = counts[what];
    return MLRDD_OK;
}

static mlrdd_status copy_indices(const char *what, int64_t count, const int32_t *source,
                                 int64_t length, int64_t *indices)
{
    MLR_TRY(mlr_check_buffer(what, indices, length, count));
    for (int64_t i = 0; i < count; i++)
        indices[i] = source[i];
    return MLRDD_OK;
}

static mlrdd_status copy_whole_numbers(int64_t count, const int64_t *source, int64_t length,
                                       int64_t *indices)
{
    if (!source)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "the mesh is not a piece that was cut from another");
    MLR_TRY(mlr_check_buffer("the whole mesh's numbers", indices, length, count));
    memcpy(indices, source, (size_t)count * sizeof *indices);
    return MLRDD_OK;
}

mlrdd_status mlrdd_mesh_get_topology(const mlrdd_mesh *mesh, mlrdd_topology what, int64_t length,
                                     int64_t *indices)
{
    MLR_REQUIRE(mesh);
    const int d = mesh->dimension;
    const int64_t sides = (d + 1) * mesh->cell_count;
    switch (what) {
    case MLRDD_TOPOLOGY_CELL_VERTICES:
        return copy_indices("cell vertices", sides, mesh->cell_vertices, length, indices);
    case MLRDD_TOPOLOGY_CELL_FACES:
        return copy_indices("cell faces", sides, mesh->cell_faces, length, indices);
    case MLRDD_TOPOLOGY_FACE_CELLS:
        return copy_indices("face cells", 2 * mesh->face_count, mesh->face_cells, length, indices);
    case MLRDD_TOPOLOGY_WHOLE_VERTICES:
        return copy_whole_numbers(mesh->vertex_count, mesh->whole_vertices, length, indices);
    case MLRDD_TOPOLOGY_WHOLE_CELLS:
        return copy_whole_numbers(mesh->cell_count, mesh->whole_cells, length, indices);
    case MLRDD_TOPOLOGY_WHOLE_FACES:
        return copy_whole_numbers(mesh->face_count, mesh->whole_faces, length, indices);
    case MLRDD_TOPOLOGY_FACE_VERTICES:
        MLR_TRY(mlr_check_buffer("face vertices", indices, length, d * mesh->face_count));
        for (int64_t face = 0; face < mesh->face_count; face++)
            mlr_mesh_face_vertices(mesh, face, indices + d * face);
        return MLRDD_OK;
    }
    return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "%d is not an mlrdd_topology", (int)what);
}

static void write_vertex(const mlrdd_mesh *mesh, int64_t vertex, double *values)
{
    for (int axis = 0; axis < mesh->dimension; axis++)
        values[axis] = mesh->coordinates[vertex * mesh->dimension + axis];
}

static void write_cell_measure(const mlrdd_mesh *mesh, int64_t cell, double *value)
{
    *value = mlr_mesh_cell_measure(mesh, cell);
}

static void write_face_measure(const mlrdd_mesh *mesh, int64_t face, double *value)
{
    *value = mlr_mesh_face_measure(mesh, face);
}

static void write_face_normal(const mlrdd_mesh *mesh, int64_t face, double *values)
{
    const int64_t cell = mesh->face_cells[2 * face];
    mlr_cell_shape shape;
    mlr_mesh_cell_shape(mesh, cell, &shape);
    const double *normal = shape.normals[mlr_mesh_side(mesh, cell, face)];
    const double measure = sqrt(mlr_dot3(normal, normal));
    for (int axis = 0; axis < mesh->dimension; axis++)
        values[axis] = normal[axis] / measure;
}

mlrdd_status mlrdd_mesh_get_geometry(const mlrdd_mesh *mesh, mlrdd_geometry what, int64_t length,
                                     double *values)
{
    MLR_REQUIRE(mesh);
    const int d = mesh->dimension;
    const int64_t cells = mesh->cell_count, faces = mesh->face_count;
    const struct {
        const char *name;
        int64_t count, width;
        void (*write)(const mlrdd_mesh *mesh, int64_t index, double *values);
    } arrays[] = {
        [MLRDD_GEOMETRY_VERTICES] = {"vertices", mesh->vertex_count, d, write_vertex},
        [MLRDD_GEOMETRY_CELL_CENTERS] = {"cell centers", cells, d, mlr_mesh_cell_center},
        [MLRDD_GEOMETRY_CELL_MEASURES] = {"cell measures", cells, 1, write_cell_measure},
        [MLRDD_GEOMETRY_FACE_CENTERS] = {"face centers", faces, d, mlr_mesh_face_center},
        [MLRDD_GEOMETRY_FACE_MEASURES] = {"face measures", faces, 1, write_face_measure},
        [MLRDD_GEOMETRY_FACE_NORMALS] = {"face normals", faces, d, write_face_normal},
    };
    if ((int)what < 0 || (int)what >= MLR_LENGTH(arrays))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "%d is not an mlrdd_geometry", (int)what);
    const int64_t count = arrays[what].count, width = arrays[what].width;
    MLR_TRY(mlr_check_buffer(arrays[what].name, values, length, count * width));
    for (int64_t i = 0; i < count; i++)
        arrays[what].write(mesh, i, values + i * width);
    return MLRDD_OK;
}

static mlrdd_status fail_no_face(int dimension, int64_t entry, const int64_t *vertices)
{
    char list[80];
    size_t used = 0;
    for (int i = 0; i < dimension; i++)
        used += (size_t)mlr_format(list + used, sizeof list - used, " %" PRId64, vertices[i]);
    return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                    "entry %" PRId64
                    ": the mesh has no face with the vertices%s (they count from 0)",
                    entry, list);
}

mlrdd_status mlrdd_mesh_find_faces(const mlrdd_mesh *mesh, int64_t count,
                                   const int64_t *face_vertices, int64_t *faces)
{
    MLR_REQUIRE(mesh);
    if (count < 0)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "the count of faces, %" PRId64 ", is negative",
                        count);
    if (count == 0)
        return MLRDD_OK;
    MLR_REQUIRE(face_vertices);
    MLR_REQUIRE(faces);
    /* Two passes, so that a failure writes nothing. */
    const int d = mesh->dimension;
    for (int64_t i = 0; i < count; i++)
        if (mlr_mesh_find_face(mesh, face_vertices + d * i) < 0)
            return fail_no_face(d, i, face_vertices + d * i);
    for (int64_t i = 0; i < count; i++)
        faces[i] = mlr_mesh_find_face(mesh, face_vertices + d * i);
    return MLRDD_OK;
}
