/* The functions of <string.h> and <strings.h> on bytes. With a size of 0 they accept any pointer. */

void *memmove(void *to, const void *from, size_t size) {
  if (size) __synth_copy(to, from, size);
  return to;
}

void *memset(void *to, int byte, size_t size) {
  if (size) __synth_fill(to, byte, size);
  return to;
}

void *memcpy(void *to, const void *from, size_t size) { return memmove(to, from, size); }
void *mempcpy(void *to, const void *from, size_t size) { return (char *)memmove(to, from, size) + size; }
void bcopy(const void *from, void *to, size_t size) { memmove(to, from, size); }
void bzero(void *to, size_t size) { memset(to, 0, size); }
void explicit_bzero(void *to, size_t size) { memset(to, 0, size); }

int memcmp(const void *left, const void *right, size_t size) {
  const unsigned char *a = left, *b = right;
  int difference = 0;
  size_t k;
  if (size) __synth_touch(a, size), __synth_touch(b, size);
  FIND_BELOW(k, size, (difference = a[k] - b[k]) != 0);
  if (k == size) return 0;
  RETURN_ORDER(difference);
}

int bcmp(const void *left, const void *right, size_t size) { return memcmp(left, right, size); }

void *memchr(const void *bytes, int wanted, size_t size) {
  const unsigned char *s = bytes;
  size_t k;
  FIND_BELOW(k, size, s[k] == (unsigned char)wanted);
  return k < size ? (void *)(s + k) : 0;
}

void *memrchr(const void *bytes, int wanted, size_t size) {
  const unsigned char *s = bytes;
  size_t k;
  FIND_BELOW(k, size, s[size - 1 - k] == (unsigned char)wanted);
  return k < size ? (void *)(s + (size - 1 - k)) : 0;
}

void *memccpy(void *to, const void *from, int last, size_t size) {
  const unsigned char *s = from;
  size_t k;
  FIND_BELOW(k, size, s[k] == (unsigned char)last);
  if (k < size) return mempcpy(to, from, k + 1);
  memmove(to, from, size);
  return 0;
}
