/* Searching in strings, and cutting them. */

size_t strlen(const char *);
int strncmp(const char *, const char *, size_t);

char *strchr(const char *s, int wanted) {
  char c;
  size_t k;
  FIND(k, (c = s[k]) == (char)wanted || c == 0);
  return c == (char)wanted ? (char *)s + k : 0;
}

char *strchrnul(const char *s, int wanted) {
  char c;
  size_t k;
  FIND(k, (c = s[k]) == (char)wanted || c == 0);
  return (char *)s + k;
}

char *strrchr(const char *s, int wanted) {
  size_t length = strlen(s), k;
  if ((char)wanted == 0) return (char *)s + length;
  FIND_BELOW(k, length, s[length - 1 - k] == (char)wanted);
  return k < length ? (char *)s + (length - 1 - k) : 0;
}

char *index(const char *s, int wanted) { return strchr(s, wanted); }
char *rindex(const char *s, int wanted) { return strrchr(s, wanted); }

/* The approximation would learn next to nothing from the set, at the price of many branches. */
static int is_among(char c, const char *set) {
#ifdef __SYNTH_EXACT__
  return strchr(set, c) != 0;
#else
  READS_STRING(set);
  return __synth_unknown_int();
#endif
}

size_t strspn(const char *s, const char *set) {
  char c;
  size_t k;
  FIND(k, (c = s[k]) == 0 || !is_among(c, set));
  return k;
}

size_t strcspn(const char *s, const char *set) {
  char c;
  size_t k;
  FIND(k, (c = s[k]) == 0 || is_among(c, set));
  return k;
}

char *strpbrk(const char *s, const char *set) {
  s += strcspn(s, set);
  return *s ? (char *)s : 0;
}

char *strstr(const char *s, const char *part) {
  size_t length = strlen(part), k;
  if (length == 0) return (char *)s;
  char c;
#ifdef __SYNTH_EXACT__
  FIND(k, (c = s[k]) == 0 || strncmp(s + k, part, length) == 0);
#else
  FIND(k, (c = s[k]) == 0 || c == *part && __synth_unknown_int());
#endif
  if (c == 0) return 0;
  __synth_touch(s + k + length, 1);
  return (char *)s + k;
}

char *strsep(char **rest, const char *separators) {
  char *token = *rest;
  if (!token) return 0;
  char *end = token + strcspn(token, separators);
  if (*end) *end++ = 0;
  else end = 0;
  *rest = end;
  return token;
}

char *strtok_r(char *s, const char *separators, char **rest) {
  if (!s) s = *rest;
  s += strspn(s, separators);
  if (*s == 0) return *rest = s, (char *)0;
  char *end = s + 1 + strcspn(s + 1, separators);
  if (*end) *end++ = 0;
  *rest = end;
  return s;
}

char *strtok(char *s, const char *separators) {
  char *rest;
  ONLY_EXACT_IF(s != 0);
  if (s) __synth_escape(s);
  else rest = __synth_unknown_pointer();
  return strtok_r(s, separators, &rest);
}

/* These call back into the program. */

void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *)) {
  if (count < 2) return;
  __synth_escape(items), __synth_escape((const void *)compare), SETS_ERRNO;
  __synth_outside();
}

void *bsearch(const void *key, const void *items, size_t count, size_t size, int (*compare)(const void *, const void *)) {
  if (count == 0) return 0;
  __synth_escape(key), __synth_escape(items), __synth_escape((const void *)compare);
  __synth_outside();
  size_t k = __synth_unknown_size();
  return k < count ? (char *)items + k * size : 0;
}
