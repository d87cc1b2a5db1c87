core_sources += files(
  'aggregates.c',
  'cholesky.c',
  'complete_lu.c',
  'incomplete_lu.c',
  'krylov.c',
  'matrix.c',
  'multigrid.c',
  'operator.c',
  'recycle.c',
  'solve.c',
  'tridiagonal.c',
)
