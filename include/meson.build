public_includes = include_directories('.')

install_headers('mlrdd.h')
install_subdir('mlrdd', install_dir: get_option('includedir'))
