core_sources += files(
  'conductivity.c',
  'evaluate.c',
  'host_laws.c',
  'lipschitz.c',
  'material.c',
  'van_genuchten.c',
)
