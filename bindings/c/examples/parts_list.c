#include <part21.h>
#include <stdio.h>

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  p21_error *error = NULL;
  p21_model *model = p21_open(argv[1], &error);
  p21_answer *bom = model ? p21_model_answer(model, "bom", NULL, 0, &error) : NULL;
  p21_table *parts = bom ? p21_answer_table(bom, model, &error) : NULL;

  for (size_t row = 0; row < p21_table_rows(parts); row++) {
    const char *titles[] = {"label", "quantity", "max_quantity", "unit"};
    for (int i = 0; i < 4; i++) {
      printf("%s%c", p21_table_cell(parts, row, titles[i], NULL, NULL), i < 3 ? '\t' : '\n');
    }
  }
  int is_complete = parts && p21_answer_is_complete(bom);
  if (!is_complete) fprintf(stderr, "%s\n", error ? p21_error_message(error, NULL) : "incomplete");

  p21_table_free(parts);
  p21_answer_free(bom);
  p21_model_free(model);
  p21_error_free(error);
  return !is_complete;
}
