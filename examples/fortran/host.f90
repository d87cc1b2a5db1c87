! The problem of ../host.c in Fortran: the host's own soil law, and the host driving each iteration.
! gfortran "$(pkg-config --variable=includedir mlrdd)/mlrdd.f90" host.f90 $(pkg-config --libs mlrdd)
module soil_laws
    use, intrinsic :: iso_c_binding
    implicit none
contains
    ! `slope` is absent when the scheme has no use for it. `user` points to the law's two constants.
    integer(c_int) function saturation(user, n, p, s, slope) bind(c)
        type(c_ptr), value :: user
        integer(c_int64_t), value :: n
        real(c_double), intent(in) :: p(*)
        real(c_double), intent(inout) :: s(*)
        real(c_double), intent(inout), optional :: slope(*)
        real(c_double), pointer :: constants(:)
        call c_f_pointer(user, constants, [2])
        associate (rate => constants(1))
            s(:n) = exp(rate * min(p(:n), 0d0))
            if (present(slope)) slope(:n) = merge(rate * s(:n), 0d0, p(:n) < 0)
        end associate
        saturation = 0
    end function

    integer(c_int) function permeability(user, n, s, k, slope) bind(c)
        type(c_ptr), value :: user
        integer(c_int64_t), value :: n
        real(c_double), intent(in) :: s(*)
        real(c_double), intent(inout) :: k(*)
        real(c_double), intent(inout), optional :: slope(*)
        real(c_double), pointer :: constants(:)
        call c_f_pointer(user, constants, [2])
        associate (power => constants(2))
            k(:n) = s(:n)**power
            if (present(slope)) slope(:n) = power * s(:n)**(power - 1)
        end associate
        permeability = 0
    end function
end module

program host
    use, intrinsic :: iso_fortran_env, only: error_unit
    use mlrdd
    use soil_laws
    implicit none
    integer(c_int64_t), parameter :: divisions(2) = 32, subdomains = 4
    real(c_double), target :: constants(2) = [1, 2]
    real(c_double) :: water
    type(c_ptr) :: mesh, soil, partition, solver
    character(32) :: scheme = "mlrdd"
    integer(c_int) :: converged
    integer :: step

    if (command_argument_count() > 0) call get_command_argument(1, scheme)

    call try(mlrdd_mesh_create_box(2, [0d0, 0d0], [1d0, 1d0], divisions, mesh))
    call try(mlrdd_material_create(saturation, permeability, c_loc(constants), soil))
    call try(mlrdd_partition_create_balanced(mesh, subdomains, partition))
    call try(mlrdd_solver_create(mesh, partition, solver))
    call try(mlrdd_solver_set_material(solver, material=soil)) ! no region: every cell
    call try(mlrdd_solver_set_boundary(solver, mlrdd_to_c("top"), MLRDD_BOUNDARY_PRESSURE, -0.1d0))
    call try(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, -1d0))
    call try(mlrdd_solver_set_option(solver, mlrdd_to_c("discretization"), mlrdd_to_c("cell")))
    call try(mlrdd_solver_set_option(solver, mlrdd_to_c("scheme"), mlrdd_to_c(scheme)))

    do step = 1, 20
        call try(mlrdd_solver_begin_step(solver, 0.01d0))
        converged = 0
        do while (converged == 0)
            call try(mlrdd_solver_iterate(solver, converged)) ! fails past max_iterations
        end do
        call try(mlrdd_solver_accept_step(solver))
    end do
    call try(mlrdd_solver_get_scalar(solver, MLRDD_SCALAR_WATER, water))
    print "(f10.8)", water

    call mlrdd_mesh_destroy(mesh)
    call mlrdd_material_destroy(soil)
    call mlrdd_partition_destroy(partition)
    call mlrdd_solver_destroy(solver)
contains
    subroutine try(status)
        integer(c_int), intent(in) :: status
        if (status == MLRDD_OK) return
        write (error_unit, "(a)") mlrdd_from_c(mlrdd_last_error())
        stop 1, quiet=.true.
    end subroutine
end program
