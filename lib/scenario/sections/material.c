/* [material NAME]. The laws and their parameters are whatever the library lists. */
#include "scenario/scenario.h"

#include <inttypes.h>
#include <string.h>

static const char *const common_keys[] = {"regions", "where", "law", "soil", "ks", NULL};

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

/* In the order of the keys, as a parameter may have two names. */
static mlrdd_status set_parameters(const mlr_section *section, const char *const *names,
                                   mlrdd_material *material)
{
    for (const mlr_entry *entry = section->entries; entry; entry = entry->next) {
        double value;
        if (!entry->value || !mlr_names_hold(names, entry->key))
            continue;
        MLR_TRY(mlr_entry_real(entry, &value));
        MLR_TRY(mlr_at_entry(entry, mlrdd_material_set_parameter(material, entry->key, value)));
    }
    return MLRDD_OK;
}

/* Another law takes from a soil class only what means the same under every law. */
static mlrdd_status copy_soil(const mlrdd_material *soil, mlrdd_material *material)
{
    static const char *const names[] = {"theta_r", "theta_s"};
    double value;
    for (int i = 0; i < MLR_LENGTH(names); i++) {
        MLR_TRY(mlrdd_material_get_parameter(soil, names[i], 0, &value));
        MLR_TRY(mlrdd_material_set_parameter(material, names[i], value));
    }
    MLR_TRY(mlrdd_material_get_conductivity(soil, 1, 0, 1, &value));
    return mlrdd_material_set_conductivity(material, 1, &value);
}

bool mlr_is_van_genuchten(const mlr_entry *law)
{
    /* The library has accepted the name, and no other law starts so. */
    return !law || law->value[0] == 'v' || law->value[0] == 'V';
}

static mlrdd_status create_built_in_law(const mlr_model *model, const mlr_section *section,
                                        mlrdd_material **material)
{
    const mlr_entry *law = mlr_section_find(section, "law"),
                    *soil = mlr_section_find(section, "soil");
    MLR_TRY(law ? mlr_at_entry(law, mlrdd_material_create_law(law->value, material))
                : mlrdd_material_create_law("van_genuchten", material));
    if (!soil)
        return MLRDD_OK;
    mlrdd_material *spare;
    MLR_TRY(mlr_at_entry(soil, mlrdd_material_create_soil(soil->value, model->schedule.clock.metres,
                                                          model->schedule.clock.seconds, &spare)));
    if (mlr_is_van_genuchten(law)) {
        mlrdd_material_destroy(*material);
        *material = spare;
        return MLRDD_OK;
    }
    const mlrdd_status status = copy_soil(spare, *material);
    mlrdd_material_destroy(spare);
    return mlr_at_entry(soil, status);
}

static mlrdd_status read_built_in_law(mlr_builder *builder, const mlr_section *section,
                                      mlrdd_material **material)
{
    const mlr_entry *ks;
    const char **parameters;
    MLR_TRY(create_built_in_law(builder->model, section, material));
    MLR_TRY(list_parameters(*material, &builder->arena, &parameters));
    MLR_TRY(mlr_check_keys(section, common_keys, parameters));
    MLR_TRY(set_parameters(section, parameters, *material));
    return mlr_section_find(section, "soil") ? MLRDD_OK : mlr_section_require(section, "ks", &ks);
}

static mlrdd_status read_law(mlr_builder *builder, const mlr_section *section,
                             mlrdd_material **material)
{
    static const char *const formula_keys[] = {"water_content", "conductivity", "specific_storage",
                                               NULL};
    static const char *const table_keys[] = {
        "file",          "units",        "decimal", "missing",          "pressure",
        "water_content", "conductivity", "theta_s", "specific_storage", NULL};
    static const char *const parameters[] = {"theta_s", "specific_storage", NULL};
    const mlr_entry *law = mlr_section_find(section, "law"),
                    *soil = mlr_section_find(section, "soil");
    const bool table = law && mlr_same_name(law->value, "table");
    if (!table && !(law && mlr_same_name(law->value, "formula")))
        return read_built_in_law(builder, section, material);
    if (soil)
        return MLR_ENTRY_FAIL(soil, "it has no use under law = %s", law->value);
    MLR_TRY(mlr_check_keys(section, common_keys, table ? table_keys : formula_keys));
    MLR_TRY(table ? mlr_create_table_law(builder, section, material)
                  : mlr_create_formula_law(section, material));
    return set_parameters(section, parameters, *material);
}

static mlrdd_status warn_of_units(const mlr_builder *builder, const mlr_section *section,
                                  const mlrdd_material *material)
{
    const mlr_model *model = builder->model;
    char warnings[MLR_MESSAGE_SIZE], *rest = warnings;
    MLR_TRY(mlr_at_section(section, mlrdd_material_check_units(
                                        material, model->schedule.clock.metres,
                                        model->schedule.clock.seconds, sizeof warnings, warnings)));
    while (builder->checks_units && rest && *rest)
        mlr_warn(builder, section, NULL,
                 "%s ([units] has %s and %s; check = no there ends this warning)",
                 strsep(&rest, "\n"), model->length_unit, model->time_unit);
    return MLRDD_OK;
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
    mlrdd_material *material = NULL;
    mlrdd_status status = read_law(builder, section, &material);
    if (status == MLRDD_OK)
        status = read_conductivity(builder, mlr_section_find(section, "ks"), material);
    if (status == MLRDD_OK)
        status = place(builder, section, material);
    if (status == MLRDD_OK)
        status = mlrdd_solver_name_material(builder->model->solver, material, section->name);
    if (status == MLRDD_OK)
        status = warn_of_units(builder, section, material);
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
        int64_t count;
        MLR_TRY(mlr_count_together(builder->model, count_cells(builder, section, &cell), &count));
        if (count == 0)
            return MLR_SECTION_FAIL(section, "it is left with no cells, as later materials take "
                                             "them all; limit those by regions or where");
        mlr_describe_section(builder, section, count, "cell");
    }
    const int64_t own_bare = count_cells(builder, NULL, &cell);
    int64_t bare;
    MLR_TRY(mlr_count_together(builder->model, own_bare, &bare));
    if (own_bare == 0)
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
