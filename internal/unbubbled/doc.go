// Package unbubbled keeps what the whole process shares out of testing/synctest bubbles. A goroutine,
// channel or timer belongs to the bubble in which it was made: the bubble waits for the goroutine, and
// any use of the others from outside is fatal.
package unbubbled
