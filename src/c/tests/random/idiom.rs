//! Rarer constructs of C and of gcc, each as a pattern with holes.

use super::generator::{Generator, braced};

/// `$T` and `$U` are integer types, `$e` is any integer, `$s` a small one, `$i` an input, and `$O` an
/// operation of a built-in. Each may stand in a block of its own.
const SCALAR: &[&str] = &[
    "$T result;\nobserve(__builtin_$O_overflow((int)$e, (int)$e, &result));\nobserve(result);",
    "observe(__builtin_$O_overflow_p((unsigned)$e, (short)$e, ($T)0));",
    "unsigned long long result;\nobserve(__builtin_u$Oll_overflow($e, $i, &result));\nobserve(result);",
    "observe(__builtin_choose_expr(__builtin_types_compatible_p($T, $U), $e, $e));",
    "if (__builtin_expect(!!$e, 0)) observe($e);",
    "observe(_Generic(($T)$e, char: 1, signed char: 2, short: 3, long: 4, unsigned long: 5, default: 6));",
    "unsigned bits = $i;\nobserve(__builtin_popcount(bits));\nobserve(__builtin_ffs(bits));",
    "unsigned long long bits = $i;\nif (bits) observe(__builtin_clzll(bits) * 100 + __builtin_ctz(bits | 64));",
    "observe(__builtin_bswap32($i));\nobserve(__builtin_bswap16($e));",
    "observe(abs($s));\nobserve(llabs((int)$i));",
    "$T x = $s;\nobserve(__sync_fetch_and_add(&x, 3));\nobserve(__atomic_xor_fetch(&x, $e, 5));",
    "$T x = $s, old = $s;\nobserve(__atomic_compare_exchange_n(&x, &old, 7, 0, 5, 5));\nobserve(x + 2LL * old);",
    "volatile $T x = $i;\nx >>= 1;\nobserve(x);",
    "$T x;\n$U y;\nobserve(x = y = $i);\nobserve(y /= ($T)3);\nobserve(x ^= y);",
    "_Bool flag = $i;\nobserve(flag--);\nobserve(flag += $s);\nobserve(++flag);",
    "typedef $T name;\n{ name name = $e; observe(name); observe(sizeof(name)); }\nobserve((name)-1);",
    "int left = 1 + ($i & 3), sum = 0;\nswitch (left % 3) do { case 0: sum += 5; case 2: sum++; case 1: sum *= 2; } while (--left > 0);\nobserve(sum);",
    "void *targets[] = { &&one$N, &&two$N };\ngoto *targets[$i & 1];\none$N: observe($e);\ntwo$N: observe(2);",
    "__label__ out;\nobserve(({ if ($e & 1) goto out; 4; }));\nout: ;",
    "switch (($T)$i) { case -3 ... 2: observe(1); default: observe(2); break; case 100: observe(3); }",
    "int count = 0;\nobserve(sizeof(count++));\nobserve(__builtin_constant_p(3) + count);",
    "enum { LOW = -1, HIGH = 0x7fffffff } low = $s;\nenum { WIDE = 1ull << 40 } wide = $e;\nobserve(low < 0);\nobserve(wide);",
];

