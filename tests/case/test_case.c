#include "case/case.h"
#include "case/case_file.h"
#include "support/suite.h"

static const char smallest[] = "mesh: {box: {cells: [4,4,4]}}\n"
                               "fluid: {viscosity: 0.01}\n"
                               "time: {end: 1}\n";

static const char full[] =
    "constants: {nu: U/Re, Re: 200, U: 2}\n"
    "mesh:\n"
    "  box: {min: [-1, 0, 0], max: [1, 2*pi, 3], cells: [8, 2^4, 0.3/0.1], periodic: [z, x]}\n"
    "  refine: 1\n"
    "  block: 2\n"
    "  regions: [{where: y > 0.9, refine: 2}, {boundary: 7}]\n"
    "  shapes:\n"
    "    - {boundary: pipe, cylinder: {centre: [1, 2, 3], axis: [0, 0, 2], radius: 0.5}}\n"
    "    - {boundary: ball, sphere: {centre: [4, 5, 6], radius: U}}\n"
    "fluid: {viscosity: nu, force: [0, -9.81, x]}\n"
    "initial: {velocity: [y, 0, U], pressure: z}\n"
    "boundaries:\n"
    "  entr\u00e9e 1.5: {type: velocity, velocity: [\"max(t, 1)\", 0, 0]}\n"
    "  outlet: {type: outflow, where: \"x > 2.499\", pressure: 3*t}\n"
    "  \"null\": &slip {type: slip}\n"
    "  side: {<<: *slip, where: z < 0}\n"
    "  default: {type: wall}\n"
    "time: {end: 40, step: 1/80, scheme: imex, order: 2, convection: divergence, steady: 1e-6}\n"
    "pressure: {tolerance: 1e-8}\n"
    "adapt: {every: 5, max_refine: 3, max_cells: 2e6, indicator: x*t, tolerance: 0.1}\n"
    "exact: {velocity: [x, y, z], pressure: t}\n"
    "monitors:\n"
    "  probes: {'a, \"b\": c': [0.5, 0.25, 0.125]}\n"
    "  lines: {vertical: {from: [0, 1, 2], to: [3, 4, 5], points: 129}}\n"
    "  forces: [ymax, 'null']\n"
    "output: {directory: results, interval: 2, format: vtkhdf}\n"
    "checkpoint: {interval: 5, keep: 3, wall_time: 11:50:00}\n"
    "catalyst: {scripts: [slice.py, /b.py], every: 10, live: \"localhost:22222\"}\n";

/* At x = 1, y = 2, z = 3 and t = 4. */
static double sample(const Expression *expression) {
  double value;
  ck_ok(expression_evaluate(expression, 4, 1, (Vector3[]){{1, 2, 3}}, &value));
  return value;
}

static bool is_point(const double point[3], double x, double y, double z) {
  return point[0] == x && point[1] == y && point[2] == z;
}

static void check_mesh(const CaseMesh *mesh) {
  ck_assert_ptr_null(mesh->file);
  ck_assert(is_point(mesh->min, -1, 0, 0) && is_point(mesh->max, 1, 2 * M_PI, 3));
  ck_assert(mesh->cells[0] == 8 && mesh->cells[1] == 16 && mesh->cells[2] == 3);
  ck_assert(mesh->periodic[0] && !mesh->periodic[1] && mesh->periodic[2]);
  ck_assert(mesh->refine == 1 && mesh->block == 2);
  ck_assert(mesh->region_count == 2 && mesh->shape_count == 2);
  ck_assert(sample(mesh->regions[0].where) == 1 && mesh->regions[0].refine == 2);
  ck_assert(!mesh->regions[0].boundary && !mesh->regions[1].where && mesh->regions[1].refine == 1);
  ck_assert_str_eq(mesh->regions[1].boundary, "7");
  const CaseShape *pipe = &mesh->shapes[0], *ball = &mesh->shapes[1];
  ck_assert(pipe->kind == SHAPE_CYLINDER && is_point(pipe->centre, 1, 2, 3));
  ck_assert(is_point(pipe->axis, 0, 0, 1) && pipe->radius == 0.5);
  ck_assert(ball->kind == SHAPE_SPHERE && is_point(ball->centre, 4, 5, 6) && ball->radius == 2);
  ck_assert_str_eq(ball->boundary, "ball");
}

