/* [material NAME]. The laws and their parameters are whatever the library lists. */
#include "scenario/scenario.h"

#include <inttypes.h>

static const char *const common_keys[] = {"regions", "where", "law", "ks", NULL};

static mlrdd_status list_parameters(const mlrdd_material *material, mlr_arena *arena,
                                    const char ***names)
{
    int64_t count = 0;
    for (const char *name = ""; name; count++)
        MLR_TRY(mlrdd_material_get_parameter_name(material, count, &name));
    *names = MLR_ARRAY(arena, const char *, count);
    MLR_TRY(mlr_arena_status(arena));
    for (int64_t i = 0; i < count; i++)
        MLR_TRY(mlrdd_material_get_parameter_name(material, i, &(*names)[i]));
    return MLRDD_OK;
}

static mlrdd_status set_parameter(const mlr_section *section, const char *name,
                                  mlrdd_material *material)
{
    const mlr_entry *entry = mlr_section_find(section, name);
    if (!entry)
        return MLRDD_OK;
    double value;
    MLR_TRY(mlr_entry_real(entry, &value));
    return mlr_at_entry(entry, mlrdd_material_set_parameter(material, name, value));
}

static mlrdd_status read_built_in_law(mlr_builder *builder, const mlr_section *section,
                                      mlrdd_material **material)
{
    const mlr_entry *law = mlr_section_find(section, "law"), *ks;
    const char **parameters;
    MLR_TRY(law ? mlr_at_entry(law, mlrdd_material_create_law(law->value, material))
                : mlrdd_material_create_law("van_genuchten", material));
    MLR_TRY(list_parameters(*material, &builder->arena, &parameters));
    MLR_TRY(mlr_check_keys(section, common_keys, parameters));
    for (; *parameters; parameters++)
        MLR_TRY(set_parameter(section, *parameters, *material));
    return mlr_section_require(section, "ks", &ks);
}

static mlrdd_status read_formula_law(const mlr_section *section, mlrdd_material **material)
{
    static const char *const keys[] = {"water_content", "conductivity", "specific_storage", NULL};
    MLR_TRY(mlr_check_keys(section, common_keys, keys));
    MLR_TRY(mlr_create_formula_law(section, material));
    return set_parameter(section, "specific_storage", *material);
}

static mlrdd_status read_conductivity(mlr_builder *builder, const mlr_entry *entry,
                                      mlrdd_material *material)
{
    if (!entry)
        return MLRDD_OK;
    const int dimension = builder->dimension;
    mlr_reals ks;
    MLR_TRY(mlr_entry_reals(entry, &builder->arena, &ks));
    if (ks.count != 1 && dimension == 1)
        return MLR_ENTRY_FAIL(entry, "in 1D it takes 1 value, not %" PRId64, ks.count);
    if (ks.count != 1 && ks.count != dimension && ks.count != dimension * dimension)
        return MLR_ENTRY_FAIL(entry, "in %dD it takes 1, %d or %d values, not %" PRId64, dimension,
                              dimension, dimension * dimension, ks.count);
    return mlr_at_entry(entry, mlrdd_material_set_conductivity(material, ks.count, ks.values));
}

static mlrdd_status place(mlr_builder *builder, const mlr_section *section,
                          mlrdd_material *material)
{
    mlr_selection cells;
    MLR_TRY(mlr_select(builder, section, MLRDD_GROUP_REGION, &cells));
    const mlrdd_status status = mlrdd_solver_set_material_on_cells(
        builder->model->solver, cells.count, cells.members, material);
    for (int64_t i = 0; i < cells.count; i++)
        builder->cell_materials[cells.members[i]] = section;
    mlr_arena_free(&cells.arena);
    return mlr_at_section(section, status);
}

static mlrdd_status read_material(mlr_builder *builder, const mlr_section *section)
{
    const mlr_entry *law = mlr_section_find(section, "law");
    mlrdd_material *material = NULL;
    mlrdd_status status = law && mlr_same_name(law->value, "formula")
                              ? read_formula_law(section, &material)
                              : read_built_in_law(builder, section, &material);
    if (status == MLRDD_OK)
        status = read_conductivity(builder, mlr_section_find(section, "ks"), material);
    if (status == MLRDD_OK)
        status = place(builder, section, material);
    mlrdd_material_destroy(material);
    return status;
}

static int64_t count_cells(const mlr_builder *builder, const mlr_section *material, int64_t *last)
{
    int64_t count = 0;
    for (int64_t cell = 0; cell < builder->cell_count; cell++)
        if (builder->cell_materials[cell] == material) {
            count++;
            *last = cell;
        }
    return count;
}

static mlrdd_status finish_materials(mlr_builder *builder)
{
    const mlr_document *document = builder->document;
    int64_t cell = 0;
    for (const mlr_section *section = document->sections; section; section = section->next) {
        if (!mlr_same_name(section->kind, mlr_material_section.name))
            continue;
        const int64_t count = count_cells(builder, section, &cell);
        if (count == 0)
            return MLR_SECTION_FAIL(section, "it is left with no cells, as later materials take "
                                             "them all; limit those by regions or where");
        mlr_describe_section(builder, section, count, "cell");
    }
    const int64_t bare = count_cells(builder, NULL, &cell);
    if (bare == 0)
        return MLRDD_OK;
    return MLR_FAIL(
        MLRDD_ERROR_FORMAT,
        "%s: %" PRId64 " of the cells have no material, such as the one at %s; a first "
        "[material] with neither regions nor where would cover them",
        document->path, bare,
        mlr_describe_point(builder->dimension, builder->cell_centers + cell * builder->dimension)
            .text);
}

const mlr_section_kind mlr_material_section = {.name = "material",
                                               .named = true,
                                               .required = true,
                                               .read = read_material,
                                               .finish = finish_materials};
