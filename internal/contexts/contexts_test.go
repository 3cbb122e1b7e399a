package contexts_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/internal/contexts"
	"github.com/go-parker/parker/internal/testkit"
)

func TestAContextThatEndsWithoutAnErrorIsCanceled(t *testing.T) {
	ctx, end := testkit.LyingContext()
	child, cancel := context.WithCancel(contexts.Steady(ctx))
	defer cancel()
	assert.NoError(t, child.Err())
	end()
	testkit.Receive("the child to end", child.Done())
	assert.Equal(t, context.Canceled, child.Err())
	assert.Equal(t, context.Canceled, contexts.Err(ctx))
}

func TestAContextsOwnErrorIsKept(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	assert.Equal(t, context.DeadlineExceeded, contexts.Err(ctx))
	assert.Equal(t, context.DeadlineExceeded, contexts.Steady(ctx).Err())
}
