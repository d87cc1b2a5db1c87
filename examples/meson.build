# Examples

subdir('program')
