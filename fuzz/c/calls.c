// Calls the C interface in an order that the fuzzer chooses, and checks the header's rules.

#include <part21.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                            \
  do {                                                              \
    if (!(condition)) {                                             \
      fprintf(stderr, "calls.c:%d: not %s\n", __LINE__, #condition); \
      abort();                                                      \
    }                                                               \
  } while (0)
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

enum { VALUES = 4, MOST_CALLS = 40 };

typedef struct {
  const uint8_t *choices;
  size_t choices_left;
  p21_model *model;
  p21_value *values[VALUES];
  p21_answer *answer;
  p21_error *error;
} Session;

static uint8_t choose(Session *s) {
  if (s->choices_left == 0) return 0;
  s->choices_left--;
  return *s->choices++;
}

// A copy of the exact size, so that AddressSanitizer notices a read past its end.
static char *exact_copy(const void *bytes, size_t len, bool ends_in_nul) {
  char *copy = malloc(len + ends_in_nul);
  CHECK(copy != NULL);
  memcpy(copy, bytes, len);
  if (ends_in_nul) copy[len] = 0;
  return copy;
}

// NULL, a word that the interface knows, or any bytes. Without `len`, the text ends in NUL.
static char *choose_text(Session *s, size_t *len) {
  static const char *const words[] = {
      "info",   "tree",    "bom",        "levels",        "occurrences", "props",
      "groups", "ids",     "materials",  "cardinalities", "placements",  "styles",
      "pmi",    "product", "name",       "id",            "coordinates", "CARTESIAN_POINT",
      "latin1", "items",   "(1,'a',#1)", "A((.T.,\"0F\"))", "quantity",    "",
  };
  uint8_t choice = choose(s);
  if (len) *len = 0;
  if (choice == 255) return NULL;
  const char *text = words[choice % COUNT(words)];
  size_t size = strlen(text);
  if (choice >= 192) {
    text = (const char *)s->choices;
    size = choice - 192u < s->choices_left ? choice - 192u : s->choices_left;
    s->choices += size;
    s->choices_left -= size;
  }
  if (len) *len = size;
  return exact_copy(text, size, len == NULL);
}

// Usually the number of an instance.
static uint64_t choose_id(Session *s) {
  uint8_t choice = choose(s);
  p21_ids *ids = p21_model_instances(s->model, NULL);
  size_t len = 0;
  const uint64_t *all = p21_ids_data(ids, &len);
  uint64_t id = len > 0 && choice < 250 ? all[choice % len] : UINT64_MAX - (255u - choice);
  p21_ids_free(ids);
  return id;
}

static void visit_text(const char *text, const size_t *len) {
  if (!text) return;
  char *copy = exact_copy(text, *len + 1, false);
  CHECK(copy[*len] == 0);
  free(copy);
}

static void visit_diagnostics(const p21_diagnostics *all) {
  size_t count = p21_diagnostics_len(all), len = 0;
  for (size_t index = 0; index < count; index++) {
    const p21_diagnostic *found = p21_diagnostics_at(all, index, NULL);
    CHECK(p21_diagnostic_severity(found) != P21_SEVERITY_NONE);
    visit_text(p21_diagnostic_code(found, &len), &len);
    visit_text(p21_diagnostic_message(found, &len), &len);
    visit_text(p21_diagnostic_text(found, &len), &len);
    CHECK((p21_diagnostic_line(found) == 0) == (p21_diagnostic_column(found) == 0));
    p21_diagnostic_instance(found);
    p21_diagnostic_omitted(found);
  }
  CHECK(p21_diagnostics_at(all, count, NULL) == NULL);
}

// There is an error exactly if the call failed, and it is never an internal one.
static bool succeeded(Session *s, bool is_success) {
  CHECK(is_success == (s->error == NULL));
  if (s->error) {
    p21_status status = p21_error_status(s->error);
    CHECK(status != P21_OK && status != P21_ERROR_INTERNAL);
    size_t len = 0;
    visit_text(p21_error_message(s->error, &len), &len);
    CHECK(len > 0);
    visit_diagnostics(p21_error_diagnostics(s->error));
    p21_error_free(s->error);
    s->error = NULL;
  }
  return is_success;
}

static bool is_ok(Session *s, p21_status status) { return succeeded(s, status == P21_OK); }

static bool exists(Session *s, const void *handle) { return succeeded(s, handle != NULL); }

static void take_string(Session *s, p21_string *string) {
  size_t len = 0;
  exists(s, string);
  visit_text(p21_string_data(string, &len), &len);
  p21_string_free(string);
}

static void take_ids(Session *s, p21_ids *ids) {
  size_t len = 0;
  exists(s, ids);
  const uint64_t *all = p21_ids_data(ids, &len);
  if (len > 0) free(exact_copy(all, len * sizeof *all, false));
  p21_ids_free(ids);
}

static void take_diagnostics(Session *s, p21_diagnostics *all) {
  exists(s, all);
  visit_diagnostics(all);
  p21_diagnostics_free(all);
}

// Each accessor works for its own kind of value, and for no other.
static void visit_value(Session *s, const p21_value *value) {
  p21_kind kind = p21_value_kind(value);
  int64_t integer;
  double real;
  uint64_t id;
  size_t len = 0;
  CHECK((kind == P21_KIND_NONE) == (value == NULL));
  CHECK(!is_ok(s, p21_value_integer(value, &integer, &s->error)) || kind == P21_KIND_INTEGER);
  CHECK(is_ok(s, p21_value_real(value, &real, &s->error)) ==
        (kind == P21_KIND_REAL || kind == P21_KIND_INTEGER));
  CHECK(is_ok(s, p21_value_reference(value, &id, &s->error)) == (kind == P21_KIND_REFERENCE));
  const char *text = p21_value_string(value, &len, &s->error);
  CHECK(exists(s, text) == (kind == P21_KIND_STRING));
  visit_text(text, &len);
  visit_text(p21_value_enumeration(value, &len, NULL), &len);
  visit_text(p21_value_type(value, &len, NULL), &len);
  if (kind == P21_KIND_TYPED) visit_value(s, p21_value_inner(value, NULL));
  if (is_ok(s, p21_value_len(value, &len, &s->error))) {
    for (size_t index = 0; index < len; index++) visit_value(s, p21_value_at(value, index, NULL));
    CHECK(!exists(s, p21_value_at(value, len, &s->error)));
  }
}

static p21_value *choose_value(Session *s) { return s->values[choose(s) % VALUES]; }

static void make_value(Session *s) {
  static const double reals[] = {0.5, -0.0, 1e308, 5e-324, 1.0 / 0.0, 0.0 / 0.0};
  uint8_t call = choose(s) % 10, number = choose(s);
  uint64_t id = choose_id(s);
  size_t len = 0;
  char *text = choose_text(s, call < 2 ? &len : NULL);
  const p21_value *elements[2];
  elements[0] = choose_value(s);
  elements[1] = choose_value(s);
  p21_value *value;
  switch (call) {
    case 0: value = p21_value_parse(text, len, &s->error); break;
    case 1: value = p21_value_new_string(text, len, &s->error); break;
    case 2: value = p21_value_new_integer(number ? number : INT64_MIN); break;
    case 3: value = p21_value_new_real(reals[number % COUNT(reals)]); break;
    case 4: value = p21_value_new_reference(id); break;
    case 5: value = p21_value_new_list(elements, number % 3, &s->error); break;
    case 6: value = p21_value_new_typed(text, elements[0], &s->error); break;
    case 7: value = p21_instance_params(s->model, id, &s->error); break;
    case 8: value = p21_instance_param(s->model, id, number % 8, &s->error); break;
    default: value = p21_instance_attribute(s->model, id, text, &s->error);
  }
  exists(s, value);
  free(text);
  p21_value **kept = &s->values[choose(s) % VALUES];
  p21_value_free(*kept);
  *kept = value;
}

static void edit(Session *s) {
  uint8_t call = choose(s) % 5, number = choose(s);
  uint64_t ids[2];
  char *names[2];
  const p21_value *values[2];
  for (int index = 0; index < 2; index++) {
    ids[index] = choose_id(s);
    names[index] = choose_text(s, NULL);
    values[index] = choose_value(s);
  }
  p21_model *model = s->model;
  p21_string *before = p21_model_write(model, 0, NULL, NULL);
  p21_status status;
  switch (call) {
    case 0: status = p21_instance_set_attribute(model, *ids, *names, *values, &s->error); break;
    case 1: status = p21_instance_set_param(model, *ids, number % 8, *values, &s->error); break;
    case 2: status = p21_model_add(model, *names, *values, ids, &s->error); break;
    case 3: status = p21_model_remove(model, ids, number % 3, &s->error); break;
    default:
      status = p21_model_add_complex(model, (const char *const *)names, values, number % 3, ids,
                                     &s->error);
  }
  if (!is_ok(s, status) && before) {
    p21_string *after = p21_model_write(model, 0, NULL, NULL);
    size_t old_len = 0, new_len = 0;
    const char *old = p21_string_data(before, &old_len), *new = p21_string_data(after, &new_len);
    CHECK(old_len == new_len && memcmp(old, new, old_len) == 0);
    p21_string_free(after);
  }
  p21_string_free(before);
  free(names[0]);
  free(names[1]);
}

static void look_at_instance(Session *s) {
  uint64_t id = choose_id(s);
  char *entity = choose_text(s, NULL);
  int32_t is_a;
  is_ok(s, p21_instance_is_a(s->model, id, entity, &is_a, &s->error));
  take_string(s, p21_instance_type(s->model, id, &s->error));
  take_string(s, p21_instance_text(s->model, id, &s->error));
  take_string(s, p21_instance_json(s->model, id, &s->error));
  take_ids(s, p21_instance_references(s->model, id, &s->error));
  take_ids(s, p21_instance_referrers(s->model, id, &s->error));
  take_ids(s, p21_model_instances_of(s->model, entity, &s->error));
  take_diagnostics(s, p21_model_not_understood(s->model, entity, &s->error));
  free(entity);
}

static void ask(Session *s) {
  size_t len = 0;
  char *name = choose_text(s, NULL);
  char *item = choose(s) % 4 == 1 ? choose_text(s, &len) : NULL;
  p21_answer_free(s->answer);
  s->answer = p21_model_answer(s->model, name, item, len, &s->error);
  exists(s, s->answer);
  free(name);
  free(item);
}

// The model may have been edited or replaced since the answer was made.
static void look_at_answer(Session *s) {
  p21_answer_is_complete(s->answer);
  take_diagnostics(s, p21_answer_diagnostics(s->answer, &s->error));
  take_string(s, p21_answer_json(s->answer, &s->error));
  take_string(s, p21_answer_csv(s->answer, s->model, &s->error));
  p21_table *table = p21_answer_table(s->answer, s->model, &s->error);
  exists(s, table);
  size_t rows = p21_table_rows(table), len = 0;
  for (size_t column = 0; column < p21_table_columns(table); column++) {
    const char *title = p21_table_title(table, column, NULL, NULL);
    size_t row = choose(s) % (rows + 1);
    const char *cell = p21_table_cell(table, row, title, &len, &s->error);
    CHECK(exists(s, cell) == (row < rows));
    visit_text(cell, &len);
  }
  p21_table_free(table);
}

static void validate(Session *s) {
  p21_validation *result = p21_model_validate(s->model, choose(s) % 5, &s->error);
  exists(s, result);
  p21_validation_is_valid(result);
  p21_validation_is_complete(result);
  take_diagnostics(s, p21_validation_diagnostics(result, &s->error));
  take_string(s, p21_validation_json(result, &s->error));
  p21_validation_free(result);
}

// The text is freed at once, since no function may keep a pointer.
static p21_model *load(Session *s, const void *text, size_t len) {
  uint8_t choice = choose(s);
  p21_options *options = p21_options_new(choice < 240 ? P21_READ_RECOVER : choice % 5, &s->error);
  exists(s, options);
  if (choice % 8 == 1) {
    char *label = choose_text(s, NULL);
    is_ok(s, p21_options_set_encoding(options, label, &s->error));
    free(label);
  }
  char *copy = exact_copy(text, len, false);
  p21_model *model = p21_parse(copy, len, options, &s->error);
  exists(s, model);
  free(copy);
  p21_options_free(options);
  take_diagnostics(s, p21_model_diagnostics(model, &s->error));
  return model;
}

static void write_and_reload(Session *s) {
  p21_diagnostics *warnings = NULL;
  p21_string *text = p21_model_write(s->model, choose(s) % 3, &warnings, &s->error);
  if (!exists(s, text)) return;
  take_diagnostics(s, warnings);
  size_t len = 0;
  const char *data = p21_string_data(text, &len);
  p21_model *again = load(s, data, len);
  take_string(s, p21_diff_json(s->model, again, choose(s) % 3, &s->error));
  p21_string_free(text);
  p21_model_free(s->model);
  s->model = again;
}

void run_calls(const uint8_t *text, size_t len, const uint8_t *choices, size_t choices_len) {
  static void (*const calls[])(Session *) = {
      make_value, make_value, edit, look_at_instance, ask, look_at_answer, validate, write_and_reload,
  };
  Session s = {.choices = choices, .choices_left = choices_len};
  s.model = load(&s, text, len);
  for (int count = 0; count < MOST_CALLS && s.choices_left > 0; count++) {
    calls[choose(&s) % COUNT(calls)](&s);
  }
  // Values and answers are copies, so they outlive the model.
  p21_model_free(s.model);
  s.model = NULL;
  for (int index = 0; index < VALUES; index++) {
    visit_value(&s, s.values[index]);
    take_string(&s, p21_value_json(s.values[index], &s.error));
    p21_value_free(s.values[index]);
  }
  look_at_answer(&s);
  p21_answer_free(s.answer);
}
