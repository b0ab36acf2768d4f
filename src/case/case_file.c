#include "case/case_file.h"

#include "base/text_file.h"
#include "case/document/document_load.h"
#include "case/document/document_override.h"
#include "case/document/document_write.h"
#include "case/document/keys.h"
#include "case/sections/section_bodies.h"
#include "case/sections/section_constants.h"
#include "case/sections/section_flow.h"
#include "case/sections/section_mesh.h"
#include "case/sections/section_results.h"
#include "case/sections/section_scalars.h"
#include "case/sections/section_turbulence.h"
#include "case/sections/values.h"

/* Text copied from a web page has these, and YAML does not count them as blanks. */
static const char *replace_no_break_spaces(Document *document, const char *text) {
  char *plain = document_allocate(document, strlen(text) + 1), *end = plain;
  while (*text) {
    const bool found = strncmp(text, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE)) == 0;
    *end++ = found ? ' ' : *text;
    text += found ? strlen(NO_BREAK_SPACE) : 1;
  }
  return plain;
}

static void read_document(Document *document, const char *text, int override_count,
                          const char *const *overrides, Case *settings) {
  Node *root = document->root = node_append(document, NULL, NULL, 1);
  if (!document_load(document, replace_no_break_spaces(document, text), root))
    return;
  if (root->kind != NODE_MAP && (root->kind != NODE_EMPTY || override_count == 0)) {
    node_complain(document, root, "%s; `octaflow new` lists cases to start from",
                  root->kind == NODE_EMPTY
                      ? "the case file is empty"
                      : "this is not a case file: expected lines of KEY: VALUE");
    return;
  }
  root->kind = NODE_MAP;
  for (int i = 0; i < override_count; i++)
    document_override(document, overrides[i]);
  keys_check(document);
  section_read_constants(document);
  section_read_mesh(document, settings);
  section_read_flow(document, settings);
  section_read_bodies(document, settings);
  section_read_scalars(document, settings);
  section_read_turbulence(document, settings);
  section_read_results(document, settings);
}

PetscErrorCode case_parse(const char *text, const char *path, int override_count,
                          const char *const *overrides, Case **settings) {
  PetscCall(PetscNew(settings));
  (*settings)->path = case_copy_text(path);
  Document document = {.path = path};
  read_document(&document, text, override_count, overrides, *settings);
  PetscErrorCode code = document_verdict(&document);
  if (!code)
    code = document_write(&document, &(*settings)->text);
  document_release(&document);
  if (code)
    case_destroy(settings);
  return code;
}

PetscErrorCode case_read(MPI_Comm comm, const char *path, int override_count,
                         const char *const *overrides, Case **settings) {
  *settings = NULL;
  int rank;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  char *text = NULL;
  size_t size = 0;
  PetscCall(
      error_agree(comm, rank == 0 ? text_file_read(path, CASE_MAX_FILE_BYTES, &text, &size) : 0));
  int count = (int)size + 1;
  PetscCallMPI(MPI_Bcast(&count, 1, MPI_INT, 0, comm));
  if (rank != 0)
    PetscCall(PetscMalloc1(count, &text));
  PetscCallMPI(MPI_Bcast(text, count, MPI_CHAR, 0, comm));
  const PetscErrorCode code =
      error_agree(comm, case_parse(text, path, override_count, overrides, settings));
  PetscCall(PetscFree(text));
  if (code)
    case_destroy(settings);
  return code;
}

PetscErrorCode case_set_scheme(Case *settings, const char *scheme) {
  char override[64];
  snprintf(override, sizeof override, "time.scheme=%s", scheme);
  Case *changed;
  PetscCall(case_parse(settings->text, settings->path, 1, (const char *[]){override}, &changed));
  char *old_text = settings->text;
  changed->time.damping = settings->time.damping;
  settings->time = changed->time;
  settings->text = changed->text;
  changed->text = old_text;
  case_destroy(&changed);
  return 0;
}

static void release(void *memory) {
  (void)PetscFree(memory);
}

static void destroy_vector_field(Expression *field[3]) {
  for (int i = 0; i < 3; i++)
    expression_destroy(&field[i]);
}

