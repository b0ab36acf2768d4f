/* Decodes by hand. The C library's iconv loads UTF-16, UTF-32 and Windows-1252 from modules that a
 * static or trimmed installation lacks, and its UTF-8 lets characters beyond Unicode's last pass.
 */
#include "base/text_file.h"

#include <errno.h>
#include <stdint.h>
#include <sys/stat.h>

enum { BYTE_ORDER_MARK = 0xFEFF, REPLACEMENT = 0xFFFD, LAST_CHARACTER = 0x10FFFF };

static PetscErrorCode refuse_size(const char *path, size_t limit) {
  return error_raise(ERROR_INPUT, "%s: the file is larger than the limit of %g MiB", path,
                     (double)limit / (1 << 20));
}

static PetscErrorCode read_stream(FILE *file, const char *path, size_t limit, char **bytes,
                                  size_t *size) {
  struct stat status;
  const bool has_size = fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode);
  if (has_size && (size_t)status.st_size > limit)
    return refuse_size(path, limit);
  for (size_t capacity = has_size ? (size_t)status.st_size + 1 : 4096;; capacity *= 2) {
    char *larger;
    PetscCall(PetscMalloc1(capacity + 1, &larger));
    PetscCall(PetscMemcpy(larger, *bytes, *size));
    PetscCall(PetscFree(*bytes));
    *bytes = larger;
    *size += fread(larger + *size, 1, capacity - *size, file);
    larger[*size] = '\0';
    if (ferror(file))
      return error_raise(ERROR_INPUT, "%s: cannot read: %s", path, strerror(errno));
    if (*size > limit)
      return refuse_size(path, limit);
    if (*size < capacity)
      return 0;
  }
}

PetscErrorCode text_file_read_bytes(const char *path, size_t limit, char **bytes, size_t *size) {
  *bytes = NULL;
  *size = 0;
  FILE *file = fopen(path, "rb");
  if (!file)
    return error_raise(ERROR_INPUT, "%s: cannot open: %s", path, strerror(errno));
  const PetscErrorCode code = read_stream(file, path, limit, bytes, size);
  fclose(file);
  if (code)
    PetscCall(PetscFree(*bytes));
  return code;
}

typedef struct {
  const unsigned char *next, *end;
  int width; /* bytes in a code unit */
  bool big_endian;
} Source;

/* Without a mark, the zero bytes of the first character, which is taken to be ASCII, tell. */
static Source detect_encoding(const char *text, size_t size) {
  const unsigned char *b = (const unsigned char *)text;
  Source source = {b, b + size, 1, false};
  if (size >= 4 && b[0] && (!b[1] || (b[0] == 0xFF && b[1] == 0xFE)) && !b[2] && !b[3])
    source.width = 4;
  else if (size >= 4 && !b[0] && !b[1] && b[3] && (!b[2] || (b[2] == 0xFE && b[3] == 0xFF)))
    source = (Source){b, b + size, 4, true};
  else if (size >= 2 && ((b[0] == 0xFF && b[1] == 0xFE) || (b[0] && !b[1])))
    source.width = 2;
  else if (size >= 2 && ((b[0] == 0xFE && b[1] == 0xFF) || (!b[0] && b[1])))
    source = (Source){b, b + size, 2, true};
  return source;
}

static bool is_surrogate(uint32_t character) {
  return character >= 0xD800 && character <= 0xDFFF;
}

/* The length of the UTF-8 sequence at `bytes`, or 0 if it is not one. Stops at a zero byte. */
static int decode_utf8(const unsigned char *bytes, uint32_t *character) {
  static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
  *character = bytes[0];
  if (bytes[0] < 0x80)
    return 1;
  if (bytes[0] < 0xC0 || bytes[0] >= 0xF8)
    return 0;
  const int length = 2 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
  *character &= 0x7FU >> length;
  for (int i = 1; i < length; i++) {
    if ((bytes[i] & 0xC0) != 0x80)
      return 0;
    *character = *character << 6 | (bytes[i] & 0x3FU);
  }
  const bool valid =
      *character >= smallest[length] && *character <= LAST_CHARACTER && !is_surrogate(*character);
  return valid ? length : 0;
}

