/* Every assertion names its property. -DONLY=name turns the others off, so that a seeded bug counts
 * as caught only if it breaks the property that it is expected to. */
#ifdef ONLY
#define require(property, holds) assert(property != ONLY || (holds))
#else
#define require(property, holds) assert(holds)
#endif
