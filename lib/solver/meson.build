core_sources += files(
  'advance.c',
  'budget.c',
  'describe.c',
  'fields.c',
  'options.c',
  'scalars.c',
  'sealed.c',
  'setup.c',
  'solver.c',
  'state.c',
  'step.c',
)