static uint32_t take_narrow(Source *source) {
  static const uint16_t windows_1252[32] = {
      0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
      0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
      0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
  uint32_t character;
  const int length = decode_utf8(source->next, &character);
  if (length > 0) {
    source->next += length;
    return character;
  }
  const unsigned char byte = *source->next++;
  return byte < 0xA0 ? windows_1252[byte - 0x80] : byte;
}

static uint32_t take_unit(Source *source) {
  if (source->end - source->next < source->width) {
    source->next = source->end;
    return REPLACEMENT;
  }
  uint32_t unit = 0;
  for (int i = 0; i < source->width; i++)
    unit = unit << 8 | source->next[source->big_endian ? i : source->width - 1 - i];
  source->next += source->width;
  return unit;
}

static uint32_t take_wide(Source *source) {
  const uint32_t unit = take_unit(source);
  if (unit >> 10 == 0xD800 >> 10) {
    Source ahead = *source;
    const uint32_t low = take_unit(&ahead);
    if (low >> 10 == 0xDC00 >> 10) {
      *source = ahead;
      return 0x10000 + ((unit & 0x3FF) << 10 | (low & 0x3FF));
    }
  }
  return is_surrogate(unit) || unit > LAST_CHARACTER ? REPLACEMENT : unit;
}

static size_t encode_utf8(uint32_t character, char *bytes) {
  static const unsigned char lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
  const size_t length = 1U + (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
  if (bytes) {
    for (size_t i = length - 1; i > 0; i--, character >>= 6)
      bytes[i] = (char)(0x80 | (character & 0x3F));
    bytes[0] = (char)(lead[length] | character);
  }
  return length;
}

/* With `text` NULL it only measures. Returns false at a zero character. */
static bool convert(Source source, char *text, size_t *size) {
  const uint32_t dos_end_of_file = 0x1A;
  uint32_t previous = 0;
  *size = 0;
  while (source.next < source.end) {
    const uint32_t character = source.width == 1 ? take_narrow(&source) : take_wide(&source);
    if (character == 0)
      return false;
    const bool dropped = character == BYTE_ORDER_MARK || (character == '\n' && previous == '\r') ||
                         (character == dos_end_of_file && source.next == source.end);
    if (!dropped)
      *size += encode_utf8(character == '\r' ? '\n' : character, text ? text + *size : NULL);
    previous = character;
  }
  return true;
}

static bool is_clean_ascii(const char *text, size_t size) {
  unsigned char unclean = 0;
  for (size_t i = 0; i < size; i++)
    unclean |= (unsigned char)((signed char)text[i] < ' ') & (text[i] != '\n') & (text[i] != '\t');
  return !unclean;
}

PetscErrorCode text_file_decode(const char *path, char **text, size_t *size) {
  if (is_clean_ascii(*text, *size))
    return 0;
  const Source source = detect_encoding(*text, *size);
  size_t decoded_size;
  if (!convert(source, NULL, &decoded_size))
    return error_raise(ERROR_INPUT, "%s: this is not a text file: it holds zero bytes", path);
  char *decoded;
  PetscCall(PetscMalloc1(decoded_size + 1, &decoded));
  convert(source, decoded, size);
  decoded[*size] = '\0';
  PetscCall(PetscFree(*text));
  *text = decoded;
  return 0;
}

PetscErrorCode text_file_read(const char *path, size_t limit, char **text, size_t *size) {
  PetscErrorCode code = text_file_read_bytes(path, limit, text, size);
  if (!code)
    code = text_file_decode(path, text, size);
  if (code)
    PetscCall(PetscFree(*text));
  return code;
}

bool text_is_utf8(const char *text) {
  uint32_t character;
  for (int length; *text; text += length) {
    length = decode_utf8((const unsigned char *)text, &character);
    if (length == 0)
      return false;
  }
  return true;
}
