foreach name : ['blocks', 'errors', 'findings', 'theorem', 'tuning']
  test(
    'paper_' + name,
    executable('test_paper_' + name, 'test_@0@.c'.format(name), dependencies: [test_deps, paper_dep]),
    suite: 'paper',
    timeout: 300,
  )
endforeach
