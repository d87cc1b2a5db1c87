core_sources += files('balanced.c', 'partition.c')
