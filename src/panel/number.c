#include "number.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "base/utf8.h"
#include "countdown.h"
#include "font.h"

/* A carry, the largest double's figures, a point, the decimals and a NUL. */
enum { FIGURES_SIZE = 1 + (DBL_MAX_10_EXP + 1) + 1 + DECIMALS_MAX + 1 };

/* A magnitude in base ten. Rounding this, not the double, takes 1.005 to 1.01. */
struct decimal {
    char figures[DBL_DECIMAL_DIG + 1];
    int exponent; /* the power of ten of the first figure */
};

/* Nearly every value is a whole number of tenths, hundredths or so, and needs no slow printf. */
static bool decimal_from_units(struct decimal *decimal, double magnitude)
{
    double power = 1;
    for (int decimals = 0; decimals <= DECIMALS_MAX && magnitude * power < 1e15; decimals++) {
        long long units = llround(magnitude * power);
        if ((double)units / power == magnitude) {
            int count = snprintf(decimal->figures, sizeof(decimal->figures), "%lld", units);
            decimal->exponent = count - 1 - decimals;
            return true;
        }
        power *= 10;
    }
    return false;
}

/* The shortest figures that read back as the value: those that its sender wrote. */
static struct decimal decimal_from(double value)
{
    struct decimal decimal = {0};
    if (decimal_from_units(&decimal, fabs(value)))
        return decimal;

    char text[32];
    for (int figures = DBL_DIG; figures <= DBL_DECIMAL_DIG; figures++) {
        snprintf(text, sizeof(text), "%.*e", figures - 1, fabs(value));
        if (strtod(text, NULL) == fabs(value))
            break;
    }
    const char *exponent = strchr(text, 'e');
    decimal.figures[0] = text[0];
    decimal.exponent = (int)strtol(exponent + 1, NULL, 10);
    memcpy(decimal.figures + 1, text + 2, (size_t)(exponent - text) - 2);
    return decimal;
}

static char decimal_figure(const struct decimal *decimal, int power)
{
    int index = decimal->exponent - power;
    if (index < 0 || index >= (int)strlen(decimal->figures))
        return '0';
    return decimal->figures[index];
}

/* Rounds halves away from zero. Returns where in buffer the text starts. */
static const char *decimal_round(const struct decimal *decimal, int decimals,
                                 char buffer[FIGURES_SIZE])
{
    char *at = buffer + FIGURES_SIZE;
    *--at = '\0';
    bool carry = decimal_figure(decimal, -decimals - 1) >= '5';
    for (int power = -decimals; power <= 0 || power <= decimal->exponent || carry; power++) {
        if (power == 0 && decimals > 0)
            *--at = '.';
        int figure = decimal_figure(decimal, power) - '0' + carry;
        carry = figure == 10;
        *--at = FIGURES[figure % 10];
    }
    return at;
}

static int decimal_needed_decimals(const struct decimal *decimal)
{
    char buffer[FIGURES_SIZE];
    const char *point = strchr(decimal_round(decimal, DECIMALS_MAX, buffer), '.');
    int decimals = DECIMALS_MAX;
    while (point[decimals] == '0')
        decimals--;
    return decimals;
}

static bool compose(const struct number *number, const char *figures, size_t zeros,
                    const struct row *row, char text[TEXT_SIZE])
{
    bool minus = number->value < 0 && strpbrk(figures, "123456789");
    char *at = stpcpy(stpcpy(text, number->prefix), minus ? "-" : "");
    memset(at, '0', zeros);
    stpcpy(stpcpy(at + zeros, figures), number->suffix);

    char symbols[TEXT_SIZE];
    symbols_from_text(text, symbols);
    return utf8_length(text) <= TEXT_LENGTH_MAX && layout_fits(row, symbols);
}

static void pad_with_zeros(const struct number *number, const char *figures, const struct row *row,
                           char text[TEXT_SIZE])
{
    size_t fitting = 0;
    size_t too_many = row->count;
    while (fitting + 1 < too_many) {
        size_t zeros = (fitting + too_many) / 2;
        if (compose(number, figures, zeros, row, text))
            fitting = zeros;
        else
            too_many = zeros;
    }
    compose(number, figures, fitting, row, text);
}

static bool format_duration(const struct number *number, const struct row *row,
                            char text[TEXT_SIZE])
{
    double seconds = round(fabs(number->value));
    char figures[COUNTDOWN_FORM_SIZE];
    for (unsigned form = 0; form < COUNTDOWN_FORM_COUNT && seconds < INT_MAX; form++)
        if (countdown_write_form(form, (int)seconds, figures) &&
            compose(number, figures, 0, row, text))
            return true;
    return false;
}

struct number number_in_style(double value, int decimals, const struct number_style *style)
{
    struct number number = {.value = value,
                            .decimals = style->decimals < 0 ? decimals : style->decimals,
                            .zeros = style->zeros,
                            .is_duration = style->is_duration};
    utf8_copy(number.prefix, sizeof(number.prefix), style->prefix ? style->prefix : "");
    utf8_copy(number.suffix, sizeof(number.suffix), style->suffix ? style->suffix : "");
    return number;
}

_Static_assert(2 * AFFIX_SIZE + DISPLAY_DIGITS_MAX + FIGURES_SIZE <= TEXT_SIZE,
               "compose has room for any number");

bool number_format(const struct number *number, const struct row *row, char text[TEXT_SIZE])
{
    if (!isfinite(number->value))
        return false;
    if (number->is_duration)
        return format_duration(number, row, text);
    struct decimal decimal = decimal_from(number->value);
    int decimals = number->decimals < 0 ? decimal_needed_decimals(&decimal) : number->decimals;
    for (; decimals >= 0; decimals--) {
        char buffer[FIGURES_SIZE];
        const char *figures = decimal_round(&decimal, decimals, buffer);
        if (!compose(number, figures, 0, row, text))
            continue;
        if (number->zeros)
            pad_with_zeros(number, figures, row, text);
        return true;
    }
    return false;
}
