/* Running SED-ML. In the model, A decays from 20 at the rate k = 1, in a volume of 2. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tests/support/support.h"

#define CASES RC_SOURCE_DIR "/tests/experiment/cases/"
#define MATH(content) "<math xmlns='http://www.w3.org/1998/Math/MathML'>" content "</math>"
#define LIST(name, items) "<listOf" name ">" items "</listOf" name ">"
#define SPECIES(id) "/sbml:sbml/sbml:model/sbml:listOfSpecies/sbml:species[@id=\"" id "\"]"
#define PARAMETER(id) "/sbml:sbml/sbml:model/sbml:listOfParameters/sbml:parameter[@id=\"" id "\"]"

// clang-format off
static const char sbml[] =
    "<sbml xmlns='http://www.sbml.org/sbml/level3/version1/core' level='3' version='1'><model>"
    LIST("Compartments", "<compartment id='c' size='2' constant='true'/>")
    LIST("Species", "<species id='A' name='Alpha' compartment='c' initialAmount='20' "
         "hasOnlySubstanceUnits='false' boundaryCondition='false' constant='false'/>")
    LIST("Parameters", "<parameter id='k' value='1' constant='true'/>"
         "<parameter id='twice' constant='true'/><parameter id='clock' constant='false'/>")
    LIST("InitialAssignments", "<initialAssignment symbol='twice'>"
         MATH("<apply><times/><cn>2</cn><ci>k</ci></apply>") "</initialAssignment>")
    LIST("Rules", "<assignmentRule variable='clock'>"
         MATH("<csymbol definitionURL='http://www.sbml.org/sbml/symbols/time'>t</csymbol>")
         "</assignmentRule>")
    LIST("Reactions", "<reaction id='r' reversible='false' fast='false'>"
         LIST("Reactants", "<speciesReference species='A' stoichiometry='1' constant='true'/>")
         "<kineticLaw>" MATH("<apply><times/><ci>c</ci><ci>k</ci><ci>f</ci><ci>A</ci></apply>")
         LIST("LocalParameters", "<localParameter id='f' value='1'/>") "</kineticLaw></reaction>")
    "</model></sbml>";

#define ALGORITHM(term) "<algorithm kisaoID='KISAO:0000" term "'/>"
#define COURSE(id, from, start, until, steps, algorithm) \
    "<uniformTimeCourse id='" id "' initialTime='" from "' outputStartTime='" start \
    "' outputEndTime='" until "' numberOfSteps='" steps "'>" algorithm "</uniformTimeCourse>"
#define TASK(id, model, simulation) \
    "<task id='" id "' modelReference='" model "' simulationReference='" simulation "'/>"
#define VECTOR(id, a, b) "<vectorRange id='" id "'><value>" a "</value><value>" b "</value></vectorRange>"
#define SET(target, math) "<setValue modelReference='m' target='" target "'>" MATH(math) "</setValue>"
#define REPEAT(id, reset, range, ranges, changes, subtasks) \
    "<repeatedTask id='" id "' resetModel='" reset "' range='" range "'>" LIST("Ranges", ranges) \
    LIST("Changes", changes) LIST("SubTasks", subtasks) "</repeatedTask>"
#define SUBTASK(task) "<subTask task='" task "'/>"
#define OF(task, target) "taskReference='" task "' target='" target "'"
#define AMOUNT(task) OF(task, SPECIES("A")) " symbol='KISAO:0000836'"
#define TIME(task) "taskReference='" task "' symbol='urn:sedml:symbol:time'"

/* The task "t" gives the model "changed" at time 1. The report "out" has one column. */
static const char frame[] =
    "<sedML xmlns='http://sed-ml.org/sed-ml/level1/version4' level='1' version='4'>"
    LIST("DataDescriptions", "<dataDescription id='d' source='d.csv' format='urn:sedml:format:csv'>"
         LIST("DataSources", "<dataSource id='rates'>"
              LIST("Slices", "<slice reference='ColumnIds' value='a, b'/>") "</dataSource>")
         "</dataDescription>")
    LIST("Models", "<model id='m' source='m.xml'/>"
         "<model id='changed' source='#m'>" LIST("Changes", "%s") "</model>"
         "<model id='cell' source='m.xml' language='urn:sedml:language:cellml'/>"
         "<model id='loop' source='#pool'/><model id='pool' source='#loop'/>")
    LIST("Simulations", COURSE("end", "0", "1", "1", "0", ALGORITHM("019"))
         COURSE("both", "0", "0", "1", "1", ALGORITHM("088"))
         COURSE("early", "-2", "-1", "0", "1", ALGORITHM("019"))
         COURSE("random", "5", "6", "6", "0", "<algorithm kisaoID='KISAO:0000029'>"
                LIST("AlgorithmParameters", "<algorithmParameter kisaoID='KISAO:0000488' value='7'/>")
                "</algorithm>")
         COURSE("flux", "0", "0", "1", "1", ALGORITHM("437"))
         "<oneStep id='step' step='0.1'>" ALGORITHM("019") "</oneStep>"
         "<steadyState id='rest'>" ALGORITHM("282") "</steadyState>")
    LIST("Tasks", TASK("t", "changed", "end") TASK("plain", "m", "end") "%s")
    LIST("DataGenerators", "<dataGenerator id='g'>" LIST("Variables", "<variable id='v' %s</variable>")
         MATH("%s") "</dataGenerator><dataGenerator id='one'>" MATH("<cn>1</cn>") "</dataGenerator>")
    LIST("Outputs", "<report id='out'>" LIST("DataSets", "<dataSet id='x' dataReference='g'/>")
         "</report><plot2D id='../plot'>"
         LIST("Curves", "<curve xDataReference='one' yDataReference='one'/>") "</plot2D>")
    "</sedML>";
