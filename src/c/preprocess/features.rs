//! The attributes and built-in functions that gcc 12 admits to on x86.

const GNU_ATTRIBUTES: &str = "access alias aligned alloc_align alloc_size always_inline artificial \
    assume_aligned callee_pop_aggregate_return cdecl cf_check cleanup cold common const constructor \
    copy deprecated designated_init destructor error externally_visible fallthrough fastcall \
    fentry_name fentry_section flatten force_align_arg_pointer format format_arg function_return \
    gcc_struct gnu_inline hot ifunc indirect_branch indirect_return interrupt leaf malloc may_alias \
    mode ms_abi ms_hook_prologue ms_struct naked no_address_safety_analysis \
    no_caller_saved_registers no_icf no_instrument_function no_profile_instrument_function \
    no_reorder no_sanitize no_sanitize_address no_sanitize_coverage no_sanitize_thread \
    no_sanitize_undefined no_split_stack no_stack_limit no_stack_protector nocf_check noclone \
    nocommon nodirect_extern_access noinit noinline noipa nonnull nonstring noplt noreturn nothrow \
    optimize packed patchable_function_entry persistent pure regparm retain returns_nonnull \
    returns_twice scalar_storage_order section sentinel simd sseregparm stack_protect stdcall symver \
    sysv_abi tainted_args target target_clones thiscall tls_model transparent_union unavailable \
    uninitialized unused used vector_size visibility volatile warn_if_not_aligned warn_unused \
    warn_unused_result warning weak weakref zero_call_used_regs";

/// Those that exist only with `__builtin_` before them.
const COMPILER_BUILTINS: &str = "FILE FUNCTION LINE add_overflow add_overflow_p alloca_with_align \
    apply apply_args assoc_barrier assume_aligned bswap16 bswap32 bswap64 choose_expr classify_type \
    clear_padding clrsb clrsbl clrsbll clz clzl clzll constant_p convertvector cpu_init cpu_is \
    cpu_supports ctz ctzl ctzll dynamic_object_size expect expect_with_probability \
    extract_return_addr fpclassify frame_address has_attribute huge_val huge_valf huge_vall \
    ia32_pause inf inff infl isfinite isgreater isgreaterequal isinf_sign isless islessequal \
    islessgreater isnormal isunordered longjmp mul_overflow mul_overflow_p nans nansf nansl \
    object_size offsetof parity parityl parityll popcount popcountl popcountll powi powif powil \
    prefetch return return_address sadd_overflow saddl_overflow saddll_overflow setjmp shuffle \
    shufflevector smul_overflow smull_overflow smulll_overflow speculation_safe_value ssub_overflow \
    ssubl_overflow ssubll_overflow sub_overflow sub_overflow_p trap types_compatible_p \
    uadd_overflow uaddl_overflow uaddll_overflow umul_overflow umull_overflow umulll_overflow \
    unreachable usub_overflow usubl_overflow usubll_overflow va_arg_pack va_arg_pack_len va_copy \
    va_end va_start __clear_cache";

/// Those that exist with and without it.
const LIBRARY_BUILTINS: &str = "_Exit _exit abort abs aligned_alloc alloca bcmp bcopy bzero calloc \
    exit ffs ffsl ffsll fprintf fputc fputs free fscanf fwrite imaxabs index isalnum isalpha isascii \
    isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit labs llabs \
    malloc memchr memcmp memcpy memmove mempcpy memset posix_memalign printf putc putchar puts \
    realloc rindex scanf snprintf sprintf sscanf stpcpy stpncpy strcasecmp strcat strchr strcmp \
    strcpy strcspn strdup strftime strlen strncasecmp strncat strncmp strncpy strndup strnlen \
    strpbrk strrchr strspn strstr toascii tolower toupper vfprintf vprintf vsnprintf vsprintf";

/// These too, and also with `f` or `l` after them.
const MATH_BUILTINS: &str = "acos acosh asin asinh atan atan2 atanh cabs carg cbrt ceil cimag conj \
    copysign cos cosh creal erf erfc exp exp2 expm1 fabs fdim floor fma fmax fmin fmod frexp hypot \
    ilogb isinf isnan ldexp lgamma llrint llround log log10 log1p log2 logb lrint lround modf nan \
    nearbyint nextafter pow remainder remquo rint round scalbn signbit sin sinh sqrt tan tanh \
    tgamma trunc";

const ATOMIC_BUILTINS: &str = "add_fetch always_lock_free and_fetch clear compare_exchange \
    compare_exchange_n exchange exchange_n fetch_add fetch_and fetch_nand fetch_or fetch_sub \
    fetch_xor is_lock_free load load_n nand_fetch or_fetch signal_fence store store_n sub_fetch \
    test_and_set thread_fence xor_fetch";

const SYNC_BUILTINS: &str = "add_and_fetch and_and_fetch bool_compare_and_swap fetch_and_add \
    fetch_and_and fetch_and_nand fetch_and_or fetch_and_sub fetch_and_xor lock_release \
    lock_test_and_set nand_and_fetch or_and_fetch sub_and_fetch synchronize val_compare_and_swap \
    xor_and_fetch";

fn lists(list: &str, name: &str) -> bool {
    list.split(' ').any(|entry| entry == name)
}

fn without_underscores(name: &str) -> &str {
    name.strip_prefix("__").and_then(|rest| rest.strip_suffix("__")).unwrap_or(name)
}

pub(super) fn is_gnu_attribute(name: &str) -> bool {
    lists(GNU_ATTRIBUTES, without_underscores(name))
}

/// The date of the draft that brought the attribute into C.
pub(super) fn standard_attribute(name: &str) -> Option<u32> {
    match without_underscores(name) {
        "deprecated" | "fallthrough" | "maybe_unused" => Some(201_904),
        "nodiscard" => Some(202_003),
        _ => None,
    }
}

pub(super) fn is_builtin(name: &str) -> bool {
    let prefixed = |prefix, list| name.strip_prefix(prefix).is_some_and(|rest| lists(list, rest));
    let plain = name.strip_prefix("__builtin_").unwrap_or(name);
    prefixed("__builtin_", COMPILER_BUILTINS)
        || prefixed("__atomic_", ATOMIC_BUILTINS)
        || prefixed("__sync_", SYNC_BUILTINS)
        || lists(LIBRARY_BUILTINS, plain)
        || lists(MATH_BUILTINS, plain)
        || plain.strip_suffix(['f', 'l']).is_some_and(|stem| lists(MATH_BUILTINS, stem))
}
