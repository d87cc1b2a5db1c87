// The problem of ../host.c in C++: lambdas as soil laws, and the host driving each iteration.
// c++ -std=c++17 host.cpp $(pkg-config --cflags --libs mlrdd) && ./a.out mlrdd
#include <cmath>
#include <cstdio>
#include <mlrdd.hpp>

int main(int argc, char **argv)
try {
    const auto saturation = [rate = 1.0](double p) -> mlrdd::ValueAndSlope {
        if (p >= 0)
            return {1, 0};
        const double s = std::exp(rate * p);
        return {s, rate * s};
    };
    const auto permeability = [](double s) { return mlrdd::ValueAndSlope{s * s, 2 * s}; };

    const auto mesh = mlrdd::Mesh::create_box({0, 0}, {1, 1}, {32, 32});
    auto solver = mlrdd::Solver::create(mesh, mlrdd::Partition::create_balanced(mesh, 4));
    solver.set_material(mlrdd::Material::create(saturation, permeability));
    solver.set_boundary("top", MLRDD_BOUNDARY_PRESSURE, -0.1);
    solver.fill(MLRDD_FIELD_PRESSURE, -1);
    solver.set_option("discretization", "cell");
    solver.set_option("scheme", argc > 1 ? argv[1] : "mlrdd");

    for (int step = 0; step < 20; step++) {
        solver.begin_step(0.01);
        while (!solver.iterate()) // throws past max_iterations
            continue;
        solver.accept_step();
    }
    std::printf("%.8f\n", solver.get_scalar(MLRDD_SCALAR_WATER));
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