// clang-format on

typedef struct {
    const char *changes, *tasks, *variable, *math;
    const char *expected; /* The column's values, or a part of the reason for its refusal. */
    rc_status status;
} experiment_case;

static rc_results *run_case(const experiment_case *c, const char *words)
{
    rc_text text = {0}, variable = {0};
    rc_text_printf(&variable, "%s%s", c->variable, strchr(c->variable, '>') ? "" : ">");
    rc_text_printf(&text, frame, c->changes ? c->changes : "", c->tasks ? c->tasks : "",
                   variable.data, c->math ? c->math : "<ci>v</ci>");
    rc_test_save("m.xml", sbml);
    rc_test_save("d.csv", "# A comment.\ntime, \"a, b\"\n0, 3 # Another.\n\n1, 5\n,\n");
    rc_test_save("e.sedml", text.data);
    rc_text_free(&text);
    rc_text_free(&variable);
    rc_model *model = NULL;
    rc_results *results = NULL;
    rc_options *options = rc_test_options(words);
    rc_options *limits = rc_test_options("max-file-size=200000");
    assert_int_equal(rc_model_read("e.sedml", limits, NULL, &model), RC_OK);
    rc_options_destroy(limits);
    assert_int_equal(rc_model_run(model, options, NULL, &results), RC_OK);
    rc_model_destroy(model);
    rc_options_destroy(options);
    return results;
}

static void check_cases(const experiment_case *cases, size_t count)
{
    for (const experiment_case *c = cases; c < cases + count; c++) {
        rc_results *results = run_case(c, "max-tasks=1000");
        const rc_result *result = rc_results_at(results, 0);
        if (result->status != c->status) fail_msg("case %td: %s", c - cases, result->reason);
        assert_int_equal(rc_results_status(results), c->status);
        assert_int_equal(rc_results_at(results, 1)->status, RC_OK);
        if (c->status != RC_OK) assert_contains(result->reason, c->expected);
        size_t row = 0;
        for (char *next = (char *)c->expected; c->status == RC_OK && *next != '\0'; row++) {
            const double expected = strtod(next, &next),
                         value = rc_table_value(result->table, row, 0);
            if (!(fabs(value - expected) <= 2e-5 * fabs(expected) + 1e-12))
                fail_msg("case %td, row %zu: %g, not %g", c - cases, row, value, expected);
        }
        if (c->status == RC_OK) assert_int_equal(rc_table_row_count(result->table), row);
        rc_results_destroy(results);
    }
}

#define CHANGE(target, value) "<changeAttribute target='" target "' newValue='" value "'/>"
#define LAW "//sbml:reaction[@id=\"r\"]/sbml:kineticLaw"