static void check_flow(const Case *settings) {
  ck_assert(settings->viscosity == 0.01 && !settings->force[0]);
  ck_assert(sample(settings->force[1]) == -9.81 && sample(settings->force[2]) == 1);
  ck_assert(sample(settings->initial.velocity[2]) == 2 && sample(settings->initial.pressure) == 3);
  ck_assert_int_eq(settings->boundary_count, 5);
  const CaseBoundary *boundary = settings->boundaries;
  ck_assert_str_eq(boundary[0].name, "entr\u00e9e 1.5");
  ck_assert(boundary[0].type == BOUNDARY_VELOCITY && sample(boundary[0].velocity[0]) == 4);
  ck_assert(boundary[1].type == BOUNDARY_OUTFLOW && sample(boundary[1].pressure) == 12);
  ck_assert(boundary[1].where && sample(boundary[1].where) == 0);
  ck_assert_str_eq(boundary[2].name, "null");
  ck_assert(boundary[3].type == BOUNDARY_SLIP && boundary[3].where && !boundary[2].where);
  ck_assert(boundary[4].type == BOUNDARY_WALL);
  const CaseTime *time = &settings->time;
  ck_assert(time->end == 40 && time->step == 0.0125 && time->steady == 1e-6 && time->order == 2);
  ck_assert(time->scheme == SCHEME_IMEX && time->convection == CONVECTION_DIVERGENCE);
  ck_assert(settings->pressure_tolerance == 1e-8);
  const CaseAdapt *adapt = &settings->adapt;
  ck_assert(adapt->every == 5 && adapt->max_refine == 3 && adapt->max_cells == 2000000);
  ck_assert(adapt->indicator == INDICATOR_EXPRESSION && sample(adapt->expression) == 4);
  ck_assert(adapt->tolerance == 0.1 && settings->exact.given);
  ck_assert(sample(settings->exact.velocity[1]) == 2 && sample(settings->exact.pressure) == 4);
}

static void check_results(const Case *settings) {
  const CaseMonitors *monitors = &settings->monitors;
  ck_assert(monitors->probe_count == 1 && monitors->line_count == 1 && monitors->force_count == 2);
  ck_assert_str_eq(monitors->probes[0].name, "a, \"b\": c");
  ck_assert(is_point(monitors->probes[0].point, 0.5, 0.25, 0.125));
  ck_assert(is_point(monitors->lines[0].from, 0, 1, 2) && is_point(monitors->lines[0].to, 3, 4, 5));
  ck_assert_int_eq(monitors->lines[0].points, 129);
  ck_assert_str_eq(monitors->forces[1].name, "null");
  ck_assert_str_eq(settings->output.directory, "/my cases/results");
  ck_assert(settings->output.interval == 2 && settings->output.format == FORMAT_VTKHDF);
  const CaseCheckpoint *checkpoint = &settings->checkpoint;
  ck_assert(checkpoint->given && checkpoint->interval == 5 && checkpoint->keep == 3);
  ck_assert(checkpoint->wall_time == 42600);
  ck_assert(settings->catalyst.script_count == 2 && settings->catalyst.every == 10);
  ck_assert_str_eq(settings->catalyst.scripts[0].name, "/my cases/slice.py");
  ck_assert_str_eq(settings->catalyst.scripts[1].name, "/b.py");
  ck_assert_str_eq(settings->catalyst.live, "localhost:22222");
}

START_TEST(reads_every_key_and_its_own_text_again) {
  Case *settings[2];
  ck_ok(case_parse(full, "/my cases/a.yaml", 0, NULL, &settings[0]));
  ck_assert_str_eq(settings[0]->boundaries[1].place, "/my cases/a.yaml:14: boundaries.outlet");
  ck_assert_str_eq(settings[0]->mesh.shapes[1].place, "/my cases/a.yaml:9: mesh.shapes[1]");
  ck_ok(case_parse(settings[0]->text, "elsewhere/case.yaml", 0, NULL, &settings[1]));
  ck_assert_str_eq(settings[0]->text, settings[1]->text);
  for (int i = 0; i < 2; i++) {
    check_mesh(&settings[i]->mesh);
    check_flow(settings[i]);
    check_results(settings[i]);
    case_destroy(&settings[i]);
  }
}
END_TEST

