/* Replays tests/fuzz/cases: inputs on which a fuzzer once found a fault, cut down to what matters.
 */
#include <glob.h>
#include <unistd.h>

#include "tests/fuzz/round_trip.h"
#include "tests/support/support.h"

static void every_case_survives_every_format(void **state)
{
    (void)state;
    glob_t found;
    assert_int_equal(chdir(RC_SOURCE_DIR "/tests/fuzz/cases"), 0);
    assert_int_equal(glob("*", 0, NULL, &found), 0);
    size_t faults = 0;
    for (char **path = found.gl_pathv; *path != NULL; path++) {
        FILE *file = fopen(*path, "rb");
        assert_non_null(file);
        char bytes[1 << 16];
        const size_t size = fread(bytes, 1, sizeof bytes, file);
        assert_true(feof(file));
        fclose(file);
        for (size_t format = 0; format < ROUND_TRIP_FORMATS; format++)
            faults += !survives_round_trip(*path, bytes, size, format);
        faults += !survives_experiments(*path, bytes, size);
    }
    globfree(&found);
    assert_int_equal(faults, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_case_survives_every_format)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
