/* The cost of an event in the simulator for process models, in CPU time, as ratios from one run.
 *
 * Euglena is the benchmark of John et al. (2010), section 7, against its expanded network. The
 * ambient models keep the rates for each ambient the same at every size. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "core/model/model.h"
#include "rulecast/rulecast.h"
#include "solvers/process/simulator.h"

enum { REPEATS = 5, AMBIENT_EVENTS = 200000 };

static const char euglena[] =
    "val size = 10, u = 2.0, sigma = 0.2\n"
    "new rise, sink\n"
    "def Cell(level) = sink[\\light. if level < size - 1 then light * sigma^level]?().Cell(level + "
    "1)\n"
    "                + rise[\\_. if level > 0 then u]?().Cell(level - 1)\n"
    "def Lamp(light) = sink[light]!().Lamp(light)\n"
    "def Lift = rise[_]!().Lift\n"
    "run Lamp(5.0) | Lamp(15.0) | Lift | for level in 0..size - 1: 100 of Cell(level)\n";

static const struct {
    const char *name, *text;
} ambient_models[] = {
    {"enzymes", "val size = 100\n"
                "new take@(4 / size), drop@1.0\n"
                "def Idle = in?take.Busy\n"
                "def Busy = out?drop.Idle\n"
                "def Loose = in!take.Held\n"
                "def Held = out!drop.Loose\n"
                "run size / 2 of ([Idle] | [Loose])\n"},
    {"signals", "val size = 100\n"
                "new tell@(2 / size), report@1.0, flip@1.0\n"
                "def Up = s2s!tell.Up + s2s?tell.Down + c2p!report.Down + ?flip.Down\n"
                "def Down = s2s?tell.Up + ?flip.Up\n"
                "def Clock = !flip.Clock\n"
                "def Tissue = c2p?report.Tissue\n"
                "run [Tissue | size of [Up | Clock]]\n"},
    {"vesicles", "val size = 100\n"
                 "new fuse@(1 / size)\n"
                 "def Coat = merge!fuse.Cargo + merge?fuse.Coat\n"
                 "def Cargo = (new bud@1.0) delay@1.0.([out!bud.Coat] | out?bud)\n"
                 "run size of [Coat]\n"},
};

static void require(rc_status status)
{
    if (status == RC_OK) return;
    fprintf(stderr, "bench_process: %s\n", rc_status_text(status));
    exit(2);
}

static double cpu_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

static rc_model *read_model(const char *name, const char *text, double size)
{
    rc_model *model;
    require(rc_model_read_bytes(name, text, strlen(text), NULL, NULL, &model));
    require(rc_model_set(model, "size", size));
    return model;
}

/* Seconds for each event on the fly, from the time `start` to `until` or to a number of events. */
static double time_simulator(const rc_model *model, double start, double until, uint64_t *events)
{
    rc_simulator *simulator;
    rc_run run = {.random = rc_random_stream(1, 0)};
    bool arrived;
    require(rc_process_simulator_create(model->program, NULL, NULL, &simulator));
    require(simulator->ops->reset(simulator, &run, NULL));
    require(simulator->ops->advance(simulator, &run, start, UINT64_MAX, NULL, &arrived));
    run.events = 0;
    const double before = cpu_seconds();
    require(simulator->ops->advance(simulator, &run, until, *events, NULL, &arrived));
    const double seconds = cpu_seconds() - before;
    simulator->ops->destroy(simulator);
    *events = run.events;
    return seconds / (double)run.events;
}

/* Seconds for a run of the network, which is expanded beforehand. */
static double time_network(rc_model *model)
{
    static const char *const settings[][2] = {
        {"until", "100"}, {"steps", "1"}, {"seed", "1"}, {"threads", "1"}};
    const rc_network *net;
    rc_options *options;
    rc_table *table;
    require(rc_model_network(model, NULL, &net));
    require(rc_options_create(&options));
    for (size_t i = 0; i < RC_COUNT_OF(settings); i++) {
        require(rc_options_set(options, settings[i][0], settings[i][1], NULL));
    }
    const double before = cpu_seconds();
    require(rc_model_ssa(model, options, NULL, &table));
    const double seconds = cpu_seconds() - before;
    rc_table_destroy(table);
    rc_options_destroy(options);
    return seconds;
}

/* Two runs of one model have the same number of events to well within a percent. */
static void compare_euglena(void)
{
    printf("%-8s %10s %12s %14s %12s %6s\n", "levels", "events", "on the fly/s", "on the fly/ns",
           "network/ns", "ratio");
    for (int levels = 10; levels <= 100; levels += 10) {
        rc_model *model = read_model("euglena.pi", euglena, levels);
        double fly = INFINITY, network = INFINITY;
        uint64_t events = 0;
        for (int i = 0; i < REPEATS; i++) {
            events = UINT64_MAX;
            fly = fmin(fly, time_simulator(model, 0, 100, &events));
            network = fmin(network, time_network(model) / (double)events);
        }
        printf("%-8d %10llu %12.3f %14.0f %12.0f %6.2f\n", levels, (unsigned long long)events,
               fly * (double)events, fly * 1e9, network * 1e9, fly / network);
        rc_model_destroy(model);
    }
}

static void compare_ambients(void)
{
    static const double sizes[] = {100, 10000};
    printf("\n%-8s %16s %18s %6s\n", "model", "100 ambients/ns", "10,000 ambients/ns", "ratio");
    for (size_t m = 0; m < RC_COUNT_OF(ambient_models); m++) {
        double costs[] = {INFINITY, INFINITY};
        for (size_t i = 0; i < 2 * (size_t)REPEATS; i++) {
            rc_model *model = read_model("model.amb", ambient_models[m].text, sizes[i % 2]);
            uint64_t events = AMBIENT_EVENTS;
            costs[i % 2] = fmin(costs[i % 2], time_simulator(model, 2, 1e9, &events));
            rc_model_destroy(model);
        }
        printf("%-8s %16.0f %18.0f %6.2f\n", ambient_models[m].name, costs[0] * 1e9, costs[1] * 1e9,
               costs[1] / costs[0]);
    }
}

/* bench_process [euglena|ambients] */
int main(int argc, char **argv)
{
    if (argc < 2 || strcmp(argv[1], "ambients") != 0) compare_euglena();
    if (argc < 2 || strcmp(argv[1], "euglena") != 0) compare_ambients();
    return 0;
}
