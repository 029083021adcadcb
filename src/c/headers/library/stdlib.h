#pragma once
#include <synth/features.h>
#define __need_size_t
#define __need_wchar_t
#define __need_NULL
#include <stddef.h>

typedef struct { int quot, rem; } div_t;
typedef struct { long quot, rem; } ldiv_t;
typedef struct { long long quot, rem; } lldiv_t;
#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 2147483647
#define MB_CUR_MAX (__ctype_get_mb_cur_max())
size_t __ctype_get_mb_cur_max(void);

void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), *aligned_alloc(size_t, size_t);
void free(void *), srand(unsigned);
_Noreturn void abort(void), exit(int), _Exit(int), quick_exit(int);
int atexit(void (*)(void)), at_quick_exit(void (*)(void)), system(const char *);
char *getenv(const char *);
int abs(int), atoi(const char *), rand(void);
long labs(long), atol(const char *), strtol(const char *, char **, int);
long long llabs(long long), atoll(const char *), strtoll(const char *, char **, int);
unsigned long strtoul(const char *, char **, int);
unsigned long long strtoull(const char *, char **, int);
double atof(const char *), strtod(const char *, char **);
float strtof(const char *, char **);
long double strtold(const char *, char **);
div_t div(int, int);
ldiv_t ldiv(long, long);
lldiv_t lldiv(long long, long long);
void *bsearch(const void *, const void *, size_t, size_t, int (*)(const void *, const void *));
void qsort(void *, size_t, size_t, int (*)(const void *, const void *));
int mblen(const char *, size_t), mbtowc(wchar_t *, const char *, size_t), wctomb(char *, wchar_t);
size_t mbstowcs(wchar_t *, const char *, size_t), wcstombs(char *, const wchar_t *, size_t);

#ifdef __USE_POSIX
int rand_r(unsigned *), posix_memalign(void **, size_t, size_t);
int setenv(const char *, const char *, int), unsetenv(const char *);
#endif
#if defined __USE_XOPEN2K8 || defined _XOPEN_SOURCE
#define WNOHANG 1
#define WUNTRACED 2
#define WEXITSTATUS(status) ((status) >> 8 & 255)
#define WSTOPSIG(status) WEXITSTATUS(status)
#define WTERMSIG(status) ((status) & 127)
#define WIFEXITED(status) (WTERMSIG(status) == 0)
#define WIFSIGNALED(status) (WTERMSIG(status) % 127 != 0)
#define WIFSTOPPED(status) (((status) & 255) == 127)
int mkstemp(char *), getsubopt(char **, char *const *, char **);
char *mkdtemp(char *);
#endif
#ifdef __SYNTH_XOPEN
long random(void), lrand48(void), mrand48(void), nrand48(unsigned short[3]), jrand48(unsigned short[3]);
double drand48(void), erand48(unsigned short[3]);
void srandom(unsigned), srand48(long);
char *realpath(const char *, char *), *initstate(unsigned, char *, size_t), *setstate(char *);
int putenv(char *);
#endif
#ifdef __USE_MISC
#include <synth/types.h>
#include <alloca.h>
void *reallocarray(void *, size_t, size_t), *valloc(size_t), arc4random_buf(void *, size_t);
unsigned arc4random(void), arc4random_uniform(unsigned);
int clearenv(void), mkstemps(char *, int), getloadavg(double[], int), on_exit(void (*)(int, void *), void *);
char *mktemp(char *), *gcvt(double, int, char *);
#endif
#ifdef __USE_GNU
void qsort_r(void *, size_t, size_t, int (*)(const void *, const void *, void *), void *);
char *secure_getenv(const char *), *canonicalize_file_name(const char *);
int mkostemp(char *, int);
#endif
