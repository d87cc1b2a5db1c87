/* The host's own triangles: saturated flow along a strip, 3 m by 1 m, seen from above.
 * cc own_mesh.c $(pkg-config --cflags --libs mlrdd) && ./a.out */
#include <mlrdd.h>
#include <stdio.h>
#include <stdlib.h>

#define TRY(call)                                        \
    do {                                                 \
        if ((call) != MLRDD_OK) {                        \
            fprintf(stderr, "%s\n", mlrdd_last_error()); \
            exit(1);                                     \
        }                                                \
    } while (0)

enum { VERTICES = 6, CELLS = 6 };

/* Four corners and two points inside. A cell's vertices may go round either way. */
static const double points[2 * VERTICES] = {0, 0, 3, 0, 3, 1, 0, 1, 0.9, 0.6, 2.2, 0.3};
static const int64_t triangles[3 * CELLS] = {0, 4, 3, 0, 5, 4, 0, 1, 5, 1, 5, 2, 2, 4, 5, 2, 3, 4};

/* The library numbers the faces, so the host asks for them by their vertices. */
static void hold_pressure(mlrdd_solver *solver, const mlrdd_mesh *mesh, const char *name,
                          const int64_t edge[2], double pressure)
{
    int64_t face;
    TRY(mlrdd_mesh_find_faces(mesh, 1, edge, &face));
    TRY(mlrdd_solver_add_boundary_on_faces(solver, name, MLRDD_BOUNDARY_PRESSURE, 1, &face));
    TRY(mlrdd_solver_set_value(solver, name, "value", pressure));
}

int main(void)
{
    const double conductivity[] = {6, 0.5}; /* along x and y, in m/d */
    double discharge, pressure[CELLS], velocity[2 * CELLS];
    mlrdd_mesh *mesh;
    mlrdd_material *sand;
    mlrdd_solver *solver;

    TRY(mlrdd_mesh_create(2, VERTICES, points, CELLS, triangles, &mesh));
    TRY(mlrdd_material_create_law("van_genuchten", &sand));
    TRY(mlrdd_material_set_parameter(sand, "theta_s", 0.35));
    TRY(mlrdd_material_set_parameter(sand, "alpha", 3));
    TRY(mlrdd_material_set_parameter(sand, "n", 2.5));
    TRY(mlrdd_material_set_conductivity(sand, 2, conductivity));

    TRY(mlrdd_solver_create(mesh, NULL, &solver));
    TRY(mlrdd_solver_set_material(solver, NULL, sand));
    TRY(mlrdd_solver_set_option(solver, "gravity", "0"));
    hold_pressure(solver, mesh, "upstream", (const int64_t[]){0, 3}, 5);
    hold_pressure(solver, mesh, "downstream", (const int64_t[]){1, 2}, 2);
    TRY(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, 3));
    TRY(mlrdd_solver_step(solver, 1)); /* saturated and with no storage, it is steady at once */

    /* Fields come in the host's order of cells. */
    TRY(mlrdd_solver_get_field(solver, MLRDD_FIELD_PRESSURE, CELLS, pressure));
    TRY(mlrdd_solver_get_field(solver, MLRDD_FIELD_VELOCITY, 2 * CELLS, velocity));
    TRY(mlrdd_solver_get_budget(solver, "upstream", MLRDD_BUDGET_RATE, &discharge));
    printf("pressure in cell 0 %.5f\nvelocity along x in cell 0 %.5f\ndischarge %.5f\n",
           pressure[0], velocity[0], discharge);

    mlrdd_solver_destroy(solver);
    mlrdd_material_destroy(sand);
    mlrdd_mesh_destroy(mesh);
    return 0;
}
