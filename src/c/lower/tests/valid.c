// Each paragraph is a translation unit that gcc 12 accepts, if only with warnings.

f();
g(a, b) char *b;
{ return f(a, b[0]); } main(argc, argv) char **argv;
{ register i; return g(1, 0); }

int f(void) { int *p = 3; int i = p; char *c = p; return p == 1 || c < p || (i ? p : 1) || h(p); }

int f(void) { return g(1); }
int g(int x) { return x; }
void h(void) { k(); }
void k(void) {}

int f(char);
int f(c) char c;
{ return c; } int g(b, x) _Bool b;
float x;
{ return b + x; }

int f(void) { return; }
void g(void) { return 1; }
void h(void) { return g(); }

void f(void) {
    char *p = malloc(strlen("a") + 1); memset(p, 0, 2); printf("%s", p); free(p); exit(0);
}

int a[];
int a[3];
int b[];
extern int c[];
int x;
int x;
int x = 1;
static int y;
extern int y;

struct s x;
struct s { int a; };
extern struct t y;
struct t *p = &y;
extern void v;
void *q = &v;

typedef int T;
typedef int T;
void f(void) { T T; { typedef char T; T c; } }
typedef void F(void);
F g;

enum e;
enum e *p;
enum e { A = -1, B, C = 0x7fffffff };
enum { D = 0xffffffff, E = 1ull << 40, F };

int f(int n, int a[n][n], int (*p)[n], int b[static 3], int c[const]) {
    return a[1][2] + (*p)[1] + sizeof *p + (p + 1 - p);
}

void f(int, int[*][*]);
void f(int n, int a[n][n++]) { typedef int T[n]; T x, y[2]; for (int v[n];;) break; }

void f(int n) {
    again: { int a[n]; if (n--) goto again; a[0] = sizeof(int[n++]) + sizeof(typeof(a)); }
}

void f(int n, void *v) {
    int (*p)[n] = (int (*)[n]) v; p++; p += 2; static int (*q)[n]; __auto_type r = p;
}

void f(int n) { struct { int a[n]; int b; } s, t; s = t; s.b = sizeof s; }

void f(int *to, int n) {
    switch (n % 4) { int k; case 0: do { *to = k; case 3: *to = 1; case 1 ... 2: k = 2;
    } while (n--); }
}

void f(int x) {
    goto in; { int a = 1, b[2] = {1}; for (int i = 0; i < 2; i++) { in: x = a + b[0] + i; } }
}

void f(long x) {
    switch (x) default: switch ((char) x) case 300: switch (1) { case 1: break; case 3 ... 2:; }
}

void f(__INTMAX_TYPE__ x) {
    static void *t[] = {&&a, &&b}; static int d = &&b - &&a; a: goto *t[x]; b: goto *(&&a + d);
}

int f(int x) {
    return ({ __label__ l; int y = x; if (y) goto l; y++; l: y; }) + ({ if (x) return 1; 2; });
}

void f(int x) { while (({ x--; })) ({ if (x) break; else continue; }); for (;; ({ x++; })) ({ }); }

void done(int *);
int f(int x) {
    for (;;) { __attribute__((cleanup(done))) int a = x, b; if (x) return a; if (b) break; }
}

int f(int x) {
    int g(int y) { return x + y; } auto int h(void); int h(void) { return 1; } return g(1) + h();
}

struct s { int a, b[2]; } g(struct s), v;
int f(int c) { struct s t = g(v); t = c ? g(t) : v; return g(t).b[1] + (t = v).a + (0, t).a; }

struct s { char a[100]; };
struct s f(struct s x, volatile struct s *p) { x = *p; *p; return ({ struct s y = x; y; }); }

struct e {};
struct e f(struct e x) { struct e a[2] = {x, {}}; int z[0] = {}; return a[1]; }

union u { int i; float f; };
union u f(int x) { return (union u) x; }
union u g = (union u) 1;

typedef union { int *i; char *c; } __attribute__((transparent_union)) U;
int g(U);
int f(char *c) { return g(c) + g(0); }

struct s { int a; union { int b; struct { char c, d; }; }; } v = {.c = 1, 2, .a = 3};
int f(void) { return v.d; }

struct s { int n; int a[]; } v = {1, {2, 3}};
struct t { struct s s; } w;
struct c { int n; char s[]; } c = {1, "abc"};

