#include "formats/abaqus/abaqus_lines.h"

#include "base/error.h"
#include "formats/abaqus/abaqus_spelling.h"
#include "formats/parse_number.h"
#include "formats/reading.h"

static const char BLANKS[] = " \t\r\f\v";

PetscErrorCode abaqus_lines_init(AbaqusLines *lines, const char *path, char *text,
                                 TextLoader load) {
  *lines = (AbaqusLines){
      .load = load, .size_left = MAX_MESH_FILE_SIZE - PetscMin(strlen(text), MAX_MESH_FILE_SIZE)};
  lines->sources[0].next = text;
  return PetscStrallocpy(path, &lines->sources[0].path);
}

static void close_source(LineSource *source) {
  (void)PetscFree(source->path);
  (void)PetscFree(source->owned_text);
}

void abaqus_lines_reset(AbaqusLines *lines) {
  for (int depth = 0; depth <= lines->depth; depth++)
    close_source(&lines->sources[depth]);
}

PetscErrorCode abaqus_lines_blame(const AbaqusLines *lines, PetscErrorCode code) {
  const LineSource *source = &lines->sources[lines->depth];
  return error_raise(code, "%s:%zu: %s", source->path, source->line, error_message());
}

bool abaqus_lines_ended(const AbaqusLines *lines) {
  const char *rest = lines->sources[lines->depth].next;
  return !lines->held && rest[strspn(rest, " \t\n")] == '\0';
}

static char *trim(char *text) {
  text += strspn(text, BLANKS);
  for (char *end = text + strlen(text); end > text && strchr(BLANKS, end[-1]);)
    *--end = '\0';
  return text;
}

static char *unquote(char *text) {
  char *kept = text;
  for (const char *at = text; *at; at++)
    if (*at != '"')
      *kept++ = *at;
  *kept = '\0';
  return text;
}

static char *squeeze(char *text) {
  char *kept = text;
  for (const char *at = text; *at; at++)
    if (!strchr(BLANKS, *at))
      *kept++ = (char)(*at >= 'a' && *at <= 'z' ? *at - 'a' + 'A' : *at);
  *kept = '\0';
  return text;
}

static char *cut_field(char **line) {
  char *field = *line, *end = field;
  if (field[strspn(field, BLANKS)] == '\0')
    return NULL;
  for (bool quoted = false; *end && (quoted || *end != ','); end++)
    quoted ^= *end == '"';
  *line = *end ? end + 1 : end;
  *end = '\0';
  return field;
}

char *abaqus_next_field(char **line) {
  char *field = cut_field(line);
  return field ? unquote(trim(field)) : NULL;
}

/* The next line that is neither blank nor a comment, or NULL. */
static char *take_line(AbaqusLines *lines) {
  char *line = lines->held;
  lines->held = NULL;
  while (!line) {
    LineSource *source = &lines->sources[lines->depth];
    if (*source->next == '\0' && lines->depth == 0)
      return NULL;
    if (*source->next == '\0') {
      close_source(&lines->sources[lines->depth--]);
      continue;
    }
    line = source->next;
    char *end = strchrnul(line, '\n');
    source->next = *end ? end + 1 : end;
    source->line++;
    *end = '\0';
    line = trim(line);
    if (line[0] == '\0' || (line[0] == '*' && line[1] == '*'))
      line = NULL;
  }
  return line;
}

/* A keyword's line that ends in a comma goes on, unless data or another keyword follows. */
static PetscErrorCode join_keyword(AbaqusLines *lines, const char *line, Keyword *keyword) {
  char *text = keyword->text;
  for (size_t length = 0;;) {
    const size_t added = strlen(line);
    if (length + added >= MAX_KEYWORD_LENGTH)
      return error_raise(ERROR_INPUT, "the keyword's line is longer than the limit of %d bytes",
                         MAX_KEYWORD_LENGTH - 1);
    memcpy(text + length, line, added + 1);
    length += added;
    if (text[length - 1] != ',' || !(lines->held = take_line(lines)))
      return 0;
    line = lines->held;
    if (line[0] == '*' || !(strchr(line, '=') || abaqus_starts_parameter(keyword->name, line)))
      return 0;
    lines->held = NULL;
  }
}

static PetscErrorCode add_parameter(Keyword *keyword, char *field) {
  char *equals = strchr(field, '=');
  if (equals)
    *equals = '\0';
  const char *name = squeeze(field), *value = equals ? unquote(trim(equals + 1)) : "";
  if (!*name && !equals)
    return 0;
  PetscCall(abaqus_spell_parameter(keyword->name, &name, &value));
  const char *earlier = abaqus_parameter(keyword, name);
  if (earlier && strcasecmp(earlier, value) != 0)
    return error_raise(ERROR_INPUT, "*%s has %s twice, as '%s' and as '%s'", keyword->name, name,
                       earlier, value);
  if (!earlier && keyword->parameter_count < MAX_PARAMETERS) {
    keyword->parameters[keyword->parameter_count] = name;
    keyword->values[keyword->parameter_count++] = value;
  }
  return 0;
}

