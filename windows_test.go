//go:build windows

package parker_test

import (
	"errors"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/windows"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/internal/testkit/actor"
	"github.com/go-parker/parker/internal/thread"
)

func TestStartNamesItsOSThread(t *testing.T) {
	a := actor.Bound(t, parker.WithName("wörker\n\x00 with a long name"))
	assert.EqualValues(t, actor.Get(a, windows.GetCurrentThreadId), (*thread.Record)(a.Thread).Identity().KernelID)

	var text *uint16
	get := windows.NewLazySystemDLL("kernelbase.dll").NewProc("GetThreadDescription")
	a.Do(func() { _, _, _ = get.Call(uintptr(windows.CurrentThread()), uintptr(unsafe.Pointer(&text))) })
	require.NotNil(t, text)
	assert.Equal(t, "wörker?? with a long name", windows.UTF16PtrToString(text))
}

func TestTimerSlackIsRefused(t *testing.T) {
	assert.ErrorIs(t, parker.Run(func() { t.Error("ran") }, parker.WithTimerSlack(1)), errors.ErrUnsupported)
	assert.Nil(t, parker.Current())
}
