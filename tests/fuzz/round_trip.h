/* What the fuzzers ask of any input, and the tests of the inputs that the fuzzers found. */
#ifndef RC_TEST_ROUND_TRIP_H
#define RC_TEST_ROUND_TRIP_H

#include <stdbool.h>
#include <stddef.h>

/* The formats that are both written and read, but for .net, which keeps no names or sizes. */
enum { ROUND_TRIP_FORMATS = 5 };

/* Reads `bytes` as the file `name`, writes the model in the format of that index, and reads it
 * back. True if a step is refused with a message, or the copy means the same. Else says what is
 * wrong. */
bool survives_round_trip(const char *name, const void *bytes, size_t size, size_t format);

/* Reads `bytes` likewise, and runs the experiments in it for a short while. True unless a step
 * fails with no message, or in a way that no file should cause. */
bool survives_experiments(const char *name, const void *bytes, size_t size);

#endif
