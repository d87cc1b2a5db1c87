/* VTK's XML format for unstructured grids, with arrays in base64 so that the file is valid XML. */
#include "io/vtu.h"

#include <inttypes.h>
#include <mlrdd.h>
#include <stdlib.h>
#include <string.h>

enum { VTK_AXES = 3, TEXT_CHUNK = 4096 };

const mlr_vtu_array mlr_vtu_arrays[] = {{"pressure", MLRDD_FIELD_PRESSURE, MLR_VTU_REAL},
                                        {"total_head", MLRDD_FIELD_TOTAL_HEAD, MLR_VTU_REAL},
                                        {"water_content", MLRDD_FIELD_WATER_CONTENT, MLR_VTU_REAL},
                                        {"saturation", MLRDD_FIELD_SATURATION, MLR_VTU_REAL},
                                        {"flux", MLRDD_FIELD_VELOCITY, MLR_VTU_VECTOR},
                                        {"material", MLRDD_FIELD_MATERIAL, MLR_VTU_LABEL},
                                        {"subdomain", MLRDD_FIELD_SUBDOMAIN, MLR_VTU_LABEL},
                                        {0}};

typedef struct writer {
    mlr_output output;
    mlrdd_solver *solver;
    const mlrdd_mesh *mesh;
    double *field;   /* as the solver gives it */
    uint64_t *block; /* an array as VTK stores it: its size in bytes, then its values */
} writer;

static void write_base64(mlr_output *output, const unsigned char *bytes, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char text[TEXT_CHUNK];
    size_t length = 0;
    for (size_t at = 0; at < size; at += 3) {
        const size_t left = size - at;
        const uint32_t group = (uint32_t)bytes[at] << 16 |
                               (left > 1 ? (uint32_t)bytes[at + 1] << 8 : 0) |
                               (left > 2 ? bytes[at + 2] : 0U);
        for (size_t i = 0; i < 4; i++)
            text[length++] = (char)(i <= left ? digits[group >> (18 - 6 * i) & 63] : '=');
        if (length == sizeof text || left <= 3) {
            mlr_output_write(output, text, length);
            length = 0;
        }
    }
}

static void *values_of(const writer *file)
{
    return file->block + 1;
}

static void write_array(writer *file, const char *type, const char *name, int components,
                        int64_t count, size_t size)
{
    file->block[0] = (uint64_t)(count * components) * size;
    mlr_output_print(&file->output, "<DataArray type=\"%s\" Name=\"%s\"", type, name);
    if (components > 1)
        mlr_output_print(&file->output, " NumberOfComponents=\"%d\"", components);
    mlr_output_print(&file->output, " format=\"binary\">\n");
    write_base64(&file->output, (const unsigned char *)file->block,
                 sizeof *file->block + (size_t)file->block[0]);
    mlr_output_print(&file->output, "\n</DataArray>\n");
}

/* ParaView first looks at the x-y plane with y up, so a column stands along y, as a section does.
 */
static void write_vectors(writer *file, const char *name, int64_t count, const double *vectors)
{
    const int dimension = file->mesh->dimension, first_axis = dimension == 1;
    double *values = values_of(file);
    memset(values, 0, (size_t)count * VTK_AXES * sizeof *values);
    for (int64_t i = 0; i < count; i++)
        for (int axis = 0; axis < dimension; axis++)
            values[i * VTK_AXES + first_axis + axis] = vectors[i * dimension + axis];
    write_array(file, "Float64", name, VTK_AXES, count, sizeof *values);
}

static bool is_inverted(const mlrdd_mesh *mesh, const int64_t *vertices)
{
    const int dimension = mesh->dimension;
    double edges[VTK_AXES][VTK_AXES] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (int i = 0; i < dimension; i++)
        for (int axis = 0; axis < dimension; axis++)
            edges[i][axis] = mesh->coordinates[vertices[i + 1] * dimension + axis] -
                             mesh->coordinates[vertices[0] * dimension + axis];
    double determinant = 0;
    for (int axis = 0; axis < VTK_AXES; axis++) {
        const int next = (axis + 1) % VTK_AXES, last = (axis + 2) % VTK_AXES;
        determinant +=
            edges[0][axis] * (edges[1][next] * edges[2][last] - edges[1][last] * edges[2][next]);
    }
    return determinant < 0;
}

