// Two soils in the x-z plane. The .msh files beside this one come from Gmsh 4.8:
//   gmsh -2 section.geo -format msh41 -o section-41.msh
//   gmsh -2 section.geo -format msh41 -bin -part 2 -part_ghosts -save_parametric -o section-41-parts.msh
//   gmsh -2 section.geo -format msh22 -save_parametric -o section-22.msh
//   gmsh -2 section.geo -format msh22 -bin -part 2 -o section-22-parts.msh
Point(1) = {0, 7, 0, 9}; Point(2) = {2, 7, 0, 9}; Point(3) = {2, 7, 1, 9};
Point(4) = {2, 7, 3, 9}; Point(5) = {0, 7, 3, 9}; Point(6) = {0, 7, 1, 9};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {3, 6};
Curve Loop(1) = {1, 2, 7, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {7, -5, -4, -3}; Plane Surface(2) = {2};
Transfinite Curve{1:7} = 3; Transfinite Surface{1, 2};
Physical Surface("silty clay", 1) = {1};
Physical Surface("all", 2) = {1, -2};
Physical Curve("top", 1) = {-4};
Physical Curve(5) = {7};
