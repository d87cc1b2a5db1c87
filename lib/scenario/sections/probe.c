/* [probe NAME] */
#include "scenario/scenario.h"

static mlrdd_status read_probe(mlr_builder *builder, const mlr_section *section)
{
    static const char *const keys[] = {"at", NULL};
    const mlr_entry *at;
    mlr_reals point;
    MLR_TRY(mlr_check_keys(section, keys, NULL));
    MLR_TRY(mlr_section_require(section, "at", &at));
    MLR_TRY(mlr_entry_reals(at, &builder->arena, &point));
    mlr_describe_section(builder, section, 0, NULL);
    return mlr_at_entry(at, mlrdd_solver_add_probe(builder->model->solver, section->name,
                                                   point.count, point.values));
}

const mlr_section_kind mlr_probe_section = {.name = "probe", .named = true, .read = read_probe};
