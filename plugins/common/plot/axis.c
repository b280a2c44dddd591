#include "common/plot/axis.h"

#include "lib/base/memory.h"

#include <math.h>

#define SHORTEST_TIME 1e-9
#define ROOM_FOR_INFINITY 0.09

enum { WANTED_TICKS = 7, SIGNED_DECADES = 4 };

static bool is_logarithmic(const struct axis *axis)
{
    return axis->scale == SCALE_LOG || axis->scale == SCALE_SECONDS;
}

void axis_include(struct axis *axis, double value)
{
    axis->has_infinity |= isinf(value);
    if (!isfinite(value) || (is_logarithmic(axis) && value <= 0))
        return;
    axis->low = axis->has_values ? fmin(axis->low, value) : value;
    axis->high = axis->has_values ? fmax(axis->high, value) : value;
    axis->has_values = true;
    if (value != 0 && (axis->knee == 0 || fabs(value) < axis->knee))
        axis->knee = fabs(value);
}

void axis_add_tick(struct axis *axis, double value)
{
    if (axis->tick_count == MOST_TICKS)
        return;
    struct tick *tick = &axis->ticks[axis->tick_count++];
    const char *unit = axis->scale == SCALE_SECONDS ? " s" : "";
    double shown = fabs(value);
    static const char *const small_units[] = {" ms", " µs", " ns"};
    for (size_t i = 0; *unit && shown < 0.999 && i < COUNT_OF(small_units); i++) {
        shown *= 1000;
        unit = small_units[i];
    }
    tick->value = value;
    snprintf(tick->text, sizeof tick->text, "%s%g%s", value < 0 ? "−" : "", shown, unit);
}

/* 1, 2 or 5 times a power of ten. */
static double round_step(double least)
{
    double power = pow(10, floor(log10(least)));
    return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

static void finish_linear(struct axis *axis)
{
    double top = axis->high > 0 ? axis->high : 1, step = round_step(top / (WANTED_TICKS - 1));
    if (axis->scale != SCALE_LINEAR)
        step = fmax(step, 1);
    bool is_numbered = axis->scale == SCALE_NUMBERED;
    axis->low = is_numbered ? 0.5 : 0;
    axis->high = is_numbered ? top + 0.5 : step * ceil(top / step - 1e-9);
    if (is_numbered)
        axis_add_tick(axis, 1);
    for (int i = 0; i * step <= axis->high * (1 + 1e-9); i++)
        if (!is_numbered || i * step > 1)
            axis_add_tick(axis, i * step);
}

static void finish_range(struct axis *axis)
{
    const double span = axis->high > axis->low ? axis->high - axis->low : fmax(fabs(axis->high), 1),
                 step = round_step(span / (WANTED_TICKS - 2)), first = floor(axis->low / step),
                 last = fmax(ceil(axis->high / step), first + 1);
    axis->low = first * step;
    axis->high = last * step;
    for (int i = 0; i <= last - first; i++)
        axis_add_tick(axis, (first + i) * step);
}

static void finish_logarithmic(struct axis *axis)
{
    int first = axis->has_values ? (int)floor(log10(fmax(axis->low, SHORTEST_TIME))) : 0;
    int last = (int)fmax(first + 1, axis->has_values ? ceil(log10(axis->high)) : 0);
    int stride = (last - first + WANTED_TICKS - 1) / WANTED_TICKS;
    axis->low = pow(10, first);
    axis->high = pow(10, last);
    for (int exponent = first; exponent <= last; exponent++) {
        if (exponent % stride == 0)
            axis_add_tick(axis, pow(10, exponent));
        if (exponent < last && last - first <= 2) {
            axis_add_tick(axis, 2 * pow(10, exponent));
            axis_add_tick(axis, 5 * pow(10, exponent));
        }
    }
}

static void finish_signed(struct axis *axis)
{
    double reach = fmax(axis->high, -axis->low);
    int last = reach > 0 ? (int)ceil(log10(reach)) : 0;
    int first = reach > 0 ? (int)fmax(floor(log10(axis->knee)), last - SIGNED_DECADES) : 0;
    axis->knee = pow(10, first);
    axis->low = axis->low < 0 ? -fmax(axis->knee, pow(10, ceil(log10(-axis->low)))) : -axis->knee;
    axis->high = axis->high > 0 ? fmax(axis->knee, pow(10, ceil(log10(axis->high)))) : axis->knee;
    for (int exponent = first; exponent <= last; exponent++) {
        double value = pow(10, exponent);
        if (value <= axis->high)
            axis_add_tick(axis, value);
        if (-value >= axis->low)
            axis_add_tick(axis, -value);
    }
    axis_add_tick(axis, 0);
}

static void finish_with_given_ticks(struct axis *axis)
{
    if (axis->low == axis->high) {
        axis->low /= 2;
        axis->high *= 2;
    }
}

void axis_finish(struct axis *axis)
{
    if (axis->tick_count > 0)
        finish_with_given_ticks(axis);
    else if (is_logarithmic(axis))
        finish_logarithmic(axis);
    else if (axis->scale == SCALE_SIGNED_LOG)
        finish_signed(axis);
    else if (axis->scale == SCALE_RANGE)
        finish_range(axis);
    else
        finish_linear(axis);
    if (axis->has_infinity && axis->tick_count < MOST_TICKS)
        axis->ticks[axis->tick_count++] = (struct tick){INFINITY, "∞"};
}

static double stretch(const struct axis *axis, double value)
{
    if (axis->scale == SCALE_SIGNED_LOG)
        return asinh(4 * value / axis->knee);
    if (axis->scale == SCALE_SQUARE_ROOT)
        return sqrt(value);
    return is_logarithmic(axis) ? log(value) : value;
}

double axis_position(const struct axis *axis, double value)
{
    if (value == INFINITY)
        return 1;
    double low = stretch(axis, axis->low), high = stretch(axis, axis->high);
    double share = (stretch(axis, fmax(axis->low, fmin(value, axis->high))) - low) / (high - low);
    return share * (axis->has_infinity ? 1 - ROOM_FOR_INFINITY : 1);
}