int a[][2] = {1, 2, 3, [4][1] = 5, [1 ... 2] = {6}};
char s[3] = "abc", t[] = {"ab"}, u[2] = "long";
int x = {{1}}, y[1] = {1, 2};

int f(int x) {
    int a[9] = {[0 ... 3] = x++, [2] = x, x}; struct { char s[4]; int i; } b[] = {"a", x, {"b"}};
    return a[0];
}

int *p = (int[]){1, 2};
struct s { int a; } v = (struct s){1}, *q = &(struct s){2};
void f(void) { static struct s w = (struct s){3}; }

const int n = 3;
int m = n + 1;
const struct s { int a; } c = {1};
struct s d = c;
char e = "abc"[1];
int l = __builtin_strlen("ab");

int a[4], *p = a + 1, *q = &a[3] - 1, d = &a[3] - a;
long i = (long) &a + 1;
_Bool b = a;
void (*f)(void) = (void (*)(void)) a;

struct s { int a, b[3]; };
char c[(unsigned long) &((struct s *) 0)->b[1]];
int f(int i) { return __builtin_offsetof(struct s, b[i]); }

int x;
int a = 0 && x, b = 1 ? 2 : x, c = sizeof(x++), d = 1 ?: x, e = 0 ? 1 / 0 : 1, f = 2147483647 + 1, g
    = 1 << 40;

int x, y;
int a = x * 0, b = x && 0, d = x & 0, e = x || 1;

int x, y;
int a = &x == &y, b = &x != 0, c = !&x, d = &x == &x, e = &x ? 1 : 2;

enum { A = (int) 2.5, B = (int) (1e3 / 3), C = 1.0 < 2, D = 'ab', E = L'x' };
double i = 1.0 / 0, n = __builtin_nan(""), h = __builtin_huge_val();

double f(float a, long double b, int i) { a++; i += b; i = !a; return a && b ? -a : i * 0x1p3; }

_Complex double z = 1 + 2i;
int f(_Complex int w) { __real__ w = 1; z = ~z * w; z++; return z == 0 || __imag__ w || z; }

typedef int V __attribute__((vector_size(16)));
V c = {1, 2};
int f(V a) { V b = {1, a[0]}; b += a << 1; b[1] = 2; return (-b < a)[0] + ((V){1})[0]; }

struct s { unsigned a : 3, : 0; long long b : 40; _Bool c : 1; enum { X } d : 2; } v;
int f(void) { v.c++; v.c--; v.b <<= 1; switch (v.b) case 1:; return v.a-- + (v.d = 5) + ~v.b; }

void *f(void *p, int (*g)(void)) {
    p++; p -= sizeof(void) + sizeof *g; *p; (void) *p; g++; (**g)(); return &*p + (p - p);
}

int f(int c, int *p, const void *v) {
    c ? (void) 0 : f(c, p, v); c ? 1 : (void) 0;
    return *(c ? p : 0) + !(c ? p : v) + (c ?: 2) + 1[p];
}

int f(int n, ...) {
    __builtin_va_list a, b; __builtin_va_start(a, n); __builtin_va_copy(b, a); struct s { int x;
    } s = __builtin_va_arg(b, struct s); __builtin_va_end(a); return __builtin_va_arg(a, int);
}

int f(__builtin_va_list a, __builtin_va_list *p) {
    return __builtin_va_arg(a, int) + __builtin_va_arg(*p, char *)[0];
}

int f(int x, int *p) {
    asm("" ::: "memory"); asm("a" : "=r"(x), "+m"(*p) : "r"(p), "m"(x), "i"(1));
    asm goto("b" :::: l); l: return x;
}

register long sp asm("esp");
int g(void) asm("h");
int f(void) { register int r asm("eax") = 1; return g() + r + sp; }
asm("nop");

int f(void) { return 1; }
int g(void) __attribute__((weak, alias("f")));
extern int w __attribute__((weak));
int h(void) { return &w ? g() : 0; }

static void *pick(void) { return 0; }
int f(int) __attribute__((ifunc("pick")));
__attribute__((constructor(200))) void g(void) { f(1); }

extern inline __attribute__((gnu_inline)) int f(void) { return 1; }
int f(void) { return 2; }
inline int g(void) { return 1; }
extern int g(void);

