/* Rare corners of C17, and gcc's extensions. gcc 12 compiles this file. */
;;
__extension__ typedef long long wide;
__asm__(".text");
implicit, *implicit_pointer, implicit_function();
static also_implicit = 1;
old(a, b, c) register a; char *b; { return a + *b + c; }
int (*old_returning(a))(int) long a; { return 0; }
_Static_assert(1, "one" "two");
_Static_assert(1);
extern int renamed(int) __asm__("" "other") __attribute__((__nothrow__, , const)) __attribute(());
__attribute__((unused)) static int __attribute__((aligned(8))) *__attribute__((unused)) const first,
    __attribute__((unused)) (__attribute__((unused)) *second)(int x __attribute__((unused)), __attribute__((unused)) int);
[[gnu::unused, other::thing(1 + (;)), deprecated("no")]] int standard [[maybe_unused]] [2];
typedef int byte, narrow __attribute__((mode(QI))), lanes __attribute__((vector_size(16)));
struct __attribute__((packed)) empty {} __attribute__((aligned)) nothing = {};
struct members {
    ;
    __extension__ union { int a; struct { char b, c[2]; }; };
    unsigned : 0, d : 3 __attribute__((packed)), : 2;
    _Static_assert(1, "");
    _Alignas(8) _Alignas(long) int e;
    const byte;
    int byte;
    int last[]
};
enum [[deprecated]] colour { red __attribute__((unused)) = 1, green [[deprecated]], } __attribute__((packed));
_Atomic(int) atomic; _Atomic int *_Atomic qualified;
__thread int local; static _Thread_local int also_local;
unsigned __int128 huge; __uint128_t also_huge; __builtin_va_list list;
_Float32 a32; _Complex _Float64 c64; __float128 quad; _Decimal64 decimal; __complex__ plain; long _Complex double lcd;
__signed__ char __const volatile __volatile__ *__restrict spelled;
int long unsigned long shuffled;
typeof(int *) pointer; __typeof__(1, pointer) same;
void arrays(int n, int a[static const 1], int b[*], int [restrict], int (*)[n], int (void), int (byte));
_Noreturn __inline__ static void stops(void) { for (;;); }
int table[9] = { [0 ... 2] = 1, [4] 2, 3, };
struct { struct members *p; int q[2]; } designated = { q: { 1 }, .q[1] = 2, .p = 0 };
int digraphs<:1:> = <% 1 %>;

int statements(int n, ...) {
    __label__ out, again;
    __extension__ __extension__ int x = __extension__ 1;
    __extension__ x++;
    __auto_type y = ({ int z = n; z ?: 2; });
    auto int nested(int);
    int nested(int k) { return k + n; }
    int nested_old(k) int k; { return k; }
    void *target = n ? &&out : &&again;
    switch (n) {
        case 1 ... 3: __attribute__((fallthrough));
        case 4: [[fallthrough]];
        case 1 ? 5 : 6: int declared = 1;
        default:
    }
again: __attribute__((unused))
    for (_Static_assert(1, ""); x; ) break;
    for (__attribute__((unused)) int i = 0, j; ; ) goto *target;
    do ; while (0);
    asm volatile inline("" ::: "memory", "cc");
    asm("" : [named] "=r"(x), "+m"(y) : "0"(n));
    asm goto("" :::: out, again);
    x = _Generic(x, int: 1, char *: 2, default: 3) + _Alignof(int) + __alignof__ x + __real__ plain + __imag plain;
    x = __builtin_va_arg(list, int) + __builtin_offsetof(struct members, c[1]) + __builtin_has_attribute(x, aligned(8));
    x = __builtin_choose_expr(__builtin_types_compatible_p(int, byte), 1, (void)0) + sizeof (int[]){ 1, 2 }[0];
    __builtin_convertvector((lanes){}, lanes);
byte:
out:
}
