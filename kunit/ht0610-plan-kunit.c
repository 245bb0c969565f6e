// SPDX-License-Identifier: GPL-2.0-only
/*
 * The HT0610's update planner, against literal costs and a brute-force optimum
 */

#include <kunit/test.h>
#include <linux/module.h>
#include <linux/prandom.h>

#include "../drivers/auxdisplay/holtek/ht0610/ht0610-plan.c"

#define BRUTE_COLUMNS	8
#define BRUTE_CELLS	9
#define BRUTE_STATES	(HT0610_PAGES * (BRUTE_COLUMNS + 1) << BRUTE_CELLS)

struct fixture {
	struct ht0610_planner planner;
	struct ht0610_image old, new, ram;
	struct ht0610_pointer pointer;
	unsigned int cycles;
	unsigned int writes;
	unsigned int failing_write;
};

/* What the chip does with a run, and what it costs */
static int write_run(void *context, unsigned int page, unsigned int start, unsigned int end)
{
	struct fixture *f = context;

	if (++f->writes == f->failing_write)
		return -EIO;

	f->cycles += (f->pointer.page != page) + (f->pointer.column != start) + end - start;
	memcpy(&f->ram.ram[page][start], &f->new.ram[page][start], end - start);
	f->pointer = (struct ht0610_pointer){ page, end };

	return 0;
}

static unsigned int planned_cycles(struct kunit *test, struct ht0610_pointer pointer)
{
	struct fixture *f = test->priv;

	f->ram = f->old;
	f->pointer = pointer;
	f->cycles = 0;
	KUNIT_ASSERT_EQ(test, ht0610_plan(&f->planner, &f->old, &f->new, pointer, write_run, f), 0);
	KUNIT_ASSERT_EQ(test, memcmp(&f->ram, &f->new, sizeof(f->ram)), 0);

	return f->cycles;
}

static const struct cost_case {
	const char *name;
	struct ht0610_pointer pointer;
	struct {
		u8 page, start, end;
	} runs[5];
	unsigned int cycles;
} cost_cases[] = {
	{ "no change", { 2, 7 }, { }, 0 },
	{ "a byte elsewhere", { 0, 0 }, { { 3, 50, 51 } }, 3 },
	{ "a byte on the pointer's page", { 3, 0 }, { { 3, 50, 51 } }, 2 },
	{ "a byte in the pointer's column", { 0, 50 }, { { 3, 50, 51 } }, 2 },
	{ "a byte at the pointer", { 3, 50 }, { { 3, 50, 51 } }, 1 },
	{ "no wrap after the last column", { 3, 120 }, { { 3, 0, 1 } }, 2 },
	{ "the run at the pointer first", { 1, 60 }, { { 1, 5, 7 }, { 1, 60, 62 } }, 5 },
	{ "the pointer's page first", { 4, 120 }, { { 0, 5, 6 }, { 4, 9, 10 } }, 5 },
	{ "a rising diagonal", { 0, 120 },
	  { { 3, 0, 8 }, { 2, 8, 16 }, { 1, 16, 24 }, { 0, 24, 32 } }, 37 },
	{ "a run split at the pointer", { 1, 5 }, { { 1, 0, 10 }, { 2, 5, 6 } }, 13 },
	{ "a page visited twice", { 1, 0 },
	  { { 1, 0, 1 }, { 0, 1, 2 }, { 1, 2, 3 }, { 2, 3, 4 } }, 7 },
	{ "a full frame", { 4, 120 },
	  { { 0, 0, 120 }, { 1, 0, 120 }, { 2, 0, 120 }, { 3, 0, 120 }, { 4, 0, 120 } }, 609 },
};

