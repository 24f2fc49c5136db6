/* The program of a format whose file is already a network. */
#include <stdlib.h>

#include "tests/support/support.h"

typedef struct {
    rc_program base;
    rc_network *net;
} listed_program;

static rc_status expand(const rc_program *program, size_t variant, const rc_options *options,
                        rc_diags *diags, rc_network **out)
{
    (void)variant, (void)options, (void)diags;
    return rc_network_copy(((const listed_program *)program)->net, out);
}

static void destroy(rc_program *program)
{
    rc_network_destroy(((listed_program *)program)->net);
    free(program);
}

rc_status rc_program_from_network(rc_network *net, rc_program **out)
{
    static const rc_program_ops ops = {.expand = expand, .destroy = destroy};
    listed_program *program = malloc(sizeof *program);
    *out = (rc_program *)program;
    if (program == NULL) {
        rc_network_destroy(net);
        return RC_ERR_MEMORY;
    }
    *program = (listed_program){{&ops, 1}, net};
    return RC_OK;
}