START_TEST(fills_in_the_defaults) {
  Case *settings;
  ck_ok(case_parse(smallest, "cases/lid.v2.YAML", 0, NULL, &settings));
  ck_assert(is_point(settings->mesh.min, 0, 0, 0) && is_point(settings->mesh.max, 1, 1, 1));
  ck_assert(settings->mesh.block == 0 && settings->mesh.refine == 0);
  ck_assert(settings->time.step == 0 && settings->time.order == 2 && settings->time.steady == 0);
  ck_assert(settings->time.scheme == SCHEME_EXPLICIT_STAR);
  ck_assert(settings->time.convection == CONVECTION_SKEW && settings->pressure_tolerance == 0);
  ck_assert(settings->boundary_count == 0 && settings->adapt.every == 0 && !settings->exact.given);
  ck_assert(!settings->checkpoint.given && settings->checkpoint.keep == 2);
  ck_assert(settings->output.format == FORMAT_VTU && settings->catalyst.every == 1);
  ck_assert_str_eq(settings->output.directory, "cases/lid.v2.out");
  ck_assert_str_eq(settings->boundaries_place, "cases/lid.v2.YAML:1: boundaries");
  ck_assert_ptr_nonnull(strstr(settings->text, "scheme: auto"));
  case_destroy(&settings);

  const char *overrides[] = {"adapt={}", "time.scheme=implicit", "mesh.box.cells.2=8"};
  ck_ok(case_parse(smallest, "a.yaml", 3, overrides, &settings));
  ck_assert(settings->mesh.cells[1] == 4 && settings->mesh.cells[2] == 8);
  ck_assert(settings->adapt.every == 20 && settings->adapt.max_refine == 2);
  ck_assert(settings->adapt.indicator == INDICATOR_ERROR && settings->time.order == 1);
  case_destroy(&settings);
}
END_TEST

START_TEST(applies_overrides_in_order) {
  const char *overrides[] = {"constants.Re=1",
                             "constants.Re=400",
                             "Time.End = 2*U",
                             "mesh.box=null",
                             "mesh.file=../a b.msh",
                             "mesh.regions.0.refine=3",
                             "mesh.regions[2]={boundary: x}",
                             "boundaries.entr\u00e9e 1.5.velocity[1]=x > 0 ? 7 : 8",
                             "boundaries.outlet=null",
                             "adapt.indicator=Vorticity",
                             "checkpoint.wall_time=1-12"};
  Case *settings;
  ck_ok(
      case_parse(full, "cases/a.yaml", sizeof overrides / sizeof *overrides, overrides, &settings));
  ck_assert(settings->viscosity == 0.005 && settings->time.end == 4);
  ck_assert_str_eq(settings->mesh.file, "cases/../a b.msh");
  ck_assert(settings->mesh.region_count == 3 && settings->mesh.regions[0].refine == 3);
  ck_assert_str_eq(settings->mesh.regions[2].place, "--set: mesh.regions[2]");
  ck_assert(settings->boundary_count == 4 && sample(settings->boundaries[0].velocity[1]) == 7);
  ck_assert(settings->adapt.indicator == INDICATOR_VORTICITY);
  ck_assert(settings->checkpoint.wall_time == 36 * 3600);
  ck_assert(strstr(settings->text, "Re: 400") && !strstr(settings->text, "outlet"));
  case_destroy(&settings);
}
END_TEST

START_TEST(takes_no_break_spaces_as_blanks_but_keeps_those_of_a_path) {
  Case *settings, *again;
  ck_ok(
      case_parse("mesh: {file: a.msh}\nfluid:\u00a0\n\u00a0\u00a0viscosity:\u00a02\ntime: {end: 1}",
                 "/a\u00a0b/a.yaml", 0, NULL, &settings));
  ck_ok(case_parse(settings->text, "case.yaml", 0, NULL, &again));
  ck_assert(again->viscosity == 2);
  ck_assert_str_eq(again->mesh.file, "/a\u00a0b/a.msh");
  case_destroy(&settings);
  case_destroy(&again);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_test(tests, takes_no_break_spaces_as_blanks_but_keeps_those_of_a_path);
  tcase_add_test(tests, reads_every_key_and_its_own_text_again);
  tcase_add_test(tests, fills_in_the_defaults);
  tcase_add_test(tests, applies_overrides_in_order);
}
