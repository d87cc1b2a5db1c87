public_includes = include_directories('.')

install_headers('mlrdd.h', 'mlrdd.hpp', 'mlrdd.f90')
install_subdir('mlrdd', install_dir: get_option('includedir'))
