/* Compares the contracts, whose names start with `our_` here, with glibc's functions.

   Each call is made with every combination of a few values for the unknowns. Among the runs of an
   approximation must be glibc's. A run of an exact contract must be glibc's, unless it gives up. */

#define _GNU_SOURCE
#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define COUNT(array) (int)(sizeof array / sizeof *array)

static struct { char a[64], b[64], *end; } memory, expected;
static char is_unknown[sizeof memory];
static long long real;

static struct { int taken, count; } choices[256];
static int made, recorded;
static jmp_buf given_up;

static int choose(int count) {
  if (made == recorded) choices[recorded].taken = 0, choices[recorded++].count = count;
  return choices[made++].taken;
}

static int next_choices(void) {
  while (recorded && ++choices[recorded - 1].taken == choices[recorded - 1].count) recorded--;
  return recorded;
}

/* How many numbers from 0 on an unknown int may be. */
static int naturals = 2;

int __synth_unknown_int(void) {
  int choice = choose(3 + naturals);
  return choice < 3 ? (int[]){ real, -1, 0xe9 }[choice] : choice - 3;
}

void __synth_assume(int holds) { if (!holds) _longjmp(given_up, 1); }
size_t __synth_unknown_size(void) { return choose(14); }
ssize_t __synth_unknown_ssize(void) { return choose(14) - 1; }
long __synth_unknown_long(void) { return real; }
unsigned long __synth_unknown_ulong(void) { return real; }
long long __synth_unknown_llong(void) { return real; }
unsigned long long __synth_unknown_ullong(void) { return real; }
void __synth_touch(const void *bytes, size_t size) {}
size_t __synth_remaining(const void *stream) { return 0; }
void __synth_format(const char *format) {}
void __synth_escape(const void *pointer) {}
void __synth_clobber(char *to, size_t size) { memset(is_unknown + (to - (char *)&memory), 1, size); }
void __synth_copy(void *to, const void *from, size_t size) { memmove(to, from, size); }
void __synth_fill(void *to, int byte, size_t size) { memset(to, byte, size); }
void *__synth_allocate(size_t size) { return malloc(size); }

#define UNUSED(name) void __synth_##name(void) { fputs("unexpected: " #name, stderr), exit(1); }
UNUSED(unknown_pointer) UNUSED(unknown_float) UNUSED(unknown_double) UNUSED(unknown_ldouble)
UNUSED(input_int) UNUSED(input_long) UNUSED(clobber_from) UNUSED(clobber_variadic) UNUSED(free)
UNUSED(scan) UNUSED(outside) UNUSED(exit) UNUSED(fail) UNUSED(unsupported)

static const char *const WORDS[] = { "", "a", "ab", "aB", "abab", "ba,b", ",,a,", "b\xe9" };
static const char *const NUMERALS[] = {
  "", "-", "0", " \t42x", "-17", "+ 1", "0x", "0xfF", "-0x1g", "089", "z1", "2147483647", "-99999999999",
};
static const long long INTEGERS[] = {
  1, 2, 3, -1, -2, 40, 255, 256, 0x12345678, INT_MAX, INT_MIN + 1, 0x123456789abcdef1, LLONG_MAX, -LLONG_MAX,
};

static const char *first = "", *second = "";
static long long n;
static int failures, compared;
#define A memory.a
#define B memory.b

static void reset(void) {
  memset(&memory, '#', sizeof memory), memset(is_unknown, 0, sizeof is_unknown);
  strcpy(A, first), strcpy(B, second), memory.end = A, made = 0;
}

static int is_as_expected(void) {
  for (int at = 0; at < sizeof memory; at++)
    if (!is_unknown[at] && ((char *)&memory)[at] != ((char *)&expected)[at]) return 0;
  return 1;
}

/* What counts of a result. */
#define VALUE(result) (long long)(result)
#define ADDRESS(result) (intptr_t)(result)
#define SIGN(result) ({ int order = result; (order > 0) - (order < 0); })
#define CONTENT(result) ({ char *copy = result; if (copy) strcpy(B, copy); free(copy); copy != 0; })
#define QUOTIENT(result) (result).quot
#define REMAINDER(result) (result).rem

#ifdef __SYNTH_EXACT__
#define IS_WRONG(agreeing, differing) differing
#else
#define IS_WRONG(agreeing, differing) !agreeing
#endif