static void models_are_changed(void **state)
{
    (void)state;
    static const experiment_case cases[] = {
        {CHANGE(PARAMETER("k") "/@value", "3"), NULL, AMOUNT("t"), NULL, "0.995741"},
        {CHANGE(PARAMETER("k") "/@value", "3"), NULL, AMOUNT("plain"), NULL, "7.35759"},
        {CHANGE(PARAMETER("k"), "3"), NULL, OF("t", PARAMETER("twice")), NULL, "6"},
        {CHANGE(PARAMETER("twice") "/@value", "9"), NULL, OF("t", PARAMETER("twice")), NULL, "9"},
        {CHANGE("//*[@name=\"Alpha\"]/@initialConcentration", "1"), NULL, AMOUNT("t"), NULL,
         "0.735759"},
        {CHANGE(LAW "//sbml:localParameter[@id=\"f\"]/@value", "3"), NULL, AMOUNT("t"), NULL,
         "0.995741"},
        {"<computeChange target='" PARAMETER("k") "'>" LIST(
             "Variables", "<variable id='a' modelReference='m' target='" SPECIES("A") "'/>")
             LIST("Parameters", "<parameter id='p' value='7'/>")
                 MATH("<apply><minus/><ci>a</ci><ci>p</ci></apply>") "</computeChange>",
         NULL, AMOUNT("t"), NULL, "0.995741"},
        {"<removeXML target='//sbml:reaction'/>", NULL, AMOUNT("t"), NULL, "20"},
        {"<changeXML target='" LAW
         "/math:math'><newXML>" MATH("<cn>4</cn>") "</newXML></changeXML>",
         NULL, AMOUNT("t"), NULL, "16"},
        {"<addXML target='//sbml:listOfParameters'><newXML><parameter id='q' value='8' "
         "constant='true'/></newXML></addXML>",
         NULL, OF("t", "//sbml:parameter[last()]"), NULL, "8"},
        {CHANGE(PARAMETER("none") "/@value", "3"), NULL, AMOUNT("t"), NULL, "no element at",
         RC_ERR_MODEL},
        {CHANGE("//sbml:parameter/@value", "3"), NULL, AMOUNT("t"), NULL, "3 elements",
         RC_ERR_MODEL},
        {CHANGE("//*[nothing(", "3"), NULL, AMOUNT("t"), NULL, "no element at", RC_ERR_MODEL},
    };
    check_cases(cases, RC_COUNT_OF(cases));
}

static void simulations_and_variables(void **state)
{
    (void)state;
    static const experiment_case cases[] = {
        {NULL, TASK("u", "m", "both"), OF("u", SPECIES("A")), NULL, "10 3.67879"},
        {NULL, TASK("u", "m", "early"), AMOUNT("u"), NULL, "7.35759 2.70671"},
        {NULL, TASK("u", "m", "early"), OF("u", PARAMETER("clock")), NULL, "-1 0"},
        {NULL, TASK("u", "m", "random"), OF("u", PARAMETER("clock")), NULL, "6"},
        {NULL, TASK("u", "m", "rest"), AMOUNT("u"), NULL, "0"},
        {NULL, NULL, OF("t", "//sbml:reaction[@id=\"r\"]"), NULL, "7.35759"},
        {NULL, NULL, OF("t", SPECIES("A")) " term='KISAO:0000834' symbol2='KISAO:0000832'", NULL,
         "-3.67879"},
        {NULL, NULL, "modelReference='m' target='" SPECIES("A") "'", NULL, "10"},
        {NULL, NULL, "target='#rates'",
         "<apply><log/><apply><power/><cn>10</cn><ci>v</ci></apply></apply>", "3 5"},
        {NULL, TASK("u", "m", "both"), AMOUNT("u"),
         "<apply><divide/><ci>v</ci><apply><csymbol "
         "definitionURL='http://sed-ml.org/#max'/><ci>v</ci></apply></apply>",
         "1 0.367879"},
        {NULL, NULL, OF("t", SPECIES("A")) " term='KISAO:0000836'", NULL, "7.35759"},
        {NULL, NULL, OF("t", SPECIES("A")) " term='KISAO:0000838'", NULL, "3.67879"},
        {NULL, NULL, AMOUNT("t") " term='KISAO:0000838'", NULL, "the term", RC_ERR_UNSUPPORTED},
        {NULL, NULL, "target='#rates' term='KISAO:0000834'", NULL, "the term", RC_ERR_UNSUPPORTED},
        {NULL, TASK("u", "m", "flux"), AMOUNT("u"), NULL, "KISAO:0000437", RC_ERR_UNSUPPORTED},
        {NULL, TASK("u", "cell", "end"), AMOUNT("u"), NULL, "cellml", RC_ERR_UNSUPPORTED},
        {NULL, TASK("u", "loop", "end"), AMOUNT("u"), NULL, "depends on itself", RC_ERR_MODEL},
        {NULL, "<parameterEstimationTask id='u'/>", AMOUNT("u"), NULL, "parameterEstimationTask",
         RC_ERR_UNSUPPORTED},
        {NULL, NULL, OF("t", SPECIES("B")), NULL, "unknown name 'B'", RC_ERR_MODEL},
    };
    check_cases(cases, RC_COUNT_OF(cases));
}

