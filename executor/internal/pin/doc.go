// Package pin keeps a goroutine on its OS thread, whatever the code that it calls does.
package pin
