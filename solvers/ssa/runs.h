/* The engine that makes its runs one after another on an rc_machine. */
#ifndef RC_SSA_RUNS_H
#define RC_SSA_RUNS_H

#include "core/model/machine.h"
#include "solvers/ssa/schedule.h"

/* Gives a machine whose columns are chosen. Called from several threads at once, after
 * all that could be wrong with the model has been reported. */
typedef rc_status rc_machine_maker(const void *data, rc_machine **out);

typedef struct {
    rc_engine engine;
    rc_machine_maker *make;
    const void *data;
    /* Earlier runs affect later ones' bytes, so each block gets a new machine. */
    bool keeps_caches;
} rc_machine_engine;

rc_machine_engine rc_machine_engine_of(rc_machine_maker *make, const void *data, bool keeps_caches);

#endif