#define SCAN_K(id, reset, task) \
    REPEAT(id, reset, "i", VECTOR("i", "3", "5"), SET(PARAMETER("k"), "<ci>i</ci>"), SUBTASK(task))
#define TIMES(id, count, task) \
    REPEAT(id, "false", "n", \
           "<uniformRange id='n' start='1' end='100' type='log' numberOfSteps='" count "'/>", "", \
           SUBTASK(task))

static void tasks_repeat(void **state)
{
    (void)state;
    static const experiment_case cases[] = {
        {NULL, SCAN_K("u", "true", "plain"), AMOUNT("u"), NULL, "0.995741 0.134759"},
        {NULL, SCAN_K("u", "false", "plain"), AMOUNT("u"), NULL, "0.995741 0.00670925"},
        {NULL, SCAN_K("u", "true", "plain"), OF("u", PARAMETER("twice")), NULL, "6 10"},
        {NULL, SCAN_K("u", "false", "plain"), OF("u", PARAMETER("twice")), NULL, "6 6"},
        {NULL,
         SCAN_K("w", "true", "plain") REPEAT("u", "true", "j", VECTOR("j", "10", "100"),
                                             SET(SPECIES("A"), "<ci>j</ci>"), SUBTASK("w")),
         AMOUNT("u"), NULL, "0.995741 0.134759 9.95741 1.34759"},
        {NULL, TASK("w", "m", "step") TIMES("u", "2", "w"), TIME("u"), NULL, "0.1 0.2 0.3"},
        {NULL,
         TASK("w", "m", "both")
             REPEAT("u", "true", "i", VECTOR("i", "0", "0"), "",
                    "<subTask task='plain' order='2'/><subTask task='w' order='1'/>"),
         AMOUNT("u"), NULL, "20 7.35759 2.70671 20 7.35759 2.70671"},
        {NULL,
         REPEAT("u", "true", "f",
                "<functionalRange id='f' range='d'>" MATH(
                    "<apply><plus/><ci>d</ci><cn>1</cn></apply>") "</functionalRange>"
                                                                  "<dataRange id='d' "
                                                                  "sourceReference='rates'/>",
                SET(PARAMETER("k"), "<ci>f</ci>"), SUBTASK("plain")),
         OF("u", PARAMETER("k")), NULL, "4 6"},
        {NULL, TASK("w", "m", "both") SCAN_K("u", "true", "w"),
         AMOUNT("u") " dimensionTerm='KISAO:0000841'>" LIST("AppliedDimensions",
                                                            "<appliedDimension target='u'/>"),
         NULL, "20 0.565250"},
        {NULL, SCAN_K("u", "True", "plain"), AMOUNT("u"), NULL, "not 'True'", RC_ERR_MODEL},
        {NULL, TIMES("u", "1", "u"), AMOUNT("u"), NULL, "subtask of itself", RC_ERR_MODEL},
        {NULL, TIMES("w", "99", "plain") TIMES("u", "99", "w"), AMOUNT("u"), NULL, "--max-tasks",
         RC_ERR_LIMIT},
    };
    check_cases(cases, RC_COUNT_OF(cases));
}

// clang-format off
#define SET_K_FROM(variable, math) \
    "<setValue modelReference='m' target='" PARAMETER("k") "'>" \
    LIST("Variables", "<variable id='x' " variable "</variable>") MATH(math) "</setValue>"
