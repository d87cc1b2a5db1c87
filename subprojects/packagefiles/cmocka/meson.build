# cmocka as a static library, for POSIX systems with GCC or Clang.
project(
  'cmocka',
  'c',
  version: '1.1.8',
  license: 'Apache-2.0',
  default_options: ['c_std=gnu99', 'warning_level=0', 'werror=false'],
)

# What cmocka's own configuration step would find on any such system.
defines = []
foreach feature : [
  'CLOCK_REALTIME',
  'GCC_THREAD_LOCAL_STORAGE',
  'INTTYPES_H',
  'SIGLONGJMP',
  'SIGNAL_H',
  'STRINGS_H',
  'STRSIGNAL',
  'STRUCT_TIMESPEC',
]
  defines += '-DHAVE_' + feature
endforeach

cmocka_dep = declare_dependency(
  link_with: static_library('cmocka', 'src/cmocka.c', c_args: defines, include_directories: 'include'),
  include_directories: include_directories('include', is_system: true),
)
