package main

import (
	"bufio"
	"bytes"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/go-parker/parker/bench/internal/host"
	"github.com/go-parker/parker/bench/internal/worker"
)

// workerVariable makes this program serve trials instead of asking for them.
const workerVariable = "PARKER_BENCH_WORKER"

//go:embed Bench.java
var javaSource []byte

// A process is a child that runs trials: this program again, or a JVM.
type process struct {
	cmd      *exec.Cmd
	in       io.WriteCloser
	out      *bufio.Scanner
	stderr   bytes.Buffer
	patience time.Duration
	hello    string
}

func startGo(ctx context.Context, o *options) (*process, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, self)
	cmd.Env = append(os.Environ(), workerVariable+"=1")
	if o.gomaxprocs > 0 {
		cmd.Env = append(cmd.Env, "GOMAXPROCS="+strconv.Itoa(o.gomaxprocs))
	}
	return start(cmd, o)
}

func startJava(ctx context.Context, o *options) (p *process, err error) {
	dir, err := os.MkdirTemp("", "parker-bench")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }() // once it has said hello, it has compiled the file
	source := filepath.Join(dir, "Bench.java")
	if err := os.WriteFile(source, javaSource, 0o600); err != nil {
		return nil, err
	}
	return start(exec.CommandContext(ctx, o.java, "-XX:-UsePerfData", source), o)
}

// start runs on the locked main goroutine, whose CPU mask the child inherits and whose end kills it.
func start(cmd *exec.Cmd, o *options) (*process, error) {
	p := &process{cmd: cmd, patience: time.Minute + 20*o.length}
	// In a group of its own, it is ended by us on Ctrl-C and does not report that as a failure.
	cmd.SysProcAttr = newGroup()
	host.DieWithParent(cmd.SysProcAttr)
	cmd.Cancel = p.kill
	cmd.Stderr, cmd.WaitDelay = &p.stderr, time.Second
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr); err != nil {
		return nil, err
	}
	p.in, p.out = in, bufio.NewScanner(out)
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	var err error
	p.hello, err = p.exchange("", "hello")
	return p, err
}

// exchange sends text and returns the rest of the next line that begins with want. Other lines, such
// as a JVM's warnings, are passed over. After an error the process has been stopped.
func (p *process) exchange(text, want string) (string, error) {
	watchdog := time.AfterFunc(p.patience, func() { _ = p.kill() })
	_, _ = io.WriteString(p.in, text) // a child that is gone shows below, with its reason
	problem := ""
	for problem == "" && p.out.Scan() {
		switch word, rest, _ := strings.Cut(p.out.Text(), " "); word {
		case want:
			watchdog.Stop()
			return rest, nil
		case "error":
			problem = rest
		}
	}
	if !watchdog.Stop() {
		problem = fmt.Sprintf("no answer in %v: a wake-up may have been lost", p.patience)
	}
	p.stop()
	if problem == "" {
		firstLine, _, _ := strings.Cut(strings.TrimSpace(p.stderr.String()), "\n")
		problem = fmt.Sprintf("%s ended early (%v) %s", filepath.Base(p.cmd.Path), p.cmd.ProcessState, firstLine)
	}
	return "", errors.New(problem)
}

// place answers a JVM's two requests to pin its threads. The first follows text.
func (p *process) place(text string, placement worker.Placement, cpus []int) error {
	for _, text := range []string{text, "go\n"} {
		asked, err := p.exchange(text, "pin")
		if err != nil {
			return err
		}
		var id, thread int
		if _, err := fmt.Sscan(asked, &id, &thread); err != nil {
			return err
		}
		if !p.hasThread(id) {
			return errors.New("the JVM's threads cannot be pinned from here: name a plain JDK with -java")
		}
		if err := host.Pin(id, placement.CPU(cpus, thread)); err != nil {
			return err
		}
	}
	return nil
}

// usage returns the process's context switches and CPU time so far, given what it reported itself.
func (p *process) usage(reported string) (switches, cpuNanos float64, err error) {
	if reported == "" {
		switches = host.Switches(p.cmd.Process.Pid)
	} else if _, err = fmt.Sscan(reported, &switches, &cpuNanos); err != nil {
		return 0, 0, err
	}
	if host.Linux { // one clock for Go and the JVM
		cpuNanos, err = host.CPUNanos(p.cmd.Process.Pid)
	}
	return switches, cpuNanos, err
}

func (p *process) stop() {
	if p.cmd.ProcessState == nil {
		_ = p.kill()
		_ = p.cmd.Wait() // reports the kill
	}
}
