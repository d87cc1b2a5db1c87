/* A mesh in a few lines, for people or as JSON. */
#include "scenario/scenario.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Compensated, so that a million cells still add up to the last digits. */
static mlrdd_status sum_measures(const mlrdd_mesh *mesh, int64_t cells, double *sum)
{
    double *measures = mlr_allocate(cells, sizeof *measures);
    if (!measures)
        return MLRDD_ERROR_MEMORY;
    const mlrdd_status status =
        mlrdd_mesh_get_geometry(mesh, MLRDD_GEOMETRY_CELL_MEASURES, cells, measures);
    double lost = 0;
    *sum = 0;
    for (int64_t cell = 0; cell < cells; cell++) {
        const double term = measures[cell] - lost, next = *sum + term;
        lost = (next - *sum) - term;
        *sum = next;
    }
    free(measures);
    return status;
}

static mlrdd_status describe_groups(mlr_output *output, const mlrdd_mesh *mesh, mlrdd_group kind,
                                    bool json)
{
    const bool regions = kind == MLRDD_GROUP_REGION;
    int64_t count;
    MLR_TRY(mlrdd_mesh_get_count(mesh, regions ? MLRDD_MESH_REGIONS : MLRDD_MESH_PATCHES, &count));
    if (json)
        mlr_output_print(output, ",\n  \"%s\": {", regions ? "regions" : "patches");
    for (int64_t i = 0; i < count; i++) {
        const char *name;
        int64_t size;
        MLR_TRY(mlrdd_mesh_get_group_name(mesh, kind, i, &name));
        MLR_TRY(mlrdd_mesh_get_group_size(mesh, kind, name, &size));
        if (json) {
            mlr_output_print(output, "%s", i ? ", " : "");
            mlr_write_json_text(output, name);
            mlr_output_print(output, ": %" PRId64, size);
        } else {
            mlr_output_print(output, "  %s %s: %" PRId64 " %s%s\n", regions ? "region" : "patch",
                             name, size, regions ? "cell" : "face", size == 1 ? "" : "s");
        }
    }
    if (json)
        mlr_output_print(output, "}");
    return MLRDD_OK;
}

mlrdd_status mlr_describe_mesh(mlr_output *output, const mlrdd_mesh *mesh,
                               mlrdd_scenario_style style)
{
    static const char *const measure_names[] = {"length", "area", "volume"};
    const bool json = style == MLRDD_SCENARIO_STYLE_JSON;
    int64_t dimension, vertices, cells;
    double measure;
    MLR_TRY(mlrdd_mesh_get_count(mesh, MLRDD_MESH_DIMENSION, &dimension));
    MLR_TRY(mlrdd_mesh_get_count(mesh, MLRDD_MESH_VERTICES, &vertices));
    MLR_TRY(mlrdd_mesh_get_count(mesh, MLRDD_MESH_CELLS, &cells));
    MLR_TRY(sum_measures(mesh, cells, &measure));
    if (json) {
        mlr_output_print(output,
                         "{\n  \"dimension\": %" PRId64 ",\n  \"vertices\": %" PRId64
                         ",\n  \"cells\": %" PRId64 ",\n  \"measure\": ",
                         dimension, vertices, cells);
        mlr_write_json_real(output, measure);
    } else {
        mlr_output_print(
            output, "%" PRId64 "D mesh of %" PRId64 " cells and %" PRId64 " vertices, %s %.10g\n",
            dimension, cells, vertices, measure_names[dimension - 1], measure);
    }
    MLR_TRY(describe_groups(output, mesh, MLRDD_GROUP_REGION, json));
    MLR_TRY(describe_groups(output, mesh, MLRDD_GROUP_PATCH, json));
    if (json)
        mlr_output_print(output, "\n}\n");
    return MLRDD_OK;
}

mlrdd_status mlrdd_scenario_describe_mesh(const mlrdd_mesh *mesh, mlrdd_scenario_style style,
                                          int64_t length, char *text, int64_t *needed)
{
    MLR_REQUIRE(mesh);
    MLR_REQUIRE(needed);
    if (style != MLRDD_SCENARIO_STYLE_PLAIN && style != MLRDD_SCENARIO_STYLE_JSON)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "there is no style number %d", (int)style);
    mlr_text_buffer buffer;
    MLR_TRY(mlr_text_open(&buffer));
    mlrdd_status status = mlr_text_close(&buffer, mlr_describe_mesh(&buffer.output, mesh, style));
    if (status == MLRDD_OK)
        *needed = (int64_t)buffer.length + 1;
    if (status == MLRDD_OK && text)
        status = mlr_check_buffer("the description", text, length, *needed);
    if (status == MLRDD_OK && text)
        memcpy(text, buffer.text, (size_t)*needed);
    free(buffer.text);
    return status;
}
