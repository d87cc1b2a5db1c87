paper_library = static_library(
  'paper',
  files('grid.c', 'manufactured.c', 'method.c', 'report.c', 'sweep.c'),
  dependencies: [mlrdd_dep, math_dep],
  build_by_default: false,
)
paper_dep = declare_dependency(
  link_with: paper_library,
  include_directories: include_directories('.'),
  dependencies: [mlrdd_dep, math_dep],
)
if examples_option.disabled()
  subdir_done()
endif

paper_studies = []
foreach study : ['tuning']
  paper_studies += executable('paper-' + study, study + '.c', dependencies: paper_dep)
endforeach
