core_sources += files(
  'condition.c',
  'condition_types.c',
  'problem.c',
)
