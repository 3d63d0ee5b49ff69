// C++17 over part21.h: handles free themselves, failures throw part21::Error, and lists work in
// range-for. Each object keeps alive what it needs. The rules for threads are those of part21.h,
// where an Instance counts as a const use of its model. get() gives the handle for the C functions.
#ifndef PART21_HPP
#define PART21_HPP

#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "part21.h"

namespace part21 {

struct Diagnostic {
  p21_severity severity;
  std::string code, message;
  std::string text;  // The whole diagnostic in one line that is safe to print.
  std::uint64_t line, column, instance, omitted;
};
using Diagnostics = std::vector<Diagnostic>;

namespace detail {

template <class T>
std::string read(const char *(*getter)(const T *, std::size_t *), const T *handle) {
  std::size_t len = 0;
  const char *data = getter(handle, &len);
  return {data, len};
}

inline Diagnostics copy(const p21_diagnostics *list) {
  Diagnostics all;
  for (std::size_t i = 0; i < p21_diagnostics_len(list); ++i) {
    const p21_diagnostic *it = p21_diagnostics_at(list, i, nullptr);
    all.push_back({p21_diagnostic_severity(it), read(p21_diagnostic_code, it),
                   read(p21_diagnostic_message, it), read(p21_diagnostic_text, it),
                   p21_diagnostic_line(it), p21_diagnostic_column(it), p21_diagnostic_instance(it),
                   p21_diagnostic_omitted(it)});
  }
  return all;
}

struct Free {
  void operator()(p21_answer *it) const { p21_answer_free(it); }
  void operator()(p21_diagnostics *it) const { p21_diagnostics_free(it); }
  void operator()(p21_error *it) const { p21_error_free(it); }
  void operator()(p21_ids *it) const { p21_ids_free(it); }
  void operator()(p21_model *it) const { p21_model_free(it); }
  void operator()(p21_options *it) const { p21_options_free(it); }
  void operator()(p21_string *it) const { p21_string_free(it); }
  void operator()(p21_table *it) const { p21_table_free(it); }
  void operator()(p21_validation *it) const { p21_validation_free(it); }
  void operator()(p21_value *it) const { p21_value_free(it); }
};

}  // namespace detail

// Takes ownership of any handle that a C function returned.
template <class T>
std::unique_ptr<T, detail::Free> own(T *handle) {
  return std::unique_ptr<T, detail::Free>(handle);
}

class Error : public std::runtime_error {
 public:
  explicit Error(std::shared_ptr<const p21_error> error)
      : std::runtime_error(p21_error_message(error.get(), nullptr)), error_(std::move(error)) {}
  p21_status status() const { return p21_error_status(error_.get()); }
  Diagnostics diagnostics() const { return detail::copy(p21_error_diagnostics(error_.get())); }

 private:
  std::shared_ptr<const p21_error> error_;
};

// Calls a C function with these arguments and then `error`, and throws if it fails.
template <class Function, class... Arguments>
auto call(Function function, Arguments... arguments) {
  p21_error *error = nullptr;
  auto result = function(arguments..., &error);
  if (error) throw Error(own(error));
  return result;
}

namespace detail {

inline std::string take(p21_string *it) { return read<p21_string>(p21_string_data, own(it).get()); }
inline Diagnostics take(p21_diagnostics *it) { return copy(own(it).get()); }

// Refuses a path with a NUL: C would cut it there, and so use another file.
inline const char *path(const std::string &it) {
  if (it.find('\0') != std::string::npos) throw std::invalid_argument("a path contains a NUL");
  return it.c_str();
}

// For the functions that store a result of type T.
template <class T, class Function, class... Arguments>
T result(Function function, Arguments... arguments) {
  T out{};
  call(function, arguments..., &out);
  return out;
}

// For the functions that return a string and store its length.
template <class Function, class... Arguments>
std::string text(Function function, Arguments... arguments) {
  std::size_t len = 0;
  const char *data = call(function, arguments..., &len);
  return {data, len};
}

}  // namespace detail

// A list whose elements are made as they are read.
template <class T>
class Range {
 public:
  struct iterator {
    using iterator_category = std::input_iterator_tag;
    using value_type = T;
    using difference_type = std::ptrdiff_t;
    using pointer = void;
    using reference = T;
    const Range *range;
    std::size_t index;
    T operator*() const { return (*range)[index]; }
    iterator &operator++() { return ++index, *this; }
    iterator operator++(int) { return {range, index++}; }
    bool operator==(const iterator &other) const { return index == other.index; }
    bool operator!=(const iterator &other) const { return index != other.index; }
  };