static void write_cells(writer *file)
{
    static const int vtk_types[] = {3, 5, 10}; /* line, triangle, tetrahedron */
    const mlrdd_mesh *mesh = file->mesh;
    const int corners = mesh->dimension + 1;
    const int64_t count = mesh->cell_count;
    int64_t *indices = values_of(file);
    memcpy(indices, mesh->cell_vertices, (size_t)(count * corners) * sizeof *indices);
    /* VTK integrates an inverted tetrahedron with a negative volume. */
    for (int64_t *cell = indices; cell < indices + count * corners; cell += corners)
        if (is_inverted(mesh, cell)) {
            const int64_t first = cell[0];
            cell[0] = cell[1];
            cell[1] = first;
        }
    write_array(file, "Int64", "connectivity", 1, count * corners, sizeof *indices);
    for (int64_t cell = 0; cell < count; cell++)
        indices[cell] = (cell + 1) * corners;
    write_array(file, "Int64", "offsets", 1, count, sizeof *indices);
    memset(indices, vtk_types[mesh->dimension - 1], (size_t)count);
    write_array(file, "UInt8", "types", 1, count, 1);
}

static mlrdd_status write_cell_data(writer *file)
{
    const int64_t count = file->mesh->cell_count;
    for (const mlr_vtu_array *array = mlr_vtu_arrays; array->name; array++) {
        MLR_TRY(mlrdd_solver_get_field(file->solver, array->field, count * file->mesh->dimension,
                                       file->field));
        if (array->form == MLR_VTU_VECTOR) {
            write_vectors(file, array->name, count, file->field);
        } else if (array->form == MLR_VTU_LABEL) {
            int32_t *labels = values_of(file);
            for (int64_t cell = 0; cell < count; cell++)
                labels[cell] = (int32_t)file->field[cell];
            write_array(file, "Int32", array->name, 1, count, sizeof *labels);
        } else {
            memcpy(values_of(file), file->field, (size_t)count * sizeof *file->field);
            write_array(file, "Float64", array->name, 1, count, sizeof *file->field);
        }
    }
    if (file->solver->problem.team) {
        int32_t *ranks = values_of(file);
        for (int64_t cell = 0; cell < count; cell++)
            ranks[cell] = mlr_team_rank(file->solver->problem.team);
        write_array(file, "Int32", MLR_VTU_RANK, 1, count, sizeof *ranks);
    }
    return MLRDD_OK;
}

static mlrdd_status write_grid(writer *file)
{
    const mlrdd_mesh *mesh = file->mesh;
    double time;
    MLR_TRY(mlrdd_solver_get_scalar(file->solver, MLRDD_SCALAR_TIME, &time));
    mlr_output_print(
        &file->output,
        "<?xml version=\"1.0\"?>\n"
        "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%s\" "
        "header_type=\"UInt64\">\n<UnstructuredGrid>\n<FieldData>\n"
        "<DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" format=\"ascii\">"
        "%.17g</DataArray>\n</FieldData>\n"
        "<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfCells=\"%" PRId64 "\">\n<Points>\n",
        MLR_VTU_BYTE_ORDER, time, mesh->vertex_count, mesh->cell_count);
    write_vectors(file, "Points", mesh->vertex_count, mesh->coordinates);
    mlr_output_print(&file->output, "</Points>\n<Cells>\n");
    write_cells(file);
    mlr_output_print(&file->output, "</Cells>\n<CellData Scalars=\"pressure\" Vectors=\"flux\">\n");
    MLR_TRY(write_cell_data(file));
    mlr_output_print(&file->output, "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    return mlr_commit_together(file->solver->problem.team, &file->output);
}

mlrdd_status mlr_write_vtu(mlrdd_solver *solver, const char *path)
{
    writer file = {.solver = solver, .mesh = solver->problem.mesh};
    const int64_t by_vertex = VTK_AXES * file.mesh->vertex_count;
    const int64_t by_cell = MLR_MAX_SIDES * file.mesh->cell_count;
    file.field = mlr_allocate(file.mesh->cell_count * file.mesh->dimension, sizeof *file.field);
    file.block = mlr_allocate(1 + (by_vertex > by_cell ? by_vertex : by_cell), sizeof *file.block);
    mlrdd_status status =
        file.field && file.block ? mlr_output_open(&file.output, path) : MLRDD_ERROR_MEMORY;
    status = mlr_team_agree(solver->problem.team, status);
    if (status == MLRDD_OK)
        status = write_grid(&file);
    mlr_output_discard(&file.output);
    free(file.field);
    free(file.block);
    return status;
}

mlrdd_status mlrdd_solver_write_vtu(mlrdd_solver *solver, const char *path)
{
    MLR_REQUIRE(solver);
    MLR_REQUIRE(path);
    MLR_ENTER(solver, MLRDD_OK, NULL, 0);
    const mlr_team *team = solver->problem.team;
    if (mlr_team_size(team) > 1 && mlr_team_has_same_text(team, path))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                        "all ranks would write their pieces to %s; call mlrdd_solver_write_pvtu",
                        path);
    return mlr_write_vtu(solver, path);
}
