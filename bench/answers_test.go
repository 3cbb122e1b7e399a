package main

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/bench/internal/report"
)

func TestTheDefaultRunAnswersEveryQuestion(t *testing.T) {
	for _, q := range questions {
		answered := false
		for _, a := range q.answers {
			i := slices.IndexFunc(workloads, func(w workload) bool { return w.name == a.workload })
			if assert.GreaterOrEqual(t, i, 0, a) {
				assert.Subset(t, workloads[i].contenders, []string{a.ours, a.peer}, a)
				answered = answered || slices.Contains(workloads[i].byDefault(), a.ours) && slices.Contains(workloads[i].byDefault(), a.peer)
			}
		}
		assert.True(t, answered, q.text)
	}
}

func TestAVerdictNeedsASignificantDifference(t *testing.T) {
	for want, c := range map[string]report.Comparison{
		"yes, 4.00 times faster": {Ratio: 0.25, Low: 0.2, High: 0.99},
		"no, 1.50 times slower":  {Ratio: 1.5, Low: 1.01, High: 2},
		"~ no clear difference":  {Ratio: 3, Low: 0.9, High: 4},
		"~ too few rounds":       {Ratio: 100},
	} {
		assert.Equal(t, want, verdict(c))
	}
}
