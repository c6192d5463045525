/* Prints the real `reduced` and `times` in Gappa's notation. A lane holds the number of a formula,
 * with a sign, and any other value is a literal. */
#include <string>

#include "kernel/transform/ntt/modular.h"

using std::string;

static std::vector<string> formulas = {""};

static double named(string formula) {
    formulas.push_back(formula);
    return formulas.size() - 1;
}

static double literal(double x) {
    char digits[32];
    snprintf(digits, sizeof digits, "%a", fabs(x));
    return copysign(named(digits), x);
}

static string unsigned_text(double lane) {
    REQUIRE(lane == floor(lane), "no rule for the broadcast of %a", lane);
    if (fabs(lane) >= formulas.size()) lane = literal(lane);
    return formulas[fabs(lane)];
}

static string text(double lane) { return (lane < 0 ? "-" : "") + unsigned_text(lane); }
static double rounded(string formula) { return named("rnd(" + formula + ")"); }

/* Gappa matches formulas by their shape, so a negated term is written as a difference. */
double rule::negate(double a) { return -a; }

double rule::add(double a, double b) {
    if (a < 0 && b > 0) return add(b, a);
    return rounded(text(a) + (b < 0 ? " - " : " + ") + unsigned_text(b));
}

double rule::subtract(double a, double b) { return add(a, -b); }
double rule::multiply(double a, double b) { return rounded(text(a) + " * " + text(b)); }

double rule::fused(double a, double b, double c) {
    return add(copysign(named(unsigned_text(a) + " * " + unsigned_text(b)), a * b), c);
}

double rule::add_literal(double a, double b) { return add(a, literal(b)); }
double rule::multiply_literal(double a, double b) { return multiply(a, literal(b)); }

int main() {
    vector x = broadcast(named("x")), w = broadcast(named("w"));
    modulus m = {broadcast(named("p")), broadcast(named("reciprocal"))};
    printf("reduced %s\n", text(reduced(x, m)[0]).c_str());
    printf("times %s\n", text(times(x, w, m)[0]).c_str());
}