#define TWICE(id, reset, changes, subtasks) REPEAT(id, reset, "i", VECTOR("i", "1", "2"), changes, subtasks)
#define INNER TWICE("w", "true", "", SUBTASK("plain"))
#define MEAN_OVER(task) \
    "target='#rates' taskReference='" task "' dimensionTerm='KISAO:0000841'>" \
    LIST("AppliedDimensions", "<appliedDimension target='" task "'/>")
#define TEN(text) text text text text text text text text text text
// clang-format on

static void changes_of_tasks_use_data_and_present_values(void **state)
{
    (void)state;
    static const char k[] = OF("u", PARAMETER("k"));
    static const experiment_case cases[] = {
        {NULL, INNER TWICE("u", "true", SET_K_FROM("target='#rates'>", "<ci>x</ci>"), SUBTASK("w")),
         k, NULL, "3 3 5 5"},
        {NULL,
         INNER TWICE("u", "false",
                     SET_K_FROM("target='" PARAMETER("k") "'>",
                                "<apply><times/><cn>2</cn><ci>x</ci></apply>"),
                     SUBTASK("w")),
         k, NULL, "2 2 4 4"},
        {NULL,
         TWICE("u", "true",
               SET_K_FROM("target='#rates'>",
                          "<apply><sum/><apply><times/><ci>i</ci><ci>x</ci></apply></apply>"),
               SUBTASK("plain")),
         k, NULL, "8 16"},
        {NULL, TWICE("u", "true", SET_K_FROM(MEAN_OVER("u"), "<ci>x</ci>"), SUBTASK("plain")), k,
         NULL, "3 5"},
        {NULL, "<repeatedTask id='u'/>", MEAN_OVER("u"), NULL, "3 5"},
        {NULL, INNER TWICE("u", "true", "", SUBTASK("w")), MEAN_OVER("u"), NULL,
         "nested or several", RC_ERR_UNSUPPORTED},
    };
    check_cases(cases, RC_COUNT_OF(cases));
}

static void expect_limit(const experiment_case *c, const char *reason)
{
    rc_results *results = run_case(c, NULL);
    assert_int_equal(rc_results_at(results, 0)->status, RC_ERR_LIMIT);
    assert_contains(rc_results_at(results, 0)->reason, reason);
    rc_results_destroy(results);
}

static void a_small_file_cannot_fill_the_memory(void **state)
{
    (void)state;
    expect_limit(&(experiment_case){.changes = TEN(
                                        "<addXML target='//*'><newXML><a/><a/></newXML></addXML>"),
                                    .variable = AMOUNT("t")},
                 "expand to over");
    expect_limit(&(experiment_case){.tasks = TIMES("w", "9999", "plain")
                                        TWICE("u", "true", "", TEN(SUBTASK("w"))),
                                    .variable = AMOUNT("u")},
                 "expand to over");
    rc_text text = {0};
    for (int i = 0; i < 30; i++)
        rc_text_append(&text, "<addXML target='(//*)[last()]'><newXML>" TEN("<a>")
                                  TEN("</a>") "</newXML></addXML>");
    expect_limit(&(experiment_case){.changes = text.data, .variable = AMOUNT("t")}, "nested over");

    rc_text_truncate(&text, 0);
    rc_text_append(
        &text,
        "<sedML>" LIST("Models", "<model id='m' source='m.xml'/>")
            LIST("Simulations", COURSE("s", "0", "0", "1", "100000", ALGORITHM("019")))
                LIST("Tasks", TASK("t", "m", "s")) LIST(
                    "DataGenerators",
                    "<dataGenerator id='g'>" LIST("Variables", "<variable id='v' " TIME("t") "/>")
                        MATH("<ci>v</ci>") "</dataGenerator>") "<listOfOutputs><report "
                                                               "id='wide'><listOfDataSets>");
    for (int i = 0; i < 3000; i++)
        rc_text_printf(&text, "<dataSet id='x%d' dataReference='g'/>", i);
    rc_text_append(&text, "</listOfDataSets></report></listOfOutputs></sedML>");
    rc_test_save("wide.sedml", text.data);
    rc_text_free(&text);
    rc_test_result result = rc_test_run("rulecast run wide.sedml -o wide");
    assert_contains(result.err, "values, and the limit is");
    assert_int_equal(result.status, 4);
    rc_test_result_free(&result);
}