static PetscErrorCode read_keyword(AbaqusLines *lines, const char *line, Keyword *keyword) {
  keyword->parameter_count = 0;
  PetscCall(abaqus_spell_keyword(line + 1, &keyword->name));
  if (!*keyword->name)
    return 0;
  PetscCall(join_keyword(lines, line, keyword));
  char *rest = keyword->text;
  cut_field(&rest);
  for (char *field; (field = cut_field(&rest));)
    PetscCall(add_parameter(keyword, field));
  return 0;
}

const char *abaqus_parameter(const Keyword *keyword, const char *name) {
  for (int index = 0; index < keyword->parameter_count; index++)
    if (strcmp(keyword->parameters[index], name) == 0)
      return keyword->values[index];
  return NULL;
}

static PetscErrorCode include_input(AbaqusLines *lines, const Keyword *keyword) {
  const char *name = abaqus_parameter(keyword, "INPUT");
  if (!name)
    return 0;
  if (lines->held)
    return error_raise(ERROR_INPUT, "remove the comma after INPUT=%s", name);
  if (lines->depth == MAX_INCLUDE_DEPTH || ++lines->include_count > MAX_INCLUDES)
    return error_raise(
        ERROR_INPUT, "files may be included %d deep and %d times in all; does one include itself?",
        MAX_INCLUDE_DEPTH, MAX_INCLUDES);
  const char *parent = lines->sources[lines->depth].path, *slash = strrchr(parent, '/');
  char path[PETSC_MAX_PATH_LEN + MAX_KEYWORD_LENGTH], *text;
  size_t size;
  snprintf(path, sizeof path, "%.*s%s", slash && name[0] != '/' ? (int)(slash + 1 - parent) : 0,
           parent, name);
  PetscCall(lines->load(path, lines->size_left, &text, &size));
  lines->size_left -= PetscMin(size, lines->size_left);
  LineSource *source = &lines->sources[++lines->depth];
  *source = (LineSource){.owned_text = text, .next = text};
  return PetscStrallocpy(path, &source->path);
}

/* Puts the next line in `held`, with any *INCLUDE replaced by its file. */
static PetscErrorCode look_ahead(AbaqusLines *lines) {
  while ((lines->held = take_line(lines)) && lines->held[0] == '*') {
    Keyword include;
    PetscCall(abaqus_spell_keyword(lines->held + 1, &include.name));
    if (strcmp(include.name, "INCLUDE") != 0)
      break;
    PetscCall(read_keyword(lines, take_line(lines), &include));
    if (!abaqus_parameter(&include, "INPUT"))
      return error_raise(ERROR_INPUT, "*INCLUDE needs INPUT=, with the name of a file");
    PetscCall(include_input(lines, &include));
  }
  return 0;
}

PetscErrorCode abaqus_next_data(AbaqusLines *lines, char **line) {
  PetscCall(look_ahead(lines));
  *line = lines->held && lines->held[0] != '*' ? take_line(lines) : NULL;
  return 0;
}

PetscErrorCode abaqus_next_keyword(AbaqusLines *lines, Keyword *keyword) {
  char *line;
  do
    PetscCall(abaqus_next_data(lines, &line));
  while (line);
  keyword->name = NULL;
  line = take_line(lines);
  if (!line)
    return 0;
  PetscCall(read_keyword(lines, line, keyword));
  const bool is_mesh = strcmp(keyword->name, "NODE") == 0 || strcmp(keyword->name, "ELEMENT") == 0;
  return is_mesh ? include_input(lines, keyword) : 0;
}

PetscErrorCode abaqus_read_reals(char *line, int limit, double *values, int *count) {
  *count = 0;
  for (const char *field; (field = abaqus_next_field(&line));) {
    if (*count == limit && *field)
      return error_raise(
          ERROR_INPUT,
          "the line has too many numbers; write them with a decimal point, not a decimal comma");
    if (*count == limit)
      continue;
    values[*count] = 0;
    if (*field && !(parse_real(field, strlen(field), &values[*count]) && isfinite(values[*count])))
      return error_raise(ERROR_INPUT, "expected a number but found '%s'", field);
    ++*count;
  }
  return 0;
}

PetscErrorCode abaqus_read_integer(const char *field, int64_t *value) {
  if (!parse_integer(field, strlen(field), value))
    return error_raise(ERROR_INPUT,
                       "expected a whole number but found '%s'; values are separated by commas",
                       field);
  return 0;
}
