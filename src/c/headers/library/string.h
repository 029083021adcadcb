#pragma once
#include <synth/features.h>
#define __need_size_t
#define __need_NULL
#include <stddef.h>

void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t),
  *memset(void *, int, size_t), *memchr(const void *, int, size_t);
int memcmp(const void *, const void *, size_t), strcmp(const char *, const char *),
  strncmp(const char *, const char *, size_t), strcoll(const char *, const char *);
char *strcpy(char *, const char *), *strncpy(char *, const char *, size_t),
  *strcat(char *, const char *), *strncat(char *, const char *, size_t);
char *strchr(const char *, int), *strrchr(const char *, int), *strpbrk(const char *, const char *),
  *strstr(const char *, const char *), *strtok(char *, const char *), *strerror(int);
size_t strlen(const char *), strspn(const char *, const char *), strcspn(const char *, const char *),
  strxfrm(char *, const char *, size_t);

#ifdef __USE_POSIX
char *strtok_r(char *, const char *, char **);
#ifdef __USE_GNU
char *strerror_r(int, char *, size_t);
#else
int strerror_r(int, char *, size_t);
#endif
#endif
#if defined __USE_XOPEN2K8 || defined _XOPEN_SOURCE
char *strdup(const char *);
#endif
#ifdef __USE_XOPEN2K8
char *strndup(const char *, size_t), *stpcpy(char *, const char *),
  *stpncpy(char *, const char *, size_t), *strsignal(int);
size_t strnlen(const char *, size_t);
#endif
#ifdef __SYNTH_XOPEN
void *memccpy(void *, const void *, int, size_t);
#endif
#ifdef __USE_MISC
#include <strings.h>
char *strsep(char **, const char *);
void explicit_bzero(void *, size_t);
#endif
#ifdef __USE_GNU
void *memmem(const void *, size_t, const void *, size_t), *mempcpy(void *, const void *, size_t),
  *memrchr(const void *, int, size_t), *rawmemchr(const void *, int);
char *strcasestr(const char *, const char *), *strchrnul(const char *, int), *basename(const char *);
int strverscmp(const char *, const char *);
#define strdupa(string) __extension__({ \
  const char *__string = (string); \
  strcpy((char *)__builtin_alloca(strlen(__string) + 1), __string); })
#endif