/* A is binomial, with 20 trials that each succeed with the chance 1/e. */
static void stochastic_repeats_differ_and_follow_the_seed(void **state)
{
    (void)state;
    const experiment_case repeats = {
        .tasks = TASK("w", "m", "random")
            REPEAT("u", "true", "n", "<uniformRange id='n' start='0' end='1' numberOfSteps='199'/>",
                   "", SUBTASK("w")),
        .variable = AMOUNT("u")};
    rc_results *results[] = {run_case(&repeats, NULL), run_case(&repeats, NULL),
                             run_case(&repeats, "seed=8")};
    const double *values[3];
    for (size_t i = 0; i < 3; i++) values[i] = rc_table_values(rc_results_at(results[i], 0)->table);
    assert_memory_equal(values[0], values[1], 200 * sizeof(double));
    assert_memory_not_equal(values[0], values[2], 200 * sizeof(double));
    const double mean = 20 * exp(-1), variance = mean * (1 - exp(-1));
    double sum = 0, squares = 0;
    for (size_t i = 0; i < 200; i++) {
        sum += values[0][i];
        squares += pow(values[0][i] - mean, 2);
    }
    assert_near(sum / 200, mean, 4 * sqrt(variance / 200));
    assert_near(squares / 200, variance, 0.4 * variance);
    for (size_t i = 0; i < 3; i++) rc_results_destroy(results[i]);
}

static void expect_output(const char *command, int status, const char *out, const char *err)
{
    rc_test_result result = rc_test_run("%s", command);
    assert_contains(result.err, err);
    assert_contains(result.out, out);
    assert_int_equal(result.status, status);
    rc_test_result_free(&result);
}

static void files_stay_in_their_folder(void **state)
{
    (void)state;
    rc_results_destroy(run_case(
        &(experiment_case){.tasks = TASK("u", "m", "flux"), .variable = AMOUNT("u")}, NULL));
    expect_output("rulecast run e.sedml -o a/b; s=$?; find a -type f | sort; exit $s", 4,
                  "a/b/e.sedml/_._plot.csv\na/b/e.sedml/_._plot.svg\n", "'out' was not made");
    expect_output(
        "mkdir c elsewhere; ln -s ../elsewhere c/e.sedml; rulecast run e.sedml -o c; s=$?;"
        "rmdir elsewhere && exit $s",
        5, "", "cannot write");
    expect_output("rulecast run m.xml -o d", 2, "", "holds no experiment");
    expect_output("rulecast convert e.sedml -o e.omex && rm m.xml && rulecast ode e.omex --task "
                  "plain --times 0",
                  0, "0,20", "the task 'plain'");
}

static void save_submodel_of(const char *name, const char *source)
{
    rc_text text = {0};
    rc_text_printf(&text,
                   "<sbml xmlns='http://www.sbml.org/sbml/level3/version1/core' level='3' "
                   "version='1' xmlns:c='http://www.sbml.org/sbml/level3/version1/comp/version1' "
                   "c:required='true'><model id='top'><c:listOfSubmodels>"
                   "<c:submodel c:id='s' c:modelRef='e'/></c:listOfSubmodels></model>"
                   "<c:listOfExternalModelDefinitions><c:externalModelDefinition c:id='e' "
                   "c:source='%s'/></c:listOfExternalModelDefinitions></sbml>",
                   source);
    rc_test_save(name, text.data);
    rc_text_free(&text);
}

static void an_archive_of_a_bare_file_holds_the_external_models(void **state)
{
    (void)state;
    expect_output("mkdir -p study/parts", 0, "", "");
    rc_test_save("study/e.sedml",
                 "<sedML>" LIST("Models", "<model id='m' source='./m.xml'/>")
                     LIST("Simulations", COURSE("s", "0", "0", "1", "1", ALGORITHM("019")))
                         LIST("Tasks", TASK("t", "m", "s")) "</sedML>");
    save_submodel_of("study/m.xml", "parts/middle.xml");
    save_submodel_of("study/parts/middle.xml", "../../decay.xml");
    rc_test_save("decay.xml", sbml);
    expect_output("rulecast convert study/e.sedml -o c.omex", 4, "", "outside the folder");
    save_submodel_of("study/parts/middle.xml", "../decay.xml");
    expect_output("rulecast convert study/e.sedml -o c.omex", 3, "", "is missing");
    expect_output("mv decay.xml study && rulecast convert study/e.sedml -o c.omex && rm -r study &&"
                  " rulecast ode c.omex",
                  0, "1,7.35758", "");
}

