// A levee 5 m high with slopes of 1 in 3, on 4 m of ground. The river is on the left.
// gmsh -2 levee.geo -o levee.msh
fine = 0.75;
coarse = 2;
Point(1) = {-10, -4, 0, coarse};
Point(2) = {49, -4, 0, coarse};
Point(3) = {49, 0, 0, coarse};
Point(4) = {34, 0, 0, fine / 2};
Point(5) = {19, 5, 0, fine};
Point(6) = {15, 5, 0, fine};
Point(7) = {0, 0, 0, fine};
Point(8) = {-10, 0, 0, coarse};
For i In {1:8}
  Line(i) = {i, i % 8 + 1};
EndFor
Line(9) = {7, 4};
Curve Loop(1) = {1, 2, 3, -9, 7, 8};
Plane Surface(1) = {1};
Curve Loop(2) = {9, 4, 5, 6};
Plane Surface(2) = {2};

Physical Surface("ground") = {1};
Physical Surface("fill") = {2};
Physical Curve("riverside") = {6, 7};
Physical Curve("crest") = {5};
Physical Curve("land_slope") = {4};
Physical Curve("polder") = {3};
Physical Curve("inland") = {2};
