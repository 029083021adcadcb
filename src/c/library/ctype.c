/* Classes of characters. All of glibc's locales agree on those of ASCII, but for the case of `i`. */

#define IN(least, most) (c >= least && c <= most)
#define UPPER IN('A', 'Z')
#define LOWER IN('a', 'z')
#define DIGIT IN('0', '9')

/* glibc answers with the bit that the class has in its table. */
#ifdef __SYNTH_EXACT__
#define CLASS(name, bit, test) \
  int name(int c) { \
    __synth_assume(IN(-128, 255)); \
    return test ? bit : 0; \
  }
#else
#define CLASS(name, bit, test) \
  int name(int c) { \
    if (test) RETURN_AT_LEAST(1); \
    return IN(-1, 127) || bit == DIGIT_BIT && IN(-128, 255) ? 0 : __synth_unknown_int(); \
  }
#endif
#define DIGIT_BIT 0x800

CLASS(isblank, 0x1, c == ' ' || c == '\t')
CLASS(iscntrl, 0x2, IN(0, 31) || c == 127)
CLASS(ispunct, 0x4, IN('!', '/') || IN(':', '@') || IN('[', '`') || IN('{', '~'))
CLASS(isalnum, 0x8, DIGIT || UPPER || LOWER)
CLASS(isupper, 0x100, UPPER)
CLASS(islower, 0x200, LOWER)
CLASS(isalpha, 0x400, UPPER || LOWER)
CLASS(isdigit, DIGIT_BIT, DIGIT)
CLASS(isxdigit, 0x1000, DIGIT || IN('A', 'F') || IN('a', 'f'))
CLASS(isspace, 0x2000, c == ' ' || IN('\t', '\r'))
CLASS(isprint, 0x4000, IN(' ', '~'))
CLASS(isgraph, 0x8000, IN('!', '~'))

int isascii(int c) { return IN(0, 127); }
int toascii(int c) { return c & 127; }

#ifdef __SYNTH_EXACT__
#define CASE(name, test, turkish, shift) \
  int name(int c) { \
    __synth_assume(IN(-1, 255)); \
    return test ? c + shift : c; \
  }
#else
#define CASE(name, test, turkish, shift) \
  int name(int c) { \
    if (c == turkish || IN(128, 255)) RETURN_BETWEEN(1, 255); \
    if (test) return c + shift; \
    return IN(-1, 127) ? c : __synth_unknown_int(); \
  }
#endif
CASE(tolower, UPPER, 'I', 32)
CASE(toupper, LOWER, 'i', -32)

/* The tables behind the macros of glibc's <ctype.h>. */
#define TABLE(T, name) \
  const T **name(void) { \
    const T **table = __synth_unknown_pointer(); \
    KNOWN(table != 0); \
    return table; \
  }
TABLE(unsigned short, __ctype_b_loc)
TABLE(int, __ctype_tolower_loc)
TABLE(int, __ctype_toupper_loc)
