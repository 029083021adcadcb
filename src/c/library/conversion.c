/* From text to numbers. */

long long __synth_unknown_llong(void);
unsigned long __synth_unknown_ulong(void);
unsigned long long __synth_unknown_ullong(void);
float __synth_unknown_float(void);
double __synth_unknown_double(void);
long double __synth_unknown_ldouble(void);

/* Whether a number was found. Its end is stored. */
static int passes_number(const char *s, char **end) {
  READS_STRING(s), SETS_ERRNO;
#ifdef __SYNTH_EXACT__
  if (end) *end = __synth_unknown_pointer();
  return 1;
#else
  if (!end) return 1;
  size_t length = *s ? __synth_unknown_size() : 0;
  __synth_touch(s + length, 1);
  *end = (char *)s + length;
  return length > 0;
#endif
}

#ifdef __SYNTH_EXACT__
/* 36 if it is none. */
static int digit(char c) {
  if (c >= '0' && c <= '9') return c - '0';
  if (c >= 'a' && c <= 'z') return c - 'a' + 10;
  return c >= 'A' && c <= 'Z' ? c - 'A' + 10 : 36;
}

/* Only numbers that fit an int, on which all the types agree. */
static int small_integer(const char *s, char **end, int base) {
  __synth_assume(base == 0 || base >= 2 && base <= 36);
  const char *p = s;
  while (*p == ' ' || *p >= '\t' && *p <= '\r') p++;
  int negative = *p == '-';
  if (negative || *p == '+') p++;
  if ((base == 0 || base == 16) && *p == '0' && (p[1] == 'x' || p[1] == 'X') && digit(p[2]) < 16) p += 2, base = 16;
  /* Whether `0b` is a prefix depends on the version of C. */
  __synth_assume(*p != '0' || p[1] != 'b' && p[1] != 'B' || base > 2);
  if (base == 0) base = *p == '0' ? 8 : 10;
  const char *first = p;
  long long value = 0;
  for (int next; (next = digit(*p)) < base; p++) {
    value = value * base + next;
    __synth_assume(value <= __INT_MAX__);
  }
  if (end) *end = (char *)(p == first ? s : p);
  return negative ? -value : value;
}
#define INTEGER(T, name, suffix) T name(const char *s, char **end, int base) { return small_integer(s, end, base); }
#else
#define INTEGER(T, name, suffix) \
  T name(const char *s, char **end, int base) { \
    if (base < 0 || base == 1 || base > 36) return SETS_ERRNO, 0; \
    return passes_number(s, end) ? __synth_unknown_##suffix() : 0; \
  }
#endif

INTEGER(long, strtol, long)
INTEGER(long long, strtoll, llong)
INTEGER(__INTMAX_TYPE__, strtoimax, llong)
INTEGER(unsigned long, strtoul, ulong)
INTEGER(unsigned long long, strtoull, ullong)
INTEGER(__UINTMAX_TYPE__, strtoumax, ullong)
long atol(const char *s) { return strtol(s, 0, 10); }
long long atoll(const char *s) { return strtoll(s, 0, 10); }

int atoi(const char *s) {
#ifdef __SYNTH_EXACT__
  return small_integer(s, 0, 10);
#else
  return passes_number(s, 0), __synth_unknown_int();
#endif
}

float strtof(const char *s, char **end) { return passes_number(s, end), __synth_unknown_float(); }
double strtod(const char *s, char **end) { return passes_number(s, end), __synth_unknown_double(); }
long double strtold(const char *s, char **end) { return passes_number(s, end), __synth_unknown_ldouble(); }
double atof(const char *s) { return strtod(s, 0); }
