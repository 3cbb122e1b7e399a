package bubble_test

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/bubble"
)

func TestInside(t *testing.T) {
	assert.False(t, bubble.Inside())
	synctest.Test(t, func(t *testing.T) {
		assert.True(t, bubble.Inside())
		time.Sleep(100 * 365 * 24 * time.Hour)
		assert.True(t, bubble.Inside(), "also once its clock has passed the real one")
	})
}
