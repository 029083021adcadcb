/* gcc's functions on the bits of an integer. Those that count zeros are undefined for 0. */

#ifdef __SYNTH_EXACT__
#define COUNTS(s, T, width) \
  int __builtin_clz##s(unsigned T x) { \
    __synth_assume(x != 0); \
    int zeros = width; \
    for (; x; x /= 2) zeros--; \
    return zeros; \
  } \
  int __builtin_ctz##s(unsigned T x) { \
    __synth_assume(x != 0); \
    int zeros = 0; \
    for (; x % 2 == 0; x /= 2) zeros++; \
    return zeros; \
  } \
  int __builtin_popcount##s(unsigned T x) { \
    int ones = 0; \
    for (; x; x /= 2) ones += (int)(x % 2); \
    return ones; \
  }
#else
#define COUNTS(s, T, width) \
  int __builtin_clz##s(unsigned T x) { \
    if (x == 0) return __synth_unknown_int(); \
    if (x > (unsigned T)-1 / 2) return 0; \
    RETURN_BETWEEN(1, width - 1); \
  } \
  int __builtin_ctz##s(unsigned T x) { \
    if (x == 0) return __synth_unknown_int(); \
    if (x % 2) return 0; \
    RETURN_BETWEEN(1, width - 1); \
  } \
  int __builtin_popcount##s(unsigned T x) { \
    if (x == 0) return 0; \
    RETURN_BETWEEN(1, width); \
  }
#endif

#define FAMILY(s, T, width) \
  COUNTS(s, T, width) \
  int __builtin_parity##s(unsigned T x) { return __builtin_popcount##s(x) % 2; } \
  int __builtin_clrsb##s(T x) { return x == 0 || x == -1 ? width - 1 : __builtin_clz##s(x < 0 ? -1 - x : x) - 1; } \
  int ffs##s(T x) { return x ? __builtin_ctz##s(x) + 1 : 0; }
FAMILY(, int, 32)
FAMILY(l, long, __LONG_WIDTH__)
FAMILY(ll, long long, 64)