static void destroy_names(int count, CaseName *names) {
  for (int i = 0; i < count; i++) {
    release(names[i].name);
    release(names[i].place);
  }
  release(names);
}

static void destroy_mesh(CaseMesh *mesh) {
  for (int i = 0; i < mesh->region_count; i++) {
    expression_destroy(&mesh->regions[i].where);
    release(mesh->regions[i].boundary);
    release(mesh->regions[i].place);
  }
  for (int i = 0; i < mesh->shape_count; i++) {
    release(mesh->shapes[i].boundary);
    release(mesh->shapes[i].place);
  }
  for (int i = 0; i < mesh->period_count; i++) {
    release(mesh->periods[i].from);
    release(mesh->periods[i].to);
    release(mesh->periods[i].place);
  }
  release(mesh->periods);
  for (int axis = 0; axis < 3; axis++)
    release(mesh->planes[axis]);
  release(mesh->regions);
  release(mesh->shapes);
  release(mesh->file);
  release(mesh->place);
}

static void destroy_scalars(Case *settings) {
  for (int i = 0; i < settings->scalar_count; i++) {
    CaseScalar *scalar = &settings->scalars[i];
    release(scalar->name);
    release(scalar->place);
    expression_destroy(&scalar->initial);
    expression_destroy(&scalar->source);
    expression_destroy(&scalar->exact);
    for (int j = 0; j < settings->boundary_count; j++) {
      expression_destroy(&settings->boundaries[j].scalars[i].given);
      expression_destroy(&settings->boundaries[j].scalars[i].ambient);
    }
    for (int j = 0; j < settings->body_count; j++) {
      expression_destroy(&settings->bodies[j].wall.scalars[i].given);
      expression_destroy(&settings->bodies[j].wall.scalars[i].ambient);
    }
  }
}

static void destroy_boundary(CaseBoundary *boundary) {
  expression_destroy(&boundary->where);
  destroy_vector_field(boundary->velocity);
  expression_destroy(&boundary->pressure);
  release(boundary->name);
  release(boundary->place);
}

static void destroy_flow(Case *settings) {
  destroy_vector_field(settings->force);
  destroy_vector_field(settings->initial.velocity);
  destroy_vector_field(settings->exact.velocity);
  expression_destroy(&settings->initial.pressure);
  expression_destroy(&settings->exact.pressure);
  for (int i = 0; i < settings->boundary_count; i++)
    destroy_boundary(&settings->boundaries[i]);
  for (int i = 0; i < settings->body_count; i++) {
    destroy_boundary(&settings->bodies[i].wall);
    expression_destroy(&settings->bodies[i].distance);
    release(settings->bodies[i].file);
  }
  release(settings->bodies);
  release(settings->boundaries);
  release(settings->boundaries_place);
}

static void destroy_monitors(CaseMonitors *monitors) {
  for (int i = 0; i < monitors->probe_count; i++) {
    release(monitors->probes[i].name);
    release(monitors->probes[i].place);
  }
  for (int i = 0; i < monitors->line_count; i++) {
    release(monitors->lines[i].name);
    release(monitors->lines[i].place);
  }
  release(monitors->probes);
  release(monitors->lines);
  destroy_names(monitors->force_count, monitors->forces);
  for (int i = 0; i < monitors->integral_count; i++) {
    release(monitors->integrals[i].name);
    expression_destroy(&monitors->integrals[i].expression);
  }
  release(monitors->integrals);
}

void case_destroy(Case **settings) {
  Case *doomed = *settings;
  if (!doomed)
    return;
  destroy_mesh(&doomed->mesh);
  destroy_scalars(doomed);
  destroy_flow(doomed);
  destroy_monitors(&doomed->monitors);
  expression_destroy(&doomed->adapt.expression);
  release(doomed->adapt.place);
  release(doomed->output.directory);
  destroy_names(doomed->output.surface_count, doomed->output.surfaces);
  release(doomed->bulk.place);
  destroy_names(doomed->catalyst.script_count, doomed->catalyst.scripts);
  release(doomed->catalyst.live);
  release(doomed->catalyst.place);
  release(doomed->path);
  release(doomed->text);
  release(doomed);
  *settings = NULL;
}
