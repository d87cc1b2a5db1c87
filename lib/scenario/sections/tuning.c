/* stabilization.NAME and robin.NAME.NAME in [solver]: L by subdomain and alpha by interface. */
#include "scenario/scenario.h"

#include <inttypes.h>
#include <string.h>

enum { KEY_SIZE = 256 };

typedef struct tuner {
    mlr_builder *builder;
    int64_t subdomain_count;
    double *cell_subdomains;
    bool *cell_marks;
    bool *chosen[2]; /* by subdomain, for each name in the key */
} tuner;

/* A key cut at its first dot. */
typedef struct tuning_key {
    char option[KEY_SIZE];
    char *names;
} tuning_key;

static bool split_key(const char *text, tuning_key *key)
{
    mlr_format(key->option, sizeof key->option, "%s", text);
    key->names = key->option;
    (void)strsep(&key->names, ".");
    return key->names &&
           (mlr_same_name(key->option, "stabilization") || mlr_same_name(key->option, "robin"));
}

bool mlr_is_tuning_key(const char *key)
{
    tuning_key parts;
    return split_key(key, &parts);
}

static int64_t subdomain_of(const tuner *tuning, int64_t cell)
{
    return (int64_t)tuning->cell_subdomains[cell];
}

static mlrdd_status start(tuner *tuning)
{
    mlr_builder *builder = tuning->builder;
    const int64_t cells = builder->cell_count;
    tuning->cell_subdomains = MLR_ARRAY(&builder->arena, double, cells);
    tuning->cell_marks = MLR_ARRAY(&builder->arena, bool, cells);
    for (int side = 0; side < 2; side++)
        tuning->chosen[side] = MLR_ARRAY(&builder->arena, bool, cells);
    MLR_TRY(mlr_arena_status(&builder->arena));
    MLR_TRY(mlrdd_solver_get_field(builder->model->solver, MLRDD_FIELD_SUBDOMAIN, cells,
                                   tuning->cell_subdomains));
    for (int64_t cell = 0; cell < cells; cell++)
        if (subdomain_of(tuning, cell) >= tuning->subdomain_count)
            tuning->subdomain_count = subdomain_of(tuning, cell) + 1;
    return MLRDD_OK;
}

/* Tags are not offered: a number that is no region's name is a subdomain. */
static mlrdd_status offer_names(const mlr_builder *builder, mlr_nearest *nearest)
{
    int64_t regions;
    MLR_TRY(mlrdd_mesh_get_count(builder->mesh, MLRDD_MESH_REGIONS, &regions));
    for (const mlr_section *section = builder->document->sections; section; section = section->next)
        if (mlr_same_name(section->kind, mlr_material_section.name))
            mlr_nearest_offer(nearest, section->name);
    for (int64_t i = 0; i < regions; i++) {
        const char *region;
        MLR_TRY(mlrdd_mesh_get_group_name(builder->mesh, MLRDD_GROUP_REGION, i, &region));
        mlr_nearest_offer(nearest, region);
    }
    return MLRDD_OK;
}

static mlrdd_status mark_cells(tuner *tuning, const char *name)
{
    const mlr_builder *builder = tuning->builder;
    const mlr_section *material =
        mlr_document_find(builder->document, mlr_material_section.name, name);
    for (int64_t cell = 0; cell < builder->cell_count; cell++)
        tuning->cell_marks[cell] = builder->cell_materials[cell] == material;
    if (material)
        return MLRDD_OK;
    mlr_nearest nearest = {.wanted = name};
    MLR_TRY(offer_names(builder, &nearest));
    if (mlr_same_name(nearest.best, name))
        return mlr_mark_group(builder->mesh, MLRDD_GROUP_REGION, name, tuning->cell_marks);
    int64_t number;
    if (!mlr_parse_integer(name, &number) || number < 0 || number >= tuning->subdomain_count)
        return MLR_FAIL(MLRDD_ERROR_FORMAT,
                        "\"%s\" is not a material, a region or a subdomain from 0 to %" PRId64
                        "; the nearest name is %s",
                        name, tuning->subdomain_count - 1, nearest.best);
    for (int64_t cell = 0; cell < builder->cell_count; cell++)
        tuning->cell_marks[cell] = subdomain_of(tuning, cell) == number;
    return MLRDD_OK;
}

