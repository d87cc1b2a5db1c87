core_sources += files(
  'anderson.c',
  'exchange.c',
  'iterate.c',
  'local_solve.c',
  'published.c',
  'residuals.c',
  'robin.c',
  'system.c',
  'transfer.c',
)
