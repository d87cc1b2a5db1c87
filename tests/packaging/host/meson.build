# A host's project, which install.sh completes with host.c and a wrap.
project('host', 'c')

math_dep = meson.get_compiler('c').find_library('m', required: false)
executable('host', 'host.c', dependencies: [dependency('mlrdd'), math_dep])
