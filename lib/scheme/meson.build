core_sources += files(
  'anderson.c',
  'exchange.c',
  'iterate.c',
  'local_solve.c',
  'published.c',
  'repay.c',
  'residuals.c',
  'robin.c',
  'step_error.c',
  'system.c',
  'transfer.c',
)
