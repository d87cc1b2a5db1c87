#!/usr/bin/env bash
# Runs a command on ranks of this machine, which may outnumber its cores.
# Usage: launch.sh RANKS COMMAND...
set -euo pipefail

if ! command -v mpiexec >/dev/null; then
    echo "Skipped: there is no mpiexec"
    exit 77
fi
if (($1 > $(nproc))) && [[ $(mpiexec --version) == *HYDRA* ]]; then
    echo "Skipped: MPICH's ranks spin while they wait, so $1 of them need as many cores"
    exit 77
fi

# Open MPI's settings, which MPICH ignores: no remote shell, and no network but the loopback.
export OMPI_MCA_plm=isolated OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
export OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_MCA_hwloc_base_binding_policy=none
export OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1
# It would wait a second after every rank that exits with a failure.
export OMPI_MCA_odls_base_sigkill_timeout=0
if ((EUID == 0)); then
    export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi
# A rank whose assertion fails must end the run, as the others would wait for it.
export CMOCKA_TEST_ABORT=1 OPENBLAS_NUM_THREADS=1
# MPI itself leaks.
export ASAN_OPTIONS=${ASAN_OPTIONS:+$ASAN_OPTIONS:}detect_leaks=0
exec mpiexec -n "$@"
