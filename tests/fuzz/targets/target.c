/* libFuzzer's entry, built once for each parser: the extension of RC_FUZZ_NAME chooses it. */
#include <stdint.h>
#include <stdlib.h>

#include "tests/fuzz/round_trip.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    /* One format for each input keeps the parser's share of the time high. A format that can hold
     * experiments runs them instead for half of its inputs. */
    const size_t choice =
        size % (RC_FUZZ_EXPERIMENTS ? 2 * ROUND_TRIP_FORMATS : ROUND_TRIP_FORMATS);
    const bool survives = choice < ROUND_TRIP_FORMATS
                              ? survives_round_trip(RC_FUZZ_NAME, bytes, size, choice)
                              : survives_experiments(RC_FUZZ_NAME, bytes, size);
    if (!survives) abort();
    return 0;
}
