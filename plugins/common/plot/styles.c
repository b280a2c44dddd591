#include "common/plot/styles.h"

#include "common/plot/svg.h"
#include "common/report/result_sets.h"

#include <math.h>
#include <string.h>

/* Lighter ones would be lost on white, and darker ones would lose their hue. */
#define LIGHTEST_SHADE (-0.55)
#define DARKEST_SHADE 0.6
#define WIDEST_STEP 0.6

struct style numbered_style(size_t number, char *label)
{
    return (struct style){number, (int)(number % SERIES_COLOURS), .label = label};
}

size_t *stem_numbers(const chimera_results *results)
{
    size_t *numbers = first_steps_of_stems(results), used = 0;
    for (size_t solver = 0; solver < results->solver_count; solver++)
        numbers[solver] = numbers[solver] == solver ? used++ : numbers[numbers[solver]];
    return numbers;
}

static struct style named_style(size_t number, const chimera_combination *combination,
                                const char *key)
{
    struct text_builder group, label;
    fputs(combination->stem, text_builder_open(&group));
    text_builder_open(&label);
    size_t shown = 0;
    for (size_t i = 0; i < combination->value_count; i++) {
        const chimera_grid_value *value = combination->values[i];
        const char *dot = strrchr(value->key, '.');
        if (key && strcmp(value->key, key) == 0 && !isnan(value->number))
            continue;
        fprintf(group.stream, "%s%s", shown > 0 ? "/" : ", ", dot ? dot + 1 : value->key);
        fprintf(label.stream, "%s%s", shown++ > 0 ? "/" : "", value->text);
    }
    fputs(shown > 0 ? ":" : "", group.stream);
    char *heading = text_builder_close(&group), *values = text_builder_close(&label);
    struct style style = numbered_style(number, shown > 0 ? values : heading);
    if (shown > 0)
        style.group = heading;
    else
        free(values);
    return style;
}

static bool have_same_name(const struct style *one, const struct style *other)
{
    return strcmp(one->label, other->label) == 0 &&
           strcmp(one->group ? one->group : "", other->group ? other->group : "") == 0;
}

static double shade_of(size_t rank, size_t count)
{
    const double step =
        fmin((DARKEST_SHADE - LIGHTEST_SHADE) / fmax((double)count - 1, 1), WIDEST_STEP);
    return count == 1 ? 0
                      : (DARKEST_SHADE + LIGHTEST_SHADE) / 2 +
                            step * ((double)rank - ((double)count - 1) / 2);
}

struct style *solver_styles(const chimera_results *results, const char *key)
{
    const size_t count = results->solver_count;
    struct style *styles = allocate(count, sizeof *styles);
    size_t *stems = stem_numbers(results), *ranks = allocate(count, sizeof *ranks),
           *setting_counts = allocate(count, sizeof *setting_counts), shape_count = 0;
    for (size_t solver = 0; solver < count; solver++)
        shape_count += stems[solver] == shape_count;
    /* The first setting has the shape of its stem, which is one of the plainest. */
    for (size_t solver = 0; solver < count; solver++) {
        struct style *style = &styles[solver];
        *style = named_style(stems[solver], results->combinations[solver], key);
        size_t twin = key ? 0 : solver;
        while (twin < solver && !have_same_name(&styles[twin], style))
            twin++;
        ranks[solver] = twin < solver ? ranks[twin] : setting_counts[stems[solver]]++;
        if (ranks[solver] > 0)
            style->shape = twin < solver ? styles[twin].shape : shape_count++;
    }
    for (size_t solver = 0; solver < count; solver++)
        styles[solver].shade = shade_of(ranks[solver], setting_counts[stems[solver]]);
    free(setting_counts);
    free(ranks);
    free(stems);
    return styles;
}

void styles_free(struct style *styles, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        free(styles[i].group);
        free(styles[i].label);
    }
    free(styles);
}
