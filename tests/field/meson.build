site_deps = [
  test_deps,
  declare_dependency(include_directories: include_directories('../core'), link_with: fixture),
]
site = static_library('site', 'site.c', dependencies: site_deps)

foreach name, suite : {
  'atmosphere': 'field',
  'drains': 'field',
  'roots': 'field',
  'sinks': 'field',
  'season': 'field',
  'axisymmetry': 'field',
  'dam': 'field',
  'ponded': 'field',
  'refinement': 'slow',
  'unstructured': 'slow',
}
  program = executable('test_' + name, 'test_@0@.c'.format(name), link_with: site, dependencies: site_deps)
  test('field ' + name, program, env: {'MLRDD_MESHES': meson.current_source_dir() / 'meshes'}, suite: suite, timeout: 900)
endforeach
