if has_scenario and cc.has_header_symbol('malloc.h', 'mallinfo2')
  benchmark(
    'century',
    executable('century', 'century.c', dependencies: [mlrdd_scenario_dep, math_dep]),
    timeout: 3600,
    verbose: true,
  )
endif

if cc.has_header_symbol('malloc.h', 'mallinfo2')
  benchmark('trials', executable('trials', 'trials.c', dependencies: mlrdd_dep), timeout: 600, verbose: true)
endif

foreach name : has_scenario ? ['scaling', 'schemes'] : []
  benchmark(name, find_program(name + '.sh'), args: mlrdd_program, env: test_env, timeout: 3600, verbose: true)
endforeach

if has_scenario and has_mpi
  benchmark('ranks', find_program('ranks.sh'), args: mlrdd_program, depends: mlrdd_mpi_program, env: test_env, timeout: 3600, verbose: true)
endif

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
