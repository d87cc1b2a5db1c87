// gmsh -2 -format msh22 triangles.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 40, 100};
Physical Surface("soil") = {1};
Physical Curve("bottom") = {1};
Physical Curve("top") = {3};
// Plain Delaunay leaves obtuse triangles, which are the hard ones.
Mesh.Algorithm = 5;
Mesh.Smoothing = 0;
MeshSize{1, 2} = 10;
MeshSize{3, 4} = 3;
