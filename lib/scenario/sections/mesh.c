/* [mesh]: a file or a box, refined, and the solver on it. */
#include "scenario/scenario.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_AXES = 3 };

static const char *const box_keys[] = {"lower", "upper", "divisions", "grading", NULL};

static mlrdd_status to_count(const mlr_entry *entry, double value, int least, int64_t *count)
{
    if (value < least || value > INT32_MAX || value != floor(value))
        return MLR_ENTRY_FAIL(entry, "%.15g is not a whole number from %d to %" PRId32, value,
                              least, INT32_MAX);
    *count = (int64_t)value;
    return MLRDD_OK;
}

/* `axes` is 0 for the first list, which decides it. */
static mlrdd_status read_by_axis(mlr_builder *builder, const mlr_section *section, const char *key,
                                 int64_t axes, mlr_reals *list)
{
    const mlr_entry *entry;
    MLR_TRY(mlr_section_require(section, key, &entry));
    MLR_TRY(mlr_entry_reals(entry, &builder->arena, list));
    if (list->count > MOST_AXES)
        return MLR_ENTRY_FAIL(entry, "it takes 1, 2 or 3 numbers, not %" PRId64, list->count);
    if (axes && list->count != axes)
        return MLR_ENTRY_FAIL(entry, "it needs as many numbers as lower, %" PRId64 ", not %" PRId64,
                              axes, list->count);
    return MLRDD_OK;
}

static mlrdd_status read_box(mlr_builder *builder, const mlr_section *section, mlrdd_mesh **mesh)
{
    mlr_reals lower = {0}, upper = {0}, counts = {0};
    double grading = 1;
    int64_t divisions[MOST_AXES];
    MLR_TRY(read_by_axis(builder, section, "lower", 0, &lower));
    MLR_TRY(read_by_axis(builder, section, "upper", lower.count, &upper));
    MLR_TRY(read_by_axis(builder, section, "divisions", lower.count, &counts));
    for (int axis = 0; axis < counts.count; axis++)
        MLR_TRY(to_count(mlr_section_find(section, "divisions"), counts.values[axis], 1,
                         &divisions[axis]));
    MLR_TRY(mlr_entry_positive(mlr_section_find(section, "grading"), &grading));
    return mlr_at_section(section,
                          mlrdd_mesh_create_graded_box((int)lower.count, lower.values, upper.values,
                                                       divisions, grading, mesh));
}

static mlrdd_status read_coarse(mlr_builder *builder, const mlr_section *section, mlrdd_mesh **mesh)
{
    const mlr_entry *file = mlr_section_find(section, "file"), *box = NULL;
    for (int i = 0; box_keys[i] && !box; i++)
        box = mlr_section_find(section, box_keys[i]);
    if (file && box)
        return MLR_ENTRY_FAIL(box, "it belongs to a box, but the mesh has a file; remove one");
    if (box)
        return read_box(builder, section, mesh);
    if (!file)
        return MLR_SECTION_FAIL(section, "give a file, or a box by lower, upper and divisions");
    const char *path;
    MLR_TRY(mlr_entry_path(file, &builder->arena, &path));
    return mlr_at_entry(file, mlrdd_mesh_read_gmsh(path, mesh));
}

/* Gives the solver the mesh, or in a team this rank's piece of it. */
static mlrdd_status take_mesh(mlr_builder *builder, mlrdd_mesh *whole)
{
    mlr_model *model = builder->model;
    int64_t axisymmetric;
    MLR_TRY(mlrdd_mesh_get_count(whole, MLRDD_MESH_CELLS, &model->whole_cell_count));
    MLR_TRY(mlrdd_mesh_get_count(whole, MLRDD_MESH_AXISYMMETRIC, &axisymmetric));
    mlr_output_print(builder->description, "[mesh] %s", axisymmetric ? "axisymmetric, " : "");
    MLR_TRY(mlr_describe_mesh(builder->description, whole, MLRDD_SCENARIO_STYLE_PLAIN));
    if (!model->team)
        return mlrdd_solver_create(whole, NULL, &model->solver);
    mlr_output_print(builder->description, "  shared by %" PRId64 " ranks\n",
                     model->team->rank_count);
    mlrdd_mesh *piece;
    MLR_TRY(mlr_cut_piece(model->team, whole, &piece));
    const mlrdd_status status = mlrdd_solver_create(piece, NULL, &model->solver);
    mlrdd_mesh_destroy(piece);
    return status;
}

