#include "case/case.h"
#include "case/case_file.h"
#include "support/suite.h"

#define MESH "mesh: {box: {cells: [4, 4, 4]}}\n"
#define FLUID "fluid: {viscosity: 0.01}\n"
#define TIME "time: {end: 1}\n"
#define SOUND MESH FLUID TIME
#define GRADED(text) "mesh: {box: {cells: [4, 4, 2], grading: {" text "}}}\n" FLUID TIME
#define GRADING "a.yaml:1: mesh.box.grading."

/* Each case has exactly one mistake, whose message starts with `place` and holds `cause`. */
static const struct {
  const char *text, *override, *place, *cause;
} mistakes[] = {
    {"", NULL, "a.yaml:1:", "empty"},
    {"# only a comment\n---\n", NULL, "a.yaml:1:", "empty"},
    {"$MeshFormat\n4.1 0 8\n", NULL, "a.yaml:1:", "not a case file"},
    {SOUND "---\n" SOUND, NULL, "a.yaml:5:", "second YAML document"},
    {"```yaml\n" SOUND "```\n", NULL, "a.yaml:1:", "Markdown fence"},
    {FLUID TIME, NULL, "a.yaml:1: mesh:", "missing"},
    {MESH FLUID, NULL, "a.yaml:1: time.end:", "missing"},
    {MESH TIME "fluid:\n  viscosity:\n", NULL, "a.yaml:4: fluid.viscosity:", "missing"},
    {MESH TIME "fluid:\n  viscocity: 1\n", NULL, "a.yaml:4: fluid.viscocity:", "mean 'viscosity'"},
    {MESH TIME "fluid: {viscosity:1}\n", NULL, "a.yaml:3: fluid.viscosity:1", "space must follow"},
    {GRADED("y: {ratio: 0.5, towards: min}"), NULL, GRADING "y.ratio:", "1 or more"},
    {GRADED("y: {ratio: 2}"), NULL, GRADING "y.towards:", "missing"},
    {GRADED("y: {ratio: 2, towards: top}"), NULL, GRADING "y.towards:", "min, max, both"},
    {GRADED("y: {ratoi: 2, towards: min}"), NULL, GRADING "y.ratoi:", "mean 'ratio'"},
    {GRADED("y: {ratio: 1e20, towards: max}"), NULL, GRADING "y:", "grade less"},
    {GRADED("z: {ratio: 2, towards: both}"), NULL, GRADING "z:", "at least 3 cells"},
    {GRADED("r: s"), NULL, GRADING "r:", "x, y or z"},
    {GRADED("x: s, X: s"), NULL, GRADING "X:", "repeated"},
    {GRADED("x: 8"), NULL, GRADING "x:", "{ratio: 8"},
    {GRADED("x: [1, 2]"), NULL, GRADING "x:", "ratio, towards"},
    {GRADED("x: x^2"), NULL, GRADING "x:", "unknown name 'x'"},
    {GRADED("x: sin(3*s)"), NULL, GRADING "x:", "must rise"},
    {GRADED("x: log(s)"), NULL, GRADING "x:", "not finite at s = 0"},
    {GRADED("x: s^2") "constants: {s: 2}\n", NULL, GRADING "x:", "s is a constant"},
    {SOUND "initial: {pressure: s}\n", NULL, "a.yaml:4: initial.pressure:", "unknown name 's'"},
    {MESH FLUID "time: {end: 1, scheme: auto, order: 1}\n", NULL,
     "a.yaml:3: time.order:", "'auto' has order 2 only"},
    {SOUND "ouptut: {}\n", NULL, "a.yaml:4: ouptut:", "did you mean 'output'"},
    {SOUND "output: {colour: red}\n", NULL,
     "a.yaml:4: output.colour:", "directory, interval, format"},
    {SOUND "steady: 1\n", NULL, "a.yaml:4: steady:", "did you mean time.steady"},
    {SOUND "Time: {end: 2}\n", NULL, "a.yaml:4: time:", "repeated key; it stands on line 3"},
    {SOUND "constants:\n  a: 1\n  a: 2\n", NULL, "a.yaml:6: constants.a:", "repeated key"},
    {MESH TIME "fluid: 0.01\n", NULL, "a.yaml:3: fluid:", "expected a mapping"},
    {MESH TIME "fluid: {viscosity: [1]}\n", NULL, "a.yaml:3: fluid.viscosity:", "found a list"},
    {MESH TIME "fluid: {viscosity: -1}\n", NULL, "a.yaml:3: fluid.viscosity:", "0 or more"},
    {MESH TIME "fluid: {viscosity: x}\n", NULL, "a.yaml:3: fluid.viscosity:", "cannot depend"},
    {MESH TIME "fluid:\n\tviscosity: 1\n", NULL, "a.yaml:4:", "tab is used as indentation"},
    {MESH TIME "fluid:\n  viscosity: 1\n\tforce: 1\n", NULL, "a.yaml:5:", "tab is used"},
    {MESH TIME "fluid:\n  viscosity: 1\n    force: 1\n", NULL, "a.yaml:5:", "indentation"},
    {MESH "fluid: {viscosity: 1\n" TIME, NULL, "a.yaml:3:", "starts on line 2"},
    {MESH TIME "fluid:\n  viscosity: 0,01\n", NULL, "a.yaml:4: fluid.viscosity:", "decimal comma"},
    {MESH TIME "fluid: {viscosity: 0,01}\n", NULL, "a.yaml:3: fluid.viscosity:", "decimal comma"},
    {SOUND "initial: {velocity: [0,5, 0, 0]}\n", NULL,
     "a.yaml:4: initial.velocity:", "decimal comma"},
    {SOUND "initial: {velocity: [0,5, 1]}\n", NULL, "a.yaml:4: initial.velocity:", "decimal comma"},
    {SOUND "initial: {velocity: [1 0 0]}\n", NULL, "a.yaml:4: initial.velocity:", "found 1"},
    {SOUND "initial: {velocity: 1}\n", NULL, "a.yaml:4: initial.velocity:", "list of three"},
    {SOUND "initial: {velocity: [0, max(x, 0), 0]}\n", NULL,
     "a.yaml:4: initial.velocity[1]:", "in quotes"},
    {SOUND "initial: {pressure: min(x, y, 1) + 2}\n", NULL,
     "a.yaml:4: initial.pressure:", "in quotes"},
    {SOUND "initial:\n  pressure: x > 0 ? 1 : 0\n", NULL, "a.yaml:5:", "in quotes"},
    {SOUND "initial: {velocity: [x > 0 ? 1 : 0, 0, 0]}\n", NULL, "a.yaml:4:", "in quotes"},
    {SOUND "initial:\n  pressure: ! x\n", NULL, "a.yaml:5: initial.pressure:", "'!'"},
    {SOUND "initial: {pressure: sin(x}\n", NULL, "a.yaml:4: initial.pressure:", "has no ')'"},
    {SOUND "initial: *start\n", NULL, "a.yaml:4: initial:", "anchor &start"},
    {SOUND "initial: &self {pressure: *self}\n", NULL, "a.yaml:4: initial.pressure:", "anchor"},
    {SOUND "constants: {a: b, b: 2*a}\ninitial: {pressure: a}\n", NULL,
     "a.yaml:4: constants.b:", "circular"},
    {SOUND "constants: {t: 1}\n", NULL, "a.yaml:4: constants.t:", "another name"},
    {SOUND "boundaries: {a: {type: wal}}\n", NULL, "a.yaml:4: boundaries.a.type:", "mean 'wall'"},
    {SOUND "boundaries: {a: {type: inlet}}\n", NULL,
     "a.yaml:4: boundaries.a.type:", "wall, velocity, slip, outflow"},
    {SOUND "boundaries: {a: wall}\n", NULL, "a.yaml:4: boundaries.a:", "type"},
    {SOUND "boundaries:\n  a:\n", NULL, "a.yaml:5: boundaries.a:", "no condition"},
    {SOUND "boundaries: {a: {type: velocity}}\n", NULL,
     "a.yaml:4: boundaries.a.velocity:", "missing"},
    {SOUND "boundaries: {a: {type: wall, pressure: 1}}\n", NULL,
     "a.yaml:4: boundaries.a.pressure:", "'outflow'"},
    {SOUND "boundaries: {a: {type: wall, where: t > 1}}\n", NULL,
     "a.yaml:4: boundaries.a.where:", "cannot use t"},
    {SOUND "monitors: {lines: {../a: {from: [0, 0, 0], to: [1, 1, 1]}}}\n", NULL,
     "a.yaml:4: monitors.lines.../a:", "'/'"},
    {SOUND "monitors: {forces: [a, a]}\n", NULL, "a.yaml:4: monitors.forces[1]:", "already"},
    {MESH FLUID "time: {end: 1, scheme: explicit, order: 2}\n", NULL,
     "a.yaml:3: time.order:", "order 1 only"},
    {MESH FLUID "time: {end: 1, scheme: imex, order: 1}\n", NULL,
     "a.yaml:3: time.order:", "order 2 only"},
    {SOUND, "time.step=atuo", "--set: time.step:", "did you mean 'auto'"},
    {SOUND, "time.step=0", "--set: time.step:", "positive"},
    {SOUND, "time.max_step=0", "--set: time.max_step:", "positive"},
    {MESH FLUID "time: {end: 1, step: 0.2, max_step: 0.1}\n", NULL,
     "a.yaml:3: time.max_step:", "fixed time.step 0.2 is above"},
    {SOUND, "time.stpe=1", "--set: time.stpe:", "did you mean 'step'"},
    {SOUND, "time.end", "--set time.end:", "KEY.PATH=VALUE"},
    {SOUND, "time.end=", "--set time.end=:", "value is missing"},
    {SOUND, "time.end.a=1", "--set time.end.a=1:", "single value"},
    {SOUND, "mesh.box.cells[4]=1", "--set mesh.box.cells[4]=1:", "3 items"},
    {SOUND, "mesh.box.cells=[1, 2", "--set: mesh.box.cells:", "brackets"},
    {SOUND, "mesh.box.cells.1=2.5", "--set: mesh.box.cells[1]:", "whole number"},
    {SOUND, "mesh.box.max=[1, 0, 1]", "--set: mesh.box.max:", "y runs from 0 to 0"},
    {SOUND, "mesh.box.periodic=w", "--set: mesh.box.periodic[0]:", "x, y, z"},
    {SOUND, "mesh.file=a.msh", "a.yaml:1: mesh:", "not both"},
    {SOUND, "mesh.block=3", "--set: mesh.block:", "1, 2, 4, 8 or 16"},
    {SOUND, "mesh.regions={where: x}", "--set: mesh.regions:", "expected a list"},
    {SOUND, "mesh.regions=[{refine: 1}]", "--set: mesh.regions[0]:", "'where' or 'boundary'"},
    {SOUND, "mesh.shapes=[{boundary: a, sphere: {center: [0, 0, 0], radius: 1}}]",
     "--set: mesh.shapes[0].sphere.center:", "'centre'"},
    {SOUND, "mesh.shapes=[{boundary: a, cylinder: {centre: &o [0, 0, 0], axis: *o, radius: 1}}]",
     "--set: mesh.shapes[0].cylinder.axis:", "direction"},
    {SOUND, "pressure.tolerance=1", "--set: pressure.tolerance:", "below 1"},
    {SOUND, "adapt.indicator=vortisity", "--set: adapt.indicator:", "did you mean 'vorticity'"},
    {SOUND, "checkpoint.wall_time=11:50", "--set: checkpoint.wall_time:", "ambiguous"},
    {SOUND, "catalyst.live=localhost", "--set: catalyst.live:", "HOST:PORT"},
    {SOUND "constants: {Re: 1}\n", "constants.RE=2", "--set: constants.RE:", "did you mean 'Re'"},
};

