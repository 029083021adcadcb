/* The heap. */

void *malloc(size_t size) {
  ONLY_EXACT_IF(size <= __PTRDIFF_MAX__);
  /* It may do so even when it succeeds. */
  SETS_ERRNO;
#ifndef __SYNTH_EXACT__
  if (__synth_unknown_int()) return 0;
#endif
  return __synth_allocate(size);
}

void free(void *object) {
  if (object) __synth_free(object);
}

/* Where the product overflows, the real function fails, which the approximation always may. */
#define PRODUCT_FITS(count, size) \
  ONLY_EXACT_IF(count <= __INT_MAX__ && size <= __INT_MAX__ && (long long)count * (long long)size <= __PTRDIFF_MAX__)

void *calloc(size_t count, size_t size) {
  PRODUCT_FITS(count, size);
  size_t total = count * size;
  void *object = malloc(total);
  if (object) __synth_fill(object, 0, total);
  return object;
}

#ifdef __SYNTH_EXACT__
#define GLIBC_OR_NOT 1
#else
#define GLIBC_OR_NOT __synth_unknown_int()
#endif

void *realloc(void *old, size_t size) {
  /* glibc frees the object. Other libraries take the size 0 like any other. */
  if (old && size == 0 && GLIBC_OR_NOT) {
    __synth_free(old);
    return 0;
  }
  void *object = malloc(size);
  if (object && old) {
    size_t kept = __synth_remaining(old);
    __synth_copy(object, old, kept < size ? kept : size);
    __synth_free(old);
  }
  return object;
}

void *reallocarray(void *old, size_t count, size_t size) {
  PRODUCT_FITS(count, size);
#ifndef __SYNTH_EXACT__
  SETS_ERRNO;
  if (__synth_unknown_int()) return 0;
#endif
  return realloc(old, count * size);
}

#define USUAL(alignment) (alignment == 8 || alignment == 16 || alignment == 32 || alignment == 64 || alignment == 4096)

void *aligned_alloc(size_t alignment, size_t size) {
  ONLY_EXACT_IF(USUAL(alignment));
  return malloc(size);
}

int posix_memalign(void **result, size_t alignment, size_t size) {
  void *object = aligned_alloc(alignment, size);
  if (!object) RETURN_AT_LEAST(1);
  *result = object;
  return 0;
}
