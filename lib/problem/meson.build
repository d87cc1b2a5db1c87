core_sources += files(
  'atmosphere.c',
  'condition.c',
  'condition_types.c',
  'join.c',
  'open_water.c',
  'parameters.c',
  'plan_area.c',
  'prescribed.c',
  'problem.c',
  'roots.c',
  'well.c',
)
