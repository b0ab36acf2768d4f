#include "verify/paper.h"

#include "case/case_file.h"
#include "forest/forest_create.h"
#include "geometry/coarse_mesh_create.h"

static const double VISCOSITY = 1e-3;

typedef struct {
  Lanes sine, cosine;
} Angle;

KERNEL_INLINE Angle angle_sum(Angle a, Angle b, double sign) {
  return (Angle){a.sine * b.cosine + sign * a.cosine * b.sine,
                 a.cosine * b.cosine - sign * a.sine * b.sine};
}

/* Taylor's series, exact to rounding up to 0.5. The errors are taken at eight points of every cell
 * at every step, where the library's sine would cost twenty times the step itself. */
KERNEL_INLINE Angle small_angle(Lanes x) {
  Angle angle = {lanes_of(1), lanes_of(1)};
  UNROLLED for (int n = 14; n > 0; n -= 2) {
    angle.sine = 1 - x * x * (1.0 / (n * (n + 1))) * angle.sine;
    angle.cosine = 1 - x * x * (1.0 / (n * (n - 1))) * angle.cosine;
  }
  angle.sine *= x;
  return angle;
}

typedef struct {
  double time;
  Angle centre, doubled; /* of time + 1/2, and of twice the time */
} Moment;

static const Moment *moment_at(double time) {
  static Moment moment = {.time = NAN};
  if (time != moment.time)
    moment = (Moment){time,
                      {lanes_of(sin(time + 0.5)), lanes_of(cos(time + 0.5))},
                      {lanes_of(sin(2 * time)), lanes_of(cos(2 * time))}};
  return &moment;
}

/* Returns the slope of the pressure, sin(x - y - z + t), whose mean does not matter. */
KERNEL_INLINE Lanes solution(Lanes x, Lanes y, Lanes z, const Moment *now, ExactValues *exact) {
  const Angle a = angle_sum(small_angle(x - 0.5), now->centre, 1);
  const Angle b = angle_sum(small_angle(y - 0.5), now->centre, 1);
  const Angle c = angle_sum(small_angle(z - 0.5), now->centre, 1);
  const Angle phase = angle_sum(angle_sum(angle_sum(a, b, -1), c, -1), now->doubled, 1);
  *exact = (ExactValues){
      .velocity = {a.sine * (c.cosine - b.sine), -a.cosine * b.cosine - b.sine * c.cosine,
                   c.sine * (b.cosine - a.cosine)},
      .gradient = {{a.cosine * (c.cosine - b.sine), -a.sine * b.cosine, -a.sine * c.sine},
                   {a.sine * b.cosine, a.cosine * b.sine - b.cosine * c.cosine, b.sine * c.sine},
                   {c.sine * a.sine, -c.sine * b.sine, c.cosine * (b.cosine - a.cosine)}},
      .pressure = phase.sine};
  return phase.cosine;
}

static void solution_in_cell(Lanes points[3][8], double time, ExactValues values[8]) {
  const Moment *now = moment_at(time);
  for (int point = 0; point < 8; point++)
    solution(points[0][point], points[1][point], points[2][point], now, &values[point]);
}

enum { PRESSURE = 3, FORCE };

/* The velocity depends on x + t, y + t and z + t, and its Laplacian is minus twice itself. */
static double quantity(const double point[3], double time, int which) {
  ExactValues exact;
  const Lanes slope =
      solution(lanes_of(point[0]), lanes_of(point[1]), lanes_of(point[2]), moment_at(time), &exact);
  if (which < FORCE)
    return which == PRESSURE ? exact.pressure[0] : exact.velocity[which][0];
  const int l = which - FORCE;
  Lanes force = 2 * VISCOSITY * exact.velocity[l] + (l == 0 ? slope : -slope);
  for (int j = 0; j < 3; j++)
    force += (1 + exact.velocity[j]) * exact.gradient[l][j];
  return force[0];
}

static PetscErrorCode compile_in(int which, Expression **expression) {
  expression_destroy(expression);
  return expression_wrap(quantity, which, expression);
}

static PetscErrorCode create_case(PaperRun run, Case **settings) {
  const bool is_papers_star = run.order == 1 && strcmp(run.scheme, "explicit-star") == 0;
  char text[512];
  snprintf(text, sizeof text,
           "{mesh: {box: {cells: [%d, %d, %d]}}, fluid: {viscosity: %.17g},"
           " boundaries: {default: {type: velocity, velocity: [0, 0, 0]}},"
           " time: {scheme: %s, order: %d, step: %.17g, end: %.17g%s}}",
           run.cells, run.cells, run.cells, VISCOSITY, run.scheme, run.order, run.step, run.end,
           is_papers_star ? ", convection: divergence" : "");
  PetscCall(case_parse(text, "verify", 0, NULL, settings));
  for (int l = 0; l < 3; l++) {
    PetscCall(compile_in(l, &(*settings)->initial.velocity[l]));
    PetscCall(compile_in(l, &(*settings)->boundaries[0].velocity[l]));
    PetscCall(compile_in(FORCE + l, &(*settings)->force[l]));
  }
  return compile_in(PRESSURE, &(*settings)->initial.pressure);
}

static PetscErrorCode integrate_errors(Flow *flow, double end, FlowErrors *total) {
  FlowErrors sums = {0, 0, 0}, now;
  const FlowStatus *status = flow_status(flow);
  PetscCall(flow_start(flow));
  while (status->time < end) {
    PetscCall(flow_advance(flow, end));
    PetscCall(flow_errors_against(flow, solution_in_cell, &now));
    const double step = status->step_size;
    sums.velocity_l2 += step * now.velocity_l2 * now.velocity_l2;
    sums.velocity_h1 += step * now.velocity_h1 * now.velocity_h1;
    sums.pressure_l2 += step * now.pressure_l2 * now.pressure_l2;
  }
  *total = (FlowErrors){sqrt(sums.velocity_l2), sqrt(sums.velocity_h1), sqrt(sums.pressure_l2)};
  return 0;
}

PetscErrorCode paper_run(MPI_Comm comm, PaperRun run, FlowErrors *errors) {
  Case *settings = NULL;
  CoarseMesh *mesh = NULL;
  Forest *forest = NULL;
  Flow *flow = NULL;
  PetscErrorCode code = create_case(run, &settings);
  code = code ? code : coarse_mesh_create(comm, &settings->mesh, &mesh);
  code = code ? code : forest_create(comm, mesh, settings, &forest);
  code = code ? code : flow_create(settings, forest, &flow);
  if (!code && run.order == 1)
    flow_follow_paper(flow);
  code = code ? code : integrate_errors(flow, settings->time.end, errors);
  flow_destroy(&flow);
  coarse_mesh_destroy(&mesh);
  case_destroy(&settings);
  return code;
}