START_TEST(names_the_place_and_the_cause) {
  Case *settings;
  const char *override = mistakes[_i].override;
  ck_assert_msg(case_parse(mistakes[_i].text, "a.yaml", override != NULL, &override, &settings) ==
                    ERROR_INPUT,
                "accepted: %s", mistakes[_i].text);
  ck_assert_ptr_null(settings);
  const char *message = error_message();
  ck_assert_msg(strstr(message, mistakes[_i].place) == message &&
                    strstr(message, mistakes[_i].cause) && !strchr(message, '\n'),
                "%s", message);
}
END_TEST

START_TEST(lists_all_mistakes_by_line) {
  Case *settings;
  ck_assert_int_eq(case_parse("output: {format: vtk}\n"
                              "time: {edn: -1}\n"
                              "fluid: {viscosity: 1/Re}\n" MESH,
                              "a.yaml", 0, NULL, &settings),
                   ERROR_INPUT);
  ck_assert_str_eq(error_message(),
                   "the case has 4 mistakes:\n"
                   "a.yaml:1: output.format: unknown value 'vtk'; did you mean 'vtu'?\n"
                   "a.yaml:2: time.edn: unknown key; did you mean 'end'?\n"
                   "a.yaml:2: time.end: must be 0 or more, but is -1\n"
                   "a.yaml:3: fluid.viscosity: in \"1/Re\": unknown name 'Re'; the known ones are "
                   "x, y, z, t, pi");
}
END_TEST

