package main

import (
	"image/color"
	"math"
	"regexp"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/go-parker/parker/bench/internal/report"
)

// nameRoom is left of every panel, so that their scales line up whatever the contenders are called.
const nameRoom = 92 * vg.Length(1)

var (
	ours            = regexp.MustCompile(`^(exact|adaptive|native|pthreads|mutex|reentrant|semaphore|condition|queue|wake|port|executor|hosted$)`)
	blue, gray, dim = color.RGBA{R: 0x1f, G: 0x66, B: 0xc1, A: 0xff}, color.Gray{Y: 0x66}, color.Gray{Y: 0xe0}
)

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: font.From(plot.DefaultFont, size), YAlign: text.YCenter, Handler: plot.DefaultTextHandler}
}

// commonScale returns the powers of ten around all times, with room for the labels on the right.
func commonScale(workloads []report.Workload) (low, high float64) {
	low = math.Inf(1)
	for _, w := range workloads {
		for _, row := range w.Rows {
			fastest, slowest := row.Range(report.Time)
			low, high = min(low, fastest), max(high, slowest)
		}
	}
	return math.Pow(10, math.Floor(math.Log10(max(low, 1)))), 3 * max(high, 1)
}

func panel(w report.Workload, low, high float64) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.Title.TextStyle.Font.Size = w.Name+": "+w.Measure, 9
	p.X.Scale, p.X.Tick.Label.Font.Size = plot.LogScale{}, 8
	var ticks plot.ConstantTicks
	for tick := low; tick < high; tick *= 10 {
		ticks = append(ticks, plot.Tick{Value: tick, Label: strings.NewReplacer(".00", "", ".0", "").Replace(report.Duration(tick))})
	}
	p.X.Tick.Marker = ticks
	p.HideY()
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = nil, dim
	p.Add(grid, rows(w.Rows))
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = low, high, 0, float64(len(w.Rows))
	return p
}

// rows draws each contender's name, range, median and figure.
type rows []report.Row

func (r rows) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	for i, row := range r {
		ink := inkOf(row.Contender)
		at := func(nanos float64) vg.Point {
			return vg.Point{X: toX(max(nanos, p.X.Min)), Y: toY(float64(len(r)-i) - 0.5)}
		}
		fastest, slowest := row.Range(report.Time)
		c.StrokeLines(draw.LineStyle{Color: ink, Width: 1.5}, []vg.Point{at(fastest), at(slowest)})
		c.DrawGlyph(draw.GlyphStyle{Color: ink, Radius: 3, Shape: draw.CircleGlyph{}}, at(row.Median.Time))
		style := textStyle(9)
		style.Color = ink
		c.FillText(style, at(slowest).Add(vg.Point{X: 7}), report.Duration(row.Median.Time))
		drawName(c, at(0), row.Contender)
	}
}

func inkOf(contender string) color.Color {
	if ours.MatchString(contender) {
		return blue
	}
	return gray
}

// drawName writes a contender's name to the left of a point.
func drawName(c draw.Canvas, at vg.Point, contender string) {
	style := textStyle(9)
	style.Color, style.XAlign = inkOf(contender), text.XRight
	c.FillText(style, at.Sub(vg.Point{X: 8}), contender)
}
