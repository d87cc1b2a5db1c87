/* libmlrdd-mpi: one problem on the ranks of an MPI communicator, each with a piece of the mesh.
 *
 * The conventions of <mlrdd.h> hold, with those of <mlrdd/team.h> for calls on a solver that is
 * attached. The host initialises and finalises MPI. Only the thread that calls the solver calls
 * MPI, so MPI_THREAD_FUNNELED serves a solver with threads of its own.
 *
 * Every rank of the communicator makes each call here. The library works on a duplicate of it, so
 * its messages never meet the host's. Destroy what holds that on all ranks, before MPI_Finalize. */
#ifndef MLRDD_MPI_H
#define MLRDD_MPI_H

#include <mlrdd.h>
#include <mpi.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Joins the ranks' new solvers in a team: see mlrdd_solver_join_team. `vertex_numbers` has the
 * global number of each vertex of the rank's mesh. It may be NULL for a mesh from
 * mlrdd_mesh_create_piece. */
MLRDD_API mlrdd_status mlrdd_mpi_attach(mlrdd_solver *solver, MPI_Comm communicator,
                                        const int64_t *vertex_numbers);

/* The same for a Fortran handle: an integer of the module mpi, or the MPI_VAL of mpi_f08. */
MLRDD_API mlrdd_status mlrdd_mpi_attach_fortran(mlrdd_solver *solver, int communicator,
                                                const int64_t *vertex_numbers);

/* A table for mlrdd_scenario_set_team or mlrdd_team_agree. Its `destroy` is NULL: it lasts until
 * mlrdd_mpi_team_destroy, which must wait until no solver or scenario uses it. */
MLRDD_API mlrdd_status mlrdd_mpi_team_create(MPI_Comm communicator, mlrdd_team **team);
MLRDD_API mlrdd_status mlrdd_mpi_team_create_fortran(int communicator, mlrdd_team **team);
MLRDD_API void mlrdd_mpi_team_destroy(mlrdd_team *team);

#ifdef __cplusplus
}
#endif

#endif
