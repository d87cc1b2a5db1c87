core_sources += files(
  'balanced.c',
  'layout.c',
  'partition.c',
)
