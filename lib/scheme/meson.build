core_sources += files(
  'anderson.c',
  'boundary.c',
  'exchange.c',
  'iterate.c',
  'local_solve.c',
  'published.c',
  'repay.c',
  'residuals.c',
  'robin.c',
  'sources.c',
  'system.c',
  'transfer.c',
)
