#pragma once
#include <synth/features.h>
#define __need_size_t
#define __need_NULL
#include <stddef.h>
#define __need___va_list
#include <stdarg.h>

typedef struct _IO_FILE FILE;
#ifdef __LP64__
struct _IO_FILE { long __state[27]; };
#else
struct _IO_FILE { long __state[37]; };
#endif
typedef struct { __off_t __pos; __mbstate_t __state; } fpos_t;
extern FILE *stdin, *stdout, *stderr;
#define stdin stdin
#define stdout stdout
#define stderr stderr

#define EOF (-1)
#define BUFSIZ 8192
#define FOPEN_MAX 16
#define FILENAME_MAX 4096
#define L_tmpnam 20
#define TMP_MAX 238328
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2

FILE *fopen(const char *, const char *), *freopen(const char *, const char *, FILE *), *tmpfile(void);
int fclose(FILE *), fflush(FILE *), remove(const char *), rename(const char *, const char *);
char *tmpnam(char *);
void setbuf(FILE *, char *);
int setvbuf(FILE *, char *, int, size_t);
int printf(const char *, ...), fprintf(FILE *, const char *, ...), sprintf(char *, const char *, ...),
  snprintf(char *, size_t, const char *, ...);
int vprintf(const char *, __gnuc_va_list), vfprintf(FILE *, const char *, __gnuc_va_list),
  vsprintf(char *, const char *, __gnuc_va_list), vsnprintf(char *, size_t, const char *, __gnuc_va_list);
int scanf(const char *, ...), fscanf(FILE *, const char *, ...), sscanf(const char *, const char *, ...);
int vscanf(const char *, __gnuc_va_list), vfscanf(FILE *, const char *, __gnuc_va_list),
  vsscanf(const char *, const char *, __gnuc_va_list);
int fgetc(FILE *), getc(FILE *), getchar(void), ungetc(int, FILE *);
int fputc(int, FILE *), putc(int, FILE *), putchar(int), fputs(const char *, FILE *), puts(const char *);
char *fgets(char *, int, FILE *);
size_t fread(void *, size_t, size_t, FILE *), fwrite(const void *, size_t, size_t, FILE *);
int fseek(FILE *, long, int), fgetpos(FILE *, fpos_t *), fsetpos(FILE *, const fpos_t *);
long ftell(FILE *);
int feof(FILE *), ferror(FILE *);
void rewind(FILE *), clearerr(FILE *), perror(const char *);

#ifdef __USE_POSIX
FILE *fdopen(int, const char *), *popen(const char *, const char *);
int fileno(FILE *), pclose(FILE *), ftrylockfile(FILE *), fseeko(FILE *, __off_t, int);
int getc_unlocked(FILE *), getchar_unlocked(void), putc_unlocked(int, FILE *), putchar_unlocked(int);
void flockfile(FILE *), funlockfile(FILE *);
__off_t ftello(FILE *);
#endif
#if defined __USE_XOPEN2K8 || defined _XOPEN_SOURCE
typedef __gnuc_va_list va_list;
typedef __off_t off_t;
#endif
#ifdef __USE_XOPEN2K8
typedef __PTRDIFF_TYPE__ ssize_t;
ssize_t getline(char **, size_t *, FILE *), getdelim(char **, size_t *, int, FILE *);
FILE *fmemopen(void *, size_t, const char *), *open_memstream(char **, size_t *);
int dprintf(int, const char *, ...), vdprintf(int, const char *, va_list);
#endif
#ifdef __SYNTH_XOPEN
#define P_tmpdir "/tmp"
char *tempnam(const char *, const char *);
#endif
#ifdef __USE_MISC
int fgetc_unlocked(FILE *), fputc_unlocked(int, FILE *), fflush_unlocked(FILE *), getw(FILE *), putw(int, FILE *);
size_t fread_unlocked(void *, size_t, size_t, FILE *), fwrite_unlocked(const void *, size_t, size_t, FILE *);
void setbuffer(FILE *, char *, size_t), setlinebuf(FILE *);
#endif
#ifdef __USE_GNU
int asprintf(char **, const char *, ...), vasprintf(char **, const char *, va_list);
int fputs_unlocked(const char *, FILE *);
char *fgets_unlocked(char *, int, FILE *);
#endif
