#include "case/expression.h"
#include "support/suite.h"

static const Constant constants[] = {{"Re", 100}, {"U_max", 1.5}};

/* At x = 0.5, y = 2, z = -3 and t = 4. */
static const struct {
  const char *text;
  double value;
} values[] = {{"1E-3", 0.001},
              {"1.d-3", 0.001},
              {"2.5D+2", 250},
              {".5", 0.5},
              {"5.", 5},
              {"+2", 2},
              {"010", 10},
              {"2^3", 8},
              {"2**3", 8},
              {"-2^2", -4},
              {"-y**2", -4},
              {"2^-1", 0.5},
              {"2^3^2", 512},
              {"1/Re", 0.01},
              {"1/2", 0.5},
              {"4*U_max*x*(1 - x)", 1.5},
              {"x + 10*y + 100*z + 1000*t", 3720.5},
              {"2*-y", -4},
              {"1 - y*3 - 1", -6},
              {"z^3", -27},
              {"y/2/4", 0.25},
              {"PI", 3.141592653589793},
              {"sin(pi*x)", 1},
              {"SIN (pi*x)", 1},
              {"log(exp(t))", 4},
              {"log10(Re)", 2},
              {"sqrt(t)", 2},
              {"abs(z)", 3},
              {"sign(z)", -1},
              {"min(x, y, z)", -3},
              {"max(x,y)", 2},
              {"pow(y, 5)", 32},
              {"atan2(y, 0)", 1.5707963267948966},
              {"hypot(z, t)", 5},
              {"mod(z, 2)", 1},
              {"floor(-x)", -1},
              {"x < 1 && y >= 2", 1},
              {"x > 1 || y != 2", 0},
              {"x < 1 && y", 1},
              {"(x < 1) == (y < 3)", 1},
              {"x > 1 ? 10 : y > 1 ? 20 : 30", 20},
              {"2*(Re > 1 ? 3 : 4) + 1", 7},
              {"\u22122\u00d7\u03c0\u00a0", -6.283185307179586},
              {"1 +\n\t2", 3}};

START_TEST(gives_the_value) {
  Expression *expression;
  ck_ok(expression_create(values[_i].text, 2, constants, "here", &expression));
  double value;
  ck_ok(expression_evaluate(expression, 4, 1, (Vector3[]){{0.5, 2, -3}}, &value));
  ck_assert_msg(fabs(value - values[_i].value) <= 1e-15 * fabs(values[_i].value), "%s gave %.17g",
                values[_i].text, value);
  expression_destroy(&expression);
}
END_TEST

static const struct {
  const char *text, *cause;
} mistakes[] = {{"", "empty"},
                {"1/re", "did you mean 'Re'"},
                {"sqr(x)", "did you mean 'sqrt'"},
                {"T", "unknown name 'T'"},
                {"nu", "Re, U_max, x, y, z, t, pi"},
                {"0,001", "decimal comma"},
                {"2*(0,5)", "decimals with a point"},
                {"x, y", "one value"},
                {"x = 1", "=="},
                {"x & y", "&&"},
                {"x > 0 and y > 0", "&&"},
                {"0 < x <= 1", "do not chain"},
                {"2x", "products with *"},
                {"2(x)", "products with *"},
                {"(x", "has no ')'"},
                {"x)", "has no '('"},
                {"x +", "ends where"},
                {"x ? 1", "has no ':'"},
                {"sin(x, y)", "too many"},
                {"1/0", "not finite"},
                {"1e999", "not finite"},
                {"nan", "unknown name"},
                {"x\u00b2", "'\u00b2'"},
                {"1.2.3", "operator"}};

START_TEST(names_the_mistake) {
  Expression *expression;
  ck_assert_msg(expression_create(mistakes[_i].text, 2, constants, "a.yaml:3: key", &expression) ==
                    ERROR_INPUT,
                "%s was accepted", mistakes[_i].text);
  ck_assert_ptr_null(expression);
  ck_assert_msg(strstr(error_message(), "a.yaml:3: key: ") == error_message() &&
                    strstr(error_message(), mistakes[_i].cause),
                "%s", error_message());
}
END_TEST

START_TEST(knows_what_it_depends_on) {
  const char *texts[] = {"Re", "0*z", "sin(t)", "x*t"};
  for (int i = 0; i < 4; i++) {
    Expression *expression;
    ck_ok(expression_create(texts[i], 2, constants, "here", &expression));
    ck_assert_int_eq(expression_depends_on_space(expression), i % 2);
    ck_assert_int_eq(expression_depends_on_time(expression), i / 2);
    expression_destroy(&expression);
  }
}
END_TEST

START_TEST(names_the_point_where_it_is_not_finite) {
  Expression *expression;
  ck_ok(expression_create("sqrt(x)", 0, NULL, "a.yaml:3: key", &expression));
  double results[2];
  ck_assert_int_eq(
      expression_evaluate(expression, 7, 2, (Vector3[]){{4, 0, 0}, {-1, 0.5, 2}}, results),
      ERROR_INPUT);
  ck_assert_str_eq(error_message(), "a.yaml:3: key: the expression is not finite (undefined) at "
                                    "the point (-1, 0.5, 2), time 7");
  expression_destroy(&expression);
}
END_TEST

static double coordinate_plus_time(const double point[3], double time, int component) {
  return point[component] + time;
}

START_TEST(wraps_a_function_and_takes_null_for_zero) {
  Expression *expression;
  ck_ok(expression_wrap(coordinate_plus_time, 1, &expression));
  Vector3 points[] = {{1, 2, 3}, {4, 5, 6}};
  double results[2];
  ck_ok(expression_evaluate(expression, 10, 2, points, results));
  ck_assert(results[0] == 12 && results[1] == 15);
  expression_destroy(&expression);
  ck_ok(expression_evaluate(expression, 10, 2, points, results));
  ck_assert(results[0] == 0 && results[1] == 0);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, gives_the_value, 0, sizeof values / sizeof *values);
  tcase_add_loop_test(tests, names_the_mistake, 0, sizeof mistakes / sizeof *mistakes);
  tcase_add_test(tests, knows_what_it_depends_on);
  tcase_add_test(tests, names_the_point_where_it_is_not_finite);
  tcase_add_test(tests, wraps_a_function_and_takes_null_for_zero);
}
