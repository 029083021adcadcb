/* Arithmetic of <stdlib.h>, and random numbers, which count as inputs. */

#define ARITHMETIC(T, abs, div) \
  T abs(T x) { return x < 0 ? -x : x; } \
  struct div##_result { T quot, rem; } div(T x, T y) { return (struct div##_result){ x / y, x % y }; }
ARITHMETIC(int, abs, div)
ARITHMETIC(long, labs, ldiv)
ARITHMETIC(long long, llabs, lldiv)
ARITHMETIC(__INTMAX_TYPE__, imaxabs, imaxdiv)

#define RANDOM(T, name, least) \
  T name(void) { \
    T value = __synth_input_##T(); \
    __synth_assume(value >= least); \
    __synth_assume(value <= 2147483647); \
    return value; \
  }
RANDOM(int, rand, 0)
RANDOM(long, random, 0)
RANDOM(long, lrand48, 0)
RANDOM(long, mrand48, -2147483647 - 1)

void srand(unsigned seed) {}
void srandom(unsigned seed) {}
void srand48(long seed) {}

double __synth_unknown_double(void);
double drand48(void) { return __synth_unknown_double(); }

int rand_r(unsigned *seed) {
  __synth_clobber(seed, sizeof *seed);
  RETURN_BETWEEN(0, 2147483647);
}
