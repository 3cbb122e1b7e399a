#ifndef TESTS_H
#define TESTS_H

/* Must come before any other attach in the process. */
void test_missing_key(void);

void test_alone(void);
void test_orderings(void);

#endif