static mlrdd_status create_solver(mlr_builder *builder, const mlr_section *section)
{
    const mlr_entry *refine = mlr_section_find(section, "refine");
    double value = 0;
    int64_t times = 0;
    MLR_TRY(mlr_entry_real(refine, &value));
    if (refine)
        MLR_TRY(to_count(refine, value, 0, &times));
    const mlr_entry *swept = mlr_section_find(section, "axisymmetric");
    bool axisymmetric = false;
    MLR_TRY(mlr_entry_flag(swept, &axisymmetric));
    mlrdd_mesh *coarse = NULL, *fine = NULL;
    MLR_TRY(read_coarse(builder, section, &coarse));
    mlrdd_status status = MLRDD_OK;
    if (times > 0)
        status = mlr_at_entry(refine, mlrdd_mesh_create_refined(coarse, (int)times, &fine));
    if (status == MLRDD_OK && swept)
        status =
            mlr_at_entry(swept, mlrdd_mesh_set_axisymmetric(fine ? fine : coarse, axisymmetric));
    if (status == MLRDD_OK)
        status = mlr_at_section(section, take_mesh(builder, fine ? fine : coarse));
    mlrdd_mesh_destroy(fine);
    mlrdd_mesh_destroy(coarse);
    return status;
}

static mlrdd_status measure(mlr_builder *builder)
{
    const mlrdd_mesh *mesh = builder->mesh;
    int64_t dimension;
    MLR_TRY(mlrdd_mesh_get_count(mesh, MLRDD_MESH_DIMENSION, &dimension));
    MLR_TRY(mlrdd_mesh_get_count(mesh, MLRDD_MESH_CELLS, &builder->cell_count));
    MLR_TRY(mlrdd_mesh_get_count(mesh, MLRDD_MESH_FACES, &builder->face_count));
    builder->dimension = (int)dimension;
    builder->model->cell_count = builder->cell_count;
    const int64_t by_cell = dimension * builder->cell_count;
    const int64_t by_face = dimension * builder->face_count, sides = 2 * builder->face_count;
    builder->cell_centers = MLR_ARRAY(&builder->arena, double, by_cell);
    builder->face_centers = MLR_ARRAY(&builder->arena, double, by_face);
    builder->face_cells = MLR_ARRAY(&builder->arena, int64_t, sides);
    builder->cell_materials = MLR_ARRAY(&builder->arena, const mlr_section *, builder->cell_count);
    MLR_TRY(mlr_arena_status(&builder->arena));
    MLR_TRY(
        mlrdd_mesh_get_geometry(mesh, MLRDD_GEOMETRY_CELL_CENTERS, by_cell, builder->cell_centers));
    MLR_TRY(
        mlrdd_mesh_get_geometry(mesh, MLRDD_GEOMETRY_FACE_CENTERS, by_face, builder->face_centers));
    return mlrdd_mesh_get_topology(mesh, MLRDD_TOPOLOGY_FACE_CELLS, sides, builder->face_cells);
}

static mlrdd_status join_team(mlr_builder *builder)
{
    mlrdd_solver *solver = builder->model->solver;
    mlrdd_team borrowed = *builder->model->team;
    int64_t count;
    borrowed.size = sizeof borrowed;
    borrowed.destroy = NULL;
    MLR_TRY(mlrdd_solver_join_team(solver, &borrowed, NULL));
    MLR_TRY(mlrdd_solver_get_team_count(solver, MLRDD_TEAM_SHARED_FACES, &count));
    int64_t *faces = MLR_ARRAY(&builder->arena, int64_t, 2 * count);
    builder->whole_cells = MLR_ARRAY(&builder->arena, int64_t, builder->cell_count);
    builder->whole_faces = MLR_ARRAY(&builder->arena, int64_t, builder->face_count);
    MLR_TRY(mlr_arena_status(&builder->arena));
    MLR_TRY(mlrdd_solver_get_shared_faces(solver, count, faces, faces + count));
    for (int64_t i = 0; i < count; i++)
        builder->face_cells[2 * faces[i] + 1] = builder->face_cells[2 * faces[i]];
    MLR_TRY(mlrdd_mesh_get_topology(builder->mesh, MLRDD_TOPOLOGY_WHOLE_CELLS, builder->cell_count,
                                    builder->whole_cells));
    return mlrdd_mesh_get_topology(builder->mesh, MLRDD_TOPOLOGY_WHOLE_FACES, builder->face_count,
                                   builder->whole_faces);
}

static mlrdd_status read_mesh(mlr_builder *builder, const mlr_section *section)
{
    static const char *const keys[] = {"file", "refine", "axisymmetric", NULL};
    MLR_TRY(mlr_check_keys(section, keys, box_keys));
    MLR_TRY(create_solver(builder, section));
    mlrdd_solver *solver = builder->model->solver;
    MLR_TRY(mlrdd_solver_set_message_callback(solver, builder->listener.callback,
                                              builder->listener.user, NULL));
    MLR_TRY(mlrdd_solver_get_mesh(solver, &builder->mesh));
    MLR_TRY(measure(builder));
    return builder->model->team ? mlr_at_section(section, join_team(builder)) : MLRDD_OK;
}

const mlr_section_kind mlr_mesh_section = {.name = "mesh", .required = true, .read = read_mesh};
