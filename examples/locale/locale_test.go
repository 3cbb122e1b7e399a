//go:build linux

package main

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/executor"
	"github.com/go-parker/parker/internal/testkit"
)

func TestALocaleSurvivesACancelAndANestedCall(t *testing.T) {
	l, err := openLocale("C.UTF-8")
	require.NoError(t, err)
	defer l.close()

	begun := make(chan struct{})
	canceled, err := executor.Submit(t.Context(), l.calls, func(context.Context) (parker.Reason, error) {
		close(begun)
		return parker.Park(nil), nil
	})
	require.NoError(t, err)
	testkit.Receive("the call to begin", begun)
	canceled.Cancel(true)

	nested, err := executor.Submit(t.Context(), l.calls, func(ctx context.Context) (string, error) { return l.toUpper(ctx, "ещё") })
	require.NoError(t, err)
	upper, err := nested.GetTimeout(testkit.Patience)
	assert.NoError(t, err)
	assert.Equal(t, "ЕЩЁ", upper)
}

func TestClosingUnderLoadStrandsNoCaller(t *testing.T) {
	l, err := openLocale("C.UTF-8")
	require.NoError(t, err)
	const callers = 100
	begun, ended := make(chan struct{}, callers), make(chan error)
	for range callers {
		go func() {
			begun <- struct{}{}
			upper, err := l.toUpper(context.Background(), "é")
			for ; err == nil; upper, err = l.toUpper(context.Background(), "é") {
				assert.Equal(t, "É", upper)
			}
			ended <- err
		}()
	}
	for range callers {
		testkit.Receive("a caller to begin", begun)
	}
	l.close()
	for range callers {
		assert.Equal(t, executor.ErrClosed, testkit.Receive("a caller to return", ended))
	}
}
