package main

import (
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/go-parker/parker/bench/internal/report"
)

func TestAStoredReportIsDrawn(t *testing.T) {
	r, err := report.ReadFile("../internal/report/testdata/version1.json")
	require.NoError(t, err)
	folder := t.TempDir()
	require.NoError(t, drawAll(r, folder))

	file, err := os.Open(filepath.Join(folder, "handoff.png"))
	require.NoError(t, err)
	defer func() { assert.NoError(t, file.Close()) }()
	chart, err := png.Decode(file)
	require.NoError(t, err)
	bluePixels := 0
	for x := range chart.Bounds().Dx() {
		for y := range chart.Bounds().Dy() {
			if color.RGBAModel.Convert(chart.At(x, y)) == blue {
				bluePixels++
			}
		}
	}
	assert.Greater(t, bluePixels, 30)

	assert.ErrorContains(t, drawAll(&report.Report{}, folder), "-sweep")
}

func TestTheLegendHasTheContendersThatAreShown(t *testing.T) {
	r := &report.Report{
		Contenders: []report.Contender{{Name: "a", About: "shown"}, {Name: "b", About: "in another chart"}},
		Workloads:  []report.Workload{{Name: "v", Rows: []report.Row{{Contender: "a"}}}, {Name: "w", Rows: []report.Row{{Contender: "b"}}}},
	}
	assert.Equal(t, r.Contenders[:1], legend(r.Workloads[:1], r))
}
