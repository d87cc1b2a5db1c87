foreach name : ['laws', 'soils', 'tables']
  test(
    name,
    executable('test_' + name, 'test_@0@.c'.format(name), dependencies: test_deps),
    env: test_env,
    suite: 'core',
    timeout: 120,
  )
endforeach