  Range(std::size_t size, std::function<T(std::size_t)> at) : size_(size), at_(std::move(at)) {}
  std::size_t size() const { return size_; }
  T operator[](std::size_t index) const {
    if (index >= size_) throw std::out_of_range("part21::Range");
    return at_(index);
  }
  iterator begin() const { return {this, 0}; }
  iterator end() const { return {this, size_}; }

 private:
  std::size_t size_;
  std::function<T(std::size_t)> at_;
};

// A parameter, or an element of one. Each as_...() throws if the value is of another kind.
class Value {
 public:
  explicit Value(std::shared_ptr<const p21_value> value) : value_(std::move(value)) {}
  static Value parse(std::string_view text) {
    return Value(own(call(p21_value_parse, text.data(), text.size())));
  }
  static Value integer(std::int64_t number) { return Value(own(p21_value_new_integer(number))); }
  static Value real(double number) { return Value(own(p21_value_new_real(number))); }
  static Value reference(std::uint64_t id) { return Value(own(p21_value_new_reference(id))); }
  static Value string(std::string_view text) {
    return Value(own(call(p21_value_new_string, text.data(), text.size())));
  }
  static Value typed(const char *name, const Value &inner) {
    return Value(own(call(p21_value_new_typed, name, inner.get())));
  }
  static Value list(const std::vector<Value> &elements) {
    std::vector<const p21_value *> all;
    for (const Value &element : elements) all.push_back(element.get());
    return Value(own(call(p21_value_new_list, all.data(), all.size())));
  }

  const p21_value *get() const { return value_.get(); }
  p21_kind kind() const { return p21_value_kind(get()); }
  std::int64_t as_integer() const { return detail::result<std::int64_t>(p21_value_integer, get()); }
  double as_real() const { return detail::result<double>(p21_value_real, get()); }
  std::uint64_t as_id() const { return detail::result<std::uint64_t>(p21_value_reference, get()); }
  std::string as_string() const { return detail::text(p21_value_string, get()); }
  std::string as_enumeration() const { return detail::text(p21_value_enumeration, get()); }
  Range<Value> as_list() const {
    auto at = [all = *this](std::size_t i) { return all.part(call(p21_value_at, all.get(), i)); };
    return {detail::result<std::size_t>(p21_value_len, get()), at};
  }
  std::pair<std::string, Value> as_typed() const {
    return {detail::text(p21_value_type, get()), part(call(p21_value_inner, get()))};
  }
  std::string json() const { return detail::take(call(p21_value_json, get())); }

 private:
  Value part(const p21_value *it) const { return Value({value_, it}); }
  std::shared_ptr<const p21_value> value_;
};

// An instance number together with its model, which it keeps alive.
class Instance {
 public:
  std::uint64_t id() const { return id_; }
  std::string type() const { return detail::take(ask(p21_instance_type)); }
  bool is_a(const char *entity) const {
    return detail::result<std::int32_t>(p21_instance_is_a, model_.get(), id_, entity) != 0;
  }
  Range<Value> params() const { return Value(own(ask(p21_instance_params))).as_list(); }
  Value param(std::size_t index) const { return Value(own(ask(p21_instance_param, index))); }
  Value attribute(const char *name) const { return Value(own(ask(p21_instance_attribute, name))); }
  Range<Instance> references() const { return all(model_, ask(p21_instance_references)); }
  Range<Instance> referrers() const { return all(model_, ask(p21_instance_referrers)); }
  std::string text() const { return detail::take(ask(p21_instance_text)); }
  std::string json() const { return detail::take(ask(p21_instance_json)); }

