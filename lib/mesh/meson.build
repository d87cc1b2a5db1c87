core_sources += files('box.c', 'geometry.c', 'groups.c', 'mesh.c', 'order.c', 'query.c', 'refine.c', 'topology.c')