const MEMORY: &[&str] = &[
    "$T x = $e, y = 1;\nstruct __attribute__((packed)) { char tag; $T *to; } s[2] = { { 1, &x }, { 2, &y } };\n*s[$i & 1].to = 5;\nobserve(x);\nobserve(y);",
    "union { _Bool flag; unsigned char byte; } u = { $e };\nobserve(u.flag);\nu.byte = $i;\nobserve(u.byte);",
    "union { $T one; $U other; long long all; } u = { .all = $i }, *p = same(&u);\np->one = $e;\nobserve(u.other);\npoke(&u, $e);\nobserve(p->one);",
    "struct { $T *to; $U own; } a = { &($T){ $e } }, b = a, *p = same(&b);\n*p->to = $i;\nobserve(*a.to);\nkeep(b.to);\n*a.to = 0;\npoke_kept(1);\nobserve(*a.to);",
    "$T a[9] = { 0 }, *p = a + 8;\nfor (int left = $i & 3; left; left--) *p-- = left;\nobserve(p - a);\nobserve(a[7 + ($e & 1)]);\nobserve(a[4]);",
    "struct { $T tag; union { unsigned whole; struct { short low, high; }; }; } s = { $e, .high = $e };\nobserve(s.whole);\ns.whole = $i;\nobserve(s.low);",
    "struct { $T size; $U items[]; } *s = malloc(sizeof *s + 2 * sizeof($U));\nif (!s) abort();\ns->size = $e;\ns->items[1] = s->items[0] = $i;\nobserve(s->items[$e & 1]);\nobserve(s->size);\nfree(s);",
    "struct outer { $T first; $U inner; } s = { $e, $e };\n$U *p = &s.inner;\nobserve(((struct outer *)((char *)p - offsetof(struct outer, inner)))->first);",
    "int rows = 1 + ($i & 1), columns = 2 + ($e & 1);\n$T grid[rows][columns], (*row)[columns] = grid;\nmemset(grid, 0, sizeof grid);\ncolumns++;\nrow[rows - 1][1] = $e;\nobserve(sizeof *row);\nobserve(grid[0][1]);\nobserve(row + 1 - grid);",
    "struct { int a : 5; unsigned b : 7; long long c : 40; _Bool d : 1; } s = { $e };\nobserve(s.a = $i);\nobserve(s.b -= $s);\nobserve(s.c = $e);\nobserve(s.b++ - 200);\nobserve(s.d = $e);\nobserve(s.a);",
    "struct { $T x, y; } a = { $e, $e }, b, c;\nc = b = a;\na = (__typeof__(a)){ a.y, a.x };\nobserve(a.y);\nobserve(($e ? a : c).x);",
    "struct { $T v[2]; $U w; } a[] = { [1].v[1] = $e, $e, $e, [0] = { { 1 } }, [1].v[0] = 3 };\nobserve(COUNT(a));\nobserve(a[1].w);\nobserve(a[$i & 1].v[0]);\nobserve(a[2].v[0]);",
    "const wchar_t *wide = L\"a\\x1234\" \"b\";\nunsigned short narrow[] = u\"\\U0001F600\";\nobserve(wide[$i & 3]);\nobserve(narrow[1]);\nobserve(u8\"\\u00e9\"[1]);",
    "$T a[2] = { $e, $e };\nvoid *p = a;\np += sizeof *a;\nobserve(*($T *)p);\nobserve(p - (void *)a);",
    "union word { int number; unsigned char bytes[4]; } u = (union word)(int)$i;\nu.bytes[$e & 3] = $e;\nobserve(u.number);",
    "int *last = 0, sum = 0;\nfor (int round = 0; round < 3; round++) { int *own = malloc(sizeof *own); if (!own) abort(); *own = round; if (last) sum += *last, free(last); last = own; }\nobserve(sum + *last);\nfree(last);",
    "$T *made[2];\nfor (int round = 0; round < 2; round++) *(made[round] = alloca(sizeof($T))) = round;\n*made[$i & 1] = $e;\nobserve(*made[0]);\nobserve(made[0] == made[1]);",
    "$T x = $e, *p = $i & 1 ? &x : NULL, *q;\nmemcpy(&q, &p, sizeof p);\nobserve(q ? *q : 9);\nmemset(&q, 0, sizeof q);\nobserve(!q);",
    "char s[8] = \"abcab\", *found = strchr(s + ($i & 3), 'a' + ($e & 3));\nobserve(found ? found - s : -1);\nobserve(strrchr(s, 'b') - s);\nobserve(!memchr(s, 'c', $i & 7));",
    "char s[9] = \"zzzzzzzz\";\nstrncpy(s, \"abc\", 1 + ($i & 3));\nobserve(s[3]);\ns[4] = 0;\nstrncat(s, \"xyz\", $e & 3);\nobserve(strnlen(s, $i & 7));\nobserve(SIGN(strncmp(s, \"abd\", $e & 3)));",
    "char *s = strdup(&\"copy\"[$i & 3]);\nif (!s) abort();\nobserve(*s);\nobserve(strlen(s));\nfree(s);",
];

/// With what they need at file scope, where `$N` makes a name unique.
const WITH_FUNCTIONS: &[(&str, &str)] = &[
    (
        "static int old$N(a, b) char a; unsigned short b; { return a + b; }",
        "observe(old$N((int)$e, (int)$e));",
    ),
    ("static int first$N(int a, ...) { return a; }", "observe(first$N($e, $e, \"text\"));"),
    (
        "static void leave$N($T *p) { observe(*p); }\n\
         static int clean$N(int way) { for (int round = 0; round < 2; round++) { \
         $T x __attribute__((cleanup(leave$N))) = way; if (way & 1) continue; x = round; \
         if (way & 2) break; if (way & 4) return x++; } return 9; }",
        "observe(clean$N($i));",
    ),
    (
        "static $T last$N(int n, $T a[static n][n]) { return a[n - 1][n - 1]; }",
        "$T a[2][2] = { $e, $e, $e, $e };\nobserve(last$N(2, a));",
    ),
    (
        "static int inner$N(int *p) { int own = 1; *p += own; return own; }\n\
         static int nest$N(int n, int *p) { int own = n; if (n) nest$N(n - 1, &own); inner$N(p); return own; }",
        "int x = $s;\nobserve(nest$N($i & 3, &x));\nobserve(x);",
    ),
];

impl Generator {
    pub(super) fn idiom(&mut self) -> String {
        let (file, block) = match self.rng.u8(..8) {
            0 if self.style.memory => self.pick(WITH_FUNCTIONS),
            1..=4 if self.style.memory => ("", self.pick(MEMORY)),
            _ => ("", self.pick(SCALAR)),
        };
        let types = [
            "char",
            "unsigned char",
            "short",
            "unsigned short",
            "int",
            "unsigned",
            "long",
            "unsigned long long",
        ];
        let (first, second, suffix) = (self.pick(&types), self.pick(&types), self.global_name(""));
        let named =
            |text: &str| text.replace("$T", first).replace("$U", second).replace("$N", &suffix);
        self.file.extend(named(file).lines().map(|line| format!("{line}\n")));
        let block = named(block);
        let mut parts = block.split('$');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            text += &match &part[..1] {
                "e" => self.integer(),
                "s" => self.small(),
                "i" => self.input(),
                _ => self.pick(&["add", "sub", "mul"]).into(),
            };
            text += &part[1..];
        }
        braced(&text)
    }
}
