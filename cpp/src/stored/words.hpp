// An exported file is made of little-endian words of 8 bytes, and ends in a checksum.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace geobci::detail {

constexpr std::size_t kWord = 8;

inline void append_word(std::string& bytes, std::uint64_t word) {
  for (std::size_t i = 0; i < kWord; ++i) bytes.push_back(char(word >> 8 * i & 0xFF));
}

inline std::uint64_t word_at(std::string_view bytes, std::size_t place) {
  std::uint64_t word = 0;
  for (std::size_t i = 0; i < kWord; ++i)
    word |= std::uint64_t(std::uint8_t(bytes[place + i])) << 8 * i;
  return word;
}

/// CRC-32, as in zip and PNG.
inline std::uint32_t checksum(std::string_view bytes) {
  static constexpr auto kTable = [] {
    std::array<std::uint32_t, 256> table{};
    for (std::uint32_t byte = 0; byte < 256; ++byte) {
      table[byte] = byte;
      for (int bit = 0; bit < 8; ++bit)
        table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? 0xEDB88320u : 0);
    }
    return table;
  }();
  std::uint32_t sum = ~0u;
  for (const char byte : bytes) sum = sum >> 8 ^ kTable[(sum ^ std::uint8_t(byte)) & 0xFF];
  return ~sum;
}

}  // namespace geobci::detail
