package main

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/go-parker/parker/bench/internal/host"
	"github.com/go-parker/parker/bench/internal/worker"
)

func TestOnlyOthersWorkMakesTheMachineBusy(t *testing.T) {
	before := account{at: time.Now(), idle: time.Hour}
	after := func(length, idle, ours time.Duration) []string {
		return busyWarnings(before, account{before.at.Add(length), before.idle + idle, ours}, 2)
	}
	assert.Empty(t, after(10*time.Second, time.Second, 18*time.Second))
	assert.Empty(t, after(20*time.Millisecond, 0, 10*time.Millisecond), "too short to tell")
	assert.Regexp(t, "busy: other work took 40%", after(10*time.Second, 2*time.Second, 10*time.Second))
	assert.Empty(t, busyWarnings(account{at: before.at}, account{at: before.at.Add(time.Hour)}, 2), "idle time is not known")
}

func TestWhatCannotRunIsLeftOutAndNamed(t *testing.T) {
	chosen := []workload{
		{name: "w", request: worker.Request{Kind: "own"}, contenders: []string{"futex", "hotspot", virtualThreads}},
		{name: "foreign", request: worker.Request{Kind: "tagged out"}, contenders: []string{"hotspot"}},
	}
	var onLinux []string
	if host.Linux {
		onLinux = []string{"futex"}
	}
	kept, notes := setting{cpus: 2, jdk: 20}.runnable(chosen)
	assert.Len(t, kept, 1)
	assert.Regexp(t, "^left out, .*: foreign$", notes[len(notes)-2])
	assert.Equal(t, append(onLinux, "hotspot"), kept[0].contenders)
	assert.Contains(t, notes[len(notes)-1], "hotspot-virtual was left out, since it needs JDK 21")
	kept, _ = setting{cpus: 2, jdk: 21}.runnable(chosen)
	assert.Equal(t, append(onLinux, "hotspot", virtualThreads), kept[0].contenders)
}
