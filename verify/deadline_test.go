//go:build unix

package verify

import (
	"bufio"
	"fmt"
	"math"
	"math/big"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/go-parker/parker/internal/testkit"
)

// The fixture stands in for POSIX's clock_gettime.
func TestDeadlineArithmeticAgainstBigIntegers(t *testing.T) {
	program := filepath.Join(t.TempDir(), "deadline")
	testkit.Output(t, testkit.Command(t, "cc", "-pthread", "-ftrapv", "-I", testkit.Root(), "-o", program, "testdata/deadline.c"))
	cmd := testkit.Command(t, program)
	in, err := cmd.StdinPipe()
	require.NoError(t, err)
	pipe, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	out := bufio.NewReader(pipe)

	const maxSeconds = 100_000_000
	product := func(a, b int64) *big.Int { return new(big.Int).Mul(big.NewInt(a), big.NewInt(b)) }
	testkit.SeedRapid(t)
	rapid.Check(t, func(t *rapid.T) {
		nowSeconds, nowNanos := rapid.Int64Range(0, 1<<34).Draw(t, "seconds"), rapid.Int64Range(0, 1e9-1).Draw(t, "nanos")
		absolute := rapid.IntRange(0, 1).Draw(t, "absolute")
		firstClamped := []int64{maxSeconds * 1e9, (nowSeconds + maxSeconds) * 1000}[absolute]
		time := rapid.OneOf(rapid.Int64Range(1, math.MaxInt64), rapid.Int64Range(firstClamped-2000, firstClamped+2000)).Draw(t, "time")

		want := product(time, 1e6)
		if time >= firstClamped {
			want = product(nowSeconds+maxSeconds, 1e9)
		} else if absolute == 0 {
			want.Add(product(nowSeconds, 1e9), big.NewInt(nowNanos)).Add(want, big.NewInt(time))
		}
		wantSeconds, wantNanos := new(big.Int).DivMod(want, big.NewInt(1e9), new(big.Int))

		fmt.Fprintln(in, nowSeconds, nowNanos, absolute, time)
		got, err := out.ReadString('\n')
		require.NoError(t, err)
		require.Equal(t, fmt.Sprintln(absolute, wantSeconds, wantNanos), got)
	})
	require.NoError(t, in.Close())
	require.NoError(t, cmd.Wait())
}

func TestDeadlineFitsA32BitTime(t *testing.T) {
	program := filepath.Join(t.TempDir(), "deadline")
	testkit.Output(t, testkit.Command(t, "cc", "-pthread", "-DNARROW_TIME", "-I", testkit.Root(), "-o", program, "testdata/deadline.c"))
	cmd := testkit.Command(t, program)
	const in2036 = 2_100_000_000
	cmd.Stdin = strings.NewReader(fmt.Sprintln(in2036, 0, 1, int64(math.MaxInt64), in2036, 0, 1, int64(in2036+1)*1000))
	require.Equal(t, fmt.Sprintln(1, math.MaxInt32, 0)+fmt.Sprintln(1, in2036+1, 0), testkit.Output(t, cmd))
}