#define COMPARE(aspect, name, ...) do { \
    extern __typeof__(name) our_##name; \
    volatile int agreeing = 0, differing = 0; \
    reset(), real = aspect((name)(__VA_ARGS__)), expected = memory; \
    do { \
      reset(); \
      if (_setjmp(given_up)) continue; \
      if (aspect(our_##name(__VA_ARGS__)) == real && is_as_expected()) agreeing++; \
      else differing++; \
    } while (next_choices()); \
    compared += agreeing > 0; \
    if (IS_WRONG(agreeing, differing) && failures++ < 20) \
      fprintf(stderr, "%s with \"%s\", \"%s\" and %lld\n", #name, first, second, n); \
  } while (0)

static void strings(void) {
  COMPARE(VALUE, strlen, A); COMPARE(VALUE, strspn, A, B); COMPARE(VALUE, strcspn, A, B);
  COMPARE(SIGN, strcmp, A, B); COMPARE(SIGN, strcasecmp, A, B); COMPARE(SIGN, strcoll, A, B);
  COMPARE(ADDRESS, strcpy, A, B); COMPARE(ADDRESS, stpcpy, A, B); COMPARE(ADDRESS, strcat, A, B);
  COMPARE(ADDRESS, strchr, A, *B); COMPARE(ADDRESS, strrchr, A, *B); COMPARE(ADDRESS, strchrnul, A, *B);
  COMPARE(ADDRESS, strpbrk, A, B); COMPARE(ADDRESS, strstr, A, B); COMPARE(ADDRESS, strsep, &memory.end, B);
  COMPARE(ADDRESS, strtok, A, B); COMPARE(ADDRESS, strtok_r, 0, B, &memory.end); COMPARE(CONTENT, strdup, A);
}

static void stretches(void) {
  COMPARE(VALUE, strnlen, A, n); COMPARE(CONTENT, strndup, A, n);
  COMPARE(SIGN, strncmp, A, B, n); COMPARE(SIGN, strncasecmp, A, B, n); COMPARE(SIGN, memcmp, A, B, n);
  COMPARE(ADDRESS, strncpy, A, B, n); COMPARE(ADDRESS, stpncpy, A, B, n); COMPARE(ADDRESS, strncat, A, B, n);
  COMPARE(ADDRESS, memcpy, A, B, n); COMPARE(ADDRESS, mempcpy, A, B, n); COMPARE(ADDRESS, memmove, A + 1, A, n);
  COMPARE(ADDRESS, memchr, A, *B + 256, n); COMPARE(ADDRESS, memrchr, A, *B, n);
  COMPARE(ADDRESS, memset, A, *B, n); COMPARE(ADDRESS, memccpy, A, B, 'b', n);
#ifndef __SYNTH_EXACT__
  FILE *stream = tmpfile();
  fputs(second, stream);
  COMPARE(ADDRESS, fgets, A, n, (rewind(stream), stream));
  COMPARE(VALUE, fread, A, 2, n, (rewind(stream), stream));
  COMPARE(VALUE, snprintf, A, n, "<%s>", B); COMPARE(VALUE, sprintf, A, "<%s>", B);
  COMPARE(VALUE, strxfrm, A, B, n);
  fclose(stream);
#endif
}

static void numerals(void) {
  COMPARE(VALUE, strtol, A, &memory.end, n); COMPARE(VALUE, strtoul, A, &memory.end, n);
  COMPARE(VALUE, strtoll, A, 0, n); COMPARE(VALUE, strtoumax, A, &memory.end, n);
  COMPARE(VALUE, atoi, A); COMPARE(VALUE, atoll, A);
}

static void characters(void) {
  COMPARE(VALUE, isblank, n); COMPARE(VALUE, iscntrl, n); COMPARE(VALUE, ispunct, n); COMPARE(VALUE, isalnum, n);
  COMPARE(VALUE, isupper, n); COMPARE(VALUE, islower, n); COMPARE(VALUE, isalpha, n); COMPARE(VALUE, isdigit, n);
  COMPARE(VALUE, isxdigit, n); COMPARE(VALUE, isspace, n); COMPARE(VALUE, isprint, n); COMPARE(VALUE, isgraph, n);
  COMPARE(VALUE, isascii, n); COMPARE(VALUE, toascii, n); COMPARE(VALUE, tolower, n); COMPARE(VALUE, toupper, n);
}

static void integers(void) {
  COMPARE(VALUE, abs, n); COMPARE(VALUE, llabs, n); COMPARE(VALUE, ffs, n); COMPARE(VALUE, ffsll, n - 1);
  COMPARE(QUOTIENT, div, n, -7); COMPARE(REMAINDER, lldiv, n, -7);
  COMPARE(VALUE, __builtin_clz, n); COMPARE(VALUE, __builtin_clzl, n); COMPARE(VALUE, __builtin_ctzll, n);
  COMPARE(VALUE, __builtin_popcountl, n); COMPARE(VALUE, __builtin_clrsb, n); COMPARE(VALUE, __builtin_clrsbll, n);
  COMPARE(VALUE, __builtin_parity, n); COMPARE(VALUE, __builtin_bswap16, n);
  COMPARE(VALUE, __builtin_bswap32, n); COMPARE(VALUE, __builtin_bswap64, n);
}

int main(void) {
  for (int i = 0; i < COUNT(WORDS) * COUNT(WORDS); i++) {
    first = WORDS[i / COUNT(WORDS)], second = WORDS[i % COUNT(WORDS)], strings();
    for (n = 0; n < 6; n++) stretches();
  }
  for (int i = 0; i < COUNT(NUMERALS); i++)
    for (first = NUMERALS[i], n = 0; n < 38; n++) numerals();
  for (n = -128; n < 256; n++) characters();
  naturals = 65;
  for (int i = 0; i < COUNT(INTEGERS); i++) n = INTEGERS[i], integers();
  if (compared < 14000) fprintf(stderr, "only %d calls were compared\n", compared), failures++;
  return failures != 0;
}
