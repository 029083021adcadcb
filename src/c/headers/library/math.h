#pragma once
#include <synth/features.h>
#if __FLT_EVAL_METHOD__ == 0
typedef float float_t;
typedef double double_t;
#else
typedef long double float_t, double_t;
#endif

#define HUGE_VAL (__builtin_huge_val())
#define HUGE_VALF (__builtin_huge_valf())
#define HUGE_VALL (__builtin_huge_vall())
#define INFINITY (__builtin_inff())
#define NAN (__builtin_nanf(""))
#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#define FP_ILOGB0 (-2147483647 - 1)
#define FP_ILOGBNAN (-2147483647 - 1)
#define MATH_ERRNO 1
#define MATH_ERREXCEPT 2
#define math_errhandling 3

#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)
#define isfinite(x) __builtin_isfinite(x)
#define isinf(x) __builtin_isinf_sign(x)
#define isnan(x) __builtin_isnan(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define isgreater(x, y) __builtin_isgreater(x, y)
#define isgreaterequal(x, y) __builtin_isgreaterequal(x, y)
#define isless(x, y) __builtin_isless(x, y)
#define islessequal(x, y) __builtin_islessequal(x, y)
#define islessgreater(x, y) __builtin_islessgreater(x, y)
#define isunordered(x, y) __builtin_isunordered(x, y)

#define __SYNTH_REAL(T, s) \
  T acos##s(T), asin##s(T), atan##s(T), atan2##s(T, T), cos##s(T), sin##s(T), tan##s(T), \
    acosh##s(T), asinh##s(T), atanh##s(T), cosh##s(T), sinh##s(T), tanh##s(T), exp##s(T), \
    exp2##s(T), expm1##s(T), frexp##s(T, int *), ldexp##s(T, int), log##s(T), log10##s(T), \
    log1p##s(T), log2##s(T), logb##s(T), modf##s(T, T *), scalbn##s(T, int), scalbln##s(T, long), \
    cbrt##s(T), fabs##s(T), hypot##s(T, T), pow##s(T, T), sqrt##s(T), erf##s(T), erfc##s(T), \
    lgamma##s(T), tgamma##s(T), ceil##s(T), floor##s(T), nearbyint##s(T), rint##s(T), round##s(T), \
    trunc##s(T), fmod##s(T, T), remainder##s(T, T), remquo##s(T, T, int *), copysign##s(T, T), \
    nan##s(const char *), nextafter##s(T, T), nexttoward##s(T, long double), fdim##s(T, T), \
    fmax##s(T, T), fmin##s(T, T), fma##s(T, T, T); \
  int ilogb##s(T); \
  long lrint##s(T), lround##s(T); \
  long long llrint##s(T), llround##s(T);
__SYNTH_REAL(double, )
__SYNTH_REAL(float, f)
__SYNTH_REAL(long double, l)

#ifdef __SYNTH_XOPEN
#define M_E 2.718281828459045
#define M_LOG2E 1.4426950408889634
#define M_LOG10E 0.4342944819032518
#define M_LN2 0.6931471805599453
#define M_LN10 2.302585092994046
#define M_PI 3.141592653589793
#define M_PI_2 1.5707963267948966
#define M_PI_4 0.7853981633974483
#define M_1_PI 0.3183098861837907
#define M_2_PI 0.6366197723675814
#define M_2_SQRTPI 1.1283791670955126
#define M_SQRT2 1.4142135623730951
#define M_SQRT1_2 0.7071067811865476
#define MAXFLOAT __FLT_MAX__
extern int signgam;
double j0(double), j1(double), jn(int, double), y0(double), y1(double), yn(int, double);
#endif
#ifdef __USE_MISC
double drem(double, double), gamma(double), lgamma_r(double, int *), significand(double);
int finite(double);
#endif
#ifdef __USE_GNU
#define M_PIl 3.14159265358979323846264L
double exp10(double);
float exp10f(float);
void sincos(double, double *, double *), sincosf(float, float *, float *);
#endif
