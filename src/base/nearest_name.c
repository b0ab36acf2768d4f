#include "base/nearest_name.h"

#include <ctype.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NAME = 127, SHORTEST_ABBREVIATION = 3 };

static bool same_letter(char a, char b) {
  return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static int smaller(int a, int b) {
  return a < b ? a : b;
}

/* A slip adds, drops or changes a letter, or swaps two neighbours. */
static int count_slips(const char *a, int a_length, const char *b, int b_length) {
  int rows[3][LONGEST_NAME + 1] = {{0}};
  for (int j = 0; j <= b_length; j++)
    rows[0][j] = j;
  for (int i = 1; i <= a_length; i++) {
    int *row = rows[i % 3];
    const int *last = rows[(i + 2) % 3], *before_last = rows[(i + 1) % 3];
    row[0] = i;
    for (int j = 1; j <= b_length; j++) {
      row[j] =
          smaller(smaller(row[j - 1], last[j]) + 1, last[j - 1] + !same_letter(a[i - 1], b[j - 1]));
      if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]))
        row[j] = smaller(row[j], before_last[j - 2] + 1);
    }
  }
  return rows[a_length % 3][b_length];
}

const char *nearest_name(const char *name, int count, const char *const *candidates) {
  const int length = (int)strnlen(name, LONGEST_NAME + 1);
  const char *nearest = NULL;
  int fewest = INT_MAX;
  for (int i = 0; i < count && length <= LONGEST_NAME; i++) {
    const int other_length = (int)strnlen(candidates[i], LONGEST_NAME + 1);
    if (other_length > LONGEST_NAME)
      continue;
    const int shorter = smaller(length, other_length);
    const int slips = count_slips(name, length, candidates[i], other_length);
    const bool abbreviates =
        shorter >= SHORTEST_ABBREVIATION && strncasecmp(name, candidates[i], (size_t)shorter) == 0;
    if (slips < fewest && (slips <= (shorter + 1) / 3 || abbreviates)) {
      fewest = slips;
      nearest = candidates[i];
    }
  }
  return nearest;
}

void join_names(int count, const char *const *names, size_t size, char *text) {
  size_t used = 0;
  text[0] = '\0';
  for (int i = 0; i < count; i++) {
    const bool fits = used + strlen(names[i]) + sizeof ", , ..." <= size;
    used +=
        (size_t)snprintf(text + used, size - used, "%s%s", i ? ", " : "", fits ? names[i] : "...");
    if (!fits)
      return;
  }
}
