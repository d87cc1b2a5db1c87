core_sources += files(
  'balanced.c',
  'cut.c',
  'layout.c',
  'rendezvous.c',
  'partition.c',
)
