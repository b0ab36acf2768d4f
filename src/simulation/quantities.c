#include "simulation/quantities.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

Quantity quantity_count(double count) {
  Quantity quantity = {0};
  if (!(count < 1e15)) {
    snprintf(quantity.text, sizeof quantity.text, "%.3g", count);
    return quantity;
  }
  char digits[24];
  const int length = snprintf(digits, sizeof digits, "%.0f", fmax(count, 0));
  for (int digit = 0, next = 0; digit < length; digit++) {
    if (digit > 0 && (length - digit) % 3 == 0)
      quantity.text[next++] = ',';
    quantity.text[next++] = digits[digit];
  }
  return quantity;
}

Quantity quantity_bytes(double bytes) {
  static const char *const units[] = {"kB", "MB", "GB", "TB", "PB"};
  double amount = bytes / 1000;
  int unit = 0;
  for (; amount >= 999.5 && unit < 4; unit++)
    amount /= 1000;
  Quantity quantity;
  snprintf(quantity.text, sizeof quantity.text, "%.3g %s", amount, units[unit]);
  return quantity;
}

Quantity quantity_seconds(double seconds) {
  Quantity quantity;
  const double whole = round(seconds), minutes = floor(whole / 60), hours = floor(minutes / 60);
  if (whole < 60)
    snprintf(quantity.text, sizeof quantity.text, "%.0f s", whole);
  else if (minutes < 60)
    snprintf(quantity.text, sizeof quantity.text, "%.0f min %02.0f s", minutes, fmod(whole, 60));
  else if (hours < 48)
    snprintf(quantity.text, sizeof quantity.text, "%.0f h %02.0f min", hours, fmod(minutes, 60));
  else
    snprintf(quantity.text, sizeof quantity.text, "%.3g days", seconds / 86400);
  return quantity;
}

Quantity quantity_cells(double count, int degree) {
  Quantity quantity = quantity_count(count);
  const size_t length = strlen(quantity.text);
  snprintf(quantity.text + length, sizeof quantity.text - length,
           degree > 1 ? " cells of degree %d" : " cells", degree);
  return quantity;
}
