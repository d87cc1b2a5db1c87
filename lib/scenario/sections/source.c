/* [source NAME] */
#include "scenario/scenario.h"

static mlrdd_status read_source(mlr_builder *builder, const mlr_section *section)
{
    static const char *const keys[] = {"value", "regions", "where", NULL};
    static const mlr_key parameters[] = {{"value", MLR_RATE, true}, {0}};
    mlr_selection cells;
    MLR_TRY(mlr_check_keys(section, keys, NULL));
    MLR_TRY(mlr_select(builder, section, MLRDD_GROUP_REGION, &cells));
    mlrdd_status status = mlr_at_section(
        section,
        mlrdd_solver_add_source_on_cells(builder->model->solver, section->name,
                                         MLRDD_SOURCE_VOLUMETRIC, cells.count, cells.members));
    if (status == MLRDD_OK)
        status = mlr_bind_parameters(builder, section, parameters, &cells);
    mlr_describe_section(builder, section, cells.count, "cell");
    mlr_arena_free(&cells.arena);
    return status;
}

const mlr_section_kind mlr_source_section = {.name = "source", .named = true, .read = read_source};
