core_sources += files(
  'axisymmetry.c',
  'boundary.c',
  'box.c',
  'conformity.c',
  'geometry.c',
  'groups.c',
  'mesh.c',
  'order.c',
  'query.c',
  'refine.c',
  'topology.c',
)
