! Each rank takes a metre of a saturated column, through which 2 flows in a unit of time.
program ranks
    use mpi_f08
    use mlrdd_mpi
    implicit none
    type(c_ptr) :: mesh, soil, solver
    integer :: rank, count
    integer(c_int64_t) :: own
    real(c_double) :: rate

    call MPI_Init()
    call MPI_Comm_rank(MPI_COMM_WORLD, rank)
    call MPI_Comm_size(MPI_COMM_WORLD, count)
    own = int(rank, c_int64_t)
    call check(mlrdd_mesh_create_box(1, [real(rank, c_double)], [real(rank + 1, c_double)], &
                                     [1_c_int64_t], mesh))
    call check(mlrdd_material_create_van_genuchten(0.05d0, 0.4d0, 2d0, 2d0, 2d0, soil))
    call check(mlrdd_solver_create(mesh, c_null_ptr, solver))
    call check(mlrdd_mpi_attach_fortran(solver, MPI_COMM_WORLD%MPI_VAL, [own, own + 1]))
    call check(mlrdd_solver_set_material(solver, material=soil))
    call hold("top", rank == count - 1, 1_c_int64_t)
    call hold("bottom", rank == 0, 0_c_int64_t)
    call check(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, 2d0))
    call check(mlrdd_solver_step(solver, 1d0))
    call check(mlrdd_solver_get_budget(solver, mlrdd_to_c("top"), MLRDD_BUDGET_RATE, rate))
    if (rank == 0) print '(f10.7)', rate
    call mlrdd_solver_destroy(solver)
    call mlrdd_material_destroy(soil)
    call mlrdd_mesh_destroy(mesh)
    call MPI_Finalize()

contains

    subroutine check(status)
        integer(c_int), intent(in) :: status
        if (status /= MLRDD_OK) error stop mlrdd_from_c(mlrdd_last_error())
    end subroutine

    subroutine hold(name, is_here, face)
        character(*), intent(in) :: name
        logical, intent(in) :: is_here
        integer(c_int64_t), intent(in) :: face
        call check(mlrdd_solver_add_boundary_on_faces(solver, mlrdd_to_c(name), &
            MLRDD_BOUNDARY_PRESSURE, merge(1_c_int64_t, 0_c_int64_t, is_here), [face]))
        call check(mlrdd_solver_set_value(solver, mlrdd_to_c(name), mlrdd_to_c("value"), 1d0))
    end subroutine
end program