_Atomic int a;
_Atomic(long) *p;
_Thread_local int t;
int f(int e) {
    a++; *p += 2;
    return __atomic_compare_exchange_n(&t, &e, 1, 0, 5, 5) + __sync_fetch_and_add(&t, 1);
}

int f(int a, unsigned long long b) {
    char c;
    return __builtin_add_overflow(a, b, &c) + __builtin_mul_overflow(b, b, &b) +
        __builtin_ssub_overflow(a, 1, &a);
}

enum { A = __builtin_add_overflow_p(1, 2, 0), B = __builtin_popcount(7), C =
    __builtin_constant_p(1), D = __builtin_expect(1, 1), E = __builtin_bswap16(1) };

int f(int x) {
    if (__builtin_expect(x, 0)) __builtin_unreachable();
    return __builtin_choose_expr(1, x, (void) 0) + _Generic(x, int: 1, default: "") +
        __builtin_isnan(1.0 * x);
}

const char *f(void) {
    static const char *n = __func__; return sizeof __FUNCTION__ ? n : __PRETTY_FUNCTION__;
}

typedef int I __attribute__((mode(QI)));
typedef unsigned W __attribute__((__mode__(__word__)));
_Static_assert(sizeof(I) == 1 && (W) -1 > 0, "");

int f(int x) { int y = y, *p = &x, z = sizeof z; { extern int x; int f(int); return x + f(y); } }

struct s;
void f(struct t *p) {
    struct s; struct s { struct s *n; } v; for (struct s *i = &v; i;); if (sizeof(enum { A })) A;
}

int bool, true = 2;
enum { false };
int f(void) { return bool + true + false; }

void f(void) {
    register int a[2]; register struct { int x; } s; s.x = sizeof a; "abc"[0] = 1; const int c = 1;
    *(int *) &c = 2;
}

const int f(void);
int f(void);
volatile void g(void);
int h(const int);
int h(int x) { return x; }

int f();
int f(int x) { return x; }
int (*p)() = f;
int g(void) { return p(1, 2.0f, "") + ((int (*)(long)) f)(1); }

static int f(void);
int g(void) { return f(); }
static int u[];
extern int e = 1;
int;
const;
struct { int a; };

struct s { const int a; } ;
void f(const struct s *p, const int *q) { p->a; struct s v = *p; (const int) 1; }

typedef int A[];
A a = {1}, b = {1, 2};
typedef int B[2];
const B c = {1};
_Static_assert(sizeof a < sizeof b, "");

void f(int x) {
    x = (int){x}; int *p = &(int){1}; l: p = (int[]){p[0], x++}; (struct { int a; }){1}.a = 2;
    if (x) goto l;
}

int f(int x) {
    switch (x) { case (int) 1.0: case sizeof(int): case 'a': case (char) 300: case 1 ? 2 : 3:; }
}

_Static_assert(__builtin_types_compatible_p(const int, int) && __atomic_always_lock_free(4, 0), "");

int l = __builtin_LINE();
const char *n = __builtin_FILE();
int i = __builtin_isinf(1.0);

void f(void) { int a[2]; a[5] = a[-1]; 1 / 0; 1 << -1; *(int *) 0 = 1; (&a)[1][0]; }

void *malloc();
char *strcpy();
int printf();
int f(void) { return printf(strcpy(malloc(3), "a")); }
int index;
static int abs(void) { return index; }

int f(void) { { extern int later(); later(1); } return later(2); }
double g(void) { return sqrt(2) + fabs(-1); }

struct s { int a : 3; } v;
int f(void) {
    typeof(v.a + 0) x = _Generic(v.a + 0, int: 1); return sizeof(0, v.a) + sizeof(v.a = 1) + x;
}

int a[2] = {[1] 2};
struct { int a, b; } v = {b: 1};
unsigned short s[] = u"a\U0001F600";
__WCHAR_TYPE__ w[] = L"a" "b";
char p[] = ("ab");

void f(void) { for (int i = 0, a[2];;) { static int s = 1; extern int e; typedef int t; } }
void g(int (void), int h(int)) { h(1); }

typedef float V __attribute__((vector_size(16)));
__attribute__((target("sse"))) V f(V a) { V b = __builtin_ia32_sqrtps(a); return b; }
