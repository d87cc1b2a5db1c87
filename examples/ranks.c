/* Rain on a bank that drains to a river at its right end. Each rank makes only its own strip of the
 * mesh. Lengths are in metres and times in days.
 * mpicc ranks.c $(pkg-config --cflags --libs mlrdd-mpi) && mpiexec -n 4 ./a.out [bank.pvtu] */
#include <mlrdd-mpi.h>
#include <stdio.h>

enum { COLUMNS = 48, ROWS = 8, MOST_VERTICES = (COLUMNS + 1) * (ROWS + 1) };

static const double length = 12, height = 2, rain = 0.01;

/* The columns of bricks from `first` up to `end`. Its vertices come row by row, as in any box. */
static mlrdd_status make_strip(int first, int end, mlrdd_mesh **mesh, int64_t *vertex_numbers)
{
    for (int row = 0; row <= ROWS; row++)
        for (int column = first; column <= end; column++)
            *vertex_numbers++ = row * (COLUMNS + 1) + column;
    return mlrdd_mesh_create_box(2, (double[]){length * first / COLUMNS, 0},
                                 (double[]){length * end / COLUMNS, height},
                                 (int64_t[]){end - first, ROWS}, mesh);
}

/* Every rank adds every condition, also one that lies wholly on another's strip. */
static mlrdd_status add_river(mlrdd_solver *solver, int is_last)
{
    const mlrdd_mesh *mesh;
    int64_t faces[ROWS];
    mlrdd_status status = mlrdd_solver_get_mesh(solver, &mesh);
    if (status == MLRDD_OK)
        status = mlrdd_mesh_get_group_members(mesh, MLRDD_GROUP_PATCH, "right", ROWS, faces);
    if (status == MLRDD_OK)
        status = mlrdd_solver_add_boundary_on_faces(solver, "river", MLRDD_BOUNDARY_WATER_LEVEL,
                                                    is_last ? ROWS : 0, faces);
    return status == MLRDD_OK ? mlrdd_solver_set_value(solver, "river", "level", 1) : status;
}

int main(int argc, char **argv)
{
    int rank, ranks;
    int64_t vertex_numbers[MOST_VERTICES];
    mlrdd_mesh *strip = NULL;
    mlrdd_material *sand = NULL;
    mlrdd_solver *solver = NULL;
    double rained = 0, drained = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);

    /* Until it is attached, a rank fails alone. With no solver, it makes the attaching fail. */
    if (make_strip(COLUMNS * rank / ranks, COLUMNS * (rank + 1) / ranks, &strip, vertex_numbers) ||
        mlrdd_material_create_van_genuchten(0.05, 0.4, 2, 2, 5, &sand) ||
        mlrdd_solver_create(strip, NULL, &solver))
        fprintf(stderr, "rank %d: %s\n", rank, mlrdd_last_error());

    /* From here on, all ranks make the same calls and get the same statuses and budgets. */
    const int failed = mlrdd_mpi_attach(solver, MPI_COMM_WORLD, vertex_numbers) ||
                       mlrdd_solver_set_material(solver, NULL, sand) ||
                       mlrdd_solver_set_boundary(solver, "top", MLRDD_BOUNDARY_INFLOW, rain) ||
                       add_river(solver, rank == ranks - 1) ||
                       mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, -0.5) ||
                       mlrdd_solver_advance_to(solver, 200) ||
                       mlrdd_solver_get_budget(solver, "top", MLRDD_BUDGET_NET, &rained) ||
                       mlrdd_solver_get_budget(solver, "river", MLRDD_BUDGET_RATE, &drained) ||
                       (argc > 1 && mlrdd_solver_write_pvtu(solver, argv[1]));
    if (rank == 0 && failed)
        fprintf(stderr, "%s\n", mlrdd_last_error());
    else if (rank == 0)
        printf("rain so far %.5f\ndaily flow to the river %.5f\n", rained, -drained);

    mlrdd_solver_destroy(solver);
    mlrdd_material_destroy(sand);
    mlrdd_mesh_destroy(strip);
    MPI_Finalize();
    return failed;
}
