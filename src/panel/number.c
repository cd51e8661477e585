#include "number.h"

#include <float.h>

#include "base/utf8.h"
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

enum { MINUTE_S = 60, HOUR_S = 60 * MINUTE_S, DAY_S = 24 * HOUR_S, FORM_SIZE = 40 };

/* The ways to write a length of time, from the most exact to the shortest. */
enum form {
    FORM_HOURS_MINUTES_SECONDS, /* 1:30:00 */
    FORM_MINUTES_SECONDS,       /* 90:00 */
    FORM_SECONDS,               /* 45 */
    FORM_HOURS_MINUTES,         /* 2h05 */
    FORM_MINUTES,               /* 15' */
    FORM_HOURS,                 /* 26h */
    FORM_DAYS,                  /* 365d */
};

static const struct {
    int from_s;
    int below_s;
    int step_s; /* the text, and the choice of form, change only at multiples of this */
} forms[] = {
    [FORM_HOURS_MINUTES_SECONDS] = {HOUR_S, INT_MAX, 1},
    [FORM_MINUTES_SECONDS] = {0, SECONDS_MAX + 1, 1},
    [FORM_SECONDS] = {0, MINUTE_S, 1},
    [FORM_HOURS_MINUTES] = {HOUR_S, INT_MAX, MINUTE_S},
    [FORM_MINUTES] = {MINUTE_S, HOUR_S, MINUTE_S},
    [FORM_HOURS] = {HOUR_S, INT_MAX, HOUR_S},
    [FORM_DAYS] = {DAY_S, INT_MAX, HOUR_S},
};

/* Returns false if this form is not for that many seconds. */
static bool write_form(unsigned form, int left_s, char symbols[FORM_SIZE])
{
    if (left_s < forms[form].from_s || left_s >= forms[form].below_s)
        return false;
    int minutes = left_s / MINUTE_S;
    int hours = left_s / HOUR_S;
    switch (form) {
    case FORM_HOURS_MINUTES_SECONDS:
        snprintf(symbols, FORM_SIZE, "%d:%02d:%02d", hours, minutes % 60, left_s % 60);
        break;
    case FORM_MINUTES_SECONDS:
        snprintf(symbols, FORM_SIZE, "%d:%02d", minutes, left_s % 60);
        break;
    case FORM_SECONDS:
        snprintf(symbols, FORM_SIZE, "%d", left_s);
        break;
    case FORM_HOURS_MINUTES:
        snprintf(symbols, FORM_SIZE, "%dh%02d", hours, minutes % 60);
        break;
    case FORM_MINUTES:
        snprintf(symbols, FORM_SIZE, "%d'", minutes);
        break;
    case FORM_HOURS:
        snprintf(symbols, FORM_SIZE, "%dh", hours);
        break;
    default:
        snprintf(symbols, FORM_SIZE, "%dd", left_s / DAY_S);
    }
    return true;
}

int64_t countdown_format(int64_t left_s, const struct row *row, char symbols[TEXT_SIZE])
{
    for (unsigned form = 0; form < ARRAY_LENGTH(forms); form++)
        if (write_form(form, (int)left_s, symbols) && layout_fits(row, symbols))
            return left_s - left_s % forms[form].step_s - 1;
    symbols[0] = '\0';
    return left_s - left_s % (left_s < MINUTE_S ? 10 : MINUTE_S) - 1;
}

/* A number on its way to a row. */
struct fitting {
    const struct number *number;
    const char *suffix; /* the number's, or a shorter one */
    const struct row *row;
    enum align align;
    char *text;
};

/* Writes the text, and returns whether it fits. */
static bool compose(const struct fitting *fitting, const char *figures, size_t zeros)
{
    bool minus = fitting->number->value < 0 && strpbrk(figures, "123456789");
    char *at = stpcpy(stpcpy(fitting->text, fitting->number->prefix), minus ? "-" : "");
    memset(at, '0', zeros);
    stpcpy(stpcpy(at + zeros, figures), fitting->suffix);

    char symbols[TEXT_SIZE];
    symbols_from_text(fitting->text, symbols);
    return utf8_length(fitting->text) <= TEXT_LENGTH_MAX &&
           layout_fits_number(fitting->row, symbols, fitting->align);
}

static bool fit_decimal(const struct fitting *fitting, const struct decimal *decimal, int decimals)
{
    char buffer[FIGURES_SIZE];
    const char *figures = decimal_round(decimal, decimals, buffer);
    if (!compose(fitting, figures, 0))
        return false;
    size_t zeros = 0;
    for (size_t too_many = fitting->row->count; fitting->number->zeros && zeros + 1 < too_many;) {
        size_t middle = (zeros + too_many) / 2;
        if (compose(fitting, figures, middle))
            zeros = middle;
        else
            too_many = middle;
    }
    return !fitting->number->zeros || compose(fitting, figures, zeros);
}

static bool fit_duration(const struct fitting *fitting)
{
    double seconds = round(fabs(fitting->number->value));
    char figures[FORM_SIZE];
    for (unsigned form = 0; form < ARRAY_LENGTH(forms) && seconds < INT_MAX; form++)
        if (write_form(form, (int)seconds, figures) && compose(fitting, figures, 0))
            return true;
    return false;
}

/* °, °C or °F, however it is typed. No other unit may be shortened: 12 is not 12k. */
static bool is_degrees(const char *suffix)
{
    char symbols[TEXT_SIZE];
    symbols_from_text(suffix, symbols);
    const char *at = symbols + strspn(symbols, " ");
    if (*at++ != SYMBOL_DEGREE)
        return false;
    at += strspn(at, " ");
    at += *at && strchr("CcFf", *at);
    return at[strspn(at, " ")] == '\0';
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

bool number_format(const struct number *number, const struct row *row, enum align align,
                   char text[TEXT_SIZE])
{
    struct fitting fitting = {number, number->suffix, row,
                              align == ALIGN_DEFAULT ? ALIGN_RIGHT : align, text};
    text[0] = '\0';
    if (!isfinite(number->value))
        return false;
    if (number->is_duration)
        return fit_duration(&fitting);
    struct decimal decimal = decimal_from(number->value);
    int decimals = number->decimals < 0 ? decimal_needed_decimals(&decimal) : number->decimals;
    for (; decimals >= 0; decimals--)
        if (fit_decimal(&fitting, &decimal, decimals))
            return true;

    static const char *const shorter_degrees[] = {"°", ""};
    for (size_t i = 0; i < ARRAY_LENGTH(shorter_degrees) && is_degrees(number->suffix); i++) {
        fitting.suffix = shorter_degrees[i];
        if (fit_decimal(&fitting, &decimal, 0))
            return true;
    }
    return false;
}
