#include "formats/gmsh/gmsh_scanner.h"

#include "formats/parse_number.h"
#include <stdarg.h>

void scanner_check(Scanner *scanner, PetscErrorCode code) {
  if (!code || scanner->code)
    return;
  if (scanner->has_binary) {
    scanner->code = error_raise(code, "%s: byte %td: %s", scanner->path,
                                scanner->next - scanner->start, error_message());
    return;
  }
  size_t line = 1;
  for (const char *at = scanner->start; at + 1 < scanner->next; at++)
    line += *at == '\n';
  scanner->code = error_raise(code, "%s:%zu: %s", scanner->path, line, error_message());
}

void scanner_fail(Scanner *scanner, const char *format, ...) {
  if (scanner->code)
    return;
  char text[512];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  scanner_check(scanner, error_raise(ERROR_INPUT, "%s", text));
}

static void fail_truncated(Scanner *scanner) {
  scanner->next = scanner->end;
  scanner_fail(scanner, "the file is truncated: it ends inside $%s. Copy or export it again",
               scanner->section);
}

static bool is_blank(char character) {
  return character == ' ' || (character >= '\t' && character <= '\r');
}

static const char *take_word(Scanner *scanner, size_t *length) {
  const char *at = scanner->next;
  while (at < scanner->end && is_blank(*at))
    at++;
  const char *word = at;
  while (at < scanner->end && !is_blank(*at))
    at++;
  scanner->next = at;
  *length = (size_t)(at - word);
  return word;
}

static void fail_on_word(Scanner *scanner, const char *word, size_t length, const char *wanted) {
  char shown[33] = "";
  for (size_t at = 0; at < length && at + 1 < sizeof shown; at++)
    shown[at] = (char)(word[at] > ' ' && word[at] <= '~' ? word[at] : '?');
  if (scanner->next == scanner->end && scanner->section[0])
    fail_truncated(scanner);
  else if (word[0] == '$' && scanner->section[0])
    scanner_fail(scanner, "$%s has fewer entries than its counts say: %s comes too early",
                 scanner->section, shown);
  else
    scanner_fail(scanner, "expected %s but found '%s'%s", wanted, shown,
                 strchr(shown, ',') ? "; write numbers with a decimal point, not a decimal comma, "
                                      "and put blanks between them"
                                    : "");
}

static void take_bytes(Scanner *scanner, void *value, int count) {
  if (scanner->end - scanner->next < count) {
    fail_truncated(scanner);
    return;
  }
  for (int byte = 0; byte < count; byte++)
    ((char *)value)[scanner->swapped ? count - 1 - byte : byte] = scanner->next[byte];
  scanner->next += count;
}

static int64_t take_integer(Scanner *scanner, int bytes) {
  int64_t value = 0;
  if (scanner->code)
    return 0;
  if (!scanner->binary) {
    size_t length;
    const char *word = take_word(scanner, &length);
    if (!parse_integer(word, length, &value))
      fail_on_word(scanner, word, length, "a whole number");
  } else if (bytes == 4) {
    int32_t narrow = 0;
    take_bytes(scanner, &narrow, 4);
    value = narrow;
  } else {
    take_bytes(scanner, &value, 8);
  }
  return value;
}

int64_t scanner_integer(Scanner *scanner) {
  return take_integer(scanner, 4);
}

int64_t scanner_size(Scanner *scanner) {
  return take_integer(scanner, scanner->size_bytes);
}

double scanner_real(Scanner *scanner) {
  double value = 0;
  if (scanner->code)
    return 0;
  if (scanner->binary) {
    take_bytes(scanner, &value, 8);
    return value;
  }
  size_t length;
  const char *word = take_word(scanner, &length);
  if (!parse_real(word, length, &value))
    fail_on_word(scanner, word, length, "a number");
  return value;
}

const char *scanner_line(Scanner *scanner, size_t *length) {
  const char *first = scanner->next, *last = memchr(first, '\n', (size_t)(scanner->end - first));
  scanner->next = last ? last + 1 : scanner->end;
  last = scanner->next;
  while (first < last && is_blank(*first))
    first++;
  while (first < last && is_blank(last[-1]))
    last--;
  *length = (size_t)(last - first);
  return first;
}

bool scanner_accept(Scanner *scanner, const char *word) {
  const char *before = scanner->next;
  size_t length;
  const char *found = take_word(scanner, &length);
  if (length == strlen(word) && strncasecmp(found, word, length) == 0)
    return true;
  scanner->next = before;
  return false;
}

bool scanner_begin_section(Scanner *scanner) {
  scanner->section[0] = '\0';
  scanner->binary = false;
  /* Like Gmsh, pass over any text between sections. */
  while (!scanner->code && scanner->next < scanner->end) {
    size_t length, name_length = 0;
    const char *line = scanner_line(scanner, &length);
    if (length == 0 || line[0] != '$')
      continue;
    while (name_length + 1 < length && name_length + 1 < sizeof scanner->section &&
           line[name_length + 1] > ' ' && line[name_length + 1] <= '~')
      name_length++;
    memcpy(scanner->section, line + 1, name_length);
    scanner->section[name_length] = '\0';
    return true;
  }
  return false;
}

static bool accept_end(Scanner *scanner) {
  char end[sizeof scanner->section + 4];
  snprintf(end, sizeof end, "$End%s", scanner->section);
  return scanner_accept(scanner, end);
}

void scanner_end_section(Scanner *scanner) {
  if (scanner->code || accept_end(scanner))
    return;
  size_t length;
  take_word(scanner, &length);
  if (scanner->next == scanner->end)
    fail_truncated(scanner);
  else
    scanner_fail(
        scanner,
        "expected $End%s: the section has more entries than its counts say, or lacks its last line",
        scanner->section);
}

void scanner_skip_section(Scanner *scanner) {
  while (!accept_end(scanner)) {
    size_t length;
    take_word(scanner, &length);
    if (length == 0) {
      fail_truncated(scanner);
      return;
    }
  }
}