static mlrdd_status choose_subdomains(tuner *tuning, const char *name, bool *chosen)
{
    const int64_t cells = tuning->builder->cell_count;
    MLR_TRY(mark_cells(tuning, name));
    memset(chosen, 0, (size_t)tuning->subdomain_count * sizeof *chosen);
    for (int64_t cell = 0; cell < cells; cell++)
        chosen[subdomain_of(tuning, cell)] |= tuning->cell_marks[cell];
    for (int64_t cell = 0; cell < cells; cell++)
        if (chosen[subdomain_of(tuning, cell)] && !tuning->cell_marks[cell])
            return MLR_FAIL(MLRDD_ERROR_FORMAT,
                            "%s is only a part of subdomain %" PRId64
                            "; set subdomains = materials or regions",
                            name, subdomain_of(tuning, cell));
    return MLRDD_OK;
}

static mlrdd_status set_stabilization(tuner *tuning, const char *name, double value)
{
    MLR_TRY(choose_subdomains(tuning, name, tuning->chosen[0]));
    for (int64_t subdomain = 0; subdomain < tuning->subdomain_count; subdomain++)
        if (tuning->chosen[0][subdomain])
            MLR_TRY(
                mlrdd_solver_set_stabilization(tuning->builder->model->solver, subdomain, value));
    return MLRDD_OK;
}

static mlrdd_status set_robin(tuner *tuning, const mlr_entry *entry, char *names, double value)
{
    const mlr_builder *builder = tuning->builder;
    const char *first = strsep(&names, "."), *second = names;
    if (!second)
        return MLR_FAIL(MLRDD_ERROR_FORMAT, "name both sides, as in robin.%s.NAME", first);
    bool *const *chosen = tuning->chosen;
    MLR_TRY(choose_subdomains(tuning, first, chosen[0]));
    MLR_TRY(choose_subdomains(tuning, second, chosen[1]));
    bool met = false;
    for (int64_t face = 0; face < builder->face_count; face++) {
        const int64_t *cells = builder->face_cells + 2 * face;
        const int64_t a = subdomain_of(tuning, cells[0]);
        const int64_t b = cells[1] < 0 ? a : subdomain_of(tuning, cells[1]);
        if (a != b && ((chosen[0][a] && chosen[1][b]) || (chosen[0][b] && chosen[1][a]))) {
            MLR_TRY(mlrdd_solver_set_robin(builder->model->solver, a, b, value));
            met = true;
        }
    }
    if (!met)
        mlr_warn(builder, entry->section, entry,
                 "it has no effect: no interface lies between %s and %s", first, second);
    return MLRDD_OK;
}

/* The library can only fix a value, so a part cannot be automatic inside a fixed whole. */
static mlrdd_status check_automatic(const mlr_builder *builder, const mlr_entry *entry,
                                    const char *option)
{
    const char *whole;
    MLR_TRY(mlrdd_solver_get_option(builder->model->solver, option, &whole));
    if (mlr_same_name(whole, "auto"))
        return MLRDD_OK;
    return MLR_ENTRY_FAIL(entry, "auto needs %s = auto; give the other parts their numbers",
                          option);
}

mlrdd_status mlr_apply_tuning(mlr_builder *builder)
{
    const mlr_section *section = mlr_document_find(builder->document, mlr_solver_section.name, "");
    tuner tuning = {.builder = builder};
    for (const mlr_entry *entry = section ? section->entries : NULL; entry; entry = entry->next) {
        tuning_key key;
        double value;
        if (!entry->value || !split_key(entry->key, &key))
            continue;
        if (mlr_same_name(entry->value, "auto")) {
            MLR_TRY(check_automatic(builder, entry, key.option));
            continue;
        }
        MLR_TRY(mlr_entry_positive(entry, &value));
        if (builder->model->team)
            return MLR_ENTRY_FAIL(entry,
                                  "ranks cut through the subdomains, so on several of them "
                                  "give only %s, for the whole mesh",
                                  key.option);
        if (!tuning.cell_subdomains)
            MLR_TRY(mlr_at_entry(entry, start(&tuning)));
        MLR_TRY(mlr_at_entry(entry, mlr_same_name(key.option, "robin")
                                        ? set_robin(&tuning, entry, key.names, value)
                                        : set_stabilization(&tuning, key.names, value)));
    }
    return MLRDD_OK;
}
