/* Our digits against those of the C library. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/number.h"
#include "tests/support/support.h"

static size_t count_digits(const char *text)
{
    size_t count = 0, zeros = 0;
    for (text += strspn(text, "0."); *text != '\0' && *text != 'e'; text++) {
        if (*text == '.') continue;
        count++;
        zeros = *text == '0' ? zeros + 1 : 0;
    }
    return count - zeros;
}

static void assert_as_short_as_printf(double value)
{
    const rc_number_text ours = rc_number_format(value);
    char theirs[40];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(theirs, sizeof theirs, "%.*g", digits, value);
        if (strtod(theirs, NULL) == value) break;
    }
    if (strtod(ours.text, NULL) != value || count_digits(ours.text) > count_digits(theirs))
        fail_msg("%s is written as %s", theirs, ours.text);
}

static void assert_neighbours_are_short(double value)
{
    assert_as_short_as_printf(nextafter(value, 0));
    assert_as_short_as_printf(value);
    assert_as_short_as_printf(nextafter(value, INFINITY));
}

static void powers_and_their_neighbours_are_short(void **state)
{
    (void)state;
    for (int power = -307; power <= 308; power++) assert_neighbours_are_short(pow(10, power));
    for (int power = -1021; power <= 1023; power++) assert_neighbours_are_short(ldexp(1, power));
}

/* Short binary fractions lie exactly between two decimals. */
static void ordinary_numbers_and_ties_are_short(void **state)
{
    uint64_t seed = 1;
    (void)state;
    for (int i = 0; i < 10000; i++) {
        const double whole = (double)(1 + rc_test_random(&seed, 99999));
        assert_as_short_as_printf(whole / pow(10, i % 25));
        assert_as_short_as_printf(ldexp(whole, -(i % 40)));
        assert_as_short_as_printf(ldexp(1 + rc_test_uniform(&seed), 60 - i % 300));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(powers_and_their_neighbours_are_short),
        cmocka_unit_test(ordinary_numbers_and_ties_are_short),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
