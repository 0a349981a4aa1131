/* What all pictures share: the frame, text and axes. */
#include "postgres.h"

#include <math.h>

#include "report/canvas.h"

#define TITLE_SIZE 15.0
#define QUIET_INK "#52606d"

void
canvas_label(Canvas *canvas, double x, double y, const char *anchor, const char *markup)
{
	appendStringInfo(&canvas->svg, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>\n", x,
					 y + 0.35 * FONT_SIZE, anchor, markup);
}

void
canvas_rule(Canvas *canvas, double x1, double y1, double x2, double y2, const char *colour)
{
	appendStringInfo(&canvas->svg, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\"/>\n", x1, y1, x2,
					 y2, colour);
}

static List *
paragraph_lines(const Canvas *canvas, const char *text, double font_size)
{
	return text ? text_lines(text, (canvas->right - canvas->left) / font_size, 2) : NIL;
}

/* Returns the height that it took. */
static double
put_paragraph(Canvas *canvas, double top, const List *lines, const char *attributes)
{
	const double leading = LINE_HEIGHT + 3.0;
	ListCell *cell;

	if (lines == NIL)
		return 0.0;
	appendStringInfo(&canvas->svg, "<g %s>\n", attributes);
	foreach (cell, lines)
		canvas_label(canvas, MARGIN, top + (foreach_current_index(cell) + 0.5) * leading, "start",
					 ((const TextLine *) lfirst(cell))->markup);
	appendStringInfoString(&canvas->svg, "</g>\n");
	return list_length(lines) * leading;
}

/* The description is markup, for those who cannot see the picture. */
void
canvas_begin(Canvas *canvas, const Frame *frame, const char *description)
{
	*canvas = (Canvas){.left = MARGIN,
					   .right = frame->width - MARGIN,
					   .top = MARGIN,
					   .bottom = frame->height - MARGIN};
	initStringInfo(&canvas->svg);
	appendStringInfo(&canvas->svg,
					 "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
					 "viewBox=\"0 0 %d %d\" role=\"img\" font-size=\"%g\" fill=\"" INK "\" "
					 "font-family=\"Helvetica, Arial, sans-serif\">\n"
					 "<title>%s</title>\n<desc>%s</desc>\n"
					 "<rect width=\"100%%\" height=\"100%%\" rx=\"6\" fill=\"#fff\"/>\n",
					 frame->width, frame->height, frame->width, frame->height, FONT_SIZE,
					 text_markup(frame->title ? frame->title : ""), description);
	canvas->top +=
		put_paragraph(canvas, canvas->top, paragraph_lines(canvas, frame->title, TITLE_SIZE),
					  psprintf("font-size=\"%g\" font-weight=\"bold\"", TITLE_SIZE));
	canvas->top +=
		put_paragraph(canvas, canvas->top, paragraph_lines(canvas, frame->subtitle, FONT_SIZE),
					  "fill=\"" QUIET_INK "\"");
	canvas->top += MARGIN;
}

/* A remark at the foot, above any earlier one. */
void
canvas_note(Canvas *canvas, const char *text)
{
	const List *lines = paragraph_lines(canvas, text, FONT_SIZE - 1.0);

	canvas->bottom -=
		put_paragraph(canvas, canvas->bottom - list_length(lines) * LINE_HEIGHT, lines,
					  psprintf("font-size=\"%g\" fill=\"" QUIET_INK "\"", FONT_SIZE - 1.0));
}

char *
canvas_end(Canvas *canvas)
{
	appendStringInfoString(&canvas->svg, "</svg>");
	return canvas->svg.data;
}

/* 1, 2 or 5 times a power of ten. */
double
round_step(double at_least)
{
	const double power = pow(10.0, floor(log10(at_least)));
	const double leading = at_least / power * (1.0 - 1e-9);

	return power * (leading <= 1.0 ? 1.0 : leading <= 2.0 ? 2.0 : leading <= 5.0 ? 5.0 : 10.0);
}

/* The ends are rounded outwards, which may add a step. */
Axis
axis_spanning(double low, double high, int max_steps)
{
	const double size = fmax(fabs(low), fabs(high));
	double step;

	/* A constant, give or take rounding, must not be magnified into a trend. */
	if (size < 1e-12)
		return (Axis){1.0, 0, 1};
	if (high - low < 1e-6 * size)
	{
		low -= 0.1 * size;
		high += 0.1 * size;
	}
	step = round_step((high - low) / max_steps);
	return (Axis){step, (int64) floor(low / step + 1e-6), (int64) ceil(high / step - 1e-6)};
}

/* How far along the axis a value lies, from 0 to 1. */
double
axis_fraction(const Axis *axis, double value)
{
	return (value / axis->step - (double) axis->first) / (double) (axis->last - axis->first);
}

/* An axis that reaches shorten_from counts in thousands, millions or billions. */
char *
tick_markup(const Axis *axis, int64 tick, double shorten_from)
{
	static const char *const suffixes[] = {"", "k", "M", "bn"};
	const double size = axis->step * (double) Max(-axis->first, axis->last);
	const int thousands = size < shorten_from ? 0 : Min((int) (log10(size) / 3.0), 3);
	const double step = axis->step / pow(1000.0, thousands);
	const int decimals = Max(0, (int) ceil(-log10(step) - 1e-9));

	if (tick == 0)
		return pstrdup("0");
	return psprintf("%s%s", number_markup((double) tick * step, decimals), suffixes[thousands]);
}
