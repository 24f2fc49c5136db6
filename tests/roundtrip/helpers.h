/* What the tests of round trips share. */
#ifndef RC_TEST_ROUNDTRIP_HELPERS_H
#define RC_TEST_ROUNDTRIP_HELPERS_H

#include "tests/support/support.h"

extern const char *const languages[3];

/* An imported model in LBS, with a description of each kind. */
extern const char annotated[];

rc_test_model read_as(const char *format, const char *text);
rc_test_model convert(rc_test_model *from, const char *format, const char *options);

/* Reads `text` with `to` in place of `from`, outside the comments. */
rc_test_model edited(const char *format, const char *text, const char *from, const char *to);

rc_ref find(const rc_test_model *m, const char *name);
const rc_entity *entity_of(const rc_test_model *m, const char *name);

/* Asserts the verdict, and returns the report's text for the caller to free. */
char *diff(rc_test_model *a, rc_test_model *b, bool same);

#endif
