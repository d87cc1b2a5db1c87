foreach name : ['arrays', 'box', 'conformity', 'gmsh', 'gmsh_data', 'gmsh_refusals', 'partition', 'refine']
  test(
    name,
    executable(
      'test_' + name,
      ['test_@0@.c'.format(name), 'meshes.c'],
      include_directories: private_includes,
      dependencies: test_deps,
    ),
    env: test_env + {'MLRDD_MESH_FILES': meson.current_source_dir() / 'files'},
    suite: 'mesh',
    timeout: 120,
  )
endforeach
