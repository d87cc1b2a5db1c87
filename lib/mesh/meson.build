core_sources += files(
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