/* The text is `start`, `count` copies of `item` with its number for each %1$d, and `end`. */
static const struct {
  const char *start, *item, *end, *cause;
  int count;
} excesses[] = {
    {"a: ", "[", "", "16 levels of nesting", 100000},
    {"a: [", "1,", "]", "10000 entries", 10001},
    {"a: &a 1\nb: [", "*a,", "]", "1000 aliases", 1001},
    {"a: [", "&a%1$d 1,", "]", "1000 anchors", 1001},
    {"", "k", ": 1", "200 bytes", 201},
    {SOUND "constants: {", "c%1$d: 1, ", "}", "500 constants", 501},
    {SOUND "initial: {pressure: x", "+x", "}", "10000 characters", 5000},
    {SOUND "boundaries:\n", " b%1$d: {type: wall, where: x}\n", "", "2000 expressions", 2001},
    {"a: &a [", "1,",
     "]\nb: &b [*a, *a, *a, *a, *a, *a, *a, *a]\nc: &c [*b, *b, *b, *b, *b, *b, *b, *b]\n"
     "d: &d [*c, *c, *c, *c, *c, *c, *c, *c]\ne: [*d, *d, *d, *d, *d, *d, *d, *d]",
     "16 MiB", 1000},
    {FLUID TIME "mesh: {file: a.msh, refine: 16}", "", "", "from 0 to 15", 0},
    {FLUID TIME "mesh: {box: {cells: [1e4, 1e4, 1e4]}, refine: 1}", "", "", "8e+12 cells", 0},
    {FLUID TIME "mesh: {box: {cells: [1e30, 1, 1]}}", "", "", "from 1 to 1000000", 0},
    {SOUND, "key%1$d: 1\n", "", "and 70 more", 100},
};

START_TEST(refuses_what_is_over_a_limit) {
  char *text;
  size_t size;
  FILE *stream = open_memstream(&text, &size);
  fputs(excesses[_i].start, stream);
  for (int i = 0; i < excesses[_i].count; i++)
    fprintf(stream, excesses[_i].item, i);
  fputs(excesses[_i].end, stream);
  fclose(stream);
  Case *settings;
  ck_assert_int_eq(case_parse(text, "a.yaml", 0, NULL, &settings), ERROR_INPUT);
  ck_assert_msg(strstr(error_message(), excesses[_i].cause), "%s", error_message());
  free(text);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, names_the_place_and_the_cause, 0, sizeof mistakes / sizeof *mistakes);
  tcase_add_test(tests, lists_all_mistakes_by_line);
  tcase_add_loop_test(tests, refuses_what_is_over_a_limit, 0, sizeof excesses / sizeof *excesses);
}
