#pragma once
#include <synth/features.h>
typedef struct __jmp_buf_tag {
  long __registers[4 + sizeof(long) / 2];
  int __has_mask;
  __sigset_t __mask;
} jmp_buf[1];
int setjmp(jmp_buf), _setjmp(jmp_buf);
_Noreturn void longjmp(jmp_buf, int);
#define setjmp(buffer) _setjmp(buffer)
#ifdef __USE_POSIX
typedef struct __jmp_buf_tag sigjmp_buf[1];
int __sigsetjmp(sigjmp_buf, int);
_Noreturn void _longjmp(jmp_buf, int), siglongjmp(sigjmp_buf, int);
#define sigsetjmp(buffer, saves_mask) __sigsetjmp(buffer, saves_mask)
#endif
