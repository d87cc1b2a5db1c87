/* How `face` divides a cell's water among its sides. The upright side of a wide, flat cell fills
 * only from far away, so water stored there would let a front pass by. Such a side's share shrinks
 * with its conductance, which in vertical flow leaves the scheme of a column. */
#include "element/element.h"

/* Of the cell's best side: one that conducts this well has a full share. That is a cell four times
 * as wide as it is high. */
static const double full_conductance = 1.0 / 16;

/* Returns whether they differ. */
static bool find_shares(const mlr_block *block, int32_t cell, double *shares)
{
    const int sides = block->piece->sides;
    double best = 0, total = 0;
    for (int side = 0; side < sides; side++) {
        shares[side] = mlr_block_side_conductance(block, cell, side);
        best = mlr_max(shares[side], best);
    }
    for (int side = 0; side < sides; side++) {
        shares[side] = mlr_min(mlr_max(shares[side] / best, DBL_EPSILON) / full_conductance, 1);
        total += shares[side];
    }
    for (int side = 0; side < sides; side++)
        shares[side] /= total;
    return total < sides;
}

mlrdd_status mlr_block_share_storage(mlr_block *block, mlr_arena *arena)
{
    const mlr_piece *piece = block->piece;
    double shares[MLR_MAX_SIDES];
    bool differ = false;
    for (int32_t cell = 0; !differ && cell < piece->cell_count; cell++)
        differ = find_shares(block, cell, shares);
    if (!differ)
        return MLRDD_OK;
    block->shares = MLR_ARRAY(arena, double, (int64_t)piece->cell_count * piece->sides);
    MLR_TRY(mlr_arena_status(arena));
    for (int32_t cell = 0; cell < piece->cell_count; cell++)
        find_shares(block, cell, block->shares + cell * piece->sides);
    return MLRDD_OK;
}
