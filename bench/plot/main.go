// Plot draws charts from the output of "bench -format json". It is a module of its own, so
// that users of the library do not depend on gonum.
//
// Usage: go run . REPORT.json... FOLDER
package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/go-parker/parker/bench/internal/report"
)

// charts gives each file its workloads, which are drawn one above the other on one scale.
var charts = map[string][]string{
	"handoff.png":   {"pingpong", "pingpong-same-cpu", "pingpong-two-cpus", "ring-8"},
	"rings.png":     {"ring-64", "ring-500", "ring-5000"},
	"waits.png":     {"wait-100us", "bystander-1", "bystander-2"},
	"embedding.png": {"c-to-go", "c-to-go-two-cpus", "c-to-go-sparse-two-cpus", "complete-1", "complete-1000", "port-64-1", "call-1", "call-8", "call-hosted-8"},
	"locks.png":     {"lock-uncontended", "lock-8", "condition", "queue128-8"},
}

func main() {
	log.SetFlags(0)
	if len(os.Args) < 3 {
		log.Fatal("usage: go run . REPORT.json... FOLDER")
	}
	last := len(os.Args) - 1
	r, err := report.ReadParts(os.Args[1:last]...)
	if err == nil {
		err = drawAll(r, os.Args[last])
	}
	if err != nil {
		log.Fatal("plot: ", err)
	}
}

// drawAll draws each chart for which the report has a workload.
func drawAll(r *report.Report, folder string) error {
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	drawn := 0
	for file, names := range charts {
		workloads := slices.DeleteFunc(slices.Clone(r.Workloads), func(w report.Workload) bool { return !slices.Contains(names, w.Name) })
		if len(workloads) == 0 {
			continue
		}
		if err := drawChart(filepath.Join(folder, file), workloads, r); err != nil {
			return err
		}
		drawn++
	}
	if drawn == 0 {
		return errors.New("the report has no workload that a chart shows: run bench with -sweep")
	}
	return nil
}

const (
	width       = 560 * vg.Length(1)
	rowHeight   = 13 * vg.Length(1)
	panelMargin = 44 * vg.Length(1)
	captionRoom = 42 * vg.Length(1)
)

// legend returns what the report says of the contenders in these workloads.
func legend(workloads []report.Workload, r *report.Report) []report.Contender {
	return slices.DeleteFunc(slices.Clone(r.Contenders), func(c report.Contender) bool {
		return !slices.ContainsFunc(workloads, func(w report.Workload) bool {
			_, found := r.Find(w.Name, c.Name)
			return found
		})
	})
}

func drawChart(path string, workloads []report.Workload, r *report.Report) error {
	panelHeight := func(w report.Workload) vg.Length { return panelMargin + rowHeight*vg.Length(len(w.Rows)) }
	contenders := legend(workloads, r)
	top := captionRoom + rowHeight*vg.Length(len(contenders)+1)
	for _, w := range workloads {
		top += panelHeight(w)
	}
	image := vgimg.NewWith(vgimg.UseWH(width, top), vgimg.UseDPI(120))
	low, high := commonScale(workloads)
	for _, w := range workloads {
		area := vg.Rectangle{Min: vg.Point{X: nameRoom, Y: top - panelHeight(w)}, Max: vg.Point{X: width - 8, Y: top - 8}}
		panel(w, low, high).Draw(draw.Canvas{Canvas: image, Rectangle: area})
		top -= panelHeight(w)
	}
	canvas := draw.New(image)
	top -= rowHeight / 2
	for _, c := range contenders {
		top -= rowHeight
		drawName(canvas, vg.Point{X: nameRoom, Y: top}, c.Name)
		canvas.FillText(textStyle(9), vg.Point{X: nameRoom, Y: top}, c.About)
	}
	m := r.Machine
	canvas.FillText(textStyle(8), vg.Point{X: 8, Y: 22}, "Median and range of the rounds, on a log scale: left is better. Blue is this project.")
	canvas.FillText(textStyle(8), vg.Point{X: 8, Y: 10}, fmt.Sprintf("%s, %s, %s. %s", m.CPU, m.CPUCount(), m.Go, m.JVM))

	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = vgimg.PngCanvas{Canvas: image}.WriteTo(file)
	return errors.Join(err, file.Close())
}
