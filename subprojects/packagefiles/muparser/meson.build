# muparser with its C interface, as a static library and without OpenMP.
project(
  'muparser',
  'cpp',
  version: '2.3.5',
  license: 'BSD-2-Clause',
  default_options: ['cpp_std=c++17', 'warning_level=0', 'werror=false'],
)

sources = []
foreach part : ['', 'Base', 'Bytecode', 'Callback', 'DLL', 'Error', 'Int', 'TokenReader']
  sources += 'src' / 'muParser' + part + '.cpp'
endforeach

muparser_dep = declare_dependency(
  link_with: static_library(
    'muparser',
    sources,
    cpp_args: ['-DMUPARSER_DLL', '-DMUPARSER_STATIC'],
    include_directories: 'include',
    gnu_symbol_visibility: 'hidden',
  ),
  compile_args: '-DMUPARSER_STATIC',
  include_directories: include_directories('include', is_system: true),
)
