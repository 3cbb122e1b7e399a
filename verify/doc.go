// Package verify holds the checks that go beyond each package's own tests: concurrent histories and
// the C deadline arithmetic here, and the models, schedules, sanitizers, soak and mutants below.
package verify
