//go:build linux

package examples_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/internal/testkit"
	"github.com/go-parker/parker/verify/embedtest/manual"
)

func TestTickerRecordsEveryBufferInOrder(t *testing.T) {
	manual.Sources(t)
	got, err := manual.Shell(t, testkit.Root(), manual.Block(t, "ticker")).Output()
	require.NoError(t, err)
	assert.Equal(t, manual.Block(t, "ticker output"), string(got))
}
