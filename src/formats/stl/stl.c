#include "formats/stl/stl.h"

#include "base/text_file.h"
#include "formats/parse_number.h"
#include "formats/reading.h"
#include <strings.h>
#include <sys/stat.h>

/* The header's 80 bytes are free, and often start with "solid" as a text file does. The count of
 * triangles follows, and 50 bytes for each. Some programs add a few bytes at the end. */
enum { HEADER = 80, START = HEADER + 4, NORMAL = 12, TRIANGLE = 50, MOST_ADDED = 512 };

static const char BLANKS[] = " \t\n\r\f\v";

static uint32_t little_endian(const char *bytes) {
  uint32_t value = 0;
  for (int byte = 3; byte >= 0; byte--)
    value = value << 8 | (unsigned char)bytes[byte];
  return value;
}

bool stl_is_binary(const char *start, size_t length, size_t size) {
  if (length < START || !memchr(start, '\0', length))
    return false;
  const uint64_t needed = START + TRIANGLE * (uint64_t)little_endian(start + HEADER);
  return needed > START && size >= needed && size <= needed + MOST_ADDED;
}

bool stl_file_is_one(const char *path) {
  char start[1024] = "";
  struct stat status;
  FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
  if (!file)
    return false;
  const size_t length = fread(start, 1, sizeof start - 1, file);
  fclose(file);
  const char *first = start + strspn(start, BLANKS), *dot = strrchr(path, '.');
  return stl_is_binary(start, length, (size_t)status.st_size) ||
         strncasecmp(first, "solid", strlen("solid")) == 0 ||
         (dot && strcasecmp(dot, ".stl") == 0 && *first != '$' && *first != '*');
}

/* What is wrong with a coordinate, or NULL. */
static const char *fault_of(double coordinate) {
  if (!isfinite(coordinate))
    return "is not finite";
  return fabs(coordinate) > MAX_COORDINATE ? "is beyond the limit of 1e30" : NULL;
}

static PetscErrorCode refuse_count(const char *path) {
  return error_raise(ERROR_INPUT, "%s: the file has more than the limit of %d triangles", path,
                     STL_MAX_TRIANGLES);
}

static PetscErrorCode count_binary(const char *path, const char *bytes, size_t size,
                                   size_t *count) {
  if (size < START)
    return error_raise(ERROR_INPUT, "%s: the file is truncated: it ends within its header", path);
  const size_t stated = little_endian(bytes + HEADER), room = (size - START) / TRIANGLE;
  /* A program that writes to a stream cannot go back to fill the count in. */
  *count = stated == 0 && (size - START) % TRIANGLE == 0 ? room : stated;
  if (*count > room)
    return error_raise(ERROR_INPUT,
                       "%s: the file is truncated, or no STL file: its header counts %zu "
                       "triangles, but it ends after %zu",
                       path, stated, room);
  if (size - START - *count * TRIANGLE > MOST_ADDED)
    return error_raise(ERROR_INPUT,
                       "%s: the file is damaged, or no STL file: its header counts %zu triangles, "
                       "but it is long enough for %zu",
                       path, stated, room);
  return *count > STL_MAX_TRIANGLES ? refuse_count(path) : 0;
}

static PetscErrorCode parse_binary(const char *path, const char *bytes, size_t size,
                                   List *triangles) {
  size_t count = 0;
  PetscCall(count_binary(path, bytes, size, &count));
  list_resize(triangles, count);
  for (size_t index = 0; index < count; index++)
    for (size_t i = 0; i < 9; i++) {
      const uint32_t bits = little_endian(bytes + START + index * TRIANGLE + NORMAL + 4 * i);
      float value;
      memcpy(&value, &bits, sizeof value);
      if (fault_of(value))
        return error_raise(ERROR_INPUT, "%s: a coordinate of triangle %zu %s: %g", path, index + 1,
                           fault_of(value), value);
      ITEMS(StlTriangle, *triangles)[index].corners[i / 3][i % 3] = value;
    }
  return 0;
}

typedef struct {
  const char *path, *text;
  char *word;
  size_t length; /* of the word; 0 at the end of the file */
} Scanner;

static void next_word(Scanner *scanner) {
  scanner->word += scanner->length;
  scanner->word += strspn(scanner->word, BLANKS);
  scanner->length = strcspn(scanner->word, BLANKS);
}

static bool is_word(const Scanner *scanner, const char *word) {
  return scanner->length == strlen(word) && strncasecmp(scanner->word, word, scanner->length) == 0;
}

static size_t line_of(const Scanner *scanner) {
  size_t line = 1;
  for (const char *at = scanner->text; at < scanner->word; at++)
    line += *at == '\n';
  return line;
}

static PetscErrorCode refuse_word(const Scanner *scanner, const char *expected) {
  if (scanner->word[scanner->length] == '\0')
    return error_raise(ERROR_INPUT, "%s:%zu: the file is truncated: it ends before %s",
                       scanner->path, line_of(scanner), expected);
  int shown = (int)PetscMin(scanner->length, 40);
  while (shown > 0 && (scanner->word[shown] & 0xC0) == 0x80)
    shown--;
  return error_raise(ERROR_INPUT, "%s:%zu: expected %s, found '%.*s'", scanner->path,
                     line_of(scanner), expected, shown, scanner->word);
}

