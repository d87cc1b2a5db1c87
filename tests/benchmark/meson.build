if not umfpack_dep.found()
  subdir_done()
endif

benchmark(
  'eight-blocks',
  executable('eight_blocks', 'eight_blocks.c', dependencies: [reference_dep, dependency('dl')]),
  args: meson.project_source_root() / 'examples' / 'cases' / 'eight-blocks.msh',
  timeout: 3600,
  verbose: true,
)
