/* A budget for each region of the mesh, or for each material if the mesh has no regions. */
#include "scenario/scenario.h"

/* Mesh generators can give every cell a region of its own, which nobody wants listed. */
enum { MOST_ZONES = 1000 };

static mlrdd_status add_materials(mlr_builder *builder)
{
    int64_t *cells = MLR_ARRAY(&builder->arena, int64_t, builder->cell_count);
    MLR_TRY(mlr_arena_status(&builder->arena));
    for (const mlr_section *section = builder->document->sections; section;
         section = section->next) {
        int64_t count = 0;
        if (!mlr_same_name(section->kind, mlr_material_section.name))
            continue;
        for (int64_t cell = 0; cell < builder->cell_count; cell++)
            if (builder->cell_materials[cell] == section)
                cells[count++] = cell;
        MLR_TRY(
            mlrdd_solver_add_zone_on_cells(builder->model->solver, section->name, count, cells));
    }
    return MLRDD_OK;
}

mlrdd_status mlr_add_zones(mlr_builder *builder)
{
    int64_t count;
    MLR_TRY(mlrdd_mesh_get_count(builder->mesh, MLRDD_MESH_REGIONS, &count));
    if (count == 0 || count > MOST_ZONES)
        return add_materials(builder);
    for (int64_t i = 0; i < count; i++) {
        const char *name;
        int64_t size;
        MLR_TRY(mlrdd_mesh_get_group_name(builder->mesh, MLRDD_GROUP_REGION, i, &name));
        MLR_TRY(mlrdd_mesh_get_group_size(builder->mesh, MLRDD_GROUP_REGION, name, &size));
        MLR_TRY(mlr_count_together(builder->model, size, &size));
        if (size > 0)
            MLR_TRY(mlrdd_solver_add_zone(builder->model->solver, name, name));
    }
    return MLRDD_OK;
}
