#include "element.h"

/* By cofactors, with the identity outside the leading d x d block. */
static void invert(const struct soil *soil, int d, double inverse[3][3])
{
    double k[3][3], determinant = 0;
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++)
            k[a][b] = a < d && b < d ? soil->tensor[a][b] : a == b;
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++) {
            const int a1 = (a + 1) % 3, a2 = (a + 2) % 3, b1 = (b + 1) % 3, b2 = (b + 2) % 3;
            inverse[b][a] = k[a1][b1] * k[a2][b2] - k[a1][b2] * k[a2][b1];
        }
    for (int b = 0; b < 3; b++)
        determinant += k[0][b] * inverse[b][0];
    for (int i = 0; i < 9; i++)
        inverse[i / 3][i % 3] /= determinant;
}

/* The basis at one of the d + 1 equally weighted points of the rule that is exact for quadratics.
 * The point lies between the centre and a vertex. */
static void basis_at(const struct grid *grid, int64_t cell, int point, double basis[4][3])
{
    const int d = grid->dimension;
    const int64_t *corners = grid->cell_vertices + (d + 1) * cell;
    for (int a = 0; a < d; a++) {
        const double center = grid->cell_centers[d * cell + a];
        const double x = center + (grid->vertices[d * corners[point] + a] - center) / sqrt(d + 2);
        for (int i = 0; i <= d; i++)
            basis[i][a] = (x - grid->vertices[d * corners[i] + a]) / (d * grid->volumes[cell]);
    }
}

struct element element_integrate(const struct grid *grid, int64_t cell, const struct soil *soil,
                                 const double down[3])
{
    const int d = grid->dimension;
    const double weight = grid->volumes[cell] / (d + 1);
    struct element element = {0};
    double resistance[3][3];
    invert(soil, d, resistance);

    for (int point = 0; point <= d; point++) {
        double basis[4][3] = {{0}};
        basis_at(grid, cell, point, basis);
        for (int i = 0; i <= d; i++)
            for (int a = 0; a < 3; a++) {
                element.gravity[i] += weight * down[a] * basis[i][a];
                for (int j = 0; j <= d; j++)
                    for (int b = 0; b < 3; b++)
                        element.mass[i][j] += weight * basis[i][a] * resistance[a][b] * basis[j][b];
            }
    }
    return element;
}
