core_sources += files(
  'cholesky.c',
  'complete_lu.c',
  'incomplete_lu.c',
  'krylov.c',
  'matrix.c',
  'solve.c',
)
