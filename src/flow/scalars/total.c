#include "flow/scalars/total.h"

/* A weight below this part of the largest possible belongs to a field of only two values. */
static const double LEAST_WEIGHT = 1e-9;

enum { MOST_ROUNDS = 3 };

/* A node's weight is the sum of these times (c - low)(high - c), c - low and high - c. */
typedef struct {
  ValueRange range;
  double product, rise, fall;
} Weights;

#define WEIGHT_OF(weights, value)                                                                  \
  (((value) - (weights).range.low) *                                                               \
       ((weights).product * ((weights).range.high - (value)) + (weights).rise) +                   \
   (weights).fall * ((weights).range.high - (value)))

static double sum_over_ranks(const Space *space, double part) {
  MPI_Allreduce(MPI_IN_PLACE, &part, 1, MPI_DOUBLE, MPI_SUM, space->comm);
  return part;
}

double total_of(const ScalarConditions *conditions, const double *field, bool only_free) {
  const Space *space = conditions->space;
  Lanes sums = lanes_of(0);
  for (int32_t i = 0; i < space->size / LANES; i++)
    sums += ((const Lanes *)conditions->mass)[i] * ((const Lanes *)field)[i];
  double sum = lanes_total(sums);
  for (int32_t i = 0; only_free && i < conditions->fixed.count; i++)
    sum -= conditions->mass[conditions->fixed.nodes[i]] * field[conditions->fixed.nodes[i]];
  return sum_over_ranks(space, sum);
}

static ValueRange range_where_positive(const Space *space, const double *mask,
                                       const double *field) {
  Lanes low = lanes_of(INFINITY), high = -low;
  for (int32_t i = 0; i < space->size / LANES; i++) {
    const Lanes counts = lanes_where_positive(((const Lanes *)space->owned_mass)[i],
                                              ((const Lanes *)mask)[i]),
                value = ((const Lanes *)field)[i];
    low = lanes_min(low, lanes_choose(counts, value, low));
    high = lanes_max(high, lanes_choose(counts, value, high));
  }
  double maxima[2] = {lanes_largest(-low), lanes_largest(high)};
  MPI_Allreduce(MPI_IN_PLACE, maxima, 2, MPI_DOUBLE, MPI_MAX, space->comm);
  return (ValueRange){-maxima[0], maxima[1]};
}

ValueRange total_find_range(const ScalarConditions *conditions, const double *field) {
  return range_where_positive(conditions->space, conditions->mass, field);
}

ValueRange total_find_fluid_range(const Space *space, const double *field) {
  return range_where_positive(space, space->distance, field);
}

static double sum_weights(const ScalarConditions *conditions, const double *values,
                          Weights weights) {
  const Space *space = conditions->space;
  Lanes sums = lanes_of(0);
  for (int32_t i = 0; i < space->size / LANES; i++)
    sums += ((const Lanes *)conditions->mass)[i] * WEIGHT_OF(weights, ((const Lanes *)values)[i]);
  double sum = lanes_total(sums);
  for (int32_t i = 0; i < conditions->fixed.count; i++) {
    const int32_t node = conditions->fixed.nodes[i];
    sum -= conditions->mass[node] * WEIGHT_OF(weights, values[node]);
  }
  return sum_over_ranks(space, sum);
}

/* The target may be the values. */
static void add_weights(const ScalarConditions *conditions, const double *values, Weights weights,
                        double factor, double *target) {
  const Space *space = conditions->space;
  const NodeList *fixed = &conditions->fixed;
  const int32_t start = space->levels[0].skeleton_start;
  double *kept = conditions->table->work[0];
  for (int32_t i = 0; i < fixed->count; i++)
    kept[fixed->nodes[i] - start] = target[fixed->nodes[i]];
  for (int32_t i = 0, count = space->size / LANES; i < count; i++)
    ((Lanes *)target)[i] +=
        lanes_where_positive(((const Lanes *)conditions->inverse_mass)[i],
                             factor * WEIGHT_OF(weights, ((const Lanes *)values)[i]));
  for (int32_t i = 0; i < fixed->count; i++)
    target[fixed->nodes[i]] = kept[fixed->nodes[i] - start];
}

static bool is_usable(const Space *space, ValueRange range, double weight) {
  return weight > LEAST_WEIGHT * space->volume * PetscSqr(range.high - range.low);
}

void total_spread(const ScalarConditions *conditions, const double *values, ValueRange range,
                  double weight, double amount, double *target) {
  if (amount == 0 || !range_is_wide(range))
    return;
  Weights weights = {range, .product = 1};
  if (isnan(weight))
    weight = sum_weights(conditions, values, weights);
  if (!is_usable(conditions->space, range, weight)) {
    weights = (Weights){range, .rise = 1, .fall = 1};
    weight = sum_weights(conditions, values, weights);
  }
  if (weight > 0)
    add_weights(conditions, values, weights, amount / weight, target);
}

void total_change(const ScalarConditions *conditions, double amount, double *values) {
  const ValueRange range = total_find_range(conditions, values);
  const double width = range.high - range.low;
  for (int round = 0; round <= MOST_ROUNDS && amount != 0 && range_is_wide(range); round++) {
    const Weights weights = round < MOST_ROUNDS
                                ? (Weights){range, .product = 1 / width}
                                : (Weights){range, .rise = amount<0, .fall = amount> 0};
    const double room = sum_weights(conditions, values, weights);
    if (!is_usable(conditions->space, range, room * width))
      continue;
    const double taken = PetscClipInterval(amount, -room, room);
    add_weights(conditions, values, weights, taken / room, values);
    amount -= taken;
  }
}
