/* A number in the fewest of 15, 16 or 17 digits that read back as it. Trying each with printf would
 * take longer than a column's time step, so common sizes are done in exact integer arithmetic. */
#include "base/base.h"

#include <float.h>
#include <math.h>
#include <string.h>

static int format_by_trial(char text[MLR_REAL_SIZE], double value)
{
    double read_back;
    for (int digits = DBL_DIG;; digits++) {
        const int length = mlr_format(text, MLR_REAL_SIZE, "%.*g", digits, value);
        if (digits == DBL_DECIMAL_DIG || (mlr_parse_real(text, &read_back) && read_back == value))
            return length;
    }
}

#ifdef __SIZEOF_INT128__

__extension__ typedef unsigned __int128 wide;

static const uint64_t least_of_18_digits = UINT64_C(100000000000000000);

static uint64_t power_of_five(int exponent)
{
    uint64_t power = 1;
    for (uint64_t square = 5; exponent > 0; exponent /= 2, square *= square)
        power *= exponent % 2 ? square : 1;
    return power;
}

/* The 17 digits of mantissa x 2^binary, with zeros for those not needed. `*decimal` is the place of
 * the first, and may be one too low at the start. */
static uint64_t find_digits(uint64_t mantissa, int binary, int *decimal)
{
    const int scale = DBL_DECIMAL_DIG - 1 - *decimal, shift = -(binary + scale);
    const uint64_t spacing = power_of_five(scale); /* of doubles, in units of `exact` */
    const wide exact = (wide)mantissa * spacing;
    const uint64_t digits = (uint64_t)(exact >> shift);
    if (digits >= least_of_18_digits) {
        ++*decimal;
        return find_digits(mantissa, binary, decimal);
    }
    for (uint64_t unit = 100;; unit /= 10) {
        const uint64_t kept = digits / unit;
        const wide below = exact - ((wide)(kept * unit) << shift),
                   above = ((wide)unit << shift) - below;
        const bool up = above < below || (above == below && kept % 2 == 1);
        /* Below a power of two, doubles lie twice as close. */
        const unsigned nearness = !up && mantissa == UINT64_C(1) << (DBL_MANT_DIG - 1) ? 4 : 2;
        if (unit > 1 && nearness * (up ? above : below) >= spacing)
            continue;
        const uint64_t rounded = (kept + up) * unit;
        *decimal += rounded == least_of_18_digits;
        return rounded == least_of_18_digits ? rounded / 10 : rounded;
    }
}

/* As %g would, for a place below 15. */
static char *lay_out(char *at, uint64_t number, int decimal)
{
    char digits[DBL_DECIMAL_DIG];
    int count = DBL_DECIMAL_DIG;
    for (int i = DBL_DECIMAL_DIG - 1; i >= 0; i--, number /= 10)
        digits[i] = (char)('0' + number % 10);
    while (digits[count - 1] == '0')
        count--;
    const bool scientific = decimal < -4;
    const int whole = scientific ? 1 : decimal + 1;
    if (whole <= 0)
        *at++ = '0';
    for (int i = whole < 0 ? whole : 0; i < count || i < whole; i++) {
        if (i == whole)
            *at++ = '.';
        *at++ = (char)(i < 0 ? '0' : digits[i]);
    }
    if (scientific) {
        const char exponent[] = {'e', '-', (char)('0' - decimal / 10), (char)('0' - decimal % 10)};
        at = (char *)memcpy(at, exponent, sizeof exponent) + sizeof exponent;
    }
    return at;
}

int mlr_format_real(char text[MLR_REAL_SIZE], double value)
{
    char *at = text;
    if (!(value == 0 || (fabs(value) > 1e-10 && fabs(value) < 1e14)))
        return format_by_trial(text, value);
    if (signbit(value))
        *at++ = '-';
    if (value == 0)
        *at++ = '0';
    else {
        int binary;
        const uint64_t mantissa = (uint64_t)(frexp(fabs(value), &binary) * 0x1p53);
        int decimal = (int)floor((binary - 1) * (M_LN2 / M_LN10));
        const uint64_t digits = find_digits(mantissa, binary - DBL_MANT_DIG, &decimal);
        at = lay_out(at, digits, decimal);
    }
    *at = '\0';
    return (int)(at - text);
}

#else

int mlr_format_real(char text[MLR_REAL_SIZE], double value)
{
    return format_by_trial(text, value);
}

#endif
