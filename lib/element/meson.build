core_sources += files(
  'block.c',
  'caps.c',
  'cell.c',
  'face.c',
  'headroom.c',
  'points.c',
  'relax.c',
  'shares.c',
)
