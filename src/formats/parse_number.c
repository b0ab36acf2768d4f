#include "formats/parse_number.h"

#include <locale.h>
#include <stdlib.h>

bool parse_integer(const char *word, size_t length, int64_t *value) {
  const size_t first = length > 0 && (word[0] == '-' || word[0] == '+');
  if (length == first || length - first > 18)
    return false;
  int64_t size = 0;
  for (size_t at = first; at < length; at++) {
    if (word[at] < '0' || word[at] > '9')
      return false;
    size = 10 * size + (word[at] - '0');
  }
  *value = word[0] == '-' ? -size : size;
  return true;
}

bool parse_real(const char *word, size_t length, double *value) {
  static locale_t plain;
  if (!plain)
    plain = newlocale(LC_NUMERIC_MASK, "C", (locale_t)0);
  char copy[128], *end;
  if (length == 0 || length >= sizeof copy)
    return false;
  for (size_t at = 0; at < length; at++)
    copy[at] = (char)(word[at] == 'd' || word[at] == 'D' ? 'e' : word[at]);
  copy[length] = '\0';
  *value = strtod_l(copy, &end, plain);
  return end == copy + length;
}
