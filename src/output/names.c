#include "output/names.h"

#include <jansson.h>
#include <zlib.h>

/* File systems allow 255 bytes, and endings are added. */
enum { MAX_FILE_NAME = 160 };

static bool is_control(unsigned char character) {
  return character < ' ' || character == 0x7f;
}

Path name_for_file(const char *name) {
  Path file = {0};
  size_t length = 0;
  const unsigned char *next = (const unsigned char *)name;
  for (; *next; next++) {
    const bool continues_character = (*next & 0xc0) == 0x80;
    if (length >= MAX_FILE_NAME + (continues_character ? 3 : 0))
      break;
    if (is_control(*next) || strchr("/\\:*?\"<>|%~", *next) || (!length && strchr(".-", *next)))
      length += (size_t)snprintf(file.text + length, 4, "%%%02X", *next);
    else
      file.text[length++] = (char)*next;
  }
  if (*next || !length)
    snprintf(file.text + length, 10, "~%08x",
             (unsigned)crc32_z(0, (const Bytef *)name, strlen(name)));
  return file;
}

void name_print_column(FILE *stream, const char *quantity, const char *name) {
  const char *quote = strpbrk(name, ",\"") ? "\"" : "";
  const Path text = name_as_utf8(name);
  fprintf(stream, ",%s%s_", quote, quantity);
  for (const unsigned char *next = (const unsigned char *)text.text; *next; next++) {
    /* Some locales' spreadsheets split at a semicolon, even inside these quotes. */
    if (is_control(*next) || *next == ';')
      fprintf(stream, "%%%02X", *next);
    else if (*next == '"')
      fputs("\"\"", stream);
    else
      fputc(*next, stream);
  }
  fputs(quote, stream);
}

Path name_as_utf8(const char *name) {
  Path text = path_format("%s", name);
  json_t *valid = json_string(text.text);
  json_decref(valid);
  if (valid)
    return text;
  size_t length = 0;
  for (const unsigned char *next = (const unsigned char *)name;
       *next && length + 2 < sizeof text.text; next++) {
    if (*next >= 0x80)
      text.text[length++] = (char)(0xc0 | *next >> 6);
    text.text[length++] = (char)(*next >= 0x80 ? *next & 0xbf : *next);
  }
  text.text[length] = '\0';
  return text;
}
