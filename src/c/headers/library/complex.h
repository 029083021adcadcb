#pragma once
#include <synth/features.h>
#define complex _Complex
#define _Complex_I (1.0iF)
#define I _Complex_I
#define CMPLX(real, imaginary) __builtin_complex((double)(real), (double)(imaginary))
#define CMPLXF(real, imaginary) __builtin_complex((float)(real), (float)(imaginary))
#define CMPLXL(real, imaginary) __builtin_complex((long double)(real), (long double)(imaginary))

#define __SYNTH_COMPLEX(R, C, s) \
  C cacos##s(C), casin##s(C), catan##s(C), ccos##s(C), csin##s(C), ctan##s(C), cacosh##s(C), \
    casinh##s(C), catanh##s(C), ccosh##s(C), csinh##s(C), ctanh##s(C), cexp##s(C), clog##s(C), \
    cpow##s(C, C), csqrt##s(C), conj##s(C), cproj##s(C); \
  R cabs##s(C), carg##s(C), cimag##s(C), creal##s(C);
__SYNTH_COMPLEX(double, double _Complex, )
__SYNTH_COMPLEX(float, float _Complex, f)
__SYNTH_COMPLEX(long double, long double _Complex, l)
