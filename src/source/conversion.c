#include "conversion.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"

/* Powers of ten up to this one are exact in a double. */
enum { DECIMALS_EXACT = 22 };

/* Writes units / 10^decimals, several times quicker than printf writes a double. */
static void write_decimal(long long units, int decimals, char text[SCALED_TEXT_SIZE])
{
    char buffer[SCALED_TEXT_SIZE];
    char *at = buffer + sizeof(buffer);
    *--at = '\0';
    long long rest = llabs(units);
    for (; decimals > 0 && rest % 10 == 0; decimals--)
        rest /= 10;
    for (int place = 0; rest > 0 || place <= decimals; place++, rest /= 10) {
        if (place == decimals && place > 0)
            *--at = '.';
        *--at = (char)('0' + rest % 10);
    }
    if (units < 0)
        *--at = '-';
    memcpy(text, at, strlen(at) + 1);
}

/* Keeps only the figures that a double is sure of, counted from the larger of the two terms. So
 * 1.005 * 1000 is 1005, and 273.25 - 273.15 is 0.1. */
static double scale(double number, const struct source_config *config, char text[SCALED_TEXT_SIZE])
{
    double product = number * config->scale;
    double sum = product + config->offset;
    if (!isfinite(sum))
        return NAN;
    double larger = fmax(fmax(fabs(product), fabs(config->offset)), fabs(sum));
    int decimals = larger > 0 ? DBL_DIG - 1 - (int)floor(log10(larger)) : 0;
    if (decimals < 0) {
        snprintf(text, SCALED_TEXT_SIZE, "%.*g", DBL_DIG, sum);
        return sum;
    }
    decimals = decimals < DECIMALS_EXACT ? decimals : DECIMALS_EXACT;
    double power = 1;
    for (int i = 0; i < decimals; i++)
        power *= 10;
    long long units = llround(sum * power);
    write_decimal(units, decimals, text);
    return (double)units / power;
}

static bool equals(const struct operand *operand, const struct source_value *value,
                   const struct reading *reading)
{
    if (!isnan(operand->number))
        return value->number == operand->number;
    if (!reading || (!*reading->word && reading->type == READING_UNKNOWN))
        return false;
    /* JSON's true is written as true and shown as on, and a rule may use either. */
    int (*compare)(const char *, const char *) = operand->is_quoted ? strcmp : strcasecmp;
    return compare(operand->text, reading->word) == 0 || compare(operand->text, reading->text) == 0;
}

static bool fits(const struct map_rule *rule, const struct source_value *value,
                 const struct reading *reading)
{
    switch (rule->test) {
    case MAP_AT_LEAST:
        return value->number >= rule->from.number;
    case MAP_AT_MOST:
        return value->number <= rule->from.number;
    case MAP_ABOVE:
        return value->number > rule->from.number;
    case MAP_BELOW:
        return value->number < rule->from.number;
    case MAP_EQUAL:
        return equals(&rule->from, value, reading);
    case MAP_UNKNOWN:
        return !value->text;
    default:
        return value->text != NULL;
    }
}

static void map(struct source_value *value, const struct source_config *config,
                const struct reading *reading)
{
    for (const struct map_rule *rule = config->rules;
         rule && rule < config->rules + config->rule_count; rule++) {
        if (!fits(rule, value, reading))
            continue;
        value->text = value->word = rule->to.text;
        value->number = rule->to.number;
        value->decimals = isnan(value->number) ? -1 : number_written_decimals(value->text);
        return;
    }
}

static void set_unknown(struct source_value *value)
{
    value->text = value->word = NULL;
    value->number = NAN;
    value->decimals = -1;
}

bool conversion_apply(struct source_value *value, const struct source_config *config,
                      const struct reading *reading, char scaled[SCALED_TEXT_SIZE])
{
    set_unknown(value);
    enum reading_type type = reading ? reading->type : READING_UNKNOWN;
    if (type == READING_NUMBER && (config->scale != 1 || config->offset != 0)) {
        value->number = scale(reading->number, config, scaled);
        value->text = value->word = isnan(value->number) ? NULL : scaled;
    } else if (type == READING_NUMBER) {
        value->text = value->word = reading->word;
        value->number = reading->number;
        value->decimals = reading->decimals;
    } else if (type != READING_UNKNOWN) {
        value->text = reading->text;
        value->word = type == READING_BOOLEAN ? reading->text : reading->word;
    }
    map(value, config, reading);

    if (!config->needs_number || !value->text || !isnan(value->number))
        return true;
    set_unknown(value);
    map(value, config, NULL);
    return false;
}