static bool take_word(Scanner *scanner, const char *word) {
  const bool is_there = is_word(scanner, word);
  if (is_there)
    next_word(scanner);
  return is_there;
}

/* A name ends with its line, or where a file that has lost its line ends goes on. */
static void skip_rest_of_line(Scanner *scanner) {
  for (;;) {
    const char *end = scanner->word + scanner->length;
    next_word(scanner);
    Scanner ahead = *scanner;
    if (scanner->length == 0 || memchr(end, '\n', (size_t)(scanner->word - end)) ||
        (take_word(&ahead, "facet") && is_word(&ahead, "normal")))
      return;
  }
}

static PetscErrorCode parse_coordinate(Scanner *scanner, double *value) {
  char *comma = memchr(scanner->word, ',', scanner->length);
  if (comma) /* from a program that follows its user's language */
    *comma = '.';
  const bool is_number = parse_real(scanner->word, scanner->length, value);
  if (!is_number && memchr(scanner->word, '#', scanner->length)) /* Windows' 1.#INF */
    *value = NAN;
  else if (!is_number)
    return refuse_word(scanner, "a coordinate");
  if (fault_of(*value))
    return error_raise(ERROR_INPUT, "%s:%zu: a coordinate %s: %g", scanner->path, line_of(scanner),
                       fault_of(*value), *value);
  next_word(scanner);
  return 0;
}

static PetscErrorCode parse_facet(Scanner *scanner, StlTriangle *triangle) {
  if (take_word(scanner, "normal"))
    for (int i = 0; i < 3 && !is_word(scanner, "outer"); i++)
      next_word(scanner);
  if (!take_word(scanner, "outer") || !take_word(scanner, "loop"))
    return refuse_word(scanner, "'outer loop'");
  for (int corner = 0; corner < 3; corner++) {
    if (!take_word(scanner, "vertex"))
      return refuse_word(scanner, "'vertex'");
    for (int axis = 0; axis < 3; axis++)
      PetscCall(parse_coordinate(scanner, &triangle->corners[corner][axis]));
  }
  if (!take_word(scanner, "endloop"))
    return refuse_word(scanner, "'endloop' after three vertices");
  return take_word(scanner, "endfacet") ? 0 : refuse_word(scanner, "'endfacet'");
}

static PetscErrorCode parse_text(const char *path, char *text, List *triangles) {
  Scanner scanner = {path, text, text, 0};
  next_word(&scanner);
  if (scanner.length == 0)
    return error_raise(ERROR_INPUT, "%s: the file is empty", path);
  if (strncasecmp(scanner.word, "solid", strlen("solid")) != 0 && !is_word(&scanner, "facet"))
    return error_raise(ERROR_INPUT,
                       "%s: this is not an STL file: as text, one starts with 'solid'. Export the "
                       "surface as STL",
                       path);
  for (bool is_open = false; is_open || scanner.length > 0;) {
    if (take_word(&scanner, "facet")) {
      if (triangles->count == STL_MAX_TRIANGLES)
        return refuse_count(path);
      PetscCall(parse_facet(&scanner, list_push(triangles)));
      continue;
    }
    if (strncasecmp(scanner.word, "solid", strlen("solid")) == 0)
      is_open = true;
    else if (is_word(&scanner, "endsolid") || is_word(&scanner, "end"))
      is_open = false;
    else if (!is_word(&scanner, "color"))
      return refuse_word(&scanner, is_open ? "'facet' or 'endsolid'" : "'solid'");
    skip_rest_of_line(&scanner);
  }
  return 0;
}

PetscErrorCode stl_parse(const char *path, char **bytes, size_t size, List *triangles) {
  if (stl_is_binary(*bytes, size, size)) {
    PetscCall(parse_binary(path, *bytes, size, triangles));
    return 0;
  }
  if (size >= 2 && memcmp(*bytes, "\x1f\x8b", 2) == 0)
    return error_raise(ERROR_INPUT, "%s: the file is compressed; unpack it with gunzip", path);
  size_t text_size = size;
  const PetscErrorCode code = text_file_decode(path, bytes, &text_size);
  if (code && code != ERROR_INPUT)
    return code;
  PetscCall(code ? parse_binary(path, *bytes, size, triangles)
                 : parse_text(path, *bytes, triangles));
  return triangles->count > 0 ? 0 : error_raise(ERROR_INPUT, "%s: the file has no triangles", path);
}

PetscErrorCode stl_read(const char *path, List *triangles) {
  char *bytes;
  size_t size;
  PetscCall(text_file_read_bytes(path, MAX_MESH_FILE_SIZE, &bytes, &size));
  const PetscErrorCode code = stl_parse(path, &bytes, size, triangles);
  PetscCall(PetscFree(bytes));
  return code;
}
