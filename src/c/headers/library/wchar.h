#pragma once
#include <synth/features.h>
#define __need_size_t
#define __need_wchar_t
#define __need_wint_t
#define __need_NULL
#include <stddef.h>
#define __need___va_list
#include <stdarg.h>

typedef __mbstate_t mbstate_t;
typedef struct _IO_FILE __FILE;
struct tm;
#define WCHAR_MIN __WCHAR_MIN__
#define WCHAR_MAX __WCHAR_MAX__
#define WEOF 0xffffffffu

wchar_t *wcscpy(wchar_t *, const wchar_t *), *wcsncpy(wchar_t *, const wchar_t *, size_t),
  *wcscat(wchar_t *, const wchar_t *), *wcsncat(wchar_t *, const wchar_t *, size_t),
  *wcschr(const wchar_t *, wchar_t), *wcsrchr(const wchar_t *, wchar_t),
  *wcspbrk(const wchar_t *, const wchar_t *), *wcsstr(const wchar_t *, const wchar_t *),
  *wcstok(wchar_t *, const wchar_t *, wchar_t **), *wmemchr(const wchar_t *, wchar_t, size_t),
  *wmemcpy(wchar_t *, const wchar_t *, size_t), *wmemmove(wchar_t *, const wchar_t *, size_t),
  *wmemset(wchar_t *, wchar_t, size_t), *fgetws(wchar_t *, int, __FILE *);
int wcscmp(const wchar_t *, const wchar_t *), wcsncmp(const wchar_t *, const wchar_t *, size_t),
  wcscoll(const wchar_t *, const wchar_t *), wmemcmp(const wchar_t *, const wchar_t *, size_t);
size_t wcslen(const wchar_t *), wcsspn(const wchar_t *, const wchar_t *), wcscspn(const wchar_t *, const wchar_t *),
  wcsxfrm(wchar_t *, const wchar_t *, size_t), wcsftime(wchar_t *, size_t, const wchar_t *, const struct tm *);
double wcstod(const wchar_t *, wchar_t **);
float wcstof(const wchar_t *, wchar_t **);
long double wcstold(const wchar_t *, wchar_t **);
long wcstol(const wchar_t *, wchar_t **, int);
long long wcstoll(const wchar_t *, wchar_t **, int);
unsigned long wcstoul(const wchar_t *, wchar_t **, int);
unsigned long long wcstoull(const wchar_t *, wchar_t **, int);
int wctob(wint_t), mbsinit(const mbstate_t *), fwide(__FILE *, int), fputws(const wchar_t *, __FILE *);
size_t mbrlen(const char *, size_t, mbstate_t *), mbrtowc(wchar_t *, const char *, size_t, mbstate_t *),
  wcrtomb(char *, wchar_t, mbstate_t *), mbsrtowcs(wchar_t *, const char **, size_t, mbstate_t *),
  wcsrtombs(char *, const wchar_t **, size_t, mbstate_t *);
wint_t btowc(int), fgetwc(__FILE *), getwc(__FILE *), getwchar(void), ungetwc(wint_t, __FILE *),
  fputwc(wchar_t, __FILE *), putwc(wchar_t, __FILE *), putwchar(wchar_t);
int wprintf(const wchar_t *, ...), fwprintf(__FILE *, const wchar_t *, ...),
  swprintf(wchar_t *, size_t, const wchar_t *, ...), wscanf(const wchar_t *, ...),
  fwscanf(__FILE *, const wchar_t *, ...), swscanf(const wchar_t *, const wchar_t *, ...);
int vwprintf(const wchar_t *, __gnuc_va_list), vfwprintf(__FILE *, const wchar_t *, __gnuc_va_list),
  vswprintf(wchar_t *, size_t, const wchar_t *, __gnuc_va_list), vwscanf(const wchar_t *, __gnuc_va_list),
  vfwscanf(__FILE *, const wchar_t *, __gnuc_va_list), vswscanf(const wchar_t *, const wchar_t *, __gnuc_va_list);

#ifdef __USE_XOPEN2K8
typedef struct _IO_FILE FILE;
wchar_t *wcsdup(const wchar_t *), *wcpcpy(wchar_t *, const wchar_t *);
size_t wcsnlen(const wchar_t *, size_t);
int wcscasecmp(const wchar_t *, const wchar_t *), wcsncasecmp(const wchar_t *, const wchar_t *, size_t);
#endif
#ifdef _XOPEN_SOURCE
int wcwidth(wchar_t), wcswidth(const wchar_t *, size_t);
#endif
