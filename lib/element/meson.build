core_sources += files(
  'block.c',
  'cell.c',
  'face.c',
  'points.c',
  'relax.c',
)