/* The reports hold the concentration, which is half the amount. */
static void the_known_cases(void **state)
{
    (void)state;
    expect_output("rulecast ode " CASES "change.omex", 0, "1,0.99574", "changes applied");
    expect_output("rulecast ode " CASES "derived_model.omex", 0, "1,0.99574", "changes applied");
    expect_output("rulecast ode " CASES "escaped_source.omex", 0, "1,7.35758", "");
    expect_output("rulecast ode " CASES "no_manifest.omex", 0, "1,7.35758", "");
    expect_output("rulecast ode " CASES "repeated_task.omex", 0, "", "repeated task 'rt'");
    expect_output("rulecast convert " CASES "change.omex -o r.omex --system-size 100", 4, "",
                  "cannot scale");
    static const char *const options[] = {"", "--sbml-level 2.4", "--until 5"};
    for (size_t i = 0; i < RC_COUNT_OF(options); i++) {
        rc_test_result result =
            rc_test_run("rm -rf r; rulecast convert " CASES "repeated_task.omex -o r.omex %s &&"
                        " rulecast run r.omex -o r && cat r/s.sedml/r.csv",
                        options[i]);
        assert_contains(result.out, "0.497870");
        assert_contains(result.out, "0.0673794");
        rc_test_result_free(&result);
    }
    expect_output("rulecast convert " CASES "gillespie.omex -o g.omex && rulecast ode g.omex", 0,
                  "", "stochastic run");
    expect_output("rulecast convert " CASES
                  "gillespie.omex -o g.omex --until 3 && rulecast ode g.omex",
                  0, "3,", "stochastic run");
}

static void an_archive_holds_the_scan_the_times_and_the_columns(void **state)
{
    (void)state;
    rc_test_save("m.xml", sbml);
    expect_output(
        "rulecast convert m.xml -o s.omex --scan '[A]=1,3' --times 0 && rulecast run s.omex -o s &&"
        " cat s/simulation.sedml/report.csv",
        0, "\n0,2\n0,6\n", "");
    rc_test_save("m.pi", "val top = 3 def A(n) = delay@n.A(if n > 1 then n - 1 else 3) run A(top)");
    expect_output("rulecast convert m.pi -o p.omex --scan top=1,2 --until 1", 4, "",
                  "for each value of 'top'");
    static const char *const requests[] = {
        "--scan k=1,2 --scan c=1:3:3 --times 0,0.1,2 --select A,r",
        "--scan r.f=1:4:3:log --until 1 --steps 2 --select '[*]'"};
    for (size_t i = 0; i < RC_COUNT_OF(requests); i++) {
        rc_test_result direct = rc_test_run("rulecast ode m.xml %s | tail -n +2", requests[i]);
        rc_test_result kept =
            rc_test_run("rulecast convert m.xml -o s.omex %s && rulecast run s.omex -o s &&"
                        " tail -n +2 s/simulation.sedml/report.csv",
                        requests[i]);
        assert_int_equal(kept.status, 0);
        char *a = direct.out, *b = kept.out;
        for (; *a != '\0'; a++, b++) assert_near(strtod(b, &b), strtod(a, &a), 1e-5);
        assert_true(*b == '\0' && b - kept.out > 100);
        rc_test_result_free(&direct);
        rc_test_result_free(&kept);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(models_are_changed),
        cmocka_unit_test(simulations_and_variables),
        cmocka_unit_test(tasks_repeat),
        cmocka_unit_test(changes_of_tasks_use_data_and_present_values),
        cmocka_unit_test(a_small_file_cannot_fill_the_memory),
        cmocka_unit_test(stochastic_repeats_differ_and_follow_the_seed),
        cmocka_unit_test(files_stay_in_their_folder),
        cmocka_unit_test(an_archive_of_a_bare_file_holds_the_external_models),
        cmocka_unit_test(the_known_cases),
        cmocka_unit_test(an_archive_holds_the_scan_the_times_and_the_columns),
    };
    return cmocka_run_group_tests(tests, rc_test_enter_scratch, rc_test_leave_scratch);
}
