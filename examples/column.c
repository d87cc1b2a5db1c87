/* A metre of loam comes to rest over a water table. Lengths are in metres and times in days.
 * cc column.c $(pkg-config --cflags --libs mlrdd) && ./a.out */
#include <mlrdd.h>
#include <stdio.h>

int main(void)
{
    mlrdd_mesh *mesh = NULL;
    mlrdd_material *loam = NULL;
    mlrdd_solver *solver = NULL;
    double water = 0;

    /* Every call gives 0 (MLRDD_OK) unless it fails. */
    const int failed =
        mlrdd_mesh_create_box(1, (double[]){0}, (double[]){1}, (int64_t[]){100}, &mesh) ||
        mlrdd_material_create_van_genuchten(0.05, 0.4, 2, 2, 1, &loam) ||
        mlrdd_solver_create(mesh, NULL, &solver) ||
        mlrdd_solver_set_material(solver, NULL /* every region */, loam) ||
        mlrdd_solver_set_boundary(solver, "bottom", MLRDD_BOUNDARY_PRESSURE, 0) ||
        mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, -0.3) ||
        mlrdd_solver_set_option(solver, "step", "0.1") ||
        mlrdd_solver_advance_to(solver, 30 /* days */) ||
        mlrdd_solver_get_scalar(solver, MLRDD_SCALAR_WATER, &water);
    if (failed)
        fprintf(stderr, "%s\n", mlrdd_last_error());
    else
        printf("water %.5f\n", water);

    mlrdd_solver_destroy(solver);
    mlrdd_material_destroy(loam);
    mlrdd_mesh_destroy(mesh);
    return failed;
}
