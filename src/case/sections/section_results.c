#include "case/sections/section_results.h"

#include "case/sections/values.h"
#include "case/words.h"
#include <ctype.h>

/* "--set NAME=null" takes a monitor away; in the file an empty one is an oversight. */
static bool is_monitor(Document *document, const Node *node) {
  if (node->kind == NODE_EMPTY && node->line != LINE_OF_OVERRIDE)
    node_complain(document, node, "missing; this key needs a value");
  for (const char *character = node->key; *character; character++)
    if ((unsigned char)*character < ' ') {
      node_complain(document, node, "a name cannot hold a control character");
      break;
    }
  return node->kind != NODE_EMPTY;
}

static void read_probes(Document *document, const Node *map, CaseMonitors *monitors) {
  if (!node_is(map, NODE_MAP))
    return;
  monitors->probes = case_allocate(map->count, sizeof *monitors->probes);
  for (const Node *node = map->first; node; node = node->next) {
    if (!is_monitor(document, node))
      continue;
    CaseProbe *probe = &monitors->probes[monitors->probe_count++];
    probe->name = case_copy_text(node->key);
    probe->place = value_place(document, node);
    value_point(document, node, probe->point);
  }
}

static void read_lines(Document *document, const Node *map, CaseMonitors *monitors) {
  if (!node_is(map, NODE_MAP))
    return;
  monitors->lines = case_allocate(map->count, sizeof *monitors->lines);
  for (Node *node = map->first; node; node = node->next) {
    if (!is_monitor(document, node))
      continue;
    if (strchr(node->key, '/') || node->key[0] == '.')
      node_complain(document, node,
                    "a line's name is its file's name: it cannot hold '/' or start with '.'");
    CaseLine *line = &monitors->lines[monitors->line_count++];
    line->name = case_copy_text(node->key);
    line->place = value_place(document, node);
    value_point(document, entry_required(document, node, "from"), line->from);
    value_point(document, entry_required(document, node, "to"), line->to);
    value_integer(document, entry_or_default(document, node, "points", "101"), 2,
                  CASE_MAX_LINE_POINTS, &line->points);
  }
}

static void read_integrals(Document *document, const Node *map, Case *settings) {
  if (!node_is(map, NODE_MAP))
    return;
  CaseMonitors *monitors = &settings->monitors;
  const char *variables[CASE_FLOW_VARIABLES + CASE_MAX_SCALARS + 1] = {"u", "v", "w", "p"};
  _Static_assert(CASE_FLOW_VARIABLES + CASE_MAX_SCALARS <= EXPRESSION_MAX_FIELDS, "raise that");
  for (int i = 0; i < settings->scalar_count; i++)
    variables[CASE_FLOW_VARIABLES + i] = settings->scalars[i].name;
  monitors->integrals = case_allocate(map->count, sizeof *monitors->integrals);
  for (const Node *node = map->first; node; node = node->next) {
    if (!is_monitor(document, node))
      continue;
    CaseIntegral *integral = &monitors->integrals[monitors->integral_count++];
    integral->name = case_copy_text(node->key);
    value_expression_over(document, node, variables, &integral->expression);
  }
}

static void read_names(Document *document, Node *list, bool are_paths, int *count,
                       CaseName **names) {
  *count = value_list(document, list);
  *names = case_allocate(*count, sizeof **names);
  for (Node *item = *names ? list->first : NULL; item; item = item->next) {
    CaseName *name = &(*names)[item->index];
    name->name = are_paths ? value_path(document, item) : value_name(document, item);
    name->place = value_place(document, item);
    for (const CaseName *other = *names; other < name && name->name; other++)
      if (other->name && strcmp(other->name, name->name) == 0) {
        node_complain(document, item, "'%.200s' is in the list already", name->name);
        break;
      }
  }
}

