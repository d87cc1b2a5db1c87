if not has_scenario
  subdir_done()
endif

# The installed program finds the libraries beside it, wherever the prefix is or is moved to.
library_path = get_option('prefix') / get_option('libdir')
if not (get_option('bindir').startswith('/') or get_option('libdir').startswith('/'))
  library_path = '$ORIGIN'
  foreach level : get_option('bindir').split('/')
    library_path = library_path / '..'
  endforeach
  library_path = library_path / get_option('libdir')
endif

mlrdd_program = executable(
  'mlrdd',
  files('interrupt.c', 'main.c', 'mesh.c', 'progress.c', 'run.c'),
  dependencies: [mlrdd_scenario_dep, dependency('dl')],
  install: true,
  install_rpath: library_path,
)