 private:
  friend class Model;
  using Owner = std::shared_ptr<const p21_model>;
  Instance(Owner model, std::uint64_t id) : model_(std::move(model)), id_(id) {}
  template <class T, class... Parameters, class... Arguments>
  T *ask(T *(*function)(Parameters...), Arguments... arguments) const {
    return call(function, model_.get(), id_, arguments...);
  }
  static Range<Instance> all(const Owner &model, p21_ids *list) {
    std::shared_ptr<p21_ids> ids = own(list);
    std::size_t len = 0;
    const std::uint64_t *data = p21_ids_data(list, &len);
    return {len, [model, ids, data](std::size_t i) { return Instance(model, data[i]); }};
  }
  Owner model_;
  std::uint64_t id_;
};

// A row of an answer. Its cells are looked up by column title.
class Row {
 public:
  std::string operator[](const char *title) const {
    return detail::text(p21_table_cell, table_.get(), index_, title);
  }

 private:
  friend class Answer;
  Row(std::shared_ptr<p21_table> table, std::size_t i) : table_(std::move(table)), index_(i) {}
  std::shared_ptr<p21_table> table_;
  std::size_t index_;
};

// An answer about a model, such as its parts list. p21_model_answer lists the names.
class Answer {
 public:
  const p21_answer *get() const { return answer_.get(); }
  bool is_complete() const { return p21_answer_is_complete(get()) != 0; }
  Diagnostics diagnostics() const { return detail::take(call(p21_answer_diagnostics, get())); }
  std::string json() const { return detail::take(call(p21_answer_json, get())); }
  std::string csv() const { return detail::take(call(p21_answer_csv, get(), model_.get())); }
  Range<Row> rows() const {
    std::shared_ptr<p21_table> table = own(call(p21_answer_table, get(), model_.get()));
    return {p21_table_rows(table.get()), [table](std::size_t i) { return Row(table, i); }};
  }

 private:
  friend class Model;
  Answer(std::shared_ptr<const p21_answer> answer, std::shared_ptr<const p21_model> model)
      : answer_(std::move(answer)), model_(std::move(model)) {}
  std::shared_ptr<const p21_answer> answer_;
  std::shared_ptr<const p21_model> model_;
};

// A loaded file.
//
//     auto model = part21::Model::open("bracket.stp");
//     for (auto product : model.instances_of("product")) {
//       std::cout << product.attribute("name").as_string() << '\n';
//     }
class Model {
 public:
  static Model open(const std::string &path, const p21_options *options = nullptr) {
    return Model(call(p21_open_with, detail::path(path), options));
  }
  static Model parse(std::string_view bytes, const p21_options *options = nullptr) {
    return Model(call(p21_parse, bytes.data(), bytes.size(), options));
  }
  Model(Model &&) = default;
  Model &operator=(Model &&) = default;

  p21_model *get() { return model_.get(); }
  const p21_model *get() const { return model_.get(); }
  std::size_t size() const { return p21_model_len(get()); }
  Diagnostics diagnostics() const { return detail::take(call(p21_model_diagnostics, get())); }
  // If there is no such instance, reading it throws.
  Instance operator[](std::uint64_t id) const { return {model_, id}; }
  Range<Instance> instances() const {
    return Instance::all(model_, call(p21_model_instances, get()));
  }
  Range<Instance> instances_of(const char *entity) const {
    return Instance::all(model_, call(p21_model_instances_of, get(), entity));
  }
  Answer answer(const char *name, const std::optional<std::string> &item = {}) const {
    const char *data = item ? item->data() : nullptr;
    return {own(call(p21_model_answer, get(), name, data, item ? item->size() : 0)), model_};
  }

  void set_attribute(std::uint64_t id, const char *name, const Value &value) {
    call(p21_instance_set_attribute, get(), id, name, value.get());
  }
  void set_param(std::uint64_t id, std::size_t index, const Value &value) {
    call(p21_instance_set_param, get(), id, index, value.get());
  }
  std::uint64_t add(const char *entity, const std::vector<Value> &params) {
    return detail::result<std::uint64_t>(p21_model_add, get(), entity, Value::list(params).get());
  }
  void remove(const std::vector<std::uint64_t> &ids) {
    call(p21_model_remove, get(), ids.data(), ids.size());
  }
  // Returns the warnings.
  Diagnostics save(const std::string &path, std::uint32_t flags = 0) const {
    return detail::take(
        detail::result<p21_diagnostics *>(p21_model_save, get(), detail::path(path), flags));
  }

 private:
  explicit Model(p21_model *model) : model_(own(model)) {}
  std::shared_ptr<p21_model> model_;
};

}  // namespace part21

#endif  // PART21_HPP