static void read_output(Document *document, Node *section, CaseOutput *output) {
  const bool has_directory = node_find(section, "directory") != NULL;
  Node *directory = entry_or_default(document, section, "directory", "''");
  if (directory && !has_directory) {
    const char *slash = strrchr(document->path, '/'), *name = slash ? slash + 1 : document->path;
    const char *dot = strrchr(name, '.');
    const size_t stem = dot && dot > name ? (size_t)(dot - name) : strlen(name);
    directory->text = document_format(document, "%.*s.out", (int)stem, name);
    directory->quoted = false;
  }
  output->directory = value_path(document, directory);
  value_not_negative(document, node_find(section, "interval"), &output->interval);
  const int format =
      value_choice(document, entry_or_default(document, section, "format", CASE_FORMAT_WORDS[0]),
                   CASE_FORMAT_WORDS);
  if (format >= 0)
    output->format = (OutputFormat)format;
  read_names(document, node_find(section, "surfaces"), false, &output->surface_count,
             &output->surfaces);
}

/* SLURM's H:M:S, D-H, D-H:M and D-H:M:S, or else a negative number. */
static double parse_duration(const char *text) {
  double days = 0, seconds = 0;
  const bool has_days = text[strspn(text, "0123456789")] == '-';
  for (int field = has_days ? -1 : 0; field < 3 && isdigit((unsigned char)*text); field++) {
    char *end;
    const double number = (double)strtoul(text, &end, 10);
    if (field < 0)
      days = number;
    else
      seconds += number * pow(60, 2 - field);
    if (!*end)
      return has_days || field == 2 ? 86400 * days + seconds : -1;
    if (*end != (field < 0 ? '-' : ':'))
      break;
    text = end + 1;
  }
  return -1;
}

static void read_wall_time(Document *document, Node *node, double *seconds) {
  if (!node_is(node, NODE_TEXT) || node->text[strspn(node->text, "0123456789:-")] ||
      !strpbrk(node->text, ":-")) {
    value_not_negative(document, node, seconds);
    return;
  }
  node->quoted = true; /* other YAML readers take 11:50:00 as a number */
  *seconds = parse_duration(node->text);
  if (*seconds < 0)
    node_complain(document, node,
                  "'%.60s' is ambiguous or malformed; write HOURS:MINUTES:SECONDS, "
                  "DAYS-HOURS:MINUTES:SECONDS or a number of seconds",
                  node->text);
}

static void read_checkpoint(Document *document, Node *section, CaseCheckpoint *checkpoint) {
  *checkpoint = (CaseCheckpoint){.given = section != NULL, .keep = 2};
  value_not_negative(document, node_find(section, "interval"), &checkpoint->interval);
  const char *keep = document_format(document, "%d", checkpoint->keep);
  value_integer(document, entry_or_default(document, section, "keep", keep), 1, INT_MAX,
                &checkpoint->keep);
  read_wall_time(document, node_find(section, "wall_time"), &checkpoint->wall_time);
}

static bool is_host_and_port(const char *text) {
  const char *colon = strrchr(text, ':');
  if (!colon || colon == text || !isdigit((unsigned char)colon[1]) || strchr(text, ' '))
    return false;
  char *end;
  const long port = strtol(colon + 1, &end, 10);
  return !*end && port >= 1 && port <= UINT16_MAX;
}

static void read_catalyst(Document *document, Node *section, CaseCatalyst *catalyst) {
  *catalyst = (CaseCatalyst){.every = 1, .place = value_place(document, section)};
  read_names(document, node_find(section, "scripts"), true, &catalyst->script_count,
             &catalyst->scripts);
  value_integer(document, entry_or_default(document, section, "every", "1"), 1, INT_MAX,
                &catalyst->every);
  const Node *live = node_find(section, "live");
  catalyst->live = value_name(document, live);
  if (catalyst->live && !is_host_and_port(catalyst->live))
    node_complain(document, live, "expected HOST:PORT, as in \"localhost:22222\"");
}

void section_read_results(Document *document, Case *settings) {
  Node *root = document->root, *monitors = node_find(root, "monitors");
  read_probes(document, node_find(monitors, "probes"), &settings->monitors);
  read_lines(document, node_find(monitors, "lines"), &settings->monitors);
  read_names(document, node_find(monitors, "forces"), false, &settings->monitors.force_count,
             &settings->monitors.forces);
  read_integrals(document, node_find(monitors, "integrals"), settings);
  read_output(document, entry_section(document, root, "output"), &settings->output);
  read_checkpoint(document, node_find(root, "checkpoint"), &settings->checkpoint);
  read_catalyst(document, node_find(root, "catalyst"), &settings->catalyst);
}
