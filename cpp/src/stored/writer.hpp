// Settings to words. docs/formats.md has the layout.
#pragma once

#include <cstring>

#include "stored/fields.hpp"
#include "stored/words.hpp"

namespace geobci::detail {

/// It changes nothing, but takes its values as Reader does, so that `fields` serves both.
class Writer {
 public:
  std::string bytes;

  template <class... Fields>
  void record(Fields&... each) {
    word(sizeof...(each));
    (write(each), ...);
  }

  template <class T>
  void write(T& value) {
    if constexpr (std::is_class_v<T>) {
      fields(value, *this);
    } else {
      word(value);
    }
  }

 private:
  template <class Integer>
  void word(Integer value) {
    append_word(bytes, static_cast<std::uint64_t>(value));
  }

  void write(double& value) {
    std::uint64_t bits;
    std::memcpy(&bits, &value, kWord);
    word(bits);
  }

  void write(std::string& text) {
    word(text.size());
    bytes.append(text).append(-text.size() % kWord, '\0');
  }

  void write(Eigen::VectorXd& vector) {
    word(vector.size());
    for (Index i = 0; i < vector.size(); ++i) write(vector[i]);
  }

  void write(Matrix& matrix) {
    word(matrix.size() > 0 ? matrix.rows() : 0);
    word(matrix.size() > 0 ? matrix.cols() : 0);
    for (Index i = 0; i < matrix.size(); ++i) write(matrix.data()[i]);
  }

  template <class T>
  void write(std::vector<T>& items) {
    word(items.size());
    for (T& item : items) write(item);
  }

  template <class T>
  void write(std::optional<T>& item) {
    word(item.has_value());
    if (item) write(*item);
  }

  template <class... Kinds>
  void write(std::variant<Kinds...>& choice) {
    word(choice.index());
    std::visit([this](auto& chosen) { this->write(chosen); }, choice);
  }
};

}  // namespace geobci::detail
