core_sources += files(
  'block.c',
  'cell.c',
  'face.c',
  'headroom.c',
  'points.c',
  'relax.c',
)
