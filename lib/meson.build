private_includes = include_directories('.')

math_dep = cc.find_library('m', required: false)
system_deps = [math_dep, dependency('threads'), dependency('dl')]

# Debian's SuiteSparse and conda-forge's LAPACKE come without pkg-config files.
suitesparse_deps = []
suitesparse_args = []
foreach name, wanted : {'cholmod': true, 'umfpack': get_option('umfpack')}
  found = dependency(name.to_upper(), method: 'pkg-config', required: false)
  if not found.found()
    found = cc.find_library(name, required: wanted)
  endif
  suitesparse_deps += found
endforeach
lapacke_dep = dependency('lapacke', method: 'pkg-config', required: false)
if not lapacke_dep.found()
  lapacke_dep = cc.find_library('lapacke')
endif

core_sources = []
foreach room : ['base', 'mesh', 'material', 'partition', 'problem', 'element', 'linear', 'scheme', 'solver', 'io']
  subdir(room)
endforeach

libmlrdd = library(
  'mlrdd',
  core_sources,
  c_args: ['-DMLR_VERSION="@0@"'.format(meson.project_version()), '-DMLR_HAVE_UMFPACK=1'],
  include_directories: [public_includes, private_includes],
  dependencies: [system_deps, suitesparse_deps, lapacke_dep],
  gnu_symbol_visibility: 'hidden',
  version: meson.project_version(),
  install: true,
)
mlrdd_dep = declare_dependency(link_with: libmlrdd, include_directories: public_includes)
