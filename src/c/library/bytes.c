/* gcc's functions that reverse the bytes of an integer. */

unsigned short __builtin_bswap16(unsigned short x) { return x % 256 * 256 + x / 256; }

unsigned __builtin_bswap32(unsigned x) {
  return __builtin_bswap16(x % 0x10000) * 0x10000u + __builtin_bswap16(x / 0x10000);
}

__UINT64_TYPE__ __builtin_bswap64(__UINT64_TYPE__ x) {
  return __builtin_bswap32(x % 0x100000000) * 0x100000000u + __builtin_bswap32(x / 0x100000000);
}
