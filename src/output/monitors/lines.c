#include "output/monitors/lines.h"

#include "base/ranks.h"
#include "output/names.h"

static void place_points(const CaseLine *line, Vector3 *points) {
  for (int index = 0; index < line->points; index++) {
    const double fraction = (double)index / PetscMax(line->points - 1, 1);
    for (int axis = 0; axis < 3; axis++)
      points[index][axis] = line->from[axis] + fraction * (line->to[axis] - line->from[axis]);
  }
}

static PetscErrorCode check_ends(const Lines *lines) {
  PetscErrorCode code = 0;
  const bool *is_inside = lines->sampler.is_inside;
  for (int index = 0; index < lines->settings->line_count; index++) {
    const CaseLine *line = &lines->settings->lines[index];
    const double *end = is_inside[0] ? line->to : line->from;
    if (!is_inside[0] || !is_inside[line->points - 1])
      code = error_raise(ERROR_INPUT, "%s%s%s: the line's end at (%g, %g, %g) is outside the mesh",
                         code ? error_message() : "", code ? "\n" : "", line->place, end[0], end[1],
                         end[2]);
    is_inside += line->points;
  }
  return code;
}

PetscErrorCode lines_prepare(Lines *lines, const CaseMonitors *settings, Flow *flow) {
  enum { MAX_POINTS = 10000000 };
  *lines = (Lines){.settings = settings, .flow = flow};
  int64_t count = 0;
  for (int index = 0; index < settings->line_count; index++) {
    count += settings->lines[index].points;
    if (count > MAX_POINTS)
      return error_raise(ERROR_INPUT, "%s: all lines together may have %d points",
                         settings->lines[index].place, MAX_POINTS);
  }
  PetscCall(PetscCalloc1(settings->line_count, &lines->histories));
  PetscCall(sampler_allocate(&lines->sampler, flow, (int)count));
  for (int index = 0, first = 0; index < settings->line_count; index++) {
    place_points(&settings->lines[index], lines->sampler.points + first);
    first += settings->lines[index].points;
  }
  PetscCall(sampler_locate(&lines->sampler, flow));
  return check_ends(lines);
}

void lines_clear(Lines *lines) {
  for (int index = 0; lines->histories && index < lines->settings->line_count; index++)
    table_close(&lines->histories[index]);
  (void)PetscFree(lines->histories);
  sampler_clear(&lines->sampler);
}

static Path list_columns(const Flow *flow) {
  Path columns = path_format(LINES_COLUMNS);
  for (int i = 0; i < flow_scalar_count(flow); i++)
    columns = path_format("%s,%s", columns.text, flow_scalar_name(flow, i));
  return columns;
}

static PetscErrorCode open_histories(Lines *lines, const char *folder) {
  const Path histories = path_format("%s/" LINES_HISTORY_FOLDER, folder);
  PetscCall(file_make_folder(histories.text));
  for (int index = 0; index < lines->settings->line_count; index++) {
    const Path name = name_for_file(lines->settings->lines[index].name);
    PetscCall(table_open(&lines->histories[index],
                         path_format("%s/%s", histories.text, name.text).text,
                         list_columns(lines->flow).text, flow_status(lines->flow)->step));
  }
  return 0;
}

PetscErrorCode lines_open(Lines *lines, const char *folder) {
  if (lines->settings->line_count == 0)
    return 0;
  return ON_FIRST_RANK(flow_space(lines->flow)->comm, open_histories(lines, folder));
}

static PetscErrorCode write_line(Lines *lines, int index, int first, const char *folder) {
  const CaseLine *line = &lines->settings->lines[index];
  const FlowStatus *status = flow_status(lines->flow);
  NewFile latest;
  PetscCall(file_begin(
      &latest,
      path_format("%s/" LINES_FOLDER "/%s.csv", folder, name_for_file(line->name).text).text));
  fprintf(latest.stream, TABLE_FIRST_COLUMNS "%s\n", list_columns(lines->flow).text);
  for (int point = first; point < first + line->points; point++) {
    if (!lines->sampler.is_inside[point])
      continue;
    const double *at = lines->sampler.points[point];
    const Vector3 way = {at[0] - line->from[0], at[1] - line->from[1], at[2] - line->from[2]};
    double row[4 + SAMPLE_SCALARS + CASE_MAX_SCALARS] = {vector3_norm(way), at[0], at[1], at[2]};
    memcpy(row + 4, sampler_values(&lines->sampler, point), sizeof(double) * lines->sampler.width);
    const int count = 4 + lines->sampler.width;
    table_print_row(latest.stream, status->step, status->time, count, row);
    table_add_row(&lines->histories[index], status->step, status->time, count, row);
  }
  PetscCall(file_commit(&latest));
  return table_flush(&lines->histories[index], true);
}

PetscErrorCode lines_write(Lines *lines, const char *folder) {
  PetscCall(sampler_read(&lines->sampler, lines->flow));
  for (int index = 0, first = 0; index < lines->settings->line_count; index++) {
    PetscCall(
        ON_FIRST_RANK(flow_space(lines->flow)->comm, write_line(lines, index, first, folder)));
    first += lines->settings->lines[index].points;
  }
  return 0;
}
