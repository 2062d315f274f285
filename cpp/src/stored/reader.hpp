// Words to settings. No count is believed beyond what the rest of the file can hold.
#pragma once

#include <cstring>

#include "linalg/errors.hpp"
#include "stored/fields.hpp"
#include "stored/words.hpp"

namespace geobci::detail {

template <class... Parts>
[[noreturn]] void refuse_damaged(const Parts&... parts) {
  refuse("The exported model is damaged: ", parts..., ". Export it again, and copy it as binary.");
}

[[noreturn]] inline void refuse_newer() {
  refuse(
      "The model was exported by a newer geobci. Upgrade this library, or export it again with "
      "the geobci of this version.");
}

class Reader {
 public:
  explicit Reader(std::string_view bytes) : rest_(bytes) {}

  bool at_end() const { return rest_.empty(); }

  /// Fields that an older file lacks keep their defaults.
  template <class... Fields>
  void record(Fields&... each) {
    const std::uint64_t stored = word();
    if (stored > sizeof...(each)) refuse_newer();
    std::uint64_t place = 0;
    ((place++ < stored ? read(each) : void()), ...);
  }

  template <class T>
  void read(T& value) {
    if constexpr (std::is_class_v<T>) {
      fields(value, *this);
    } else {
      static_assert(std::is_integral_v<T>, "An enum needs a `read` that knows its last value.");
      value = static_cast<T>(moderate(static_cast<std::int64_t>(word())));
    }
  }

 private:
  /// Above every count and duration, and so small that a product of two cannot overflow.
  static constexpr std::int64_t kLargest = 1 << 30;

  static std::int64_t moderate(std::int64_t number) {
    if (number < -kLargest || number > kLargest) refuse_damaged("a size is absurd");
    return number;
  }

  std::uint64_t word() {
    if (rest_.size() < kWord) refuse_damaged("it ends within a field");
    const std::uint64_t value = word_at(rest_, 0);
    rest_.remove_prefix(kWord);
    return value;
  }

  std::size_t at_most(std::size_t most) {
    const std::uint64_t value = word();
    if (value > most) refuse_damaged("a count or a choice is out of range");
    return std::size_t(value);
  }

  /// Of the items that follow, which take at least so many bytes each.
  std::size_t count(std::size_t bytes_each) {
    return at_most((std::max(rest_.size(), kWord) - kWord) / bytes_each);
  }

  void read(bool& flag) { flag = at_most(1); }
  void read(Precision& precision) {
    precision = Precision(at_most(std::size_t(Precision::kSingle)));
  }
  void read(Estimator& estimator) {
    estimator = Estimator(at_most(std::size_t(Estimator::kSchaeferStrimmer)));
  }

  void read(double& value) {
    const std::uint64_t bits = word();
    std::memcpy(&value, &bits, kWord);
  }

  void read(std::string& text) {
    const std::size_t length = count(1);
    text = rest_.substr(0, length);
    rest_.remove_prefix(length + -length % kWord);  // whole words are left, so the padding is there
  }

  void read(Eigen::VectorXd& vector) {
    vector.resize(Index(count(kWord)));
    for (Index i = 0; i < vector.size(); ++i) read(vector[i]);
  }

  void read(Matrix& matrix) {
    const std::size_t rows = count(kWord), cols = rows > 0 ? count(rows * kWord) : at_most(0);
    matrix.resize(cols > 0 ? Index(rows) : 0, Index(cols));
    for (Index i = 0; i < matrix.size(); ++i) read(matrix.data()[i]);
  }

  /// Only a list of channels can hold the mark of an absent one.
  void read(std::vector<Index>& places) {
    places.resize(count(kWord));
    for (Index& place : places) {
      const auto number = static_cast<std::int64_t>(word());
      place = Index(number == kAbsentChannel ? number : moderate(number));
    }
  }

  template <class T>
  void read(std::vector<T>& items) {
    items.clear();
    for (std::size_t left = count(kWord); left > 0; --left) read(items.emplace_back());
  }

  template <class T>
  void read(std::optional<T>& item) {
    item.reset();
    if (at_most(1)) read(item.emplace());
  }

  template <class... Kinds>
  void read(std::variant<Kinds...>& choice) {
    const std::uint64_t chosen = word();
    if (chosen >= sizeof...(Kinds)) refuse_newer();
    std::uint64_t place = 0;
    ((place++ == chosen ? read(choice.template emplace<Kinds>()) : void()), ...);
  }

  std::string_view rest_;
};

}  // namespace geobci::detail
