//! The functions of each topic, and those of C17 that have no contract.

pub(super) const ALLOCATION: &str =
    "malloc free calloc realloc reallocarray aligned_alloc posix_memalign";

pub(super) const BITS: &str =
    "__builtin_clz __builtin_ctz __builtin_popcount __builtin_parity __builtin_clrsb ffs";

pub(super) const BYTES: &str = "__builtin_bswap16 __builtin_bswap32 __builtin_bswap64";

pub(super) const CONVERSION: &str = "strtol strtoll strtoimax strtoul strtoull strtoumax atol atoll \
    atoi strtof strtod strtold atof";

pub(super) const CTYPE: &str = "isblank iscntrl ispunct isalnum isupper islower isalpha isdigit \
    isxdigit isspace isprint isgraph isascii toascii tolower toupper __ctype_b_loc \
    __ctype_tolower_loc __ctype_toupper_loc";

pub(super) const FILE: &str = "tmpfile fdopen fopen freopen fclose remove rename fseek fsetpos \
    rewind fgetpos ftell feof ferror clearerr fileno setvbuf setbuf read write close";

pub(super) const INPUT: &str = "getchar fgetc getc getc_unlocked _IO_getc getchar_unlocked ungetc \
    fgets fread getdelim getline scanf fscanf sscanf vscanf vfscanf vsscanf __isoc99_scanf \
    __isoc99_fscanf __isoc99_sscanf __isoc99_vscanf __isoc99_vfscanf __isoc99_vsscanf";

pub(super) const INTEGER: &str = "abs div labs ldiv llabs lldiv imaxabs imaxdiv rand random lrand48 \
    mrand48 srand srandom srand48 drand48 rand_r";

pub(super) const MATHEMATICS: &str = "acos asin atan cos sin tan acosh asinh atanh cosh sinh tanh \
    exp exp2 expm1 log log10 log1p log2 logb cbrt sqrt erf erfc tgamma atan2 hypot pow fmod \
    remainder nextafter fdim fabs ceil floor rint nearbyint round trunc copysign fmax fmin \
    __builtin_huge_val __builtin_inf nan fma ldexp scalbn scalbln nexttoward ilogb lrint lround \
    llrint llround frexp modf remquo";

pub(super) const MEMORY: &str = "memmove memset memcpy mempcpy bcopy bzero explicit_bzero memcmp \
    bcmp memchr memrchr memccpy";

pub(super) const OUTPUT: &str = "printf fprintf dprintf snprintf sprintf vprintf vfprintf vsnprintf \
    vsprintf putchar fputc putc putc_unlocked _IO_putc putchar_unlocked puts fputs perror fwrite \
    fflush";

pub(super) const PROCESS: &str = "__errno_location abort exit _exit _Exit quick_exit __builtin_trap \
    __builtin_unreachable __assert __assert_fail __assert_perror_fail getenv __ctype_get_mb_cur_max \
    setjmp _setjmp sigsetjmp __sigsetjmp longjmp _longjmp siglongjmp __longjmp_chk getcontext \
    setcontext swapcontext makecontext pthread_create thrd_create timer_create clone fork vfork \
    atexit at_quick_exit on_exit __cxa_atexit fmemopen open_memstream fopencookie signal sigset \
    bsd_signal sysv_signal __sysv_signal sigaction";

pub(super) const SEARCH: &str = "strchr strchrnul strrchr index rindex strspn strcspn strpbrk strstr \
    strsep strtok_r strtok qsort bsearch";

pub(super) const STRING: &str = "strlen strnlen stpcpy strcpy strcat strncat stpncpy strncpy strdup \
    strndup strcmp strncmp strcasecmp strncasecmp strcoll strxfrm strerror";

pub(super) const TIME: &str = "clock difftime time clock_gettime gettimeofday timespec_get sleep \
    usleep nanosleep localtime_r localtime gmtime gmtime_r asctime ctime mktime strftime";

pub(super) const UNMODELLED: &str = "feclearexcept fegetexceptflag feraiseexcept fesetexceptflag \
    fetestexcept fegetround fesetround fegetenv feholdexcept fesetenv feupdateenv wcstoimax \
    wcstoumax setlocale localeconv raise tmpnam gets system mblen mbtowc wctomb mbstowcs wcstombs \
    atomic_thread_fence atomic_signal_fence atomic_flag_test_and_set atomic_flag_clear \
    atomic_flag_test_and_set_explicit atomic_flag_clear_explicit call_once cnd_broadcast \
    cnd_destroy cnd_init cnd_signal cnd_timedwait cnd_wait mtx_destroy mtx_init mtx_lock \
    mtx_timedlock mtx_trylock mtx_unlock thrd_current thrd_detach thrd_equal thrd_exit thrd_join \
    thrd_sleep thrd_yield tss_create tss_delete tss_get tss_set mbrtoc16 c16rtomb mbrtoc32 c32rtomb \
    fwprintf fwscanf swprintf swscanf vfwprintf vfwscanf vswprintf vswscanf vwprintf vwscanf \
    wprintf wscanf fgetwc fgetws fputwc fputws fwide getwc getwchar putwc putwchar ungetwc wcstod \
    wcstof wcstold wcstol wcstoll wcstoul wcstoull wcscpy wcsncpy wmemcpy wmemmove wcscat wcsncat \
    wcscmp wcscoll wcsncmp wcsxfrm wmemcmp wcschr wcscspn wcspbrk wcsrchr wcsspn wcsstr wcstok \
    wmemchr wcslen wmemset wcsftime btowc wctob mbsinit mbrlen mbrtowc wcrtomb mbsrtowcs wcsrtombs \
    iswalnum iswalpha iswblank iswcntrl iswdigit iswgraph iswlower iswprint iswpunct iswspace \
    iswupper iswxdigit iswctype wctype towlower towupper towctrans wctrans";

/// `lgamma` sets the global `signgam`.
pub(super) const UNMODELLED_MATHEMATICS: &str = "lgamma cacos casin catan ccos csin ctan cacosh \
    casinh catanh ccosh csinh ctanh cexp clog cabs cpow csqrt carg cimag conj cproj creal";

/// These make the program run in ways that are not modelled, however the file declares them.
pub(super) const UNSUPPORTED: &str = "setjmp _setjmp sigsetjmp __sigsetjmp longjmp _longjmp \
    siglongjmp __longjmp_chk getcontext setcontext swapcontext makecontext pthread_create \
    thrd_create timer_create fork vfork _Fork atexit at_quick_exit __cxa_atexit signal sigset \
    ssignal bsd_signal sysv_signal __sysv_signal sigaction __sigaction sigvec";
