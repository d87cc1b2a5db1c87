if not umfpack_dep.found()
  subdir_done()
endif

reference_deps = [test_deps, umfpack_dep]
reference_includes = [include_directories('.'), private_includes]
reference_dep = declare_dependency(
  link_with: static_library(
    'reference',
    ['element.c', 'iteration.c', 'problem.c', 'saddle.c', 'sparse.c'],
    include_directories: reference_includes,
    dependencies: reference_deps,
  ),
  include_directories: reference_includes,
  dependencies: reference_deps,
)

test(
  'iterates',
  executable('test_iterates', ['sample.c', 'test_iterates.c'], dependencies: reference_dep),
  suite: 'reference',
  timeout: 120,
)
