/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * As much of KUnit as makes a suite of kunit/ a program for the host.
 * It names each case as it starts, and aborts at the first failure.
 */
#ifndef SHIM_KUNIT_TEST_H
#define SHIM_KUNIT_TEST_H

#include <assert.h>
#include <errno.h>

#define KUNIT_PARAM_DESC_SIZE	128

struct kunit {
	const void *param_value;
	void *priv;
	void *allocations[8];
	unsigned int num_allocations;
};

struct kunit_case {
	const char *name;
	void (*run)(struct kunit *test);
	/* Returns NULL after the last. */
	const void *(*param)(size_t index, char *description);
};

struct kunit_suite {
	const char *name;
	int (*init)(struct kunit *test);
	struct kunit_case *test_cases;
};

#define KUNIT_CASE_PARAM(function, params)	{ #function, function, params }
#define KUNIT_CASE(function)			KUNIT_CASE_PARAM(function, NULL)
#define KUNIT_CASE_SLOW				KUNIT_CASE

#define SHIM_PARAMS(name, array, ...)						\
static const void *name##_gen_params(size_t index, char *description)		\
{										\
	__auto_type all = &(array);						\
	__auto_type param = *all + index;					\
										\
	if (index == ARRAY_SIZE(*all))						\
		return NULL;							\
	__VA_ARGS__;								\
	return param;								\
}

#define KUNIT_ARRAY_PARAM(name, array, describe) \
	SHIM_PARAMS(name, array, describe(param, description))
#define KUNIT_ARRAY_PARAM_DESC(name, array, member) \
	SHIM_PARAMS(name, array, strscpy(description, (*param).member, KUNIT_PARAM_DESC_SIZE))

#define KUNIT_EXPECT_TRUE(test, value)		({ (void)(test); assert(value); })
#define KUNIT_EXPECT_FALSE(test, value, ...)	KUNIT_EXPECT_TRUE(test, !(value))
#define KUNIT_EXPECT_EQ(test, a, b, ...)	KUNIT_EXPECT_TRUE(test, (a) == (b))
#define KUNIT_EXPECT_LE(test, a, b)		KUNIT_EXPECT_TRUE(test, (a) <= (b))
#define KUNIT_EXPECT_MEMEQ(test, a, b, size)	KUNIT_EXPECT_FALSE(test, memcmp(a, b, size))
#define KUNIT_EXPECT_STREQ(test, a, b)		KUNIT_EXPECT_FALSE(test, strcmp(a, b))
#define KUNIT_EXPECT_EQ_MSG			KUNIT_EXPECT_EQ
#define KUNIT_ASSERT_EQ				KUNIT_EXPECT_EQ
#define KUNIT_ASSERT_EQ_MSG			KUNIT_EXPECT_EQ
#define KUNIT_ASSERT_FALSE_MSG			KUNIT_EXPECT_FALSE
#define KUNIT_ASSERT_LE				KUNIT_EXPECT_LE
#define KUNIT_ASSERT_NOT_ERR_OR_NULL		KUNIT_EXPECT_TRUE
#define KUNIT_ASSERT_NOT_NULL			KUNIT_EXPECT_TRUE

#define kunit_kzalloc(test, size, ...)		kunit_allocate(test, 1, size)
#define kunit_kmalloc					kunit_kzalloc
#define kunit_kmalloc_array(test, count, size, ...)	kunit_allocate(test, count, size)

#define MODULE_DESCRIPTION(...)
#define MODULE_LICENSE(...)

#define kunit_test_suite(suite)		int main(void) { kunit_run_suite(&(suite)); }

static inline void *kunit_allocate(struct kunit *test, size_t count, size_t size)
{
	assert(test->num_allocations < ARRAY_SIZE(test->allocations));

	return test->allocations[test->num_allocations++] = calloc(count, size);
}

static inline void kunit_run_case(const struct kunit_suite *suite, const struct kunit_case *each,
				  const void *param, const char *description)
{
	struct kunit test = { .param_value = param };

	fprintf(stderr, "%s: %s %s\n", suite->name, each->name, description);
	assert(!suite->init || !suite->init(&test));
	each->run(&test);

	while (test.num_allocations)
		free(test.allocations[--test.num_allocations]);
}

static inline void kunit_run_suite(const struct kunit_suite *suite)
{
	char description[KUNIT_PARAM_DESC_SIZE];
	const struct kunit_case *each;
	const void *param;
	size_t i;

	for (each = suite->test_cases; each->run; each++) {
		if (!each->param)
			kunit_run_case(suite, each, NULL, "");
		for (i = 0; each->param && (param = each->param(i, description)); i++)
			kunit_run_case(suite, each, param, description);
	}
}

#endif
