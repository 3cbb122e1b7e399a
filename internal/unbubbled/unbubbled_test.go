package unbubbled_test

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/unbubbled"
)

func TestInBubble(t *testing.T) {
	assert.False(t, unbubbled.InBubble())
	synctest.Test(t, func(t *testing.T) {
		assert.True(t, unbubbled.InBubble())
		time.Sleep(100 * 365 * 24 * time.Hour)
		assert.True(t, unbubbled.InBubble(), "also once its clock has passed the real one")
	})
}

func TestWhatDoMakesOutlivesTheBubble(t *testing.T) {
	var echo chan int
	synctest.Test(t, func(*testing.T) {
		unbubbled.Do(func() {
			echo = make(chan int)
			go func() { echo <- <-echo }()
		})
	})
	echo <- 7
	assert.Equal(t, 7, <-echo)
}
