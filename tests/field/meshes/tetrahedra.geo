// gmsh -3 -format msh22 tetrahedra.geo
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 40, 40, 100};
Physical Volume("soil") = {1};
Physical Surface("bottom") = {5};
Physical Surface("top") = {6};
MeshSize{2, 4, 6, 8} = 20;
MeshSize{1, 3, 5, 7} = 8;
