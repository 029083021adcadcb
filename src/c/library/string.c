/* Measuring, copying and comparing strings. */

void *malloc(size_t);
int tolower(int);

size_t strlen(const char *s) {
  size_t k;
  FIND(k, s[k] == 0);
  return k;
}

size_t strnlen(const char *s, size_t most) {
  size_t k;
  FIND_BELOW(k, most, s[k] == 0);
  return k;
}

/* Copies this many characters, and ends the string. */
static char *put(char *to, const char *from, size_t length) {
  __synth_copy(to, from, length);
  to[length] = 0;
  return to + length;
}

char *stpcpy(char *to, const char *from) { return put(to, from, strlen(from)); }
char *strcpy(char *to, const char *from) { return stpcpy(to, from), to; }
char *strcat(char *to, const char *from) { return stpcpy(to + strlen(to), from), to; }

char *strncat(char *to, const char *from, size_t most) {
  size_t length = strnlen(from, most);
  put(to + strlen(to), from, length);
  return to;
}

char *stpncpy(char *to, const char *from, size_t size) {
  if (size == 0) return to;
  size_t length = strnlen(from, size);
  __synth_copy(to, from, length);
  __synth_fill(to + length, 0, size - length);
  return to + length;
}

char *strncpy(char *to, const char *from, size_t size) { return stpncpy(to, from, size), to; }

static char *duplicate(const char *s, size_t length) {
  char *copy = malloc(length + 1);
  if (copy) put(copy, s, length);
  return copy;
}

char *strdup(const char *s) { return duplicate(s, strlen(s)); }
char *strndup(const char *s, size_t most) { return duplicate(s, strnlen(s, most)); }

#define COMPARISONS(whole, bounded, fold) \
  int whole(const char *a, const char *b) { \
    int x, y; \
    size_t k; \
    FIND(k, DECIDES(fold)); \
    if (x == y) return 0; \
    RETURN_ORDER(x - y); \
  } \
  int bounded(const char *a, const char *b, size_t most) { \
    int x = 0, y = 0; \
    size_t k; \
    FIND_BELOW(k, most, DECIDES(fold)); \
    if (x == y) return 0; \
    RETURN_ORDER(x - y); \
  }
#define DECIDES(fold) (x = fold((unsigned char)a[k]), y = fold((unsigned char)b[k]), x != y || x == 0)
COMPARISONS(strcmp, strncmp, )
COMPARISONS(strcasecmp, strncasecmp, tolower)

int strcoll(const char *a, const char *b) {
#ifdef __SYNTH_EXACT__
  return strcmp(a, b);
#else
  READS_STRING(a), READS_STRING(b), SETS_ERRNO;
  return __synth_unknown_int();
#endif
}

size_t strxfrm(char *to, const char *from, size_t size) {
  NEVER_EXACT;
  READS_STRING(from), SETS_ERRNO;
  size_t written = __synth_unknown_size();
  KNOWN(written <= size);
  if (written) __synth_clobber(to, written);
  return __synth_unknown_size();
}

char *strerror(int number) {
  char *text = own_buffer();
  KNOWN(text != 0);
  return text;
}
