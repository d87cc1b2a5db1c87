core_sources += files(
  'gmsh.c',
  'gmsh_entities.c',
  'gmsh_groups.c',
  'gmsh_project.c',
  'gmsh_records.c',
  'gmsh_scan.c',
  'gmsh_sections.c',
  'pvd.c',
  'vtu.c',
)
