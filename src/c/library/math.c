/* Floating values are not modelled, so all that counts is what else these functions change. */

long long __synth_unknown_llong(void);

#define PURE(T, name, parameters) T name parameters { return UNKNOWN(T); }
#define FAILS(T, name, parameters) T name parameters { return SETS_ERRNO, UNKNOWN(T); }
#define STORES(T, name, parameters) T name parameters { return __synth_clobber(to, sizeof *to), SETS_ERRNO, UNKNOWN(T); }
#define UNKNOWN(T) __synth_unknown_##T()
#define UNARY(T, name) FAILS(T, name, (T x))
#define BINARY(T, name) FAILS(T, name, (T x, T y))

typedef long long llong;
typedef long double ldouble;

#define FAMILY(T, s) \
  T __synth_unknown_##T(void); \
  UNARY(T, acos##s) UNARY(T, asin##s) UNARY(T, atan##s) UNARY(T, cos##s) UNARY(T, sin##s) \
  UNARY(T, tan##s) UNARY(T, acosh##s) UNARY(T, asinh##s) UNARY(T, atanh##s) UNARY(T, cosh##s) \
  UNARY(T, sinh##s) UNARY(T, tanh##s) UNARY(T, exp##s) UNARY(T, exp2##s) UNARY(T, expm1##s) \
  UNARY(T, log##s) UNARY(T, log10##s) UNARY(T, log1p##s) UNARY(T, log2##s) UNARY(T, logb##s) \
  UNARY(T, cbrt##s) UNARY(T, sqrt##s) UNARY(T, erf##s) UNARY(T, erfc##s) UNARY(T, tgamma##s) \
  BINARY(T, atan2##s) BINARY(T, hypot##s) BINARY(T, pow##s) BINARY(T, fmod##s) \
  BINARY(T, remainder##s) BINARY(T, nextafter##s) BINARY(T, fdim##s) \
  PURE(T, fabs##s, (T x)) PURE(T, ceil##s, (T x)) PURE(T, floor##s, (T x)) PURE(T, rint##s, (T x)) \
  PURE(T, nearbyint##s, (T x)) PURE(T, round##s, (T x)) PURE(T, trunc##s, (T x)) \
  PURE(T, copysign##s, (T x, T y)) PURE(T, fmax##s, (T x, T y)) PURE(T, fmin##s, (T x, T y)) \
  PURE(T, __builtin_huge_val##s, (void)) PURE(T, __builtin_inf##s, (void)) \
  FAILS(T, nan##s, (const char *tag)) FAILS(T, fma##s, (T x, T y, T z)) \
  FAILS(T, ldexp##s, (T x, int power)) FAILS(T, scalbn##s, (T x, int power)) \
  FAILS(T, scalbln##s, (T x, long power)) FAILS(T, nexttoward##s, (T x, long double y)) \
  FAILS(int, ilogb##s, (T x)) FAILS(long, lrint##s, (T x)) FAILS(long, lround##s, (T x)) \
  FAILS(llong, llrint##s, (T x)) FAILS(llong, llround##s, (T x)) \
  STORES(T, frexp##s, (T x, int *to)) STORES(T, modf##s, (T x, T *to)) STORES(T, remquo##s, (T x, T y, int *to))
FAMILY(double, )
FAMILY(float, f)
FAMILY(ldouble, l)