static void cost_case_name(const struct cost_case *c, char *name)
{
	strscpy(name, c->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(cost, cost_cases, cost_case_name);

static void test_known_costs(struct kunit *test)
{
	const struct cost_case *c = test->param_value;
	struct fixture *f = test->priv;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(c->runs); i++)
		memset(&f->new.ram[c->runs[i].page][c->runs[i].start], 0xa5,
		       c->runs[i].end - c->runs[i].start);

	KUNIT_EXPECT_EQ(test, planned_cycles(test, c->pointer), c->cycles);
}

/* A breadth-first search of everything that can be sent, one cycle a step */
struct brute {
	u16 cell[HT0610_PAGES][BRUTE_COLUMNS];	/* a bit for each changed byte */
	u8 cycles[BRUTE_STATES];		/* plus 1; 0 until the state is reached */
	u16 queue[BRUTE_STATES];
	unsigned int length;
};

static void brute_reach(struct brute *b, unsigned int left, unsigned int page,
			unsigned int column, u8 cycles)
{
	unsigned int state = (left * HT0610_PAGES + page) * (BRUTE_COLUMNS + 1) + column;

	if (b->cycles[state])
		return;

	b->cycles[state] = cycles;
	b->queue[b->length++] = state;
}

static unsigned int brute_cycles(struct brute *b, unsigned int left, struct ht0610_pointer pointer)
{
	unsigned int head, state, page, column, i;
	u8 next;

	memset(b->cycles, 0, sizeof(b->cycles));
	b->length = 0;
	brute_reach(b, left, pointer.page, pointer.column, 1);

	for (head = 0; ; head++) {
		state = b->queue[head];
		column = state % (BRUTE_COLUMNS + 1);
		page = state / (BRUTE_COLUMNS + 1) % HT0610_PAGES;
		left = state / (BRUTE_COLUMNS + 1) / HT0610_PAGES;
		if (!left)
			return b->cycles[state] - 1;

		next = b->cycles[state] + 1;
		if (column < BRUTE_COLUMNS)
			brute_reach(b, left & ~b->cell[page][column], page, column + 1, next);
		for (i = 0; i < HT0610_PAGES; i++)
			brute_reach(b, left, i, column, next);
		for (i = 0; i < BRUTE_COLUMNS; i++)
			brute_reach(b, left, page, i, next);
	}
}

static void test_equals_brute_force(struct kunit *test)
{
	struct brute *b = kunit_kzalloc(test, sizeof(*b), GFP_KERNEL);
	unsigned int round, width, cells, page, column, i;
	struct fixture *f = test->priv;
	struct ht0610_pointer pointer;
	struct rnd_state rng;

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, b);
	prandom_seed_state(&rng, 610);

	for (round = 0; round < 300; round++) {
		memset(b->cell, 0, sizeof(b->cell));
		prandom_bytes_state(&rng, &f->old, sizeof(f->old));
		f->new = f->old;

		/* Narrow pictures are rich in links. */
		width = 2 + prandom_u32_state(&rng) % (BRUTE_COLUMNS - 1);
		pointer.page = prandom_u32_state(&rng) % HT0610_PAGES;
		pointer.column = prandom_u32_state(&rng) % (width + 1);

		for (i = 0, cells = 0; i <= round % BRUTE_CELLS; i++) {
			page = prandom_u32_state(&rng) % HT0610_PAGES;
			column = prandom_u32_state(&rng) % width;

			/* Every other round has a run across the pointer. */
			if (round % 2 && i < 2 && pointer.column >= 1 && pointer.column < width) {
				page = pointer.page;
				column = pointer.column - i;
			}
			if (b->cell[page][column])
				continue;

			b->cell[page][column] = BIT(cells++);
			f->new.ram[page][column] ^= BIT(i % 8);
		}

		KUNIT_ASSERT_EQ_MSG(test, planned_cycles(test, pointer),
				    brute_cycles(b, BIT(cells) - 1, pointer), "round %u", round);
	}
}

/* Too large for brute force, but no worse than writing each page from left to right */
static void test_whole_frames(struct kunit *test)
{
	unsigned int round, page, column, density, in_order;
	struct fixture *f = test->priv;
	struct ht0610_pointer pointer;
	struct rnd_state rng;
	u8 *row;

	prandom_seed_state(&rng, 33);

	for (round = 0; round < 300; round++) {
		in_order = 0;
		for (page = 0; page < HT0610_PAGES; page++) {
			row = f->new.ram[page];
			density = BIT(prandom_u32_state(&rng) % 9);
			for (column = 0; column < HT0610_COLUMNS; column++) {
				row[column] = prandom_u32_state(&rng) % 256 < density;
				in_order += row[column] * (column && row[column - 1] ? 1 : 2);
			}
			in_order += !!memchr_inv(row, 0, HT0610_COLUMNS);
		}
		pointer.page = prandom_u32_state(&rng) % HT0610_PAGES;
		pointer.column = prandom_u32_state(&rng) % (HT0610_COLUMNS + 1);

		KUNIT_ASSERT_LE(test, planned_cycles(test, pointer), min(in_order, 610U));
	}
}

static void test_most_runs(struct kunit *test)
{
	struct fixture *f = test->priv;
	unsigned int page, column;

	for (page = 0; page < HT0610_PAGES; page++)
		for (column = page % 2; column < HT0610_COLUMNS; column += 2)
			f->new.ram[page][column] = 1;

	/* 300 bytes, and one command before each but the first */
	KUNIT_EXPECT_EQ(test, planned_cycles(test, (struct ht0610_pointer){ 0, 0 }), 599);
}

static void test_stops_at_an_error(struct kunit *test)
{
	struct ht0610_pointer pointer = { 0, 0 };
	struct fixture *f = test->priv;

	f->new.ram[0][0] = 1;
	f->new.ram[0][9] = 1;
	f->new.ram[0][12] = 1;
	f->new.ram[0][20] = 1;
	f->new.ram[1][21] = 1;

	for (f->failing_write = 1; f->failing_write <= 5; f->failing_write++) {
		f->writes = 0;
		KUNIT_EXPECT_EQ(test, -EIO,
				ht0610_plan(&f->planner, &f->old, &f->new, pointer, write_run, f));
		KUNIT_EXPECT_EQ(test, f->writes, f->failing_write);
	}
}

static int plan_init(struct kunit *test)
{
	test->priv = kunit_kzalloc(test, sizeof(struct fixture), GFP_KERNEL);

	return test->priv ? 0 : -ENOMEM;
}

static struct kunit_case plan_cases[] = {
	KUNIT_CASE_PARAM(test_known_costs, cost_gen_params),
	KUNIT_CASE_SLOW(test_equals_brute_force),
	KUNIT_CASE_SLOW(test_whole_frames),
	KUNIT_CASE(test_most_runs),
	KUNIT_CASE(test_stops_at_an_error),
	{ }
};

static struct kunit_suite plan_suite = {
	.name = "ht0610-plan",
	.init = plan_init,
	.test_cases = plan_cases,
};

kunit_test_suite(plan_suite);

MODULE_DESCRIPTION("KUnit tests of the HT0610 update planner");
MODULE_LICENSE("GPL");
